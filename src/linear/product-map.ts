import type { Rows } from "./kronecker.js";

const MOST_UNROLLED = 7;

/** Applies a matrix along the fastest axis, and makes that the slowest. */
function applyWide(
  out: Float64Array,
  entries: Float64Array,
  height: number,
  width: number,
  x: Float64Array,
  from: number,
): void {
  for (let i = 0, at = 0, lines = out.length / height; i < height; i++) {
    for (let line = 0; line < lines; line++) {
      let sum = 0;
      for (let j = 0; j < width; j++) sum += entries[i * width + j] * x[from + line * width + j];
      out[at++] = sum;
    }
  }
}

/** The same with a row in registers, since so short a loop costs more than its sum. */
function applyNarrow(
  out: Float64Array,
  entries: Float64Array,
  height: number,
  width: number,
  x: Float64Array,
  from: number,
): void {
  const lines = (out.length / height) | 0;
  for (let row = 0, at = 0; row < entries.length; row += width) {
    const e0 = entries[row];
    const e1 = width > 1 ? entries[row + 1] : 0;
    const e2 = width > 2 ? entries[row + 2] : 0;
    const e3 = width > 3 ? entries[row + 3] : 0;
    const e4 = width > 4 ? entries[row + 4] : 0;
    const e5 = width > 5 ? entries[row + 5] : 0;
    const e6 = width > 6 ? entries[row + 6] : 0;
    for (let k = from, end = at + lines; at < end; k += width) {
      let sum = e0 * x[k];
      if (width > 1) sum += e1 * x[k + 1];
      if (width > 2) sum += e2 * x[k + 2];
      if (width > 3) sum += e3 * x[k + 3];
      if (width > 4) sum += e4 * x[k + 4];
      if (width > 5) sum += e5 * x[k + 5];
      if (width > 6) sum += e6 * x[k + 6];
      out[at++] = sum;
    }
  }
}

/** A linear map that acts along each axis of an array by a matrix of its own. The first axis runs fastest. */
export class ProductMap {
  /** Each matrix row by row, with room for what it gives. */
  readonly stages: readonly {
    readonly entries: Float64Array;
    readonly height: number;
    readonly width: number;
    readonly out: Float64Array;
  }[];

  constructor(matrices: readonly Rows[]) {
    let length = matrices.reduce((product, [row]) => product * row.length, 1);
    this.stages = matrices.map((rows) => {
      const [height, width] = [rows.length, rows[0].length];
      length = (length / width) * height;
      return {
        entries: Float64Array.from(rows.flatMap((row) => Array.from(row))),
        height,
        width,
        out: new Float64Array(length),
      };
    });
  }

  /** Of the array that starts at `given[from]`. The result lasts until the next call. */
  apply(given: Float64Array, from = 0): Float64Array {
    let values = given;
    let start = from;
    for (const { entries, height, width, out } of this.stages) {
      (width > MOST_UNROLLED ? applyWide : applyNarrow)(out, entries, height, width, values, start);
      values = out;
      start = 0;
    }
    return values;
  }
}
