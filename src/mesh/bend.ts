import type { Polynomial } from "./polynomial.js";
import type { ReferenceCell } from "./reference-cell.js";

const ROUNDING = 1e-13;

/**
 * What a curved root adds to the straight map through its corners: a polynomial for each coordinate. An arc is
 * such a polynomial to rounding, and a Gmsh cell of higher order exactly.
 */
export class Bend {
  /** For each coordinate, as `Polynomial.taylorBounds`. */
  readonly bounds: readonly (readonly number[])[];
  #slopes: readonly (readonly Polynomial[])[] | undefined;
  #table: readonly number[] | undefined;

  constructor(readonly shifts: readonly Polynomial[]) {
    this.bounds = shifts.map((shift) => shift.taylorBounds());
  }

  /** For each coordinate, its derivatives along the reference directions. */
  get slopes(): readonly (readonly Polynomial[])[] {
    this.#slopes ??= this.shifts.map((shift) => this.shifts.map((_, along) => shift.derivative(along)));
    return this.#slopes;
  }

  /**
   * For the kernels. A layer is its number of rows, then from the highest power down each row's length and its vectors.
   * A solid has its number of layers first, and those from the highest power down.
   */
  get table(): readonly number[] {
    if (this.#table) return this.#table;
    const { shifts } = this;
    const { layers } = shifts.reduce((sum, shift) => sum.plus(shift));
    const table = shifts.length === 3 ? [layers.length] : [];
    for (let k = shifts.length === 3 ? layers.length - 1 : 0; k >= 0; k--) {
      const rows = layers[k] ?? [];
      table.push(rows.length);
      for (let j = rows.length - 1; j >= 0; j--) {
        table.push(rows[j].length);
        for (let i = rows[j].length - 1; i >= 0; i--)
          for (const shift of shifts) table.push(shift.layers[k]?.[j]?.[i] ?? 0);
      }
    }
    this.#table = table;
    return table;
  }

  /** Whether it moves any point of a face by more than its own rounding. */
  curves(shape: ReferenceCell, face: number): boolean {
    const noise = ROUNDING * Math.max(...this.bounds.map(([size = 0]) => size));
    const count = 2 * Math.max(...this.bounds.map(({ length }) => length));
    for (let k = 0; k < count ** (shape.dimension - 1); k++) {
      const onFace = [k % count, Math.floor(k / count)].slice(0, shape.dimension - 1).map((i) => (i + 0.5) / count);
      if (shape.faceCell.excess(onFace) > 0) continue;
      const point = shape.facePoint(face, onFace);
      if (this.shifts.some((shift) => Math.abs(shift.at(point)) > noise)) return true;
    }
    return false;
  }
}
