import type { Scope } from "../base/heap.js";
import type { KernelList, KernelRecord } from "../base/kernel-types.js";
import { once } from "../base/once.js";
import { KroneckerPower, type Rows, rowsOf, transposed } from "../linear/kronecker.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import { WHOLE } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE } from "../mesh/topology.js";
import { basisOf, faceRule, jetLength } from "./basis.js";
import { blockOf, Element, largestSize, shapesOf, strideOf } from "./element.js";
import { faceLines, frameOf, lineTable } from "./line-tables.js";
import { type CellRule, gauss, pointsFor } from "./quadrature.js";

/** Repeats the first entry, or adds `filler`, to make the length even. */
const evened = <T>(list: readonly T[], filler = list[0]): T[] => (list.length % 2 ? [...list, filler] : [...list]);

/** What the solver needs of a basis whose coefficients lie at the nodes. `Tables` has that of Lagrange. */
export interface NodalTables
  extends Pick<Tables, "fromNodes" | "fromNodesTransposed" | "fromCorners" | "fromCornersTransposed"> {
  powers(): Record<"fromNodes" | "fromNodesTransposed", KroneckerPower>;
}

/** The bases of a forest at the points of one quadrature, in the heap. See `CellTable` and `Space` in the kernels. */
export class Tables {
  readonly stride: number;
  readonly size: number;
  /** Per cell and per face, padding included. */
  readonly points: number;
  readonly facePoints: number;
  readonly cellTables: KernelList<KernelRecord<"CellTable">>;
  readonly traceTables: KernelList<KernelRecord<"TraceTable">>;
  readonly faceRule: CellRule;
  readonly faceWeights: Float64Array;
  /** Whether every cell's sums are factorised. */
  readonly isFactored: boolean;
  /** If so: the node at each place of a cell's grid, and the changes of basis as Kronecker powers. */
  readonly gridOrder = once(() => this.scope.copyI32(this.cube.gridOrder));
  readonly powers = once(() => {
    const [{ line, cell }, order] = [this.cube, this.gridOrder()];
    const power = (rows: Rows, orders: object) => new KroneckerPower(this.scope, rows, cell.dimension, orders);
    return {
      toNodes: power(rowsOf(line.toNodes), { rowOrder: order }),
      fromNodes: power(rowsOf(line.fromNodes), { columnOrder: order }),
      fromNodesTransposed: power(transposed(rowsOf(line.fromNodes)), { rowOrder: order }),
    };
  });
  private readonly nodalBlocks = once(() => {
    const blocks = (entry: (element: Element, i: number, j: number) => number): Float64Array =>
      this.perShape(this.stride, this.size, (e, i, j) => (i < e.size && j < e.size ? entry(e, i, j) : 0));
    return {
      to: blocks((e, i, j) => e.toNodes[j * e.size + i]),
      from: blocks((e, i, j) => e.fromNodes[j * e.size + i]),
      fromTransposed: blocks((e, i, j) => e.fromNodes[i * e.size + j]),
    };
  });
  /** One block per shape: values at the nodes from those at the corners, and its transpose. */
  readonly fromCorners: Float64Array;
  readonly fromCornersTransposed: Float64Array;
  /** One column per shape: the coefficients of the constant 1. */
  readonly ones: Float64Array;
  private readonly elements: readonly (Element | undefined)[];
  /** The ways in which a cell can see a face of its own: each orientation, whole or in part. */
  private readonly views: number;
  private readonly hasTrace: Uint8Array;

  constructor(
    private readonly scope: Scope,
    private readonly roots: RootMesh,
    readonly degree: number,
    /** The degree that the rules integrate exactly. */
    readonly exactness: number,
  ) {
    const [stride, size] = [strideOf(roots, degree), largestSize(roots, degree)];
    const { topology, cornerWidth } = roots;
    this.views = topology.mostOrientations * (1 + topology.subfaces);
    this.hasTrace = new Uint8Array(topology.sideOf(topology.shapes.length, 0) * this.views);
    this.faceRule = faceRule(roots.faceCell, exactness);
    this.stride = stride;
    this.size = size;
    this.points = evened(basisOf(roots.referenceCell(0)).rule(exactness).weights).length;
    this.faceWeights = scope.copyF64(evened(this.faceRule.weights, 0));
    this.facePoints = this.faceWeights.length;
    this.elements = topology.shapes.map((cell, shape) =>
      shapesOf(roots).includes(shape) ? Element.of(cell, degree) : undefined,
    );
    this.isFactored = this.elements.every((element) => element?.isFactored ?? true);
    this.cellTables = scope.list(this.elements.map((element) => element && this.cellTable(element)));
    this.traceTables = scope.list<KernelRecord<"TraceTable">>([], this.hasTrace.length);

    const cornerWeight = ({ cell, nodes }: Element, node: number, corner: number): number | undefined =>
      nodes[node] && cell.cornerWeights(nodes[node])[corner];
    this.fromCorners = this.perShape(stride, cornerWidth, (e, i, j) => cornerWeight(e, i, j));
    this.fromCornersTransposed = this.perShape(cornerWidth, size, (e, i, j) => cornerWeight(e, j, i));
    this.ones = this.perShape(stride, 1, (e, i) => e.one[i]);
  }

  /** One block per shape: values at the nodes from coefficients, the reverse, and the reverse transposed. */
  get toNodes(): Float64Array {
    return this.nodalBlocks().to;
  }

  get fromNodes(): Float64Array {
    return this.nodalBlocks().from;
  }

  get fromNodesTransposed(): Float64Array {
    return this.nodalBlocks().fromTransposed;
  }

  private get cube(): Element {
    return Element.of(this.roots.topology.shapes[CUBE], this.degree);
  }

  /** Of a cube's rules, along each axis. */
  private get places(): readonly number[] {
    return gauss(pointsFor(this.exactness)).points;
  }

  /** The index among `traceTables` of a face of a shape, as `ReferenceCell.facePoint` has it. A table is made when first asked for. */
  trace(shape: number, face: number, orientation: number, part: number): number {
    const { topology } = this.roots;
    const index = topology.sideOf(shape, face) * this.views + orientation * (1 + topology.subfaces) + part;
    if (this.hasTrace[index] === 0) {
      this.traceTables.set(index, this.traceTable(topology.shapes[shape], face, orientation, part));
      this.hasTrace[index] = 1;
    }
    return index;
  }

  private perShape(
    height: number,
    width: number,
    entry: (element: Element, row: number, column: number) => number | undefined,
  ): Float64Array {
    const blocks = this.scope.zeros(this.elements.length * height * width);
    this.elements.forEach((element, shape) => {
      const block = element && blockOf(height, width, (i, j) => entry(element, i, j));
      blocks.set(block ?? [], shape * height * width);
    });
    return blocks;
  }

  /** The jets of some order at some points, and the transpose of those of order 1. Only assembly needs those of a cube, and only in the plane. */
  private tabulate(element: Element, points: readonly Coordinates[], order: 1 | 2) {
    if (element.isFactored && element.cell.dimension === 3) return { points: pointsRecord(this.scope, points) };
    const jets = points.map((point) => element.jets(point, order));
    const [count, firsts] = [order, 1].map((own) => jetLength(this.roots.dimension, own));
    const entry = (row: number, basis: number): number | undefined =>
      jets[row % points.length][basis]?.[Math.floor(row / points.length)];
    return {
      points: pointsRecord(this.scope, points),
      jets: this.scope.copyF64(blockOf(count * points.length, this.size, entry)),
      tests: this.scope.copyF64(blockOf(this.stride, firsts * points.length, (i, j) => entry(j, i))),
    };
  }

  private cellTable(element: Element): KernelRecord<"CellTable"> {
    const { scope } = this;
    const { points, weights } = element.basis.rule(this.exactness);
    const { corners, volume } = element.cell;
    return scope.record("CellTable", {
      ...this.tabulate(element, evened(points), 2),
      line: element.isFactored ? lineTable(scope, element.line, this.places) : undefined,
      weight: scope.copyF64(evened(weights, 0)),
      massPoints: pointsRecord(scope, element.massPoints, this.stride),
      corners: pointsRecord(scope, corners, this.roots.cornerWidth),
      volume,
    });
  }

  private traceTable(cell: ReferenceCell, face: number, orientation: number, part: number): KernelRecord<"TraceTable"> {
    const points = evened(this.faceRule.points).map((point) => cell.facePoint(face, point, orientation, part));
    const share = cell.faceCell.volume / (part === WHOLE ? 1 : this.roots.topology.subfaces);
    const normal = this.scope.copyF64(cell.faceNormal(face).map((entry) => share * entry));
    const [{ scope }, element] = [this, Element.of(cell, this.degree)];
    const frame = element.isFactored ? frameOf(cell, face, orientation, part) : undefined;
    return scope.record("TraceTable", {
      ...this.tabulate(element, points, 1),
      lines: frame && faceLines(scope, element.line, frame, this.places),
      face,
      part,
      normal,
    });
  }
}

/** Padded to `count` with the first. */
export function pointsRecord(
  scope: Scope,
  points: readonly Coordinates[],
  count = points.length,
): KernelRecord<"Points"> {
  const [xi, eta, zeta] = points[0].map((_, axis) =>
    scope.copyF64(blockOf(count, 1, (q) => (points[q] ?? points[0])[axis])),
  );
  return scope.record("Points", { count, xi, eta, zeta });
}
