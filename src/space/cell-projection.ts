// L² projection on one cell by quadrature, for the cells on which the basis need not be orthogonal.

import { memo } from "../base/memo.js";
import { transposed } from "../linear/kronecker.js";
import { ProductMap } from "../linear/product-map.js";
import { weigh } from "../linear/vectors.js";
import type { CellMap } from "../mesh/cell-map.js";
import { type Element, isOrthogonalOn } from "./element.js";

/** The degrees beyond 2p that are integrated exactly. */
const SPARE = 6;
/** The squared residual, against the load's, at which conjugate gradients have reached rounding. */
const SETTLED = 1e-31;

const ruleOf = memo((element: Element) => {
  const factor = element.isFactored ? element.line : element;
  const rows = factor.basis.rule(2 * element.degree + SPARE).points.map((point) => factor.values(point));
  const squares = rows.map((row) => row.map((value) => value * value));
  const [values, tests, squareTests] = [rows, transposed(rows), transposed(squares)].map(
    (own) => new ProductMap(Array(element.isFactored ? element.cell.dimension : 1).fill(own)),
  );
  const rule = element.basis.rule(2 * element.degree + SPARE);
  return { points: rule.points, weights: Float64Array.from(rule.weights), values, tests, squareTests };
});

const roomOf = memo(({ size }: Element) => [new Float64Array(size), new Float64Array(size)]);

function weightsOn(element: Element, map: CellMap): Float64Array {
  const { points, weights } = ruleOf(element);
  return weights.map((weight, q) => weight * map.density(points[q]));
}

/** The mass matrix with these weights, times the coefficients at `x[from]`. */
function timesMass(element: Element, weights: Float64Array, x: Float64Array, from = 0): Float64Array {
  const { values, tests } = ruleOf(element);
  const own = values.apply(x, from);
  for (let q = 0; q < own.length; q++) own[q] *= weights[q];
  return tests.apply(own);
}

/** The mass matrix of a cell on which it is diagonal. Like the moments below, it lasts until the next call. */
export function massesOf(element: Element, map: CellMap): Float64Array {
  const [masses] = roomOf(element);
  if (map.isAffine && !map.isWeighted) return masses.fill(element.mass(map, 0));
  for (let i = 0; i < masses.length; i++) masses[i] = element.mass(map, i);
  return masses;
}

/** (v, φ) for a function of the domain. */
export function momentsOfFunction(element: Element, map: CellMap, value: (place: number[]) => number): Float64Array {
  const { points, tests } = ruleOf(element);
  return tests.apply(weightsOn(element, map).map((weight, q) => weight * value(map.point(points[q]))));
}

/** (v, φ) for the polynomial at `x[from]`. */
export function momentsOf(element: Element, map: CellMap, x: Float64Array, from: number): Float64Array {
  if (!isOrthogonalOn(element.shape, map)) return timesMass(element, weightsOn(element, map), x, from);
  const [masses, moments] = [massesOf(element, map), roomOf(element)[1]];
  for (let i = 0; i < moments.length; i++) moments[i] = x[from + i] * masses[i];
  return moments;
}

/** The coefficients that have these moments: where the mass matrix is not diagonal, by conjugate gradients. */
export function withMoments(element: Element, map: CellMap, moments: Float64Array): Float64Array {
  if (isOrthogonalOn(element.shape, map)) return massesOf(element, map).map((mass, i) => moments[i] / mass);
  const [weights, scale] = [weightsOn(element, map), Math.max(...moments.map(Math.abs)) || 1];
  const [residual, diagonal] = [moments.map((own) => own / scale), ruleOf(element).squareTests.apply(weights)];
  const [x, direction] = [0, 1].map(() => new Float64Array(element.size));
  for (let left = 10 * x.length, before = Infinity, goal = 0; left > 0; left--) {
    const square = residual.reduce((sum, own, i) => sum + (own * own) / diagonal[i], 0);
    goal = Math.max(goal, SETTLED * square);
    if (!(square > goal)) break;
    for (let i = 0; i < x.length; i++) direction[i] = (square / before) * direction[i] + residual[i] / diagonal[i];
    const image = timesMass(element, weights, direction);
    const step = square / weigh(direction, image);
    for (let i = 0; i < x.length; i++) {
      x[i] += step * direction[i];
      residual[i] -= step * image[i];
    }
    before = square;
  }
  return x.map((own) => own * scale);
}
