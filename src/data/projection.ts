// The polynomial that stands for a formula on a cell or face that a jump or kink cuts.

import { memoByNumber } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { productRule } from "../space/quadrature.js";
import type { Frame } from "./frame.js";
import type { Piece } from "./pieces.js";
import { determinantOf, shadowOf, simplicesOf, UNIT_SIMPLEX } from "./polytope.js";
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
const SOLID_POINTS = 2000;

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
    const square = Math.max(...directions.map((along) => shadowOf(polytope, along))) / constant;
    if (volume < square) thin += doubt / Math.sqrt(square);
    else squares += doubt ** 2 / volume;
  }
  return greatestDensity * (thin + Math.sqrt(squares));
}

/** The means of a frame's density, which is linear, and of its square over a simplex. */
export function meanDensities(frame: Frame, corners: readonly Coordinates[]): [number, number] {
  if (frame.twist === 0) return [frame.greatestDensity, frame.greatestDensity ** 2];
  let [sum, squares] = [0, 0];
  for (const density of corners.map((corner) => frame.density(corner))) {
    sum += density;
    squares += density * density;
  }
  return [sum / corners.length, (sum * sum + squares) / (corners.length * (corners.length + 1))];
}

function pointsOnPieces(dimension: number, order: number, pieces: number, simplices: number): number {
  if (dimension < 3) return pieces > FEW_PIECES ? Math.max(order, 2) : order + 1;
  return Math.max(2, Math.min(order + 1, Math.floor(Math.cbrt(SOLID_POINTS / simplices))));
}

/**
 * Let w take the middle of the range on each piece. v_h has the exact moments of w, plus those that a Gauss rule on each piece
 * gives for the rest at time t. Its remainder is measured through w.
 */
export function project(
  formula: Formula,
  t: number,
  frame: Frame,
  pieces: readonly Piece[],
  degree: number,
): Projection & { readonly integral: number } {
  const { map, dimension, twist } = frame;
  const tiles = pieces.map(({ polytope, low, high }) => (low === 0 && high === 0 ? [] : simplicesOf(polytope)));
  const doubtful = tiles.reduce((sum, own, k) => sum + (pieces[k].doubt === 0 ? 0 : own.length), 0);
  const rule = simplexRules(dimension)(pointsOnPieces(dimension, degree + 1, pieces.length, doubtful));
  const [middles, rest] = [0, 1].map(() => new PowerMoments(dimension, degree));
  const [point, place] = [[...frame.shape.centre], [...frame.shape.centre]];
  let [middleSquare, doubtSquare, doubtMass] = [0, 0, 0];
  for (const [k, { low, high }] of pieces.entries()) {
    const [middle, radius] = [(low + high) / 2, (high - low) / 2];
    for (const corners of tiles[k]) {
      const determinant = determinantOf(corners);
      const [volume, [mean, square]] = [determinant * UNIT_SIMPLEX[dimension], meanDensities(frame, corners)];
      middleSquare += volume * square * middle * middle;
      doubtSquare += volume * square * radius * radius;
      doubtMass += volume * mean * radius;
      if (twist === 0) middles.addSimplex(corners, determinant * mean * middle);
      else for (const own of corners) middles.addSimplex([...corners, own], determinant * frame.density(own) * middle);
      for (let q = 0; radius !== 0 && q < rule.weights.length; q++) {
        for (let axis = 0; axis < dimension; axis++) {
          point[axis] = corners[0][axis];
          for (let j = 0; j < dimension; j++)
            point[axis] += (corners[j + 1][axis] - corners[0][axis]) * rule.points[q][j];
        }
        for (let axis = 0; axis < place.length; axis++) place[axis] = map.coordinate(axis, point);
        const value = formula.at(place, t);
        // On a sliver, rounding can put a point on the other side of the jump.
        if (value >= low && value <= high)
          rest.addPoint(
            point,
            rule.weights[q] * determinant * (twist === 0 ? mean : frame.density(point)) * (value - middle),
          );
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
