// The polynomial that stands for a formula on a cell or face whose own rule cannot integrate it.
import { memo } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { BASES, type Point } from "../space/basis.js";
import { Element } from "../space/element.js";
import { legendre } from "../space/line.js";
import { gauss, pointsFor, productRule } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { type Frame, SEGMENT } from "./frame.js";
import type { Piece } from "./pieces.js";

/** What separates v = f · density from a polynomial v_h on the reference shape. See docs/enclosed-data.md. */
export interface Remainder {
  /** The norm of a part of v − v_h that is orthogonal to the polynomials of the scheme's degree, and of the rest. */
  readonly orthogonal: number;
  readonly aliased: number;
  /** |∫ (v − v_h)| */
  readonly mass: number;
}

export interface Projection extends Remainder {
  /** v_h in an orthonormal basis, its norm and |∫ v_h|. */
  readonly coefficients: Float64Array;
  readonly norm: number;
  readonly total: number;
}

/** An orthonormal basis of a shape, with a point at each index of the tables' rule. */
class ShapeBasis {
  readonly points: readonly Point[];
  readonly values: readonly number[][];
  /** For each function, its coefficients among the products of Legendre polynomials in ξ and η. */
  readonly expansions: readonly Float64Array[];

  constructor(shape: number, { degree, exactness, points, facePoints }: Tables) {
    const order = degree + 1;
    const line = (s: number): number[] => legendre(order, s).map(([value]) => value);
    const at = ([xi, eta]: Point): number[] =>
      shape === SEGMENT ? line(xi) : Element.of(shape, degree).values(xi, eta);
    const { xi, eta } =
      shape === SEGMENT ? { xi: gauss(pointsFor(exactness)).points, eta: [] } : BASES[shape].rule(exactness);
    // The padding repeats the first point.
    this.points = Array.from({ length: shape === SEGMENT ? facePoints : points }, (_, q): Point => {
      const own = q < xi.length ? q : 0;
      return [xi[own], eta[own] ?? 0];
    });
    this.values = this.points.map(at);
    this.expansions = this.values[0].map(() => new Float64Array(order * order));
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

const basesOf = memo((_: Tables): ShapeBasis[] => []);

export function basisOf(tables: Tables, shape: number): ShapeBasis {
  const bases = basesOf(tables);
  bases[shape] ??= new ShapeBasis(shape, tables);
  return bases[shape];
}

/** The orthonormal Legendre polynomials, without the allocations of `legendre`. */
function writeLegendre(out: Float64Array, s: number): void {
  for (let n = 0, before = 0, value = 1; n < out.length; n++) {
    out[n] = Math.sqrt(2 * n + 1) * value;
    const next = ((2 * n + 1) * (2 * s - 1) * value - n * before) / (n + 1);
    before = value;
    value = next;
  }
}

/**
 * v_h has the moments that a Gauss rule on each piece gives at time t. Its remainder is measured through the function
 * that takes the middle of the range on each piece, whose moments the same rules give exactly.
 */
export function project(
  formula: Formula,
  t: number,
  frame: Frame,
  pieces: readonly Piece[],
  tables: Tables,
): Projection {
  const order = tables.degree + 1;
  const rule = productRule(order + 1, true);
  const [along, up] = [new Float64Array(order), new Float64Array(order)];
  const [sampled, middles] = [new Float64Array(order * order), new Float64Array(order * order)];
  let [middleSquare, doubtSquare, doubtMass] = [0, 0, 0];
  for (const { polygon, low, high } of pieces) {
    if (low === 0 && high === 0) continue;
    const [middle, radius] = [(low + high) / 2, (high - low) / 2];
    const [x0, y0] = polygon[0];
    for (let corner = 2; corner < polygon.length; corner++) {
      const [ax, ay] = [polygon[corner - 1][0] - x0, polygon[corner - 1][1] - y0];
      const [bx, by] = [polygon[corner][0] - x0, polygon[corner][1] - y0];
      for (let q = 0; q < rule.weights.length; q++) {
        const xi = x0 + ax * rule.xi[q] + bx * rule.eta[q];
        const eta = y0 + ay * rule.xi[q] + by * rule.eta[q];
        const density = frame.density(xi, eta);
        const weight = rule.weights[q] * (ax * by - ay * bx) * density;
        const read = radius === 0 ? middle : formula.at(...frame.point(xi, eta), t);
        // On a sliver, rounding can put a point on the other side of the jump.
        const value = read >= low && read <= high ? read : middle;
        middleSquare += weight * density * middle * middle;
        doubtSquare += weight * density * radius * radius;
        doubtMass += weight * radius;
        writeLegendre(along, xi);
        writeLegendre(up, eta);
        for (let j = 0, i = 0; j < order; j++) {
          for (let k = 0; k < order; k++, i++) {
            sampled[i] += weight * value * along[k] * up[j];
            middles[i] += weight * middle * along[k] * up[j];
          }
        }
      }
    }
  }
  const { expansions } = basisOf(tables, frame.shape);
  const [coefficients, ofMiddles] = [sampled, middles].map((moments) =>
    Float64Array.from(expansions, (expansion) => expansion.reduce((sum, weight, i) => sum + weight * moments[i], 0)),
  );
  return {
    coefficients,
    norm: Math.hypot(...coefficients),
    total: Math.abs(sampled[0]),
    orthogonal: Math.sqrt(Math.max(0, middleSquare - Math.hypot(...ofMiddles) ** 2)),
    aliased: Math.sqrt(Math.max(0, doubtSquare)) + Math.hypot(...coefficients.map((own, k) => own - ofMiddles[k])),
    mass: Math.abs(doubtMass) + Math.abs(sampled[0] - middles[0]),
  };
}
