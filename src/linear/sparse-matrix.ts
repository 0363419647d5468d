/** Compressed rows, outside the heap. The columns of a row are in no order. */
export interface SparseMatrix {
  readonly rows: number;
  readonly width: number;
  readonly starts: Int32Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

/** Writes a matrix row by row, summing what is added to one entry. */
export class RowWriter {
  private readonly starts: Int32Array;
  /** For each column, its latest entry. */
  private readonly entryOf: Int32Array;
  private columns: Int32Array;
  private values: Float64Array;
  private row = 0;
  private first = 0;
  private count = 0;

  constructor(
    private readonly rows: number,
    private readonly width: number,
  ) {
    [this.starts, this.entryOf] = [new Int32Array(rows + 1), new Int32Array(width).fill(-1)];
    [this.columns, this.values] = [new Int32Array(8 * rows + 1), new Float64Array(8 * rows + 1)];
  }

  add(column: number, value: number): void {
    const entry = this.entryOf[column];
    if (entry >= this.first) this.values[entry] += value;
    else {
      if (this.count === this.values.length) this.grow();
      this.entryOf[column] = this.count;
      this.columns[this.count] = column;
      this.values[this.count++] = value;
    }
  }

  endRow(): void {
    this.first = this.starts[++this.row] = this.count;
  }

  finish(): SparseMatrix {
    const { rows, width, starts, count } = this;
    return { rows, width, starts, columns: this.columns.subarray(0, count), values: this.values.subarray(0, count) };
  }

  private grow(): void {
    const { columns, values } = this;
    [this.columns, this.values] = [new Int32Array(2 * columns.length), new Float64Array(2 * columns.length)];
    this.columns.set(columns);
    this.values.set(values);
  }
}

/** For each of `count` numbers, the places at which a list holds it, as compressed rows. Negative numbers are left out. */
export function placesOf(list: Int32Array, count: number): { starts: Int32Array; places: Int32Array } {
  const starts = new Int32Array(count + 2);
  for (let k = 0; k < list.length; k++) if (list[k] >= 0) starts[list[k] + 2]++;
  for (let i = 2; i < starts.length; i++) starts[i] += starts[i - 1];
  const places = new Int32Array(starts[count + 1]);
  for (let k = 0; k < list.length; k++) if (list[k] >= 0) places[starts[list[k] + 1]++] = k;
  return { starts: starts.subarray(0, count + 1), places };
}

/** The sum of symmetric element matrices, each on `width` of the `count` unknowns. −1 stands for no unknown. */
export function assemble(count: number, elements: Int32Array, width: number, matrices: Float64Array): SparseMatrix {
  const [{ starts, places }, sum] = [placesOf(elements, count), new RowWriter(count, count)];
  for (let row = 0; row < count; row++) {
    for (let k = starts[row]; k < starts[row + 1]; k++) {
      const first = places[k] - (places[k] % width);
      for (let j = 0; j < width; j++)
        if (elements[first + j] >= 0) sum.add(elements[first + j], matrices[places[k] * width + j]);
    }
    sum.endRow();
  }
  return sum.finish();
}

export function transpose(matrix: SparseMatrix): SparseMatrix {
  const { starts, places } = placesOf(matrix.columns, matrix.width);
  const rowOf = new Int32Array(places.length);
  for (let row = 0; row < matrix.rows; row++)
    for (let k = matrix.starts[row]; k < matrix.starts[row + 1]; k++) rowOf[k] = row;
  const [columns, values] = [new Int32Array(places.length), new Float64Array(places.length)];
  for (let k = 0; k < places.length; k++) {
    columns[k] = rowOf[places[k]];
    values[k] = matrix.values[places[k]];
  }
  return { rows: matrix.width, width: matrix.rows, starts, columns, values };
}

function times(a: SparseMatrix, { starts, columns, values, width }: SparseMatrix): SparseMatrix {
  const product = new RowWriter(a.rows, width);
  for (let row = 0; row < a.rows; row++) {
    for (let k = a.starts[row]; k < a.starts[row + 1]; k++) {
      const factor = a.values[k];
      for (let l = starts[a.columns[k]], end = starts[a.columns[k] + 1]; l < end; l++)
        product.add(columns[l], factor * values[l]);
    }
    product.endRow();
  }
  return product.finish();
}

/** Pᵀ A P */
export const galerkinProduct = (a: SparseMatrix, p: SparseMatrix): SparseMatrix => times(transpose(p), times(a, p));
