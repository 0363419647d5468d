import { inverse } from "ml-matrix";
import { memo } from "../base/memo.js";
import { once } from "../base/once.js";
import { rowsOf, transposed } from "../linear/kronecker.js";
import { ProductMap } from "../linear/product-map.js";
import { even } from "../linear/vectors.js";
import type { CellMap } from "../mesh/cell-map.js";
import { areSame, type Coordinates, type ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { SEGMENT_CELL } from "../mesh/shapes.js";
import { CUBE, SIMPLEX } from "../mesh/topology.js";
import { type Basis, basisOf, type Jet, lagrangeNodes } from "./basis.js";
import { grid } from "./quadrature.js";

/** From this degree on, sum factorisation beats dense tables on a quad. On a hexahedron it always does. */
const LEAST_FACTORED_DEGREE = 4;

/** A column-major block from its entries. */
export function blockOf(
  height: number,
  width: number,
  entry: (row: number, column: number) => number | undefined,
): Float64Array {
  const block = new Float64Array(height * width);
  for (let column = 0, k = 0; column < width; column++)
    for (let row = 0; row < height; row++) block[k++] = entry(row, column) ?? 0;
  return block;
}

/** What is known of the polynomials of one degree on one shape, apart from any quadrature. Blocks are size × size. */
export class Element {
  private static readonly known = memo((_: ReferenceCell): Element[] => []);
  /** The index of its cell among the shapes. */
  readonly shape: number;
  readonly basis: Basis;
  readonly size: number;
  /** Whether its sums are taken one axis at a time, with the tables of its `line`. */
  readonly isFactored: boolean;
  readonly nodes: readonly Coordinates[];
  /** For each face, the nodes on it, in the order of the face cell's own. */
  readonly faceNodes: readonly (readonly number[])[];
  readonly massPoints: readonly Coordinates[];
  /** The coefficients of the constant 1. */
  readonly one: Float64Array;
  private readonly childBlocks = once(() =>
    this.cell.childMaps.map((map) => this.project((point) => this.values(map.apply(point)))),
  );
  /** For each child, the map from a cell's coefficients to the child's, and its transpose. */
  readonly children = once(() =>
    this.cell.childMaps.map(({ origin }, k) => {
      const factors = (this.isFactored ? origin.map((x) => this.line.toChild[2 * x]) : [this.toChild[k]]).map(rowsOf);
      return { spread: new ProductMap(factors), gather: new ProductMap(factors.map(transposed)) };
    }),
  );
  private readonly nodalBlocks = once(() => {
    const atNodes = this.nodes.map((node) => this.values(node));
    const to = blockOf(this.size, this.size, (i, j) => atNodes[i][j]);
    if (this.isFactored) {
      const [from, inverted] = [
        new Float64Array(to.length),
        new ProductMap(this.cell.centre.map(() => rowsOf(this.line.fromNodes))),
      ];
      for (const [k, node] of this.gridOrder.entries())
        from.set(inverted.apply(blockOf(this.size, 1, (i) => Number(i === k))), node * this.size);
      return { to, from };
    }
    const inverted = inverse(atNodes);
    return {
      to,
      from: blockOf(this.size, this.size, (i, j) => inverted.get(i, j)),
    };
  });
  private readonly rule = once(() => {
    const { points, weights } = this.basis.rule(2 * this.degree);
    return { points, tests: points.map((point, q) => this.values(point).map((value) => weights[q] * value)) };
  });

  static of(cell: ReferenceCell, degree: number): Element {
    Element.known(cell)[degree] ??= new Element(cell, degree);
    return Element.known(cell)[degree];
  }

  private constructor(
    readonly cell: ReferenceCell,
    readonly degree: number,
  ) {
    this.shape = cell.isSimplex ? SIMPLEX : CUBE;
    this.basis = basisOf(cell);
    this.size = this.basis.size(degree);
    this.isFactored = !cell.isSimplex && (cell.dimension === 3 || degree >= LEAST_FACTORED_DEGREE);
    this.nodes = lagrangeNodes(cell, degree);
    this.faceNodes = cell.faceMaps.map((map) =>
      lagrangeNodes(cell.faceCell, degree)
        .map((point) => map.apply(point))
        .map((point) => this.nodes.findIndex((node) => areSame(node, point))),
    );
    this.massPoints = this.basis.massPoints(degree);
    this.one = this.isFactored
      ? Float64Array.from(grid(cell.centre.map(() => [...this.line.one])), (own) => own.reduce((a, b) => a * b))
      : this.project(() => [1]);
  }

  /** That of the segment. A cube's basis is the product of one along each axis, the first running fastest. */
  get line(): Element {
    return Element.of(SEGMENT_CELL, this.degree);
  }

  /** The node at each place of a cube's grid of nodes. */
  get gridOrder(): number[] {
    const places = grid(this.cell.centre.map(() => this.line.nodes.flat()));
    return places.map((place) => this.nodes.findIndex((node) => areSame(node, place)));
  }

  /** From a cell's coefficients to those of each child, as blocks. */
  get toChild(): readonly Float64Array[] {
    return this.childBlocks();
  }

  /** From coefficients to values at the nodes, and back. */
  get toNodes(): Float64Array {
    return this.nodalBlocks().to;
  }

  get fromNodes(): Float64Array {
    return this.nodalBlocks().from;
  }

  jets(point: Coordinates, order?: 0 | 1 | 2): Jet[] {
    return this.basis.jets(this.degree, point, order);
  }

  /** Entry i of the mass matrix of a cell, where that is diagonal. */
  mass(map: CellMap, i: number): number {
    return map.density(this.massPoints[i]);
  }

  values(point: Coordinates): number[] {
    return this.jets(point, 0).map((jet) => jet[0]);
  }

  /** Those of the Lagrange basis of the nodes. */
  nodalValues(point: Coordinates): number[] {
    const [values, { fromNodes, size }] = [this.values(point), this];
    return values.map((_, node) => values.reduce((sum, value, i) => sum + value * fromNodes[node * size + i], 0));
  }

  /** One column of coefficients for each of some polynomials of the space. */
  private project(values: (point: Coordinates) => readonly number[]): Float64Array {
    const [{ points, tests }, { size }] = [this.rule(), this];
    const given = points.map(values);
    const block = new Float64Array(size * given[0].length);
    for (const [q, row] of given.entries()) {
      // On a cube all but one vanish at each point.
      for (let i = 0; i < size; i++)
        for (let j = 0; Math.abs(tests[q][i]) > 1e-14 && j < row.length; j++)
          block[j * size + i] += tests[q][i] * row[j];
    }
    return block;
  }
}

/** Whether a shape's basis is orthogonal under a map. That of a cube stays so while the density is linear in each direction. */
export const isOrthogonalOn = (shape: number, map: CellMap): boolean =>
  !map.isWeighted || (map.isAffine && shape === CUBE);

const shapeLists = new WeakMap<RootMesh, number[]>();

export function shapesOf(roots: RootMesh): number[] {
  const shapes = shapeLists.get(roots) ?? [SIMPLEX, CUBE].filter((shape) => roots.shape.includes(shape));
  shapeLists.set(roots, shapes);
  return shapes;
}

/** The most basis functions on any cell of a forest. */
export function largestSize(roots: RootMesh, degree: number): number {
  return Math.max(...shapesOf(roots).map((shape) => basisOf(roots.topology.shapes[shape]).size(degree)));
}

/** Doubles per cell in a vector: the same for all shapes, and even for SIMD. The spare ones are zero. */
export function strideOf(roots: RootMesh, degree: number): number {
  return even(largestSize(roots, degree));
}
