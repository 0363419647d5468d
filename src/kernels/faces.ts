// Integrals over faces. Side 0 is the left cell, which the normal leaves.
import { add, at, get, getInt, getPair, getTwice, laneSum, mix, mul, scratch, set, setPair, sub } from "./memory";
import { times } from "./panel";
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

/**
 * out = ∫ (σ[z] − consistency · {a∇z}·n) [φ] + symmetry · [z] {a∇φ}·n for all φ of one side, from [z] and {a∇z}·n
 * at the points. `direction` is that side's conormal.
 */
// @inline
function testSide(
  out: usize,
  space: Space,
  form: FaceForm,
  face: i32,
  side: i32,
  direction: usize,
  jump: usize,
  mean: usize,
  consistency: f64,
  symmetry: f64,
): void {
  const points = space.facePoints;
  const tested = at(scratch, 1024);
  const share = get(form.leftShare, face);
  const length = getTwice(space.normals, 3 * face + 2);
  const sign = f64x2.splat(side ? -1 : 1);
  const adjoint = f64x2.splat(symmetry * (side ? 1 - share : share));
  for (let q = 0; q < points; q += 2) {
    const weight = mul(length, getPair(space.faceWeight, q));
    let penalty = getTwice(form.penalty, face);
    if (space.cellAt(face, 1) < 0) penalty = add(penalty, getPair(form.robin, face * points + q));
    const outflow = cross(penalty, getPair(jump, q), f64x2.splat(consistency), getPair(mean, q));
    const pull = mul(mul(weight, adjoint), getPair(jump, q));
    setPair(tested, q, mul(mul(weight, sign), outflow));
    setPair(tested, points + q, mul(pull, getPair(direction, q)));
    setPair(tested, 2 * points + q, mul(pull, getPair(direction, points + q)));
  }
  times(out, space.traceTests(space.trace(face, side)), space.stride, space.stride, 3 * points, tested);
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
  const directions = scratch;
  const jump = at(directions, 4 * points);
  const mean = at(jump, points);
  for (let i = begin; i < end; i++) {
    const face = getInt(faces, i);
    const sides = sidesOf(space, face);
    const share = get(form.leftShare, face);
    for (let side = 0; side < sides; side++)
      conormal(at(directions, 2 * side * points), space, form.tensor, face, side);
    for (let trial = 0; trial < sides; trial++) {
      for (let j = 0; j < space.size; j++) {
        const jets = at(space.traceJets(space.trace(face, trial)), 3 * j * points);
        for (let q = 0; q < points; q += 2) {
          const outward = flux(at(directions, 2 * trial * points), jets, points, q);
          setPair(jump, q, trial ? f64x2.neg(getPair(jets, q)) : getPair(jets, q));
          setPair(mean, q, mul(f64x2.splat(trial ? 1 - share : share), outward));
        }
        for (let side = 0; side < sides; side++) {
          const column = at(side == trial ? own : across, ((2 * i + side) * space.size + j) * space.stride);
          const direction = at(directions, 2 * side * points);
          testSide(column, space, form, face, side, direction, jump, mean, consistency, symmetry);
        }
      }
    }
  }
}

/** Adds the face terms of B(z, φ) on the first `count` faces to `out`, from [z] and {a∇z}·n at their points. */
export function addFaceAction(
  count: i32,
  space: Space,
  form: FaceForm,
  symmetry: f64,
  jumps: usize,
  means: usize,
  out: usize,
): void {
  const points = space.facePoints;
  const moments = at(scratch, 2 * points);
  for (let face = 0; face < count; face++) {
    for (let side = 0; side < sidesOf(space, face); side++) {
      conormal(scratch, space, form.tensor, face, side);
      testSide(
        moments,
        space,
        form,
        face,
        side,
        scratch,
        at(jumps, face * points),
        at(means, face * points),
        1,
        symmetry,
      );
      const sum = at(out, space.cellAt(face, side) * space.stride);
      for (let i = 0; i < space.stride; i += 2) setPair(sum, i, add(getPair(sum, i), getPair(moments, i)));
    }
  }
}
