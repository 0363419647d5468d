// The face terms of the interior penalty form. Its numerical flux σ[z] − {a∇z}·n is `outflow`, in `faceBlocks` for the
// matrix and in `faceMoments` without one. `faceFluxes` gives only the traces that it is made of.

import { DIMENSION, FIRST_JETS, getThird, getThirdTwice, inner, setThird } from "../dimension";
import { timesEach } from "../linear/panel";
import { add, at, cross, Doubles, get, getInt, getPair, getTwice, Ints, mul, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { Space } from "../space/space";
import { Geometry, Tensor, writeGeometry } from "./metric";

/** The face terms of B. See src/scheme/form.ts. */
@unmanaged
export class FaceForm {
  /** a on both sides of each face. */
  tensor: Tensor;
  penalty: Doubles;
  /** The left cell's share of the mean flux; 0 on a boundary that is not Dirichlet. */
  leftShare: Doubles;
  /** The Robin coefficient at the points of the boundary faces. */
  robin: Doubles;
}

/** Writes J⁻¹ a n at a side's points, so that a∇z·n is its product with the reference gradient of z. */
// @inline
export function conormal(out: Doubles, geometry: Geometry, space: Space, a: Tensor, face: i32, side: i32): void {
  const points = space.facePoints;
  const cell = space.cellAt(face, side);
  const trace = space.trace(face, side);
  const start = a.slotOf ? a.start(cell, space.points) : (2 * face + side) * points;
  writeGeometry(geometry, space.map(cell), trace.points, a, start);
  const sign = f64x2.splat(side ? -1.0 : 1.0);
  const curved = space.map(cell).hasBentFaces();
  let scale = f64x2.div(sign, getTwice(space.faceMeasures, face));
  for (let q = 0; q < points; q += 2) {
    if (curved) scale = f64x2.div(sign, trace.length(geometry.jacobians.at(q)));
    const x = mul(scale, getTwice(trace.normal, 0));
    const y = mul(scale, getTwice(trace.normal, 1));
    const z = mul(scale, getThirdTwice(trace.normal, 2));
    const m = geometry.metrics.at(q);
    setPair(out, q, m.timesX(x, y, z));
    setPair(out, points + q, m.timesY(x, y, z));
    setThird(out, 2 * points + q, m.timesZ(x, y, z));
  }
}

// @inline
export function flux(direction: Doubles, jets: Doubles, points: i32, q: i32): v128 {
  return inner(
    getPair(direction, q),
    getPair(jets, points + q),
    getPair(direction, points + q),
    getPair(jets, 2 * points + q),
    getThird(direction, 2 * points + q),
    getThird(jets, 3 * points + q),
  );
}

/** [Z] and [a∇Z]·n at the points of each face, and the form's mean of a∇Z·n if asked for. */
export function faceFluxes(
  begin: i32,
  end: i32,
  space: Space,
  form: FaceForm,
  field: Doubles,
  jumps: Doubles,
  fluxJumps: Doubles,
  means: Doubles | null,
): void {
  const points = space.facePoints;
  resetScratch();
  const geometry = Geometry.take(points);
  const direction = takeDoubles(DIMENSION * points);
  const jets = takeDoubles(FIRST_JETS * points);
  for (let face = begin; face < end; face++) {
    const share = get(form.leftShare, face);
    for (let side = 0; side < space.sideCount(face); side++) {
      conormal(direction, geometry, space, form.tensor, face, side);
      space.evaluateTrace(jets, face, side, FIRST_JETS, field);
      for (let q = 0; q < points; q += 2) {
        const point = face * points + q;
        const own = flux(direction, jets, points, q);
        setPair(jumps, point, side ? sub(getPair(jumps, point), getPair(jets, q)) : getPair(jets, q));
        setPair(fluxJumps, point, side ? sub(getPair(fluxJumps, point), own) : own);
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

/** σ, or k on a Robin face, at points q and q + 1. */
// @inline
export function penaltyAt(space: Space, form: FaceForm, face: i32, q: i32): v128 {
  const sigma = getTwice(form.penalty, face);
  return space.sideCount(face) == 1 ? add(sigma, getPair(form.robin, face * space.facePoints + q)) : sigma;
}

/** Writes a column of φ for each point of a side, then one of a∇φ·n. `direction` is the side's conormal. */
function sideTests(out: Doubles, space: Space, tests: Doubles | null, direction: Doubles): void {
  const stride = space.stride;
  const length = space.facePoints * stride;
  for (let q = 0; q < space.facePoints; q++) {
    const ofXi = getTwice(direction, q);
    const ofEta = getTwice(direction, space.facePoints + q);
    const ofZeta = getThirdTwice(direction, 2 * space.facePoints + q);
    for (let k = q * stride; k < (q + 1) * stride; k += 2) {
      setPair(out, k, getPair(tests, k));
      const alongZeta = getThird(tests, 3 * length + k);
      setPair(
        out,
        length + k,
        inner(ofXi, getPair(tests, length + k), ofEta, getPair(tests, 2 * length + k), ofZeta, alongZeta),
      );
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
  faces: Ints,
  own: Doubles,
  across: Doubles,
): void {
  const points = space.facePoints;
  const stride = space.stride;
  const size = space.size;
  resetScratch();
  const geometry = Geometry.take(points);
  // For each side: its conormal, and a block whose columns are φ at each point, then a∇φ·n at each point.
  const directions = takeDoubles(2 * DIMENSION * points);
  const tests = takeDoubles(4 * points * stride);
  const trials = takeDoubles(4 * points * size);
  for (let i = begin; i < end; i++) {
    const face = getInt(faces, i);
    const sides = space.sideCount(face);
    const share = get(form.leftShare, face);
    for (let side = 0; side < sides; side++) {
      const direction = at(directions, DIMENSION * side * points);
      conormal(direction, geometry, space, form.tensor, face, side);
      sideTests(at(tests, 2 * side * points * stride), space, space.trace(face, side).tests, direction);
    }
    for (let trial = 0; trial < sides; trial++) {
      const jets = space.trace(face, trial).jets;
      const direction = at(directions, DIMENSION * trial * points);
      const jumpFactor = f64x2.splat(trial ? -1 : 1);
      const meanFactor = f64x2.splat(consistency * (trial ? 1 - share : share));
      const leftPull = f64x2.splat(symmetry * share);
      const rightPull = f64x2.splat(symmetry * (1 - share));
      for (let q = 0; q < points; q += 2) {
        const weight = space.faceWeight(face, q);
        const penalty = penaltyAt(space, form, face, q);
        for (let j = 0; j < size; j++) {
          const column = at(jets, FIRST_JETS * j * points);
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
        const tested = at(tests, 2 * side * points * stride);
        timesEach(block, tested, stride, stride, 2 * points, at(trials, 2 * side * points), 4 * points, size);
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
  jumps: Doubles,
  means: Doubles,
  out: Doubles,
): void {
  const points = space.facePoints;
  resetScratch();
  const geometry = Geometry.take(points);
  const direction = takeDoubles(DIMENSION * points);
  const tested = takeDoubles(FIRST_JETS * points);
  for (let face = begin; face < end; face++) {
    const share = get(form.leftShare, face);
    for (let side = 0; side < space.sideCount(face); side++) {
      conormal(direction, geometry, space, form.tensor, face, side);
      for (let q = 0; q < points; q += 2) {
        const weight = space.faceWeight(face, q);
        const jump = getPair(jumps, face * points + q);
        const outflow = mul(weight, sub(mul(penaltyAt(space, form, face, q), jump), getPair(means, face * points + q)));
        const pull = mul(mul(weight, f64x2.splat(symmetry * (side ? 1 - share : share))), jump);
        setPair(tested, q, side ? f64x2.neg(outflow) : outflow);
        setPair(tested, points + q, mul(pull, getPair(direction, q)));
        setPair(tested, 2 * points + q, mul(pull, getPair(direction, points + q)));
        setThird(tested, 3 * points + q, mul(pull, getThird(direction, 2 * points + q)));
      }
      space.testTrace(at(out, (2 * face + side) * space.stride), face, side, FIRST_JETS, tested);
    }
  }
}

/** Adds what `faceMoments` wrote for the first `count` faces to their cells. */
export function addFaceMoments(count: i32, space: Space, moments: Doubles, out: Doubles): void {
  const stride = space.stride;
  for (let face = 0; face < count; face++) {
    for (let side = 0; side < space.sideCount(face); side++) {
      const sum = at(out, space.cellAt(face, side) * stride);
      for (let i = 0; i < stride; i += 2)
        setPair(sum, i, add(getPair(sum, i), getPair(moments, (2 * face + side) * stride + i)));
    }
  }
}
