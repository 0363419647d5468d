import { memo } from "../base/memo.js";
import { SHAPES } from "../mesh/shapes.js";
import { BASES, type Point } from "../space/basis.js";
import { blockOf, Element } from "../space/element.js";
import { legendre } from "../space/line.js";
import { gauss, pointsFor, productRule } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { HALVES, SEGMENT } from "./frame.js";

/** An orthonormal basis of the scheme's degree on a cell's shape or on a face, with the rule of some tables. */
export class ShapeBasis {
  private static readonly known = memo((_: Tables): ShapeBasis[] => []);
  readonly size: number;
  /** At each index of the tables' rule. The padding repeats the first point, with no weight. */
  readonly points: readonly Point[];
  readonly weights: Float64Array;
  /** `size` values for each point. */
  readonly values: Float64Array;
  /** For each child, from its moments to its part in the parent's: `size` weights for each of those. */
  readonly fromChild: readonly Float64Array[];
  /** For each function, its coefficients among the products of Legendre polynomials in ξ and η. */
  readonly expansions: readonly Float64Array[];

  static of(tables: Tables, shape: number): ShapeBasis {
    const bases = ShapeBasis.known(tables);
    bases[shape] ??= new ShapeBasis(shape, tables);
    return bases[shape];
  }

  private constructor(shape: number, { degree, exactness, points, facePoints }: Tables) {
    const order = degree + 1;
    const line = (s: number): number[] => legendre(order, s).map(([value]) => value);
    const at = ([xi, eta]: Point): number[] =>
      shape === SEGMENT ? line(xi) : Element.of(shape, degree).values(xi, eta);
    const onLine = gauss(pointsFor(exactness));
    const rule =
      shape === SEGMENT ? { xi: onLine.points, eta: [], weights: onLine.weights } : BASES[shape].rule(exactness);
    this.weights = Float64Array.from(
      { length: shape === SEGMENT ? facePoints : points },
      (_, q) => rule.weights[q] ?? 0,
    );
    this.points = Array.from(this.weights, (weight, q): Point => [rule.xi[weight && q], rule.eta[weight && q] ?? 0]);
    const values = this.points.map(at);
    const size = values[0].length;
    this.size = size;
    this.values = Float64Array.from(values.flat());
    this.fromChild =
      shape === SEGMENT
        ? HALVES.map(([start, , scale]) => {
            const parent = this.points.map(([s]) => line(start + scale * s));
            return blockOf(size, size, (i, j) =>
              this.weights.reduce((sum, w, q) => sum + w * values[q][i] * parent[q][j], 0),
            );
          })
        : SHAPES[shape].children.map((_, k) => Element.of(shape, degree).toChild[k]);
    this.expansions = values[0].map(() => new Float64Array(order * order));
    const square = productRule(order, false);
    for (const [q, weight] of square.weights.entries()) {
      const [along, up] = [line(square.xi[q]), line(square.eta[q])];
      for (const [k, value] of at([square.xi[q], square.eta[q]]).entries()) {
        for (let i = 0; i < order * order; i++)
          this.expansions[k][i] += weight * value * along[i % order] * up[Math.floor(i / order)];
      }
    }
  }
}
