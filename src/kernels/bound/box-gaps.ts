// The two gaps on a cube whose metric is constant and diagonal. There the modes of `LineFields` do not mix, and no point is needed.

import { DIMENSION, SOLID } from "../dimension";
import { Metric } from "../form/metric";
import { at, Doubles, firstLane, get, increase, set } from "../memory";
import { LineFields, power } from "./line-fields";

/** What is left of a right angle by rounding, squared. */
const SQUARE: f64 = 1e-26;

/** Writes the diagonal, and returns whether that is all of it. */
// @inline
export function isDiagonal(diagonal: Doubles, m: Metric): bool {
  const xx = firstLane(m.xx);
  const yy = firstLane(m.yy);
  let cosines = (firstLane(m.xy) / xx) * (firstLane(m.xy) / yy);
  set(diagonal, 0, xx);
  set(diagonal, 1, yy);
  if (SOLID) {
    const zz = firstLane(m.zz);
    cosines += (firstLane(m.xz) / xx) * (firstLane(m.xz) / zz) + (firstLane(m.yz) / yy) * (firstLane(m.yz) / zz);
    set(diagonal, 2, zz);
  }
  return cosines < SQUARE;
}

/**
 * Writes ‖F‖², (F, N) and ‖N‖² for the nearest q, where s − U is z. M∇U is itself a Raviart–Thomas field, and by parts its share in
 * χⱼ is −M times the slope of χⱼ times the φⱼ in U. So each mode has a stiffness, and the rest lies in the χ of the two ends.
 */
export function boxGaps(
  out: Doubles,
  lines: LineFields,
  diagonal: Doubles,
  solution: Doubles,
  nonconformity: Doubles,
  load: Doubles,
  outflows: Doubles,
  room: Doubles,
): void {
  const m = lines.fromBasis.rows;
  const size = power(m, DIMENSION - 1) * m;
  const u = room;
  const z = at(u, size);
  const surplus = at(z, size);
  const lower = at(surplus, size);
  const upper = at(lower, lines.faceHeight());
  lines.toModes(u, solution);
  lines.toModes(z, nonconformity);
  lines.toModes(surplus, load);
  const lowerSlopes = lines.lowerSlopes;
  const upperSlopes = lines.upperSlopes;
  const lowerGradients = lines.lowerGradients;
  const upperGradients = lines.upperGradients;
  const square = lines.endSquare;
  const product = lines.endProduct;
  let flux: f64 = 0;
  let both: f64 = 0;
  let potential: f64 = 0;
  for (let axis = 0; axis < DIMENSION; axis++) {
    const inner = power(m, axis);
    const own = get(diagonal, axis);
    const resistance = 1 / own;
    lines.toEnds(lower, outflows, axis);
    for (let first = 0, line = 0; first < size; first += inner * m) {
      for (let i = 0; i < inner; i++, line++) {
        const low = get(lower, line);
        const high = get(upper, line);
        let f = resistance * low;
        let g = resistance * high;
        let v: f64 = 0;
        let w: f64 = 0;
        for (let j = 0, mode = first + i; j < m; j++, mode += inner) {
          increase(surplus, mode, -get(lowerSlopes, j) * low - get(upperSlopes, j) * high);
          f += get(lowerGradients, j) * get(u, mode);
          g += get(upperGradients, j) * get(u, mode);
          v += get(lowerGradients, j) * get(z, mode);
          w += get(upperGradients, j) * get(z, mode);
        }
        const ofLower = own * (square * f + product * g);
        const ofUpper = own * (square * g + product * f);
        flux += ofLower * f + ofUpper * g;
        both += ofLower * v + ofUpper * w;
        potential += own * (square * (v * v + w * w) + 2 * product * v * w);
      }
    }
  }
  for (let k = 0, mode = 0; mode < size; k++) {
    for (let j = 0; j < m; j++) {
      const across = lines.stiffness(diagonal, 1, j) + (SOLID ? lines.stiffness(diagonal, 2, k) : 0);
      for (let i = 0; i < m; i++, mode++) {
        if (mode == 0) continue;
        const stiffness = across + lines.stiffness(diagonal, 0, i);
        const left = get(surplus, mode) - stiffness * get(u, mode);
        flux += (left * left) / stiffness;
        both -= left * get(z, mode);
        potential += stiffness * get(z, mode) * get(z, mode);
      }
    }
  }
  set(out, 0, flux);
  set(out, 1, both);
  set(out, 2, potential);
}
