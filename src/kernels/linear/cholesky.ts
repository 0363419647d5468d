// The dense parts of the multifrontal factorisation in src/linear/cholesky.ts.
import { at, Doubles, get, getInt, getPair, Ints, mul, set, setPair, sub } from "../memory";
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
      if (!forward) for (let r = j + 1; r < size; r++) value -= get(column, r) * get(work, r);
      value /= get(column, j);
      set(work, j, value);
      if (forward) for (let r = j + 1; r < size; r++) set(work, r, get(work, r) - get(column, r) * value);
    }
    const changed = forward ? size : pivots;
    for (let r = 0; r < changed; r++) set(x, getInt(rows, firstRow + r), get(work, r));
  }
}
