import type { Bivariate } from "./bivariate.js";
import type { ReferenceCell } from "./reference-cell.js";

const ROUNDING = 1e-13;

/**
 * What a curved root adds to the straight map through its corners: a polynomial for each coordinate. An arc is
 * such a polynomial to rounding, and a Gmsh cell of higher order exactly.
 */
export class Bend {
  /** For each coordinate, its derivatives along ξ and η. */
  readonly slopes: readonly (readonly Bivariate[])[];
  /** For each coordinate, as `Bivariate.taylorBounds`. */
  readonly bounds: readonly (readonly number[])[];
  /** For the kernels: the number of rows, then from the highest power down each row's length and its x, y pairs. */
  readonly table: readonly number[];

  constructor(readonly shifts: readonly [Bivariate, Bivariate]) {
    this.slopes = shifts.map((shift) => [0, 1].map((along) => shift.derivative(along)));
    this.bounds = shifts.map((shift) => shift.taylorBounds());
    const { rows } = shifts[0].plus(shifts[1]);
    const written = rows.map((row, j) => [
      row.length,
      ...row
        .map((_, i) => shifts.map((shift) => shift.rows[j]?.[i] ?? 0))
        .reverse()
        .flat(),
    ]);
    this.table = [rows.length, ...written.reverse().flat()];
  }

  /** Whether it moves any point of a face by more than its own rounding. */
  curves(shape: ReferenceCell, face: number): boolean {
    const noise = ROUNDING * Math.max(...this.bounds.map(([size = 0]) => size));
    const count = 2 * Math.max(...this.bounds.map(({ length }) => length));
    const points = Array.from({ length: count }, (_, k) => shape.facePoint(face, [(k + 0.5) / count]));
    return this.shifts.some((shift) => points.some((point) => Math.abs(shift.at(point)) > noise));
  }
}
