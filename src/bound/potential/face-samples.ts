// Where the Dirichlet data are read on a face, and what follows from those values. See docs/dirichlet-lifting.md.

import { lebesgueConstant } from "../../data/interpolation-error.js";
import { sum, weigh } from "../../linear/vectors.js";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import { Element } from "../../space/element.js";
import { interpolation } from "../../space/line.js";
import { collapse, gauss, grid, lobattoPoints, productRule } from "../../space/quadrature.js";

/** Data are never read on the outline of a face, but this share of the face away from it. */
const INSET = 1e-9;

export type Rows = readonly Float64Array[];

/** Of a function on a reference shape: its root mean square, and that of its gradient. On a simplex the gradient counts by its greatest rise along an edge. */
export interface Norms {
  readonly value: number;
  readonly slope: number;
}

/** The products of one weight from each row, the first running fastest. */
const productOf = (rows: Rows): Float64Array =>
  rows.reduce((low, high) =>
    Float64Array.from(
      { length: low.length * high.length },
      (_, j) => low[j % low.length] * high[Math.floor(j / low.length)],
    ),
  );

/** Σ ‖rows · column‖ */
const sumOfNorms = (rows: Rows, columns: Rows): number =>
  columns.reduce((total, column) => total + Math.hypot(...rows.map((row) => weigh(row, column))), 0);

const transposed = (rows: Rows): Rows => Array.from(rows[0], (_, j) => Float64Array.from(rows, (row) => row[j]));

/** Bounds the length of rows · v for |vⱼ| ≤ 1, by the sizes of all products of two columns. */
export function meanGrowthOf(rows: Rows): number {
  const columns = transposed(rows);
  return Math.sqrt(
    columns.reduce((before, own) => columns.reduce((total, other) => total + Math.abs(weigh(own, other)), before), 0),
  );
}

/** A grid of samples on a segment, a square, or a triangle as a collapsed square. They stand for the polynomial through them. */
export class FaceSamples {
  /** Along each axis. */
  readonly places: readonly number[];
  readonly points: readonly Coordinates[];
  /** From the samples to the Lagrange nodes of the degree, and back. */
  readonly toNodes: Rows;
  readonly fromNodes: Rows;
  /** An exact rule for squares: at each point, the rows of the value and of each derivative, times the root of its weight. */
  readonly rule: readonly { readonly point: Coordinates; readonly value: Float64Array; readonly slopes: Rows }[];
  /** The samples times these rows have the `Norms` as their lengths. */
  readonly values: Rows;
  readonly slopes: Rows;
  /** Bounds of the norms for values of at most 1: of the samples, of what the nodes miss of them, and of the nodes. */
  readonly growth: Readonly<Record<"sampled" | "missed" | "nodal", Norms>>;
  /** The same for the greatest value of the samples' polynomial. */
  readonly lebesgue: number;
  /** A finer one for its root mean square. */
  readonly meanGrowth: number;
  private readonly isCollapsed: boolean;

  constructor(
    readonly cell: ReferenceCell,
    count: number,
    degree: number,
  ) {
    const element = Element.of(cell, degree);
    this.isCollapsed = cell.isSimplex && cell.dimension > 1;
    this.places = lobattoPoints(count).map((s) => Math.min(Math.max(s, INSET), 1 - INSET));
    this.points = grid(Array(cell.dimension).fill(this.places)).map((point) => this.fromGrid(point));
    this.toNodes = element.nodes.map((node) => this.rowAt(node));
    this.fromNodes = this.points.map((point) => Float64Array.from(element.nodalValues(point)));
    this.rule = this.tabulate();
    this.values = this.rule.map(({ value }) => value);
    // On a triangle the square of the greatest rise is at most ⅔ of the sum over its edges, which is a sum of two squares.
    this.slopes = this.rule.flatMap(({ slopes, slopes: [first, second] }) =>
      this.isCollapsed
        ? [first.map((own, j) => own - second[j]), first.map((own, j) => (own + second[j]) / Math.sqrt(3))]
        : slopes,
    );
    this.lebesgue = lebesgueConstant(this.places) ** cell.dimension;
    this.meanGrowth = meanGrowthOf(this.values);
    const units = this.points.map((_, j) => Float64Array.from(this.points, (_, i) => Number(i === j)));
    const missed = transposed(this.toNodes).map((nodal, j) =>
      units[j].map((own, i) => own - weigh(this.fromNodes[i], nodal)),
    );
    const growthOf = (given: Rows): Norms => ({
      value: sumOfNorms(this.values, given),
      slope: sumOfNorms(this.slopes, given),
    });
    this.growth = { sampled: growthOf(units), missed: growthOf(missed), nodal: growthOf(transposed(this.fromNodes)) };
  }

  /** The weights of the samples in their polynomial at a point. */
  rowAt(point: Coordinates): Float64Array {
    return this.rowOnGrid(this.toGrid(point));
  }

  /** For each sample, the weights of a polynomial's values at the face rule with `count` points along each axis. */
  fromRule(count: number): Rows {
    return this.points.map((point) => this.ruleRowAt(count, point));
  }

  /** Like `values`, for what the interpolant at that rule misses. */
  beyondRule(count: number): Rows {
    const { points } = productRule(count, this.isCollapsed, this.cell.dimension);
    const columns = transposed(points.map((point) => this.rowAt(point)));
    return this.rule.map(({ point, value }) => {
      // The weights of a value sum to 1, so this row's sum to the root of its point's weight.
      const [row, root] = [this.ruleRowAt(count, point), sum(value)];
      return value.map((own, j) => own - root * weigh(row, columns[j]));
    });
  }

  /** The samples along an edge of a solid's face, from one corner to another. */
  along(from: number, to: number): number[] {
    const last = this.places.length - 1;
    const [start, end] = [from, to].map((corner) => [...this.cell.corners[corner]]);
    // The whole top of the grid is a triangle's apex.
    if (this.isCollapsed && start[1] === 1) start[0] = end[0];
    if (this.isCollapsed && end[1] === 1) end[0] = start[0];
    const indexOn = (axis: number, k: number): number => start[axis] * last + k * (end[axis] - start[axis]);
    return this.places.map((_, k) => indexOn(0, k) + (last + 1) * indexOn(1, k));
  }

  private ruleRowAt(count: number, point: Coordinates): Float64Array {
    const { isCollapsed } = this;
    const onGrid = isCollapsed ? [point[0] / (1 - point[1]), point[1]] : point;
    return productOf(onGrid.map((s, axis) => interpolation(gauss(count, isCollapsed ? axis : 0).points, [s])[0]));
  }

  /** Collapsing would undo the inset near the apex, so a triangle also shrinks about its centre. */
  private fromGrid(point: Coordinates): Coordinates {
    return this.isCollapsed ? collapse(point).map((x) => INSET + (1 - 3 * INSET) * x) : point;
  }

  private toGrid(point: Coordinates): Coordinates {
    if (!this.isCollapsed) return point;
    if (point[1] === 1) return [0.5, (1 - INSET) / (1 - 3 * INSET)];
    const [xi, eta] = point.map((x) => (x - INSET) / (1 - 3 * INSET));
    return [xi / (1 - eta), eta];
  }

  /** Of the value, or of the derivative along one axis of the grid. */
  private rowOnGrid(point: Coordinates, along = -1): Float64Array {
    return productOf(point.map((s, axis) => interpolation(this.places, [s], axis === along ? 1 : 0)[0]));
  }

  private tabulate(): FaceSamples["rule"] {
    const { cell, isCollapsed } = this;
    const { points, weights } = productRule(this.places.length, isCollapsed, cell.dimension);
    return points.map((point, q) => {
      const [onGrid, root] = [this.toGrid(point), Math.sqrt(weights[q] / cell.volume)];
      const [value, ...slopes] = [-1, ...point.keys()].map((axis) =>
        this.rowOnGrid(onGrid, axis).map((own) => root * own),
      );
      if (!isCollapsed) return { point, value, slopes };
      const first = slopes[0].map((own) => own / (1 - onGrid[1]));
      return { point, value, slopes: [first, slopes[1].map((own, j) => own + onGrid[0] * first[j])] };
    });
  }
}
