// The dense parts of the multifrontal factorisation in src/linear/cholesky.ts.
import { at, get, getInt, getPair, mul, set, setPair, sub } from "./memory";
import { times } from "./panel";

/**
 * Eliminates the first `pivots` columns of a front's lower triangle, leaving L there and the Schur complement in
 * the rest. `work` has room for two columns. Returns 0 at a pivot that is not positive.
 */
export function eliminateFront(front: usize, height: i32, size: i32, pivots: i32, work: usize): i32 {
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

/** Solves L Lᵀ x = x in place. A front is four integers: its size, its pivots, where its rows start, where its L starts. */
export function solveFronts(count: i32, fronts: usize, rows: usize, factor: usize, x: usize, work: usize): void {
  for (let sweep = 0; sweep < 2 * count; sweep++) {
    const forward = sweep < count;
    const front = forward ? sweep : 2 * count - 1 - sweep;
    const size = getInt(fronts, 4 * front);
    const pivots = getInt(fronts, 4 * front + 1);
    const firstRow = getInt(fronts, 4 * front + 2);
    const panel = at(factor, getInt(fronts, 4 * front + 3));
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
