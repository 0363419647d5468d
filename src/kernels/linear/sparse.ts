// The two halves of a cycle on one level of src/linear/algebraic-multigrid.ts. Their order is fixed, so one thread runs them.
import { Doubles, get, getInt, Ints, increase, set } from "../memory";

@unmanaged
class SparseRows {
  starts: Ints;
  columns: Ints;
  values: Doubles;

  times(row: i32, x: Doubles): f64 {
    const columns = this.columns;
    const values = this.values;
    let sum: f64 = 0;
    for (let k = getInt(this.starts, row), end = getInt(this.starts, row + 1); k < end; k++)
      sum += get(values, k) * get(x, getInt(columns, k));
    return sum;
  }

  /** out += factor · the row */
  addTo(out: Doubles, row: i32, factor: f64): void {
    const columns = this.columns;
    const values = this.values;
    for (let k = getInt(this.starts, row), end = getInt(this.starts, row + 1); k < end; k++)
      increase(out, getInt(columns, k), factor * get(values, k));
  }
}

@unmanaged
class AlgebraicLevel {
  count: i32;
  /** A symmetric matrix, and the reciprocals of its diagonal: 0 for an empty row. */
  matrix: SparseRows;
  relaxation: Doubles;
  prolongation: SparseRows;
}

/** A forward Gauss–Seidel sweep for x, which keeps `residual` true. What is left of that is then added to `coarse`. */
export function sweepAndRestrict(level: AlgebraicLevel, x: Doubles, residual: Doubles, coarse: Doubles): void {
  for (let row = 0; row < level.count; row++) {
    const step = get(level.relaxation, row) * get(residual, row);
    increase(x, row, step);
    level.matrix.addTo(residual, row, -step);
  }
  for (let row = 0; row < level.count; row++) level.prolongation.addTo(coarse, row, get(residual, row));
}

/** Adds the coarse correction to x, and sweeps backward. Writes the new residual if asked for. */
export function prolongAndSweep(
  level: AlgebraicLevel,
  x: Doubles,
  load: Doubles,
  coarse: Doubles,
  residual: Doubles | null,
): void {
  for (let row = 0; row < level.count; row++) increase(x, row, level.prolongation.times(row, coarse));
  for (let row = level.count - 1; row >= 0; row--)
    increase(x, row, get(level.relaxation, row) * (get(load, row) - level.matrix.times(row, x)));
  if (!residual) return;
  for (let row = 0; row < level.count; row++) set(residual, row, get(load, row) - level.matrix.times(row, x));
}
