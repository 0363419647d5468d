// Vector operations. An item is a piece of 128 doubles, so sums do not depend on how threads split the work.
import { add, Doubles, get, getPair, getTwice, List, laneSum, mix, mul, set, setPair, sub } from "../memory";

const PIECE = 128;

export function clear(begin: i32, end: i32, length: i32, array: Doubles): void {
  const last = min(end * PIECE, length);
  for (let i = begin * PIECE; i < last; i += 2) setPair(array, i, f64x2.splat(0));
}

/** out = a·x + b·y */
export function combine(begin: i32, end: i32, length: i32, out: Doubles, a: f64, x: Doubles, b: f64, y: Doubles): void {
  const aa = f64x2.splat(a);
  const bb = f64x2.splat(b);
  const last = min(end * PIECE, length);
  for (let i = begin * PIECE; i < last; i += 2) setPair(out, i, mix(aa, getPair(x, i), bb, getPair(y, i)));
}

/** out = total · vectors[0] + Σ weights[j] · (vectors[j] − vectors[0]). The differences keep the digits of a small change. */
export function combineMany(
  begin: i32,
  end: i32,
  length: i32,
  out: Doubles,
  total: f64,
  count: i32,
  weights: Doubles,
  vectors: List<Doubles>,
): void {
  const last = min(end * PIECE, length);
  const base = vectors.at(0);
  for (let i = begin * PIECE; i < last; i += 2) {
    const first = getPair(base, i);
    let change = f64x2.splat(0);
    for (let j = 1; j < count; j++)
      change = add(change, mul(getTwice(weights, j), sub(getPair(vectors.at(j), i), first)));
    setPair(out, i, add(mul(f64x2.splat(total), first), change));
  }
}

/** out = x·y, entry by entry */
export function multiply(begin: i32, end: i32, length: i32, out: Doubles, x: Doubles, y: Doubles): void {
  const last = min(end * PIECE, length);
  for (let i = begin * PIECE; i < last; i += 2) setPair(out, i, mul(getPair(x, i), getPair(y, i)));
}

/** out = x/y, entry by entry */
export function divide(begin: i32, end: i32, length: i32, out: Doubles, x: Doubles, y: Doubles): void {
  const last = min(end * PIECE, length);
  for (let i = begin * PIECE; i < last; i += 2) setPair(out, i, f64x2.div(getPair(x, i), getPair(y, i)));
}

/** The dot product of each piece. */
export function dotPieces(begin: i32, end: i32, length: i32, sums: Doubles, x: Doubles, y: Doubles): void {
  for (let piece = begin; piece < end; piece++) {
    const last = min((piece + 1) * PIECE, length);
    let first = f64x2.splat(0);
    let second = first;
    let i = piece * PIECE;
    for (; i + 3 < last; i += 4) {
      first = add(first, mul(getPair(x, i), getPair(y, i)));
      second = add(second, mul(getPair(x, i + 2), getPair(y, i + 2)));
    }
    let sum = laneSum(add(first, second));
    for (; i < last; i++) sum += get(x, i) * get(y, i);
    set(sums, piece, sum);
  }
}
