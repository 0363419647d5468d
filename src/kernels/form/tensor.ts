// Eigenvalues of a tensor over the points of each slot.
import { add, cross, Doubles, getPair, mix, mul, set, sub } from "../memory";
import { Tensor } from "./metric";

function largest(pair: v128): f64 {
  return max(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

function least(pair: v128): f64 {
  return min(f64x2.extract_lane(pair, 0), f64x2.extract_lane(pair, 1));
}

/** Per slot: a♯, a♭, and the ratio of the greatest to the least value of the larger eigenvalue. */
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
    for (let q = slot * points; q < (slot + 1) * points; q += 2) {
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
    set(lambdaMax, slot, largest(top));
    set(lambdaMin, slot, least(bottom));
    set(spread, slot, largest(top) / least(lowestTop));
  }
}

/** Per slot, the greatest of μ and 1/μ over the eigenvalues μ of a⁻¹b. */
export function tensorRatios(begin: i32, end: i32, points: i32, a: Tensor, b: Tensor, out: Doubles): void {
  const half = f64x2.splat(0.5);
  for (let slot = begin; slot < end; slot++) {
    let top = f64x2.splat(1);
    let bottom = top;
    for (let q = slot * points; q < (slot + 1) * points; q += 2) {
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
    set(out, slot, max(largest(top), 1 / least(bottom)));
  }
}
