import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { UpdatingOperator } from "./operator.js";

export interface BlockPattern {
  /** Block rows. */
  readonly rows: number;
  /** Each block is column-major, with an even `height`. */
  readonly height: number;
  readonly width: number;
  /** Doubles from one block of a vector to the next; at least `width`. */
  readonly xStride: number;
  /** For each entry, its block. Many entries may share one. */
  readonly blockOf: Int32Array;
  /** Compressed rows of entries. Without them the matrix is block diagonal. */
  readonly rowStart?: Int32Array;
  readonly columnOf?: Int32Array;
}

/** A sparse matrix whose entries point into a list of dense blocks. All arrays live in the heap. */
export class BlockMatrix extends UpdatingOperator {
  readonly record: KernelRecord<"BlockMatrix">;

  constructor(
    scope: Scope,
    pattern: BlockPattern,
    readonly blocks: Float64Array,
  ) {
    const matrix = scope.record("BlockMatrix", { ...pattern, blocks });
    super((product) => scope.kernels.blockProduct(pattern.rows, { matrix, ...product }));
    this.record = matrix;
  }
}
