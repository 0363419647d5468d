// The inverse R = M⁻¹ of a cell's metric, in which fluxes are measured, and the bubbles that lessen a flux in it.

import { DIMENSION, getThird, inner, SOLID, setThird } from "../dimension";
import { Metric } from "../form/metric";
import { add, at, Doubles, firstLane, get, getPair, increase, laneSum, mix, mul, set, setPair, sub } from "../memory";
import { AtPoints } from "../space/mapping";
import { FluxTable } from "./flux-tables";

/** A metric is too far from that of the table where its eigenvalues' mean, to the power d, is this many times their product. */
const DISTORTED: f64 = SOLID ? 2 : 6.25;
const MOST_RELAXATIONS = 30;

/** In place. A solid's goes by elimination, since its cofactors cancel where one eigenvalue is far above the others. */
// @inline
export function invert(metrics: AtPoints<Metric>, points: i32): void {
  const one = f64x2.splat(1);
  for (let q = 0, count = metrics.isConstant() ? 2 : points; q < count; q += 2) {
    const m = metrics.at(q);
    const inverse = f64x2.div(one, m.determinant);
    const xx = m.xx;
    m.determinant = inverse;
    if (SOLID) {
      const first = f64x2.div(one, xx);
      const yOfX = mul(first, m.xy);
      const zOfX = mul(first, m.xz);
      const second = f64x2.div(one, sub(m.yy, mul(yOfX, m.xy)));
      const rest = sub(m.yz, mul(yOfX, m.xz));
      const zOfY = mul(second, rest);
      const third = f64x2.div(one, sub(m.zz, mix(zOfX, m.xz, zOfY, rest)));
      const corner = sub(mul(yOfX, zOfY), zOfX);
      m.zz = third;
      m.yz = f64x2.neg(mul(zOfY, third));
      m.xz = mul(corner, third);
      m.yy = sub(second, mul(zOfY, m.yz));
      m.xy = f64x2.neg(mix(yOfX, second, zOfY, m.xz));
      m.xx = add(first, mix(mul(yOfX, yOfX), second, corner, m.xz));
    } else {
      m.xx = mul(inverse, m.yy);
      m.xy = f64x2.neg(mul(inverse, m.xy));
      m.yy = mul(inverse, xx);
    }
  }
}

/** Ru · v at the samples q and q + 1 of two fields. */
// @inline
export function between(m: Metric, u: Doubles, v: Doubles, points: i32, q: i32): v128 {
  const x = getPair(u, q);
  const y = getPair(u, points + q);
  const z = getThird(u, 2 * points + q);
  const third = getThird(v, 2 * points + q);
  return inner(m.timesX(x, y, z), getPair(v, q), m.timesY(x, y, z), getPair(v, points + q), m.timesZ(x, y, z), third);
}

/** How cheap a flow along each axis is taken to be. A hexahedron takes the diagonal of R, which leaves nothing to relax in a box. */
// @inline
export function setEase(ease: Doubles, own: FluxTable, resistances: AtPoints<Metric>): void {
  const m = resistances.at(0);
  const heeded = SOLID && own.lines !== null;
  set(ease, 0, heeded ? 1 / firstLane(m.xx) : 1);
  set(ease, 1, heeded ? 1 / firstLane(m.yy) : 1);
  if (SOLID) set(ease, 2, heeded ? 1 / firstLane(m.zz) : 1);
}

// @inline
export function isDistorted(own: FluxTable, m: Metric): bool {
  const determinant = firstLane(m.determinant);
  if (!SOLID) {
    const mean = firstLane(add(m.xx, m.yy)) / 2;
    return mean * mean > DISTORTED * determinant;
  }
  if (own.lines) return firstLane(mul(m.xx, mul(m.yy, m.zz))) > DISTORTED * determinant;
  // Against the regular tetrahedron's, whose determinant is ½.
  const mean = firstLane(add(m.xx, add(m.yy, m.zz))) / 2 - firstLane(add(m.xy, add(m.xz, m.yz))) / 3;
  return mean * mean * mean > 2 * DISTORTED * determinant;
}

function productOf(own: FluxTable, resistances: AtPoints<Metric>, u: Doubles, v: Doubles): f64 {
  let total = f64x2.splat(0);
  for (let q = 0; q < own.samples; q += 2)
    total = add(total, mul(getPair(own.weight, q), between(resistances.at(q), u, v, own.samples, q)));
  return laneSum(total);
}

/** Writes the field whose products in the table's metric are those of `gap` in R. */
function raise(out: Doubles, own: FluxTable, resistances: AtPoints<Metric>, ease: Doubles, gap: Doubles): void {
  const points = own.samples;
  const skew = f64x2.splat(own.skew);
  for (let q = 0; q < points; q += 2) {
    const m = resistances.at(q);
    const f = getPair(gap, q);
    const g = getPair(gap, points + q);
    const h = getThird(gap, 2 * points + q);
    const x = m.timesX(f, g, h);
    const y = m.timesY(f, g, h);
    const z = SOLID ? m.timesZ(f, g, h) : h;
    setPair(out, q, mul(f64x2.splat(get(ease, 0)), sub(x, mul(skew, add(y, z)))));
    setPair(out, points + q, mul(f64x2.splat(get(ease, 1)), sub(y, mul(skew, add(x, z)))));
    if (SOLID) setThird(out, 2 * points + q, mul(f64x2.splat(get(ease, 2)), sub(z, mul(skew, add(x, y)))));
  }
}

/** Adds divergence-free bubbles that shrink `gap` in R, by conjugate gradients. `room` holds two fields, and the table's. */
export function relaxBubbles(
  gap: Doubles,
  own: FluxTable,
  resistances: AtPoints<Metric>,
  ease: Doubles,
  room: Doubles,
): void {
  const length = DIMENSION * own.samples;
  const direction = room;
  const bubble = at(direction, length);
  const dense = own.dense;
  const most = dense ? min(dense.bubbles, MOST_RELAXATIONS) : MOST_RELAXATIONS;
  let before: f64 = 0;
  for (let iteration = 0; iteration < most; iteration++) {
    raise(bubble, own, resistances, ease, gap);
    own.cancel(bubble, ease, at(bubble, length));
    const slope = -productOf(own, resistances, gap, bubble);
    if (!(slope > 0)) return;
    for (let i = 0; i < length; i++)
      set(direction, i, get(bubble, i) + (iteration ? (slope / before) * get(direction, i) : 0));
    const step = slope / productOf(own, resistances, direction, direction);
    if (!(step * slope > 1e-3 * productOf(own, resistances, gap, gap) && step < Infinity)) return;
    for (let i = 0; i < length; i++) increase(gap, i, step * get(direction, i));
    before = slope;
  }
}
