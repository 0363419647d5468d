import type { Scope } from "../base/heap.js";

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
export class BlockMatrix {
  readonly record: Int32Array;
  private readonly rows: number;

  constructor(
    private readonly scope: Scope,
    { rows, height, width, xStride, blockOf, rowStart, columnOf }: BlockPattern,
    readonly blocks: Float64Array,
  ) {
    this.rows = rows;
    this.record = scope.record({
      height,
      width,
      xStride,
      blocks,
      blockOf,
      rowStart: rowStart ?? 0,
      columnOf: columnOf ?? 0,
    });
  }

  /** out = A·x */
  times(out: Float64Array, x: Float64Array): Float64Array {
    this.scope.kernels.blockProduct(this.rows, this.record, x, out, 1, 0, 0);
    return out;
  }

  /** out = a·base + b·A·x, where `base` may be `out`. */
  update(out: Float64Array, a: number, base: Float64Array, b: number, x: Float64Array): Float64Array {
    this.scope.kernels.blockProduct(this.rows, this.record, x, out, b, base, a);
    return out;
  }
}
