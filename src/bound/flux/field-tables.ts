// The Raviart–Thomas fields of one shape, as the kernels take them.

import { Matrix } from "ml-matrix";
import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { even } from "../../linear/vectors.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { blockOf, type Element } from "../../space/element.js";
import { pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import type { FaceModes } from "./face-modes.js";
import { lineFields } from "./line-fields.js";
import { RaviartThomas, type Samples, skewOf } from "./raviart-thomas.js";

const ROUNDING = 1e-9;
/** From this degree on, a quad's fields are quicker direction by direction than as matrices. */
const BY_LINES = 4;

/** How fields are sampled. Gradients vanish at all samples but the `sloped` first. */
interface Sampling {
  readonly weights: readonly number[];
  readonly sloped: number;
  /** From values at the rule's points; undefined if those are the samples. */
  readonly convert?: Matrix;
}

/** By values at the rule's points, and where that is quicker by coefficients in an orthonormal basis. */
export function fieldTables(
  scope: Scope,
  tables: Tables,
  element: Element,
  faceModes: FaceModes,
): Record<"byPoints" | "byCoefficients", KernelRecord<"FluxTable">> {
  const { cell, size, degree, basis } = element;
  const [{ stride }, { dimension }] = [tables, cell];
  const { points, weights } = basis.rule(tables.exactness);
  const sampled = (rows: (point: Coordinates) => number[][]): Samples => {
    const all = points.map(rows);
    return cell.centre.map((_, axis) => new Matrix(all.map((components) => components[axis])));
  };
  const space = !cell.isSimplex && (dimension === 3 || degree >= BY_LINES) ? undefined : RaviartThomas.of(element);
  const fields = space?.at(points) ?? [];
  const duals = space?.lowered(fields) ?? [];
  const block = (...shape: Parameters<typeof blockOf>): Float64Array => scope.copyF64(blockOf(...shape));

  const table = ({ weights, sloped, convert }: Sampling, gradients?: Samples): KernelRecord<"FluxTable"> => {
    const [samples, leading] = [even(weights.length), even(sloped)];
    const rowOf = (row: number): number => Math.floor(row / leading) * samples + (row % leading);
    const weightOf = (row: number): number => weights[row % samples] ?? 0;
    const reader = (given: Samples = []) => {
      const rows = given.map((values) => (convert?.mmul(values) ?? values).to2DArray());
      return (row: number, column: number): number => rows[Math.floor(row / samples)][row % samples]?.[column] ?? 0;
    };
    const [gradient, field, dual] = [gradients, fields, duals].map(reader);
    const dense = ({ bubbleCount }: RaviartThomas): KernelRecord<"DenseFields"> => {
      const [bubbles, outflows] = [even(bubbleCount), cell.faces.length * faceModes.degrees.length];
      /** Which field a column holds; −1 for padding. */
      const fieldOf = (column: number): number => {
        if (column < bubbles) return column < bubbleCount ? column : -1;
        if (column < bubbles + stride) return column - bubbles < size ? bubbleCount + column - bubbles : -1;
        return bubbleCount + size + column - bubbles - stride;
      };
      const bubbleTest = (i: number, row: number): number => -weightOf(row) * dual(row, fieldOf(i));
      return scope.record("DenseFields", {
        bubbles,
        moments: stride,
        outflows,
        fields: block(dimension * samples, bubbles + stride + outflows, (row, column) => field(row, fieldOf(column))),
        leadingTests: block(bubbles, dimension * leading, (i, row) => bubbleTest(i, rowOf(row))),
        bubbleTests: block(bubbles, dimension * samples, bubbleTest),
      });
    };
    return scope.record("FluxTable", {
      samples,
      leading,
      weight: block(samples, 1, weightOf),
      gradients: gradients && block(dimension * leading, tables.size, (row, i) => gradient(rowOf(row), i)),
      dense: space && dense(space),
      lines: space ? undefined : lineFields(scope, element, faceModes, pointsFor(tables.exactness)),
      one: block(stride, 1, (i) => element.one[i]),
      skew: skewOf(cell) / (1 + (dimension - 2) * skewOf(cell)),
    });
  };

  const byPoints = table({ weights, sloped: weights.length });
  if (!space) return { byPoints, byCoefficients: byPoints };
  const gradients = sampled((point) => {
    const jets = element.jets(point, 1);
    return point.map((_, axis) => jets.map((jet) => jet[1 + axis]));
  });
  const moments = points.map((point, q) => basis.jets(degree + 1, point, 0).map(([value]) => weights[q] * value));
  const unsorted = new Matrix(moments).transpose();
  // Gradients have a lower degree than the fields, so most of their coefficients vanish. The others come first.
  const slopes = gradients.map((values) => unsorted.mmul(values).abs());
  const rows = [...Array(unsorted.rows).keys()];
  const sloped = rows.filter((row) => slopes.some((slope) => slope.maxRow(row) > ROUNDING));
  const convert = unsorted.subMatrixRow([...new Set([...sloped, ...rows])]);
  return { byPoints, byCoefficients: table({ weights: rows.map(() => 1), sloped: sloped.length, convert }, gradients) };
}
