// The Raviart–Thomas fields of a cube, direction by direction. src/bound/flux/line-fields.ts defines φ and χ.

import { DIMENSION, SOLID } from "../dimension";
import { contractAll, Factor } from "../linear/contraction";
import { times } from "../linear/panel";
import { at, Doubles, get, getInt, Ints, increase, set } from "../memory";

/** A component has the χ along its own axis, and the φ across it. */
@unmanaged
export class LineFields {
  /** From coefficients to values at the points; and back, which for the χ is negated and means nothing for the outer two. */
  acrossValues: Factor;
  alongValues: Factor;
  acrossTests: Factor;
  alongTests: Factor;
  /** From the scheme's basis to the φ. */
  fromBasis: Factor;
  /** The φⱼ in χⱼ′, and in the derivatives of the first and the last χ. */
  slopes: Doubles;
  lowerSlopes: Doubles;
  upperSlopes: Doubles;
  /** The outward derivatives of the φⱼ at both ends; and the square of the first or last χ, and the product of the two. */
  lowerGradients: Doubles;
  upperGradients: Doubles;
  endSquare: f64;
  endProduct: f64;
  /** For the lower and the upper end of each axis: the face, and a block from its modes to products of φ. */
  faces: Ints;
  fromFaces: Doubles;

  /** The room for the modes of one face. */
  faceHeight(): i32 {
    return (power(this.fromBasis.rows, DIMENSION - 1) + 1) & ~1;
  }

  toModes(out: Doubles, coefficients: Doubles): void {
    transform(out, coefficients, this.fromBasis, this.fromBasis, 0);
  }

  /** Writes the outflows at the lower end of an axis, and `faceHeight` later those at the upper. */
  toEnds(out: Doubles, outflows: Doubles, axis: i32): void {
    const order = power(this.fromBasis.rows, DIMENSION - 1);
    const height = this.faceHeight();
    for (let end = 0, side = 2 * axis; end < 2; end++, side++) {
      const given = at(outflows, getInt(this.faces, side) * order);
      times(at(out, end * height), at(this.fromFaces, side * height * order), height, height, order, given);
    }
  }

  /** The divergence that a potential φⱼ drives along an axis. */
  stiffness(ease: Doubles, axis: i32, j: i32): f64 {
    return get(ease, axis) * get(this.slopes, j) * get(this.slopes, j);
  }

  /**
   * Writes at the points the field with this divergence, its mean aside, and these outflows that is nearest to −`target`, where the square of
   * each component counts inversely to its `ease`. Null stands for 0. Components lie `points` apart, and `room` holds `FIELD_ROOM` values at each point.
   */
  nearest(
    out: Doubles,
    points: i32,
    target: Doubles | null,
    load: Doubles | null,
    outflows: Doubles | null,
    ease: Doubles,
    room: Doubles,
  ): void {
    const m = this.fromBasis.rows;
    const order = SOLID ? m * m : m;
    const height = this.faceHeight();
    // A component has more coefficients than the coarsest rule has points.
    const size = (m + 1) * order;
    const surplus = at(room, DIMENSION * size);
    const ends = at(surplus, m * order);
    if (load) this.toModes(surplus, load);
    else setZeros(surplus, m * order);
    for (let axis = 0; axis < DIMENSION; axis++) {
      const own = at(room, axis * size);
      if (target) transform(own, at(target, axis * points), this.acrossTests, this.alongTests, axis);
      else setZeros(own, size);
      if (outflows) this.toEnds(ends, outflows, axis);
      else setZeros(ends, 2 * height);
      this.takeDivergence(surplus, own, axis, ends, at(ends, height));
    }
    this.findPotentials(surplus, ease);
    for (let axis = 0; axis < DIMENSION; axis++) {
      const own = at(room, axis * size);
      this.addFlows(own, surplus, axis, get(ease, axis));
      // The last point may be padding.
      set(out, (axis + 1) * points - 1, 0);
      transform(at(out, axis * points), own, this.acrossValues, this.alongValues, axis);
    }
  }

  /** Gives a component its outflows, and takes its derivative from `surplus`. */
  private takeDivergence(surplus: Doubles, own: Doubles, axis: i32, lower: Doubles, upper: Doubles): void {
    const m = this.fromBasis.rows;
    const inner = power(m, axis);
    for (let slab = 0, slabs = power(m, DIMENSION - 1 - axis); slab < slabs; slab++) {
      for (let i = 0; i < inner; i++) {
        const low = get(lower, slab * inner + i);
        const high = get(upper, slab * inner + i);
        const line = at(own, slab * inner * (m + 1) + i);
        const left = at(surplus, slab * inner * m + i);
        set(line, 0, low);
        set(line, m * inner, high);
        for (let j = 0; j < m; j++) {
          const ends = get(this.lowerSlopes, j) * low + get(this.upperSlopes, j) * high;
          increase(left, j * inner, -ends - get(this.slopes, j) * get(line, j * inner));
        }
      }
    }
  }

  /** From each mode of the surplus to the potential that drives it out. */
  private findPotentials(surplus: Doubles, ease: Doubles): void {
    const m = this.fromBasis.rows;
    for (let k = 0, mode = 0, layers = SOLID ? m : 1; k < layers; k++) {
      for (let j = 0; j < m; j++) {
        const across = this.stiffness(ease, 1, j) + (SOLID ? this.stiffness(ease, 2, k) : 0);
        for (let i = 0; i < m; i++, mode++)
          set(surplus, mode, get(surplus, mode) / (across + this.stiffness(ease, 0, i)));
      }
    }
    set(surplus, 0, 0);
  }

  private addFlows(own: Doubles, potential: Doubles, axis: i32, ease: f64): void {
    const m = this.fromBasis.rows;
    const inner = power(m, axis);
    for (let slab = 0, slabs = power(m, DIMENSION - 1 - axis); slab < slabs; slab++) {
      for (let j = 1; j < m; j++) {
        const factor = ease * get(this.slopes, j);
        const line = at(own, (slab * (m + 1) + j) * inner);
        const drive = at(potential, (slab * m + j) * inner);
        for (let i = 0; i < inner; i++) increase(line, i, factor * get(drive, i));
      }
    }
  }
}

// @inline
export function power(base: i32, exponent: i32): i32 {
  return exponent == 0 ? 1 : exponent == 1 ? base : base * base;
}

function setZeros(array: Doubles, count: i32): void {
  for (let i = 0; i < count; i++) set(array, i, 0);
}

// @inline
function transform(out: Doubles, x: Doubles, across: Factor, along: Factor, axis: i32): void {
  const third = axis == 2 ? along : across;
  contractAll(out, axis == 0 ? along : across, axis == 1 ? along : across, SOLID ? third : null, x, false);
}
