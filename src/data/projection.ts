// The polynomial that stands for a formula on a cell or face that a jump or kink cuts.

import { memoByNumber } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { productRule } from "../space/quadrature.js";
import { excessOver } from "./affine-model.js";
import type { Frame } from "./frame.js";
import type { Piece } from "./pieces.js";
import { determinantOf, shadowsOf, simplicesOf, UNIT_SIMPLEX } from "./polytope.js";
import { PowerMoments } from "./power-moments.js";
import { ShapeBasis } from "./shape-basis.js";
import type { SubcellRemainder } from "./subdivision.js";

/** The polynomial v_h that stands for v = f · density on the reference shape. */
export interface Polynomial {
  /** In the `ShapeBasis`. */
  readonly coefficients: Float64Array;
  /** ‖v_h‖ and |∫ v_h| */
  norm: number;
  total: number;
  /** The norm of a part of v − v_h that is known, and is orthogonal to the polynomials. */
  oscillation: number;
  /** Where a jump moves, v_h also has a constant whose integral is this parabola in time, of at most this size. */
  readonly drift?: { at(t: number): number; readonly most: number };
}

export function emptyPolynomial({ shape }: Frame, degree: number): Polynomial {
  return { coefficients: new Float64Array(ShapeBasis.of(shape)(degree).size), oscillation: 0, norm: 0, total: 0 };
}

export type Projection = Polynomial & SubcellRemainder;

/** Among more pieces than this, each takes a rule with a point less. */
const FEW_PIECES = 32;
/** The points that a solid cell shares among the tetrahedra of its pieces. What their rules miss is paid for. */
const SOLID_POINTS = 800;

const simplexRules = memoByNumber((dimension) => memoByNumber((count) => productRule(count, true, dimension)));

/** The edges of a path through a tetrahedron's corners. With those as axes, six mirror images of it fill a cube. */
// biome-ignore format: a table
const PATH = [[1, 0, 0], [-1, 1, 0], [0, -1, 1]];

/** What stands for the norm of the pieces' doubt against a function of mean zero. Thin pieces count by their volume, and not by its root. */
function dualDoubt({ shape, cell, dimension, map, greatestDensity }: Frame, pieces: readonly Piece[]): number {
  if (dimension < map.dimension) return Infinity;
  // C² in ∫ |v − v̄| ≤ C · volume / √shadow · ‖∇v‖ / π, over a convex piece.
  const ofCube = ((2 * dimension) / (dimension + 1)) * (Math.PI ** 2 / 3 + 1);
  const constant = cell.isSimplex ? (ofCube * dimension) / cell.volume : ofCube;
  const directions = cell.isSimplex && dimension === 3 ? PATH : shape.axes;
  let [thin, squares] = [0, 0];
  for (const { polytope, volume, doubt } of pieces) {
    if (doubt === 0) continue;
    const square = Math.max(...shadowsOf(polytope, directions)) / constant;
    if (volume < square) thin += doubt / Math.sqrt(square);
    else squares += doubt ** 2 / volume;
  }
  return greatestDensity * (thin + Math.sqrt(squares));
}

/** The mean over a simplex of the square of a linear function with these values at its corners. */
function meanSquare(values: readonly number[]): number {
  let [sum, squares] = [0, 0];
  for (const value of values) {
    sum += value;
    squares += value * value;
  }
  return (sum * sum + squares) / (values.length * (values.length + 1));
}

function pointsOnPieces(dimension: number, order: number, pieces: number, simplices: number): number {
  if (dimension < 3) return pieces > FEW_PIECES ? Math.max(order, 2) : order + 1;
  return Math.max(1, Math.min(order + 1, Math.floor(Math.cbrt(SOLID_POINTS / simplices))));
}

/**
 * Let w be the model on each piece, or the middle of its range. v_h has the exact moments of w, plus those that a Gauss rule on each piece
 * gives for the rest at time t. Its remainder is measured through w.
 */
export function project(
  formula: Formula,
  t: number,
  frame: Frame,
  pieces: readonly Piece[],
  degree: number,
): Projection & { readonly integral: number } {
  const { map, dimension } = frame;
  const tiles = pieces.map(({ polytope, low, high }) => (low === 0 && high === 0 ? [] : simplicesOf(polytope)));
  const doubtful = tiles.reduce((sum, own, k) => sum + (pieces[k].doubt === 0 ? 0 : own.length), 0);
  const rule = simplexRules(dimension)(pointsOnPieces(dimension, degree + 1, pieces.length, doubtful));
  const [middles, rest] = [0, 1].map(() => new PowerMoments(dimension, degree));
  const [point, place] = [[...frame.shape.centre], [...frame.shape.centre]];
  const [densities, values] = [0, 1].map(() => Array<number>(dimension + 1).fill(Number.NaN));
  let [middleSquare, doubtSquare, doubtMass] = [0, 0, 0];
  for (const [k, { low, high, model, radius }] of pieces.entries()) {
    const middleAt = model ? excessOver(model, 0) : () => (low + high) / 2;
    for (const corners of tiles[k]) {
      const determinant = determinantOf(corners);
      const volume = determinant * UNIT_SIMPLEX[dimension];
      // Only a solid has models, and only the plane a density that varies, so the product is linear.
      let total = 0;
      for (let i = 0; i <= dimension; i++) {
        densities[i] = frame.density(corners[i]);
        values[i] = middleAt(corners[i]) * densities[i];
        total += densities[i];
      }
      middleSquare += volume * meanSquare(values);
      if (model || low + high !== 0) middles.addSimplex(corners, determinant, values);
      if (radius === 0) continue;
      doubtSquare += volume * meanSquare(densities) * radius * radius;
      doubtMass += (volume * radius * total) / corners.length;
      for (let q = 0; q < rule.weights.length; q++) {
        for (let axis = 0; axis < dimension; axis++) {
          point[axis] = corners[0][axis];
          for (let j = 0; j < dimension; j++)
            point[axis] += (corners[j + 1][axis] - corners[0][axis]) * rule.points[q][j];
        }
        for (let axis = 0; axis < place.length; axis++) place[axis] = map.coordinate(axis, point);
        const value = formula.at(place, t);
        // On a sliver, rounding can put a point on the other side of the jump.
        if (value >= low && value <= high)
          rest.addPoint(point, rule.weights[q] * determinant * frame.density(point) * (value - middleAt(point)));
      }
    }
  }
  const basis = ShapeBasis.of(frame.shape)(degree);
  const [ofMiddles, ofRest] = [middles, rest].map(({ sums }) => basis.fromPowers(sums));
  const coefficients = ofMiddles.map((own, k) => own + ofRest[k]);
  const [doubt, misread] = [Math.sqrt(Math.max(0, doubtSquare)), Math.hypot(...ofRest)];
  const integral = middles.sums[0] + rest.sums[0];
  return {
    coefficients,
    norm: Math.hypot(...coefficients),
    integral,
    total: Math.abs(integral),
    oscillation: Math.sqrt(Math.max(0, middleSquare - Math.hypot(...ofMiddles) ** 2)),
    orthogonal: 0,
    aliased: Math.min(doubt, dualDoubt(frame, pieces)) + misread,
    aliasedNorm: doubt + misread,
    mass: Math.abs(doubtMass) + Math.abs(rest.sums[0]),
  };
}
