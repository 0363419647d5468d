import { Matrix } from "ml-matrix";
import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { memo } from "../../base/memo.js";
import { even } from "../../linear/vectors.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { SHAPES } from "../../mesh/shapes.js";
import { SIDES_PER_CELL } from "../../mesh/sides.js";
import type { RunContext } from "../../scheme/run-context.js";
import { BASES } from "../../space/basis.js";
import { blockOf, Element, shapesOf } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { gauss, pointsFor } from "../../space/quadrature.js";
import type { Tables } from "../../space/tables.js";
import { modeTable } from "./mode-tables.js";
import { RaviartThomas, SKEW } from "./raviart-thomas.js";

/**
 * Only the total of the penalty term is needed to balance the cells. On triangles its higher coefficients overshoot,
 * so q takes these shares of them. Any shares give a bound; these gave the least.
 */
const DAMPING = { inner: 0.75, highest: 0.3 };

const ROUNDING = 1e-9;

/**
 * A coarse cell has one polynomial on its edge, so the fluxes of two halves are merged into one: their projection,
 * tilted until each half has its own total again. Takes both halves; returns the coarse side's outflow and both anew.
 */
function mergeHalves(order: number, halves: readonly (readonly number[])[]): number[][] {
  const { points, weights } = gauss(order);
  const own = points.map((s) => legendre(order, s));
  const coarse = [points.map((s) => legendre(order, (1 - s) / 2)), points.map((s) => legendre(order, 1 - s / 2))];
  const indices = [...Array(order).keys()];
  const total = (term: (i: number) => number): number => indices.reduce((sum, i) => sum + term(i), 0);
  const overlap = (half: number, j: number, i: number): number =>
    total((q) => weights[q] * own[q][j][0] * coarse[half][q][i][0]);
  const whole = indices.map((i) => -total((j) => overlap(0, j, i) * halves[0][j] + overlap(1, j, i) * halves[1][j]));
  const onHalf = (half: number): number[] => indices.map((j) => -total((i) => overlap(half, j, i) * whole[i]) / 2);
  whole[1] += (4 / Math.sqrt(3)) * (halves[0][0] - onHalf(0)[0]);
  return [whole, onHalf(0), onHalf(1)];
}

/** A flux through a face is its Legendre coefficients times the face's length, so the first is the total. */
export class FluxTables {
  private static readonly known = memo((context: RunContext) =>
    memo((tables: Tables) => new FluxTables(context, tables)),
  );
  /** Coefficients per face, and the room that they take. */
  readonly order: number;
  readonly stride: number;
  /** For each point of a face, the polynomials there. */
  readonly polynomials: readonly Float64Array[];
  readonly record: KernelRecord<"FluxTables">;

  static of(context: RunContext, tables: Tables): FluxTables {
    return FluxTables.known(context)(tables);
  }

  private constructor({ scope, problem }: RunContext, tables: Tables) {
    const order = tables.degree + 1;
    const stride = even(order);
    const { points, weights } = gauss(pointsFor(tables.exactness));
    this.order = order;
    this.stride = stride;
    this.polynomials = points.map((s) => Float64Array.from(legendre(order, s), ([value]) => value));
    const ofShapes = SHAPES.map((_, shape) =>
      shapesOf(problem.domain.roots).includes(shape) ? cellTables(scope, tables, Element.of(shape, tables.degree)) : [],
    );
    const merged = Array.from({ length: 2 * order }, (_, unit) =>
      mergeHalves(
        order,
        [0, order].map((first) => Array.from({ length: order }, (_, j) => (first + j === unit ? 1 : 0))),
      ),
    );
    const { facePoints } = tables;
    const faceTest = (i: number, column: number): number => {
      const q = column % facePoints;
      const factor = column >= facePoints ? -1 : i === 0 ? 1 : i < order - 1 ? DAMPING.inner : DAMPING.highest;
      return factor * weights[q] * this.polynomials[q]?.[i] || 0;
    };
    this.record = scope.record("FluxTables", {
      order,
      stride,
      outflows: SIDES_PER_CELL * order,
      byPoints: scope.list(ofShapes.map(([own]) => own)),
      byCoefficients: scope.list(ofShapes.map(([, own]) => own)),
      modes: scope.list(
        SHAPES.map((_, shape) => (ofShapes[shape].length > 0 ? modeTable(scope, tables, shape) : undefined)),
      ),
      faceTests: scope.copyF64(blockOf(stride, 2 * facePoints, faceTest)),
      hanging: scope.copyF64(blockOf(3 * stride, 2 * order, (i, j) => merged[j][Math.floor(i / stride)][i % stride])),
    });
  }
}

/** For each component, one row per sample. */
type Samples = readonly Matrix[];

/** By values at the rule's points, and by coefficients in an orthonormal basis. */
function cellTables(scope: Scope, tables: Tables, element: Element): KernelRecord<"FluxTable">[] {
  const { shape, size, degree } = element;
  const { stride } = tables;
  const space = RaviartThomas.of(element);
  const { points, weights } = BASES[shape].rule(tables.exactness);
  const sampled = (rows: (point: Coordinates) => number[][]): Samples => {
    const all = points.map(rows);
    return [0, 1].map((axis) => new Matrix(all.map((components) => components[axis])));
  };
  const gradients = sampled((point) => [1, 2].map((k) => element.jets(point).map((jet) => jet[k])));
  const fields = sampled((point) => space.at(point));
  const duals = sampled((point) => space.dualBubbles(point));
  const lines = sampled((point) => {
    const kernels = point.map((x) =>
      gauss(degree + 2).points.map((s) =>
        legendre(degree + 2, s).reduce((sum, [v], j) => sum + v * legendre(degree + 2, x)[j][0], 0),
      ),
    );
    return [0, 1].map((axis) => kernels.flatMap((row, own) => row.map((value) => (own === axis ? value : 0))));
  });
  const bubbles = even(space.bubbleCount);
  const width = bubbles + stride + SHAPES[shape].faces.length * (degree + 1);
  /** Which field a column holds; −1 for padding. */
  const fieldOf = (column: number): number => {
    if (column < bubbles) return column < space.bubbleCount ? column : -1;
    if (column < bubbles + stride) return column - bubbles < size ? space.bubbleCount + column - bubbles : -1;
    return space.bubbleCount + size + column - bubbles - stride;
  };
  const table = (
    weight: readonly number[],
    convert: (values: Matrix) => Matrix,
    sloped = weight.length,
  ): KernelRecord<"FluxTable"> => {
    const [samples, leading] = [even(weight.length), even(sloped)];
    const rowOf = (row: number): number => (row < leading ? row : row - leading + samples);
    const reader = (given: Samples) => {
      const rows = given.map((values) => (values.columns > 0 ? convert(values).to2DArray() : []));
      return (row: number, column: number): number => rows[Math.floor(row / samples)][row % samples]?.[column] ?? 0;
    };
    const [gradient, field, dual, line] = [gradients, fields, duals, lines].map(reader);
    const block = (...shape: Parameters<typeof blockOf>): Float64Array => scope.copyF64(blockOf(...shape));
    const bubbleTest = (i: number, row: number): number => -(weight[row % samples] ?? 0) * dual(row, i);
    return scope.record("FluxTable", {
      samples,
      leading,
      weight: block(samples, 1, (q) => weight[q]),
      gradients: block(2 * leading, tables.size, (row, i) => gradient(rowOf(row), i)),
      bubbles,
      width,
      leadingTests: block(bubbles, 2 * leading, (i, row) => bubbleTest(i, rowOf(row))),
      bubbleTests: block(bubbles, 2 * samples, bubbleTest),
      fields: block(2 * samples, width, (row, column) => field(row, fieldOf(column))),
      lineTests: block(2 * (degree + 2), 2 * samples, (i, row) => (weight[row % samples] ?? 0) * line(row, i)),
      one: block(stride, 1, (i) => element.one[i]),
      skew: SKEW[shape],
    });
  };
  const moments = points.map((point, q) => BASES[shape].jets(degree + 1, point).map(([value]) => weights[q] * value));
  const unsorted = new Matrix(moments).transpose();
  // Gradients have a lower degree than the fields, so most of their coefficients vanish. The others come first.
  const slopes = gradients.map((values) => unsorted.mmul(values).abs());
  const rows = [...Array(unsorted.rows).keys()];
  const sloped = rows.filter((row) => slopes.some((slope) => slope.maxRow(row) > ROUNDING));
  const toCoefficients = unsorted.subMatrixRow([...new Set([...sloped, ...rows])]);
  return [
    table(weights, (values) => values),
    table(Array(rows.length).fill(1), (values) => toCoefficients.mmul(values), sloped.length),
  ];
}
