import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { UpdatingOperator } from "./operator.js";
import { even, partsOf } from "./vectors.js";

/** A small matrix, by its rows. */
export type Rows = readonly ArrayLike<number>[];

export const transposed = (rows: Rows): Rows => Array.from(rows[0], (_, j) => rows.map((row) => row[j]));

/** Of a square column-major block. */
export function rowsOf(block: Float64Array): Rows {
  const n = Math.sqrt(block.length);
  return transposed(partsOf(block, n));
}

/** In the order of the kernels' `Factor`. */
export function packed(rows: Rows): Float64Array {
  const columns = rows[0].length;
  const entries = new Float64Array(even(rows.length) * columns);
  for (const [i, row] of rows.entries())
    for (let j = 0; j < columns; j++) entries[(i & ~1) * columns + 2 * j + (i & 1)] = row[j];
  return entries;
}

/** For `contract` in src/kernels/linear/contraction.ts. */
export function factorOf(scope: Scope, rows: Rows): KernelRecord<"Factor"> {
  return scope.record("Factor", { rows: rows.length, columns: rows[0].length, entries: scope.copyF64(packed(rows)) });
}

/** One matrix along each axis of a grid. */
export class KroneckerPower {
  private readonly matrix: KernelRecord<"KroneckerProduct">;

  /** An order says where in a vector's item each entry of the grid lies. Items have even lengths. */
  constructor(
    private readonly scope: Scope,
    rows: Rows,
    axes: number,
    orders: { readonly rowOrder?: Int32Array; readonly columnOrder?: Int32Array } = {},
  ) {
    const [height, width] = [rows.length ** axes, rows[0].length ** axes];
    const sizes = { axes, height, width, xStride: even(width), outStride: even(height) };
    this.matrix = scope.record("KroneckerProduct", { factor: factorOf(scope, rows), ...sizes, ...orders });
  }

  /** The block diagonal matrix that has it so many times. */
  repeated(count: number): UpdatingOperator {
    const { scope, matrix } = this;
    return new UpdatingOperator((product) => scope.kernels.kroneckerProduct(count, { matrix, ...product }));
  }
}
