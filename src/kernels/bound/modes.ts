// A function at a cell's points, by the degrees of its interpolant. docs/enclosed-data.md says what they are for.

import { times } from "../linear/panel";
import { at, Doubles, get, getInt, Ints, increase, set } from "../memory";

/** From values at the points to coefficients in an orthonormal basis, each with its greatest degree in one direction. */
@unmanaged
export class ModeTable {
  /** Points in each direction, and all of them with the padding. */
  count: i32;
  points: i32;
  tests: Doubles;
  degrees: Ints;

  /** Adds the squared norm of the part of each degree to `squares`. `room` holds the coefficients. */
  addSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    times(room, this.tests, this.points, this.points, this.points, values);
    for (let i = 0; i < this.points; i++) increase(squares, getInt(this.degrees, i), get(room, i) * get(room, i));
  }

  setSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    for (let j = 0; j < this.count; j++) set(squares, j, 0);
    this.addSquares(squares, values, room);
  }

  /** The same for the degree in ξ, and then for that in η. */
  setAxisSquares(squares: Doubles, values: Doubles, room: Doubles): void {
    const count = this.count;
    times(room, this.tests, this.points, this.points, this.points, values);
    for (let j = 0; j < 2 * count; j++) set(squares, j, 0);
    for (let up = 0; up < count; up++) {
      for (let along = 0; along < count; along++) {
        const coefficient = get(room, up * count + along);
        increase(squares, along, coefficient * coefficient);
        increase(squares, count + up, coefficient * coefficient);
      }
    }
  }

  /**
   * From those, what a rule that is exact for `exact` coefficients misses of the product with a factor. For each direction, entry
   * k − 1 of `errors` is how far that factor is from a polynomial with k.
   */
  missed(squares: Doubles, errors: Doubles, exact: i32): f64 {
    const count = this.count;
    let total: f64 = 0;
    for (let axis = 0; axis < 2; axis++)
      for (let j = 0; j < count; j++)
        total += get(errors, 2 * count * axis + exact - j - 1) * Math.sqrt(get(squares, count * axis + j));
    return 2 * total;
  }

  /** Those of one function of a cell: its density, the columns of its Jacobian, and those times its weight. */
  errorsOf(errors: Doubles | null, cell: i32, which: i32): Doubles {
    return at(errors, 4 * this.count * (FUNCTIONS * cell + which));
  }
}

/** A cell has errors of this many functions. See `WeightedCells.errors`. */
const FUNCTIONS = 5;
