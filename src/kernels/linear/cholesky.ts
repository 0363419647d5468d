// The dense parts of the multifrontal factorisation in src/linear/cholesky.ts.
import { add, at, Doubles, get, getInt, getPair, Ints, increase, laneSum, mul, set, setPair, sub } from "../memory";
import { times } from "./panel";

/**
 * Eliminates the first `pivots` columns of a front's lower triangle, leaving L there and the Schur complement in
 * the rest. `work` has room for two columns. Returns 0 at a pivot that is not positive.
 */
export function eliminateFront(front: Doubles, height: i32, size: i32, pivots: i32, work: Doubles): i32 {
  const update = at(work, height);
  for (let j = 0; j < size; j++) {
    const top = j & ~1;
    const column = at(front, j * height + top);
    const done = min(j, pivots);
    if (done > 0) {
      for (let k = 0; k < done; k++) set(work, k, get(front, k * height + j));
      times(update, at(front, top), height - top, height, done, work);
      for (let r = 0; r < height - top; r += 2) setPair(column, r, sub(getPair(column, r), getPair(update, r)));
    }
    if (j >= pivots) continue;
    const pivot = get(column, j - top);
    if (!(pivot > 0)) return 0;
    const scale = f64x2.splat(1 / Math.sqrt(pivot));
    for (let r = 0; r < height - top; r += 2) setPair(column, r, mul(scale, getPair(column, r)));
  }
  return 1;
}

/** Writes the lower triangle of a front's Schur complement, column by column. */
export function packComplement(front: Doubles, height: i32, size: i32, pivots: i32, complement: Doubles): void {
  let next = 0;
  for (let j = pivots; j < size; j++)
    for (let i = j; i < size; i++) set(complement, next++, get(front, j * height + i));
}

/** Adds such a triangle of `count` rows to the next front, in which they have these `slots`. */
export function addComplement(front: Doubles, height: i32, count: i32, slots: Ints, complement: Doubles): void {
  let next = 0;
  for (let j = 0; j < count; j++) {
    const column = at(front, getInt(slots, j) * height);
    for (let i = j; i < count; i++) increase(column, getInt(slots, i), get(complement, next++));
  }
}

/** For each front: its size, its pivots, where its `rows` start, and where its part of L does. */
@unmanaged
class Fronts {
  count: i32;
  sizes: Ints;
  pivots: Ints;
  rowStarts: Ints;
  factorStarts: Ints;
  rows: Ints;
}

/** Solves L Lᵀ x = x in place. */
export function solveFronts(fronts: Fronts, factor: Doubles, x: Doubles, work: Doubles): void {
  const count = fronts.count;
  const rows = fronts.rows;
  for (let sweep = 0; sweep < 2 * count; sweep++) {
    const forward = sweep < count;
    const front = forward ? sweep : 2 * count - 1 - sweep;
    const size = getInt(fronts.sizes, front);
    const pivots = getInt(fronts.pivots, front);
    const firstRow = getInt(fronts.rowStarts, front);
    const panel = at(factor, getInt(fronts.factorStarts, front));
    const height = (size + 1) & ~1;
    for (let r = 0; r < size; r++) set(work, r, get(x, getInt(rows, firstRow + r)));
    for (let step = 0; step < pivots; step++) {
      const j = forward ? step : pivots - 1 - step;
      const column = at(panel, j * height);
      let value = get(work, j);
      // The rows below the diagonal, in pairs, and a last one by itself.
      const paired = size - ((size - j - 1) & 1);
      if (!forward) {
        let total = f64x2.splat(0);
        for (let r = j + 1; r < paired; r += 2) total = add(total, mul(getPair(column, r), getPair(work, r)));
        value -= laneSum(total) + (paired < size ? get(column, paired) * get(work, paired) : 0);
      }
      value /= get(column, j);
      set(work, j, value);
      if (!forward) continue;
      const both = f64x2.splat(value);
      for (let r = j + 1; r < paired; r += 2) setPair(work, r, sub(getPair(work, r), mul(getPair(column, r), both)));
      if (paired < size) increase(work, paired, -get(column, paired) * value);
    }
    const changed = forward ? size : pivots;
    for (let r = 0; r < changed; r++) set(x, getInt(rows, firstRow + r), get(work, r));
  }
}
