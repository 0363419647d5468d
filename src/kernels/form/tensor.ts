// Eigenvalues of a tensor over the points of each slot.
import { SOLID } from "../dimension";
import { extremeEigenvalues } from "../linear/eigenvalues";
import { add, cross, Doubles, get, getPair, greatestLane, leastLane, mix, mul, set, sub } from "../memory";
import { Tensor } from "./metric";

/** The extreme eigenvalues of a solid's tensor at one point. */
function spectrumOf(a: Tensor, i: i32): v128 {
  return extremeEigenvalues(get(a.xx, i), get(a.yy, i), get(a.zz, i), get(a.xy, i), get(a.xz, i), get(a.yz, i));
}

/** Those of a⁻¹b, which are those of b in a basis that is orthonormal under a. */
function spectrumBetween(a: Tensor, b: Tensor, i: i32): v128 {
  const p = get(a.xy, i) / get(a.xx, i);
  const r = get(a.xz, i) / get(a.xx, i);
  const second = get(a.yy, i) - p * get(a.xy, i);
  const s = (get(a.yz, i) - p * get(a.xz, i)) / second;
  const third = get(a.zz, i) - r * get(a.xz, i) - s * s * second;
  const xy = get(b.xy, i) - p * get(b.xx, i);
  const yy = get(b.yy, i) - p * (get(b.xy, i) + xy);
  const xz = get(b.xz, i) - r * get(b.xx, i);
  const yz = get(b.yz, i) - r * get(b.xy, i) - p * xz;
  const zz = get(b.zz, i) - r * (get(b.xz, i) + xz);
  const first = get(a.xx, i);
  return extremeEigenvalues(
    get(b.xx, i) / first,
    yy / second,
    (zz - s * (2 * yz - s * yy)) / third,
    xy / Math.sqrt(first * second),
    (xz - s * xy) / Math.sqrt(first * third),
    (yz - s * yy) / Math.sqrt(second * third),
  );
}

/** Per slot: a♯, a♭, and the ratio of the greatest to the least value of the largest eigenvalue. */
export function eigenvalueRanges(
  begin: i32,
  end: i32,
  points: i32,
  a: Tensor,
  lambdaMax: Doubles,
  lambdaMin: Doubles,
  spread: Doubles,
): void {
  const half = f64x2.splat(0.5);
  for (let slot = begin; slot < end; slot++) {
    let top = f64x2.splat(-Infinity);
    let lowestTop = f64x2.splat(Infinity);
    let bottom = lowestTop;
    for (let q = slot * points; SOLID && q < (slot + 1) * points; q++) {
      const own = spectrumOf(a, q);
      top = f64x2.pmax(top, own);
      lowestTop = f64x2.pmin(lowestTop, f64x2.splat(greatestLane(own)));
      bottom = f64x2.pmin(bottom, own);
    }
    for (let q = slot * points; !SOLID && q < (slot + 1) * points; q += 2) {
      const xx = getPair(a.xx, q);
      const xy = getPair(a.xy, q);
      const yy = getPair(a.yy, q);
      const mean = mul(half, add(xx, yy));
      const gap = mul(half, sub(xx, yy));
      const radius = f64x2.sqrt(mix(gap, gap, xy, xy));
      top = f64x2.pmax(top, add(mean, radius));
      lowestTop = f64x2.pmin(lowestTop, add(mean, radius));
      bottom = f64x2.pmin(bottom, sub(mean, radius));
    }
    set(lambdaMax, slot, greatestLane(top));
    set(lambdaMin, slot, leastLane(bottom));
    set(spread, slot, greatestLane(top) / leastLane(lowestTop));
  }
}

/** Per slot, the greatest of μ and 1/μ over the eigenvalues μ of a⁻¹b. */
export function tensorRatios(begin: i32, end: i32, points: i32, a: Tensor, b: Tensor, out: Doubles): void {
  const half = f64x2.splat(0.5);
  for (let slot = begin; slot < end; slot++) {
    let top = f64x2.splat(1);
    let bottom = top;
    for (let q = slot * points; SOLID && q < (slot + 1) * points; q++) {
      const own = spectrumBetween(a, b, q);
      top = f64x2.pmax(top, own);
      bottom = f64x2.pmin(bottom, own);
    }
    for (let q = slot * points; !SOLID && q < (slot + 1) * points; q += 2) {
      const xx = getPair(a.xx, q);
      const xy = getPair(a.xy, q);
      const yy = getPair(a.yy, q);
      const inverse = f64x2.div(f64x2.splat(1), cross(xx, yy, xy, xy));
      // The entries of adj(a) · b. Their differences give the gap between the eigenvalues without cancellation.
      const first = cross(yy, getPair(b.xx, q), xy, getPair(b.xy, q));
      const last = cross(xx, getPair(b.yy, q), xy, getPair(b.xy, q));
      const upper = cross(yy, getPair(b.xy, q), xy, getPair(b.yy, q));
      const lower = cross(xx, getPair(b.xy, q), xy, getPair(b.xx, q));
      const mean = mul(half, add(first, last));
      const gap = mul(half, sub(first, last));
      const radius = f64x2.sqrt(f64x2.pmax(f64x2.splat(0), mix(gap, gap, upper, lower)));
      top = f64x2.pmax(top, mul(inverse, add(mean, radius)));
      bottom = f64x2.pmin(bottom, mul(inverse, sub(mean, radius)));
    }
    set(out, slot, max(greatestLane(top), 1 / leastLane(bottom)));
  }
}
