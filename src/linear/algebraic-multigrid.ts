import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { SolverFailure } from "./krylov.js";
import { prolongationOf } from "./smoothed-aggregation.js";
import { galerkinProduct, type SparseMatrix } from "./sparse-matrix.js";

interface Level {
  readonly record: KernelRecord<"AlgebraicLevel">;
  /** How many cycles a visit makes. */
  readonly cycles: number;
  readonly residual: Float64Array;
  readonly coarseLoad: Float64Array;
  readonly coarseSolution: Float64Array;
}

/** A level gets two cycles for one, where the finer level has this many times its entries. The cost then stays linear. */
const SHRINKS = 3;

function inHeap(scope: Scope, { starts, columns, values }: SparseMatrix): KernelRecord<"SparseRows"> {
  const copies = { starts: scope.copyI32(starts), columns: scope.copyI32(columns), values: scope.copyF64(values) };
  return scope.record("SparseRows", copies);
}

function reciprocalDiagonal(scope: Scope, { rows, starts, columns, values }: SparseMatrix): Float64Array {
  const reciprocals = scope.zeros(rows);
  for (let row = 0; row < rows; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      if (columns[k] !== row) continue;
      if (!(values[k] > 0)) throw new SolverFailure("indefinite");
      reciprocals[row] = 1 / values[k];
    }
  }
  return reciprocals;
}

/**
 * Smoothed aggregation with Gauss–Seidel sweeps: a fixed, symmetric and positive definite stand-in for the inverse of such
 * a matrix. Levels are added until the sweeps alone serve every row.
 */
export class AlgebraicMultigrid {
  private readonly levels: Level[] = [];
  private readonly load: Float64Array;

  constructor(
    private readonly scope: Scope,
    finest: SparseMatrix,
    finestCycles: number,
  ) {
    this.load = scope.f64(finest.rows);
    for (let [matrix, cycles] = [finest, finestCycles]; matrix.rows > 0; ) {
      const prolongation = prolongationOf(matrix);
      const record = scope.record("AlgebraicLevel", {
        count: matrix.rows,
        matrix: inHeap(scope, matrix),
        relaxation: reciprocalDiagonal(scope, matrix),
        prolongation: inHeap(scope, prolongation),
      });
      const [coarseLoad, coarseSolution] = [scope.f64(prolongation.width), scope.f64(prolongation.width)];
      this.levels.push({ record, cycles, residual: scope.f64(matrix.rows), coarseLoad, coarseSolution });
      const coarse = galerkinProduct(matrix, prolongation);
      [matrix, cycles] = [coarse, SHRINKS * coarse.values.length <= matrix.values.length ? 2 : 1];
    }
  }

  /** In place. The unknowns of empty rows become 0. */
  solve(x: Float64Array): void {
    const own = x.subarray(0, this.load.length);
    this.load.set(own);
    this.visit(0, own, this.load);
  }

  private visit(depth: number, x: Float64Array, load: Float64Array): void {
    if (depth === this.levels.length) return;
    const { record: level, cycles, residual, coarseLoad, coarseSolution } = this.levels[depth];
    const { kernels } = this.scope;
    x.fill(0);
    residual.set(load);
    for (let left = cycles; left > 0; left--) {
      kernels.sweepAndRestrict({ level, x, residual, coarse: coarseLoad.fill(0) });
      this.visit(depth + 1, coarseSolution, coarseLoad);
      kernels.prolongAndSweep({ level, x, load, coarse: coarseSolution, residual: left > 1 ? residual : undefined });
    }
  }
}
