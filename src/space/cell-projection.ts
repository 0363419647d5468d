// L² projection on one cell by quadrature, for the cells on which the basis need not be orthogonal.

import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { memo } from "../base/memo.js";
import type { CellMap } from "../mesh/cell-map.js";
import { type Element, isOrthogonalOn } from "./element.js";

/** The degrees beyond 2p that are integrated exactly. */
const SPARE = 6;

const ruleOf = memo((element: Element) => {
  const rule = element.basis.rule(2 * element.degree + SPARE);
  return { ...rule, values: rule.points.map((point) => element.values(point)) };
});

const weightsOn = (element: Element, map: CellMap): number[] =>
  ruleOf(element).weights.map((weight, q) => weight * map.density(ruleOf(element).points[q]));

function tested(element: Element, weighted: readonly number[]): number[] {
  const [{ values }, moments] = [ruleOf(element), Array<number>(element.size).fill(0)];
  for (let q = 0; q < weighted.length; q++)
    for (let i = 0; i < moments.length; i++) moments[i] += weighted[q] * values[q][i];
  return moments;
}

/** (v, φ) for a function of the domain. */
export function momentsOfFunction(element: Element, map: CellMap, value: (place: number[]) => number): number[] {
  const { points } = ruleOf(element);
  return tested(
    element,
    weightsOn(element, map).map((weight, q) => weight * value(map.point(points[q]))),
  );
}

/** (v, φ) for the polynomial at `x[from]`. */
export function momentsOf(element: Element, map: CellMap, x: Float64Array, from: number): number[] {
  if (isOrthogonalOn(element.shape, map)) return Array.from(element.one, (_, i) => x[from + i] * element.mass(map, i));
  const { values } = ruleOf(element);
  const at = (q: number): number => values[q].reduce((sum, own, i) => sum + own * x[from + i], 0);
  return tested(
    element,
    weightsOn(element, map).map((weight, q) => weight * at(q)),
  );
}

/** The coefficients that have these moments. */
export function withMoments(element: Element, map: CellMap, moments: ArrayLike<number>): number[] {
  const own = Array.from(element.one, (_, i) => moments[i]);
  if (isOrthogonalOn(element.shape, map)) return own.map((moment, i) => moment / element.mass(map, i));
  const [{ values }, weights] = [ruleOf(element), weightsOn(element, map)];
  const rows = own.map((_, j) =>
    tested(
      element,
      weights.map((weight, q) => weight * values[q][j]),
    ),
  );
  const mass = new Matrix(rows.map((row, j) => row.map((entry, i) => (i < j ? rows[i][j] : entry))));
  return new CholeskyDecomposition(mass).solve(Matrix.columnVector(own)).to1DArray();
}
