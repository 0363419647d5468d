import type { Rows } from "./kronecker.js";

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
    // Each stage takes the fastest axis and makes it the slowest.
    for (const { entries, height, width, out } of this.stages) {
      for (let i = 0, at = 0, lines = out.length / height; i < height; i++) {
        for (let line = 0; line < lines; line++) {
          let sum = 0;
          for (let j = 0; j < width; j++) sum += entries[i * width + j] * values[start + line * width + j];
          out[at++] = sum;
        }
      }
      values = out;
      start = 0;
    }
    return values;
  }
}
