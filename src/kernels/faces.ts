// Integrals over faces. Side 0 is the left cell, which the normal leaves.
import { add, at, get, getInt, getPair, getTwice, laneSum, mix, mul, scratch, set, setPair, sub } from "./memory";
import { times, timesEach } from "./panel";
import { alongEta, alongXi, cross, Space, Tensor } from "./records";

/** The face terms of B. See src/scheme/form.ts. */
@unmanaged
class FaceForm {
  /** a on both sides of each face. */
  tensor: Tensor;
  penalty: usize;
  /** The left cell's share of the mean flux; 0 on a boundary that is not Dirichlet. */
  leftShare: usize;
  /** The Robin coefficient at the points of the boundary faces. */
  robin: usize;
}

/** Writes J⁻¹ a n at a side's points, so that a∇z·n is its product with the reference gradient of z. */
// @inline
function conormal(out: usize, space: Space, a: Tensor, face: i32, side: i32): void {
  const points = space.facePoints;
  const cell = space.cellAt(face, side);
  const map = space.map(cell);
  const trace = space.trace(face, side);
  const slot = a.slotOf ? getInt(a.slotOf, cell) * space.points : (2 * face + side) * points;
  const nx = getTwice(space.normals, 3 * face);
  const ny = getTwice(space.normals, 3 * face + 1);
  for (let q = 0; q < points; q += 2) {
    const xi = getPair(trace, q);
    const eta = getPair(trace, points + q);
    const ax = alongXi(map, 0, eta);
    const ay = alongXi(map, 1, eta);
    const bx = alongEta(map, 0, xi);
    const by = alongEta(map, 1, xi);
    const inverse = f64x2.div(f64x2.splat(1), cross(ax, by, ay, bx));
    const x = mix(getPair(a.xx, slot + q), nx, getPair(a.xy, slot + q), ny);
    const y = mix(getPair(a.xy, slot + q), nx, getPair(a.yy, slot + q), ny);
    setPair(out, q, mul(inverse, cross(by, x, bx, y)));
    setPair(out, points + q, mul(inverse, cross(ax, y, ay, x)));
  }
}

// @inline
function flux(direction: usize, jets: usize, points: i32, q: i32): v128 {
  return mix(
    getPair(direction, q),
    getPair(jets, points + q),
    getPair(direction, points + q),
    getPair(jets, 2 * points + q),
  );
}

/** Writes the first `count` jets of a field on one side. */
// @inline
function evaluate(out: usize, space: Space, face: i32, side: i32, count: i32, field: usize): void {
  const points = space.facePoints;
  const jets = space.traceJets(space.trace(face, side));
  times(out, jets, count * points, 3 * points, space.size, at(field, space.cellAt(face, side) * space.stride));
}

// @inline
function sidesOf(space: Space, face: i32): i32 {
  return space.cellAt(face, 1) < 0 ? 1 : 2;
}

/** [Z] at the points of each face; on the boundary, the trace. */
export function faceJumps(begin: i32, end: i32, space: Space, field: usize, jumps: usize): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    const jump = at(jumps, face * points);
    evaluate(jump, space, face, 0, 1, field);
    if (space.cellAt(face, 1) < 0) continue;
    evaluate(scratch, space, face, 1, 1, field);
    for (let q = 0; q < points; q += 2) setPair(jump, q, sub(getPair(jump, q), getPair(scratch, q)));
  }
}

/** [Z] and [a∇Z]·n at the points of each face, and the form's mean of a∇Z·n unless `means` is null. */
export function faceFluxes(
  begin: i32,
  end: i32,
  space: Space,
  form: FaceForm,
  field: usize,
  jumps: usize,
  kinks: usize,
  means: usize,
): void {
  const points = space.facePoints;
  const direction = scratch;
  const jets = at(direction, 2 * points);
  for (let face = begin; face < end; face++) {
    const share = get(form.leftShare, face);
    for (let side = 0; side < sidesOf(space, face); side++) {
      conormal(direction, space, form.tensor, face, side);
      evaluate(jets, space, face, side, 3, field);
      for (let q = 0; q < points; q += 2) {
        const point = face * points + q;
        const own = flux(direction, jets, points, q);
        setPair(jumps, point, side ? sub(getPair(jumps, point), getPair(jets, q)) : getPair(jets, q));
        setPair(kinks, point, side ? sub(getPair(kinks, point), own) : own);
        if (means)
          setPair(
            means,
            point,
            side ? add(getPair(means, point), mul(f64x2.splat(1 - share), own)) : mul(f64x2.splat(share), own),
          );
      }
    }
  }
}

/** ∫ (a·x + b·y)² over each face, from values at its points. */
export function faceSquares(begin: i32, end: i32, space: Space, a: f64, x: usize, b: f64, y: usize, out: usize): void {
  const points = space.facePoints;
  const weights = space.faceWeight;
  for (let face = begin; face < end; face++) {
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const value = mix(f64x2.splat(a), getPair(x, face * points + q), f64x2.splat(b), getPair(y, face * points + q));
      sum = add(sum, mul(getPair(weights, q), mul(value, value)));
    }
    set(out, face, laneSum(sum) * get(space.normals, 3 * face + 2));
  }
}

/** σ, or k on a Robin face, at points q and q + 1. */
// @inline
function penaltyAt(space: Space, form: FaceForm, face: i32, q: i32): v128 {
  const sigma = getTwice(form.penalty, face);
  return space.cellAt(face, 1) < 0 ? add(sigma, getPair(form.robin, face * space.facePoints + q)) : sigma;
}

/** Writes a column of φ for each point of a side, then one of a∇φ·n. `direction` is the side's conormal. */
function sideTests(out: usize, space: Space, trace: usize, direction: usize): void {
  const stride = space.stride;
  const length = space.facePoints * stride;
  const tests = space.traceTests(trace);
  for (let q = 0; q < space.facePoints; q++) {
    const ofXi = getTwice(direction, q);
    const ofEta = getTwice(direction, space.facePoints + q);
    for (let k = q * stride; k < (q + 1) * stride; k += 2) {
      setPair(out, k, getPair(tests, k));
      setPair(out, length + k, mix(ofXi, getPair(tests, length + k), ofEta, getPair(tests, 2 * length + k)));
    }
  }
}

/** The blocks of each listed face: of each side with itself in `own`, and of each side's rows with the other in `across`. */
export function faceBlocks(
  begin: i32,
  end: i32,
  space: Space,
  form: FaceForm,
  consistency: f64,
  symmetry: f64,
  faces: usize,
  own: usize,
  across: usize,
): void {
  const points = space.facePoints;
  const stride = space.stride;
  const size = space.size;
  // For each side: its conormal, and a block whose columns are φ at each point, then a∇φ·n at each point.
  const directions = scratch;
  const tests = at(directions, 4 * points);
  const trials = at(tests, 4 * points * stride);
  for (let i = begin; i < end; i++) {
    const face = getInt(faces, i);
    const sides = sidesOf(space, face);
    const share = get(form.leftShare, face);
    for (let side = 0; side < sides; side++) {
      conormal(at(directions, 2 * side * points), space, form.tensor, face, side);
      sideTests(
        at(tests, 2 * side * points * stride),
        space,
        space.trace(face, side),
        at(directions, 2 * side * points),
      );
    }
    for (let trial = 0; trial < sides; trial++) {
      const jets = space.traceJets(space.trace(face, trial));
      const direction = at(directions, 2 * trial * points);
      const jumpFactor = f64x2.splat(trial ? -1 : 1);
      const meanFactor = f64x2.splat(consistency * (trial ? 1 - share : share));
      const leftPull = f64x2.splat(symmetry * share);
      const rightPull = f64x2.splat(symmetry * (1 - share));
      for (let q = 0; q < points; q += 2) {
        const weight = mul(getTwice(space.normals, 3 * face + 2), getPair(space.faceWeight, q));
        const penalty = penaltyAt(space, form, face, q);
        for (let j = 0; j < size; j++) {
          const column = at(jets, 3 * j * points);
          const jump = mul(mul(weight, jumpFactor), getPair(column, q));
          const outflow = cross(penalty, jump, mul(weight, meanFactor), flux(direction, column, points, q));
          const factors = at(trials, 4 * j * points + q);
          setPair(factors, 0, outflow);
          setPair(factors, points, mul(leftPull, jump));
          setPair(factors, 2 * points, f64x2.neg(outflow));
          setPair(factors, 3 * points, mul(rightPull, jump));
        }
      }
      for (let side = 0; side < sides; side++) {
        const block = at(side == trial ? own : across, (2 * i + side) * size * stride);
        timesEach(
          block,
          at(tests, 2 * side * points * stride),
          stride,
          stride,
          2 * points,
          at(trials, 2 * side * points),
          4 * points,
          size,
        );
      }
    }
  }
}

/**
 * For each side of each face, ∫ (σ[z] − {a∇z}·n) [φ] + symmetry · [z] {a∇φ}·n for all its φ, from [z] and {a∇z}·n at the
 * points. `addFaceMoments` sums them by cell.
 */
export function faceMoments(
  begin: i32,
  end: i32,
  space: Space,
  form: FaceForm,
  symmetry: f64,
  jumps: usize,
  means: usize,
  out: usize,
): void {
  const points = space.facePoints;
  const tested = at(scratch, 2 * points);
  for (let face = begin; face < end; face++) {
    const share = get(form.leftShare, face);
    for (let side = 0; side < sidesOf(space, face); side++) {
      conormal(scratch, space, form.tensor, face, side);
      for (let q = 0; q < points; q += 2) {
        const weight = mul(getTwice(space.normals, 3 * face + 2), getPair(space.faceWeight, q));
        const jump = getPair(jumps, face * points + q);
        const outflow = mul(weight, sub(mul(penaltyAt(space, form, face, q), jump), getPair(means, face * points + q)));
        const pull = mul(mul(weight, f64x2.splat(symmetry * (side ? 1 - share : share))), jump);
        setPair(tested, q, side ? f64x2.neg(outflow) : outflow);
        setPair(tested, points + q, mul(pull, getPair(scratch, q)));
        setPair(tested, 2 * points + q, mul(pull, getPair(scratch, points + q)));
      }
      const stride = space.stride;
      times(
        at(out, (2 * face + side) * stride),
        space.traceTests(space.trace(face, side)),
        stride,
        stride,
        3 * points,
        tested,
      );
    }
  }
}

/** Adds what `faceMoments` wrote for the first `count` faces to their cells. */
export function addFaceMoments(count: i32, space: Space, moments: usize, out: usize): void {
  const stride = space.stride;
  for (let face = 0; face < count; face++) {
    for (let side = 0; side < sidesOf(space, face); side++) {
      const sum = at(out, space.cellAt(face, side) * stride);
      for (let i = 0; i < stride; i += 2)
        setPair(sum, i, add(getPair(sum, i), getPair(moments, (2 * face + side) * stride + i)));
    }
  }
}

/** For each cell, factor · Σ weight · square over its faces, halving the inner ones. `weights` may be null. */
export function shareFaces(
  begin: i32,
  end: i32,
  start: usize,
  list: usize,
  boundaryCount: i32,
  squares: usize,
  weights: usize,
  factor: f64,
  out: usize,
): void {
  for (let cell = begin; cell < end; cell++) {
    let sum: f64 = 0;
    for (let k = getInt(start, cell); k < getInt(start, cell + 1); k++) {
      const face = getInt(list, k);
      const term = weights ? get(squares, face) * get(weights, face) : get(squares, face);
      sum += face < boundaryCount ? 2 * term : term;
    }
    set(out, cell, 0.5 * factor * sum);
  }
}
