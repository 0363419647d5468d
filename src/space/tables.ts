import type { Scope } from "../base/heap.js";
import type { Roots } from "../mesh/roots.js";
import { SHAPES } from "../mesh/shapes.js";
import { BASES, edgePoint, type Jet, type Point } from "./basis.js";
import { blockOf, Element, largestSize, shapesOf, strideOf } from "./element.js";
import { gauss, pointsFor } from "./quadrature.js";

/** Where a face's point s lies along an edge: of its left cell, then of its right cell for each `part`. */
const ALONG_EDGE: readonly ((s: number) => number)[] = [(s) => s, (s) => 1 - s, (s) => (1 - s) / 2, (s) => 1 - s / 2];

/** The trace of a face's left cell; add 1 + part for a right cell. */
export const traceIndex = (shape: number, edge: number): number => 4 * (4 * shape + edge);

/** Repeats the first entry, or adds `filler`, to make the length even. */
const evened = <T>(list: readonly T[], filler = list[0]): T[] => (list.length % 2 ? [...list, filler] : [...list]);

/** The bases of a forest at the points of one quadrature, in the heap. See `CellTable` and `Space` in the kernels. */
export class Tables {
  readonly stride: number;
  readonly size: number;
  /** Per cell and per face, padding included. */
  readonly points: number;
  readonly facePoints: number;
  readonly cellTables: readonly (Int32Array | 0)[];
  readonly traces: Float64Array;
  readonly faceWeights: Float64Array;
  /** One block per shape: values at the nodes from coefficients, the reverse, and the reverse transposed. */
  readonly toNodes: Float64Array;
  readonly fromNodes: Float64Array;
  readonly fromNodesTransposed: Float64Array;
  /** One block per shape: values at the nodes from those at the corners, and its transpose. */
  readonly fromCorners: Float64Array;
  readonly fromCornersTransposed: Float64Array;
  /** One column per shape: the coefficients of the constant 1. */
  readonly ones: Float64Array;
  private readonly elements: readonly (Element | undefined)[];

  constructor(
    private readonly scope: Scope,
    roots: Roots,
    readonly degree: number,
    /** The degree that the rules integrate exactly. */
    readonly exactness: number,
  ) {
    const [stride, size] = [strideOf(roots, degree), largestSize(roots, degree)];
    const line = gauss(pointsFor(exactness));
    this.stride = stride;
    this.size = size;
    this.points = evened(BASES[0].rule(exactness).weights).length;
    this.faceWeights = scope.copyF64(evened(line.weights, 0));
    this.facePoints = this.faceWeights.length;
    this.elements = SHAPES.map((_, shape) => (shapesOf(roots).includes(shape) ? Element.of(shape, degree) : undefined));
    this.cellTables = this.elements.map((element) => (element ? this.cellTable(element) : 0));
    this.traces = this.traceTables(evened(line.points));

    const entry = (block: Float64Array, n: number, i: number, j: number): number =>
      i < n && j < n ? block[j * n + i] : 0;
    const cornerWeight = ({ shape, nodes }: Element, node: number, corner: number): number | undefined =>
      nodes[node] && BASES[shape].cornerWeights(...nodes[node])[corner];
    this.toNodes = this.perShape(stride, size, (e, i, j) => entry(e.toNodes, e.size, i, j));
    this.fromNodes = this.perShape(stride, size, (e, i, j) => entry(e.fromNodes, e.size, i, j));
    this.fromNodesTransposed = this.perShape(stride, size, (e, i, j) => entry(e.fromNodes, e.size, j, i));
    this.fromCorners = this.perShape(stride, 4, (e, i, j) => cornerWeight(e, i, j));
    this.fromCornersTransposed = this.perShape(4, size, (e, i, j) => cornerWeight(e, j, i));
    this.ones = this.perShape(stride, 1, (e, i) => e.one[i]);
  }

  private perShape(
    height: number,
    width: number,
    entry: (element: Element, row: number, column: number) => number | undefined,
  ): Float64Array {
    const blocks = this.scope.zeros(SHAPES.length * height * width);
    this.elements.forEach((element, shape) => {
      if (element)
        blocks.set(
          blockOf(height, width, (i, j) => entry(element, i, j)),
          shape * height * width,
        );
    });
    return blocks;
  }

  /** The first `count` jets at some points, and the transpose of the first three. */
  private tabulate(element: Element, points: readonly Point[], count: number): [Float64Array, Float64Array] {
    const jets: Jet[][] = points.map((point) => element.jets(...point));
    const entry = (row: number, basis: number): number | undefined =>
      jets[row % points.length][basis]?.[Math.floor(row / points.length)];
    return [
      blockOf(count * points.length, this.size, entry),
      blockOf(this.stride, 3 * points.length, (i, j) => entry(j, i)),
    ];
  }

  private cellTable(element: Element): Int32Array {
    const { scope } = this;
    const rule = BASES[element.shape].rule(this.exactness);
    const [xi, eta] = [evened(rule.xi), evened(rule.eta)];
    const [jets, tests] = this.tabulate(
      element,
      xi.map((x, q) => [x, eta[q]]),
      6,
    );
    const massPoints = (axis: number): Float64Array => blockOf(this.stride, 1, (i) => element.massPoints[i]?.[axis]);
    return scope.record({
      xi: scope.copyF64(xi),
      eta: scope.copyF64(eta),
      weight: scope.copyF64(evened(rule.weights, 0)),
      jets: scope.copyF64(jets),
      tests: scope.copyF64(tests),
      massXi: scope.copyF64(massPoints(0)),
      massEta: scope.copyF64(massPoints(1)),
    });
  }

  private traceTables(line: readonly number[]): Float64Array {
    const length = line.length * (2 + 3 * (this.size + this.stride));
    const traces = this.scope.zeros(traceIndex(SHAPES.length, 0) * length);
    this.elements.forEach((element, shape) => {
      for (let edge = 0; element && edge < SHAPES[shape].corners; edge++) {
        ALONG_EDGE.forEach((along, variant) => {
          const points = line.map((s) => edgePoint(shape, edge, along(s)));
          let next = (traceIndex(shape, edge) + variant) * length;
          for (const part of [
            points.map(([xi]) => xi),
            points.map(([, eta]) => eta),
            ...this.tabulate(element, points, 3),
          ]) {
            traces.set(part, next);
            next += part.length;
          }
        });
      }
    });
    return traces;
  }
}
