// The polynomial of one leaf of a frame, in the plane or in a solid.
import { type Frame, type FrameParts, lattice, partsOf, VALUE_CODES } from "./frame.js";

/** Each step is `powers[to] = (powers[to] − factor · powers[from]) · scale`, as those four numbers. */
interface Conversion {
  /** Of the lattice's points among the powers. */
  readonly places: Int32Array;
  readonly steps: Float64Array;
}

/** From values at the lattice to coefficients of powers: divided differences along each axis, then Newton's form multiplied out. */
function conversionOf(shape: number, degree: number, dimension: number): Conversion {
  const points = lattice(shape, degree, dimension);
  const placeOf = (point: readonly number[]): number => point.reduceRight((sum, i) => (degree + 1) * sum + i, 0);
  const [differences, products]: number[][] = [[], []];
  for (let axis = 0; axis < dimension; axis++) {
    const next = (degree + 1) ** axis;
    for (let order = 1; order <= degree; order++) {
      const node = degree - order;
      for (const point of points.filter((own) => own[axis] >= order).reverse())
        differences.push(placeOf(point), placeOf(point) - next, 1, degree / order);
      for (const point of points.filter((own) => own[axis] > node && node > 0))
        products.push(placeOf(point) - next, placeOf(point), node / degree, 1);
    }
  }
  return { places: Int32Array.from(points, placeOf), steps: Float64Array.from([...differences, ...products]) };
}

const CONVERSIONS = new Map<string, Conversion>();

export class LeafPolynomial {
  readonly parts: FrameParts;
  /** Along ξ, η and ζ, from the last `differentiate`. */
  readonly slopes = new Float64Array(3);
  /** The coefficient of ξⁱηʲζᵏ is at i + n j + n² k, where n is one more than the degree. */
  private readonly powers: Float64Array;
  private readonly conversions: Conversion[] = [];
  private leaf = -1;

  constructor(
    private readonly frame: Frame,
    private readonly dimension: number,
  ) {
    this.parts = partsOf(frame, frame.data);
    this.powers = new Float64Array((frame.degree + 1) ** dimension);
  }

  enter(leaf: number, shape: number): void {
    if (leaf === this.leaf) return;
    this.leaf = leaf;
    const { powers } = this;
    const { ranges, values } = this.parts;
    const { stride, unit } = this.frame;
    const { places, steps } = this.conversions[shape] ?? this.learn(shape);
    const scale = (unit * ranges[2 * leaf + 1]) / VALUE_CODES;
    for (let at = 0; at < powers.length; at++) powers[at] = 0;
    for (let k = 0; k < places.length; k++) powers[places[k]] = scale * values[stride * leaf + k];
    for (let at = 0; at < steps.length; at += 4)
      powers[steps[at]] = (powers[steps[at]] - steps[at + 2] * powers[steps[at + 1]]) * steps[at + 3];
    powers[0] += unit * ranges[2 * leaf];
  }

  value(xi: number, eta: number, zeta: number): number {
    const { powers } = this;
    const { degree } = this.frame;
    let value = 0;
    for (let at = powers.length - 1; at >= 0; ) {
      let layer = 0;
      for (let j = 0; j <= degree; j++) {
        let row = powers[at--];
        for (let i = 0; i < degree; i++) row = row * xi + powers[at--];
        layer = layer * eta + row;
      }
      value = value * zeta + layer;
    }
    return value;
  }

  differentiate(xi: number, eta: number, zeta: number): void {
    const { powers, slopes } = this;
    const { degree } = this.frame;
    let value = 0;
    slopes[0] = slopes[1] = slopes[2] = 0;
    for (let at = powers.length - 1; at >= 0; ) {
      let layer = 0;
      let dXi = 0;
      let dEta = 0;
      for (let j = 0; j <= degree; j++) {
        let row = powers[at--];
        let slope = 0;
        for (let i = 0; i < degree; i++) {
          slope = slope * xi + row;
          row = row * xi + powers[at--];
        }
        dEta = dEta * eta + layer;
        dXi = dXi * eta + slope;
        layer = layer * eta + row;
      }
      slopes[0] = slopes[0] * zeta + dXi;
      slopes[1] = slopes[1] * zeta + dEta;
      slopes[2] = slopes[2] * zeta + value;
      value = value * zeta + layer;
    }
  }

  private learn(shape: number): Conversion {
    const key = [shape, this.frame.degree, this.dimension] as const;
    this.conversions[shape] = CONVERSIONS.get(String(key)) ?? conversionOf(...key);
    CONVERSIONS.set(String(key), this.conversions[shape]);
    return this.conversions[shape];
  }
}
