// The form by quadrature, from coefficients that are kept at the points. See src/scheme/solver/quadrature-form.ts.
import { DIMENSION, FIRST_JETS, getThird, inner, SOLID, setThird } from "../dimension";
import { add, at, Doubles, get, getInt, getPair, getTwice, Ints, mul, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { addFaceTests, FaceLines } from "../space/factored";
import { Space } from "../space/space";
import { conormal, FaceForm, flux, penaltyAt } from "./faces";
import { Geometry, Tensor } from "./metric";

/** For two points of a cell, each times the rule's weight: the density, and the metric's upper triangle. */
const IN_CELL = SOLID ? 14 : 8;
/** For a face, one row each: the penalty, then each side's conormal times its share; all times the weight. */
const ON_FACE = 1 + 2 * DIMENSION;

export function weighCells(begin: i32, end: i32, space: Space, a: Tensor, out: Doubles): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  for (let cell = begin; cell < end; cell++) {
    geometry.onCell(space, a, cell);
    for (let q = 0; q < points; q += 2) {
      const own = at(out, ((cell * points + q) >> 1) * IN_CELL);
      const j = geometry.jacobians.at(q);
      const m = geometry.metrics.at(q);
      const weight = mul(getPair(space.table(cell).weight, q), j.weight);
      setPair(own, 0, mul(weight, j.determinant));
      setPair(own, 2, mul(weight, m.xx));
      setPair(own, 4, mul(weight, m.xy));
      setPair(own, 6, mul(weight, m.yy));
      setThird(own, 8, mul(weight, m.xz));
      setThird(own, 10, mul(weight, m.yz));
      setThird(own, 12, mul(weight, m.zz));
    }
  }
}

export function weighFaces(begin: i32, end: i32, space: Space, form: FaceForm, out: Doubles): void {
  const points = space.facePoints;
  resetScratch();
  const geometry = Geometry.take(points);
  for (let face = begin; face < end; face++) {
    const own = at(out, ON_FACE * face * points);
    for (let q = 0; q < points; q += 2)
      setPair(own, q, mul(space.faceWeight(face, q), penaltyAt(space, form, face, q)));
    for (let side = 0; side < space.sideCount(face); side++) {
      const direction = at(own, (1 + DIMENSION * side) * points);
      const share = f64x2.splat(side ? 1 - get(form.leftShare, face) : get(form.leftShare, face));
      conormal(direction, geometry, space, form.tensor, face, side);
      for (let k = 0; k < DIMENSION * points; k += 2)
        setPair(direction, k, mul(mul(share, space.faceWeight(face, k % points)), getPair(direction, k)));
    }
  }
}

/** For each face, a row of the weighted numerical flux and one of `symmetry` · [z]. */
export function weightedFluxes(
  begin: i32,
  end: i32,
  space: Space,
  onFaces: Doubles,
  consistency: f64,
  symmetry: f64,
  x: Doubles,
  out: Doubles,
): void {
  const points = space.facePoints;
  resetScratch();
  const left = takeDoubles(FIRST_JETS * points);
  const right = takeDoubles(FIRST_JETS * points);
  for (let face = begin; face < end; face++) {
    const own = at(onFaces, ON_FACE * face * points);
    const isInner = space.sideCount(face) == 2;
    space.evaluateTrace(left, face, 0, FIRST_JETS, x);
    if (isInner) space.evaluateTrace(right, face, 1, FIRST_JETS, x);
    for (let q = 0; q < points; q += 2) {
      let jump = getPair(left, q);
      let mean = flux(at(own, points), left, points, q);
      if (isInner) {
        jump = sub(jump, getPair(right, q));
        mean = add(mean, flux(at(own, FIRST_JETS * points), right, points, q));
      }
      setPair(out, 2 * face * points + q, sub(mul(getPair(own, q), jump), mul(f64x2.splat(consistency), mean)));
      setPair(out, (2 * face + 1) * points + q, mul(f64x2.splat(symmetry), jump));
    }
  }
}

/** The rows of B + shift · c M, given those `fluxes`. `start` and `list` hold the faces of each cell. */
export function weightedRows(
  begin: i32,
  end: i32,
  space: Space,
  inCells: Doubles,
  onFaces: Doubles,
  reaction: Doubles | null,
  shift: f64,
  capacity: Doubles,
  start: Ints,
  list: Ints,
  fluxes: Doubles,
  x: Doubles,
  out: Doubles,
): void {
  const points = space.points;
  const onFace = space.facePoints;
  const first = reaction !== null || shift != 0 ? 0 : 1;
  resetScratch();
  const jets = takeDoubles(FIRST_JETS * points);
  for (let cell = begin; cell < end; cell++) {
    const row = at(out, cell * space.stride);
    const rate = mul(f64x2.splat(shift), getTwice(capacity, cell));
    space.evaluate(at(jets, first * points), cell, first, FIRST_JETS - first, x);
    for (let q = 0; q < points; q += 2) {
      const own = at(inCells, ((cell * points + q) >> 1) * IN_CELL);
      const u = getPair(jets, points + q);
      const v = getPair(jets, 2 * points + q);
      const w = getThird(jets, 3 * points + q);
      setPair(jets, points + q, inner(getPair(own, 2), u, getPair(own, 4), v, getThird(own, 8), w));
      setPair(jets, 2 * points + q, inner(getPair(own, 4), u, getPair(own, 6), v, getThird(own, 10), w));
      setThird(jets, 3 * points + q, inner(getThird(own, 8), u, getThird(own, 10), v, getThird(own, 12), w));
      if (first == 1) continue;
      const factor = reaction ? add(rate, getPair(reaction, cell * points + q)) : rate;
      setPair(jets, q, mul(mul(factor, getPair(own, 0)), getPair(jets, q)));
    }
    space.test(row, cell, first, FIRST_JETS - first, at(jets, first * points));
    for (let k = getInt(start, cell); k < getInt(start, cell + 1); k++) {
      const face = getInt(list, k);
      const side = space.cellAt(face, 0) == cell ? 0 : 1;
      const direction = at(onFaces, (ON_FACE * face + 1 + DIMENSION * side) * onFace);
      const given = at(fluxes, 2 * face * onFace);
      for (let q = 0; q < onFace; q += 2) {
        const pull = getPair(given, onFace + q);
        setPair(jets, q, side ? f64x2.neg(getPair(given, q)) : getPair(given, q));
        setPair(jets, onFace + q, mul(pull, getPair(direction, q)));
        setPair(jets, 2 * onFace + q, mul(pull, getPair(direction, onFace + q)));
        setThird(jets, 3 * onFace + q, mul(pull, getThird(direction, 2 * onFace + q)));
      }
      addFaceTests(row, changetype<FaceLines>(space.trace(face, side).lines), onFace, FIRST_JETS, jets);
    }
  }
}
