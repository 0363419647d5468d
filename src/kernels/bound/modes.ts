// A function at a cell's points, by the degrees of its interpolant. docs/enclosed-data.md says what they are for.

import { DIMENSION, SOLID } from "../dimension";
import { contractAll, Factor } from "../linear/contraction";
import { at, Doubles, get, increase, List, set } from "../memory";

/** From values at the points to coefficients in an orthonormal basis, each with its greatest degree in one direction. */
@unmanaged
export class ModeTable {
  /** Points in each direction, and all of them with the padding. */
  count: i32;
  points: i32;
  /** For each direction. */
  tests: List<Factor>;

  /** Writes the coefficients, the first direction fastest. */
  expand(out: Doubles, values: Doubles): void {
    contractAll(out, this.tests.at(0), this.tests.at(1), SOLID ? this.tests.at(2) : null, values, false);
  }

  /** Adds the squared norm of the part of each degree to `squares`. `room` holds the coefficients. */
  addSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    const count = this.count;
    this.expand(room, values);
    for (let k = 0, mode = 0, layers = SOLID ? count : 1; k < layers; k++)
      for (let j = 0; j < count; j++)
        for (let i = 0; i < count; i++, mode++) increase(squares, max(i, max(j, k)), get(room, mode) * get(room, mode));
  }

  setSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    for (let j = 0; j < this.count; j++) set(squares, j, 0);
    this.addSquares(squares, values, room);
  }

  /** The same for the degree in each direction in turn. */
  setAxisSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    const count = this.count;
    this.expand(room, values);
    for (let j = 0; j < DIMENSION * count; j++) set(squares, j, 0);
    for (let k = 0, mode = 0, layers = SOLID ? count : 1; k < layers; k++) {
      for (let j = 0; j < count; j++) {
        for (let i = 0; i < count; i++, mode++) {
          const square = get(room, mode) * get(room, mode);
          increase(squares, i, square);
          increase(squares, count + j, square);
          if (SOLID) increase(squares, 2 * count + k, square);
        }
      }
    }
  }

  /** On a hexahedron with these `widths`: the square of the greatest ratio of (values, v) to ‖∇v‖, for values of mean zero. */
  dualSquare(values: Doubles, widths: Doubles, room: Doubles): f64 {
    const count = this.count;
    const xi = 4 / get(widths, 0);
    const eta = 4 / get(widths, 1);
    const zeta = 4 / get(widths, 2);
    let total: f64 = 0;
    this.expand(room, values);
    for (let k = 0, mode = 0; k < count; k++) {
      for (let j = 0; j < count; j++) {
        const across = eta * <f64>(j * (j + 1)) + zeta * <f64>(k * (k + 1));
        for (let i = 0; i < count; i++, mode++)
          if (mode) total += (get(room, mode) * get(room, mode)) / (across + xi * <f64>(i * (i + 1)));
      }
    }
    return total;
  }

  /**
   * From those, what a rule that is exact for `exact` coefficients misses of the product with a factor. For each direction, entry
   * k − 1 of `errors` is how far that factor is from a polynomial with k.
   */
  missed(squares: Doubles, errors: Doubles, exact: i32): f64 {
    const count = this.count;
    let total: f64 = 0;
    for (let axis = 0; axis < DIMENSION; axis++)
      for (let j = 0; j < count; j++)
        total += get(errors, 2 * count * axis + exact - j - 1) * Math.sqrt(get(squares, count * axis + j));
    return 2 * total;
  }

  /** Those of one function of a cell: its density, the columns of its Jacobian, and those of its cofactors times its weight. */
  errorsOf(errors: Doubles | null, cell: i32, which: i32): Doubles {
    return at(errors, 2 * DIMENSION * this.count * (FUNCTIONS * cell + which));
  }
}

/** A cell has errors of this many functions. See `WeightedCells.errors`. */
const FUNCTIONS = 1 + 2 * DIMENSION;
