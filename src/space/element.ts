import { inverse } from "ml-matrix";
import { even } from "../linear/vectors.js";
import type { CellMap } from "../mesh/cell-map.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { areSame } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { SHAPES } from "../mesh/shapes.js";
import { BASES, type Jet, lagrangeNodes } from "./basis.js";
import { lobattoPoints } from "./quadrature.js";

/** A column-major block from its entries. */
export function blockOf(
  height: number,
  width: number,
  entry: (row: number, column: number) => number | undefined,
): Float64Array {
  return Float64Array.from({ length: height * width }, (_, k) => entry(k % height, Math.floor(k / height)) ?? 0);
}

/** What is known of the polynomials of one degree on one shape, apart from any quadrature. Blocks are size × size. */
export class Element {
  private static readonly known = new Map<number, Element>();
  readonly size: number;
  readonly nodes: readonly Coordinates[];
  /** For each face, the nodes on it, in the order of the Lobatto points along it. */
  readonly faceNodes: readonly (readonly number[])[];
  readonly massPoints: readonly Coordinates[];
  /** The coefficients of the constant 1. */
  readonly one: Float64Array;
  /** From a cell's coefficients to those of each child. */
  readonly toChild: readonly Float64Array[];
  /** From coefficients to values at the nodes, and back. */
  readonly toNodes: Float64Array;
  readonly fromNodes: Float64Array;

  static of(shape: number, degree: number): Element {
    const key = SHAPES.length * degree + shape;
    const element = Element.known.get(key) ?? new Element(shape, degree);
    Element.known.set(key, element);
    return element;
  }

  private constructor(
    readonly shape: number,
    readonly degree: number,
  ) {
    const size = BASES[shape].size(degree);
    const { points, weights } = BASES[shape].rule(2 * degree);
    const own = points.map((point) => this.values(point));
    const integral = (term: (q: number) => number): number => weights.reduce((sum, w, q) => sum + w * term(q), 0);
    this.size = size;
    this.nodes = lagrangeNodes(shape, degree);
    this.faceNodes = SHAPES[shape].faceMaps.map((map) =>
      lobattoPoints(degree + 1).map((s) => this.nodes.findIndex((node) => areSame(node, map.apply([s])))),
    );
    this.massPoints = BASES[shape].massPoints(degree);
    this.one = blockOf(size, 1, (i) => integral((q) => own[q][i]));
    this.toChild = SHAPES[shape].childMaps.map((map) => {
      const parent = points.map((point) => this.values(map.apply(point)));
      return blockOf(size, size, (i, j) => integral((q) => own[q][i] * parent[q][j]));
    });
    const atNodes = this.nodes.map((node) => this.values(node));
    const inverted = inverse(atNodes);
    this.toNodes = blockOf(size, size, (i, j) => atNodes[i][j]);
    this.fromNodes = blockOf(size, size, (i, j) => inverted.get(i, j));
  }

  jets(point: Coordinates): Jet[] {
    return BASES[this.shape].jets(this.degree, point);
  }

  /** Entry i of the mass matrix of a cell, where that is diagonal. */
  mass(map: CellMap, i: number): number {
    return map.density(this.massPoints[i]);
  }

  values(point: Coordinates): number[] {
    return this.jets(point).map((jet) => jet[0]);
  }
}

/** Whether a shape's basis is orthogonal under a map. That of a quad stays so while the density is linear in each direction. */
export const isOrthogonalOn = (shape: number, map: CellMap): boolean =>
  !map.isWeighted || (map.isAffine && !SHAPES[shape].isSimplex);

const shapeLists = new WeakMap<RootMesh, number[]>();

export function shapesOf(roots: RootMesh): number[] {
  const shapes = shapeLists.get(roots) ?? [...SHAPES.keys()].filter((shape) => roots.shape.includes(shape));
  shapeLists.set(roots, shapes);
  return shapes;
}

/** The most basis functions on any cell of a forest. */
export function largestSize(roots: RootMesh, degree: number): number {
  return Math.max(...shapesOf(roots).map((shape) => BASES[shape].size(degree)));
}

/** Doubles per cell in a vector: the same for all shapes, and even for SIMD. The spare ones are zero. */
export function strideOf(roots: RootMesh, degree: number): number {
  return even(largestSize(roots, degree));
}
