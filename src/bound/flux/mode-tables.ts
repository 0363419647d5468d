import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { factorOf } from "../../linear/kronecker.js";
import { weigh } from "../../linear/vectors.js";
import type { ReferenceCell } from "../../mesh/reference-cell.js";
import { legendre } from "../../space/line.js";
import { gauss, type LineRule, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { digitsOf } from "./modes.js";

/** The polynomials that are orthonormal under a rule, at its points, each times the weight there. */
const testsOf = memo(({ points, weights }: LineRule): Float64Array[] => {
  const rows: Float64Array[] = [];
  for (let degree = 0; degree < points.length; degree++) {
    let row = Float64Array.from(points, (s, q) => Math.sqrt(weights[q]) * legendre(degree + 1, s)[degree][0]);
    for (const lower of rows) {
      const share = weigh(row, lower);
      row = row.map((value, q) => value - share * lower[q]);
    }
    const norm = Math.sqrt(weigh(row, row));
    rows.push(row.map((value) => value / norm));
  }
  return rows.map((row) => row.map((value, q) => value * Math.sqrt(weights[q])));
});

/** A simplex is taken as a collapsed cube, as its rule and the enclosures take it. */
const lineTests = ({ dimension, isSimplex }: ReferenceCell, count: number): Float64Array[][] =>
  Array.from({ length: dimension }, (_, axis) => testsOf(gauss(count, isSimplex ? axis : 0)));

export function modeTable(scope: Scope, { exactness, points }: Tables, cell: ReferenceCell): KernelRecord<"ModeTable"> {
  const count = pointsFor(exactness);
  const tests = scope.list(lineTests(cell, count).map((rows) => factorOf(scope, rows)));
  return scope.record("ModeTable", { count, points, tests });
}

/** The same for a face, whose area counts as 1. For each degree, the weights of the points in each coefficient. */
export function faceModeTests(cell: ReferenceCell, count: number): Float64Array[][] {
  const lines = lineTests(cell, count);
  const grid = Array.from({ length: count ** cell.dimension }, (_, index) => digitsOf(index, count, cell.dimension));
  const test = (mode: readonly number[]): Float64Array =>
    Float64Array.from(grid, (point) =>
      point.reduce((product, q, axis) => product * lines[axis][mode[axis]][q], 1 / Math.sqrt(cell.volume)),
    );
  return Array.from({ length: count }, (_, degree) => grid.filter((mode) => Math.max(...mode) === degree).map(test));
}
