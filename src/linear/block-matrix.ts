import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import type { Operator } from "./operator.js";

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
export class BlockMatrix implements Operator {
  readonly record: KernelRecord<"BlockMatrix">;
  private readonly rows: number;

  constructor(
    private readonly scope: Scope,
    pattern: BlockPattern,
    readonly blocks: Float64Array,
  ) {
    this.rows = pattern.rows;
    this.record = scope.record("BlockMatrix", { ...pattern, blocks });
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    return this.update(out, 0, undefined, 1, x);
  }

  /** out = a·base + b·A·x, where `base` may be `out`. */
  update(out: Float64Array, a: number, base: Float64Array | undefined, b: number, x: Float64Array): Float64Array {
    this.scope.kernels.blockProduct(this.rows, { matrix: this.record, x, out, scale: b, base, baseScale: a });
    return out;
  }
}
