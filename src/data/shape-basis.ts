import { even } from "../linear/vectors.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { BASES } from "../space/basis.js";
import { blockOf, Element } from "../space/element.js";
import { legendre } from "../space/line.js";
import { gauss, productRule } from "../space/quadrature.js";
import { FRAME_CELLS, SEGMENT } from "./frame.js";

/** A Gauss rule with a basis at its points. Like the kernels' tables it has an even number, repeating the first with no weight. */
interface BasisRule {
  readonly points: readonly Coordinates[];
  readonly weights: Float64Array;
  /** For each point, the functions. */
  readonly values: Float64Array;
}

/** An orthonormal basis of the scheme's degree, on a cell's shape or on a face. */
export class ShapeBasis {
  private static readonly known: ShapeBasis[] = [];
  readonly size: number;
  /** For each child, from its moments to its part in the parent's: `size` weights for each of those. */
  readonly fromChild: readonly Float64Array[];
  /** For each function, its coefficients among the products of Legendre polynomials in ξ and η. */
  readonly expansions: readonly Float64Array[];
  private readonly rules: BasisRule[] = [];

  static of(shape: number, degree: number): ShapeBasis {
    const key = (SEGMENT + 1) * degree + shape;
    ShapeBasis.known[key] ??= new ShapeBasis(shape, degree);
    return ShapeBasis.known[key];
  }

  private constructor(
    private readonly shape: number,
    private readonly degree: number,
  ) {
    const order = degree + 1;
    const size = shape === SEGMENT ? order : BASES[shape].size(degree);
    this.size = size;
    const exact = this.rule(order);
    this.fromChild = FRAME_CELLS[shape].childMaps.map((map) => {
      const parent = exact.points.map((point) => this.at(map.apply(point)));
      return blockOf(size, size, (i, j) =>
        exact.weights.reduce((sum, w, q) => sum + w * exact.values[q * size + i] * parent[q][j], 0),
      );
    });
    this.expansions = Array.from({ length: size }, () => new Float64Array(order * order));
    const square = productRule(order, false);
    for (const [q, weight] of square.weights.entries()) {
      const [along, up] = square.points[q].map((s) => this.line(s));
      for (const [k, value] of this.at(square.points[q]).entries()) {
        for (let i = 0; i < order * order; i++)
          this.expansions[k][i] += weight * value * along[i % order] * up[Math.floor(i / order)];
      }
    }
  }

  /** With this many points in each direction. */
  rule(count: number): BasisRule {
    if (this.rules[count]) return this.rules[count];
    const line = gauss(count);
    const given =
      this.shape === SEGMENT
        ? { ...line, points: line.points.map((s) => [s, 0]) }
        : BASES[this.shape].rule(2 * count - 1);
    const weights = Float64Array.from({ length: even(given.weights.length) }, (_, q) => given.weights[q] ?? 0);
    const points = Array.from(weights, (weight, q) => given.points[weight && q]);
    this.rules[count] = { points, weights, values: Float64Array.from(points.flatMap((point) => this.at(point))) };
    return this.rules[count];
  }

  private line(s: number): number[] {
    return legendre(this.degree + 1, s).map(([value]) => value);
  }

  private at(point: Coordinates): number[] {
    return this.shape === SEGMENT ? this.line(point[0]) : Element.of(this.shape, this.degree).values(point);
  }
}
