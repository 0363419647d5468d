// The polynomial that stands for a formula on a cell or face that a jump or kink cuts.

import type { Formula } from "../formula/index.js";
import { weigh } from "../linear/vectors.js";
import { type CellRule, productRule } from "../space/quadrature.js";
import { boundingRectangle, FRAME_CELLS, type Frame } from "./frame.js";
import type { Piece } from "./pieces.js";
import { ShapeBasis } from "./shape-basis.js";
import type { SubcellRemainder } from "./subdivision.js";

/** The polynomial v_h that stands for v = f · density on the reference shape. */
export interface Polynomial {
  /** In the `ShapeBasis`. */
  readonly coefficients: number[];
  /** ‖v_h‖ and |∫ v_h| */
  norm: number;
  total: number;
  /** The norm of a part of v − v_h that is known, and is orthogonal to the polynomials. */
  oscillation: number;
  /** Where a jump moves, v_h also has a constant whose integral is this parabola in time, of at most this size. */
  readonly drift?: { at(t: number): number; readonly most: number };
}

export type Projection = Polynomial & SubcellRemainder;

/** Among more pieces than this, each takes the least rule that is exact for its middle; else one with a point more. */
const FEW_PIECES = 32;

/** C in ∫ |v − v̄| ≤ C · area / √extent · ‖∇v‖ / π, over a convex piece of the square. A triangle has twice that. */
const STRIP = Math.PI * Math.sqrt((4 / 3) * (1 / 3 + 1 / Math.PI ** 2));

const triangleRules: CellRule[] = [];

/** The orthonormal Legendre polynomials, without the allocations of `legendre`. */
function writeLegendre(out: Float64Array, s: number): void {
  for (let n = 0, before = 0, value = 1; n < out.length; n++) {
    out[n] = Math.sqrt(2 * n + 1) * value;
    const next = ((2 * n + 1) * (2 * s - 1) * value - n * before) / (n + 1);
    before = value;
    value = next;
  }
}

/** What stands for the norm of the pieces' doubt against a function of mean zero. Thin pieces count by their area, and not by its root. */
function dualDoubt({ shape, dimension, greatestDensity }: Frame, pieces: readonly Piece[]): number {
  if (dimension === 1) return Infinity;
  const constant = FRAME_CELLS[shape].isSimplex ? 2 * STRIP : STRIP;
  let [thin, squares] = [0, 0];
  for (const { polygon, area, doubt } of pieces) {
    if (doubt === 0) continue;
    const [low, , high] = boundingRectangle(polygon);
    const square = Math.max(high[0] - low[0], high[1] - low[1]) / constant ** 2;
    if (area < square) thin += doubt / Math.sqrt(square);
    else squares += doubt ** 2 / area;
  }
  return greatestDensity * (thin + Math.sqrt(squares));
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
  degree: number,
): Projection & { readonly integral: number } {
  const order = degree + 1;
  const count = pieces.length > FEW_PIECES ? Math.max(order, 2) : order + 1;
  triangleRules[count] ??= productRule(count, true);
  const rule = triangleRules[count];
  const { map } = frame;
  const point = [0, 0];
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
        const xi = x0 + ax * rule.points[q][0] + bx * rule.points[q][1];
        const eta = y0 + ay * rule.points[q][0] + by * rule.points[q][1];
        point[0] = xi;
        point[1] = eta;
        const density = frame.twist === 0 ? frame.greatestDensity : frame.density(xi, eta);
        const weight = rule.weights[q] * (ax * by - ay * bx) * density;
        const read = radius === 0 ? middle : formula.at([map.coordinate(0, point), map.coordinate(1, point)], t);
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
  const { expansions } = ShapeBasis.of(frame.shape, degree);
  const [coefficients, ofMiddles] = [sampled, middles].map((moments) =>
    expansions.map((expansion) => weigh(expansion, moments)),
  );
  const [doubt, misread] = [
    Math.sqrt(Math.max(0, doubtSquare)),
    Math.hypot(...coefficients.map((own, k) => own - ofMiddles[k])),
  ];
  return {
    coefficients,
    norm: Math.hypot(...coefficients),
    integral: sampled[0],
    total: Math.abs(sampled[0]),
    oscillation: Math.sqrt(Math.max(0, middleSquare - Math.hypot(...ofMiddles) ** 2)),
    orthogonal: 0,
    aliased: Math.min(doubt, dualDoubt(frame, pieces)) + misread,
    aliasedNorm: doubt + misread,
    mass: Math.abs(doubtMass) + Math.abs(sampled[0] - middles[0]),
  };
}
