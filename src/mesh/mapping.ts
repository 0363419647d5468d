// From reference coordinates to the domain. Only this file and src/kernels/space/mapping.ts know what a map is made of.

import type { Leaves } from "./leaves.js";
import type { AffineMap, Coordinates } from "./reference-cell.js";
import type { Roots } from "./roots.js";
import { CHILDREN, DIMENSION, QUAD, SHAPES } from "./shapes.js";
import { sideOf } from "./sides.js";
import type { Tree } from "./tree.js";
import { NONE } from "./tree.js";

/** x = o + aξ + bη + cξη, as ox, oy, ax, ay, bx, by, cx, cy. */
const TERMS = 8;
/** A twist c below this share of a root's size is rounding, and the root is a parallelogram. */
const TWIST_NOISE = 1e-13;

/** Each map is an array and a place in it. Sizes are scaled and never subtracted, so a deep cell keeps its digits. */
function compose(
  out: Float64Array,
  to: number,
  outer: Float64Array,
  at: number,
  inner: Float64Array,
  from: number,
): void {
  const xi = inner[from];
  const eta = inner[from + 1];
  const xiOfXi = inner[from + 2];
  const etaOfXi = inner[from + 3];
  const xiOfEta = inner[from + 4];
  const etaOfEta = inner[from + 5];
  for (let axis = 0; axis < 2; axis++) {
    const a = outer[at + 2 + axis];
    const c = outer[at + 6 + axis];
    const alongXi = a + c * eta;
    const alongEta = outer[at + 4 + axis] + c * xi;
    out[to + axis] = outer[at + axis] + (a * xi + alongEta * eta);
    out[to + 2 + axis] = alongXi * xiOfXi + alongEta * etaOfXi;
    out[to + 4 + axis] = alongXi * xiOfEta + alongEta * etaOfEta;
    out[to + 6 + axis] = c * xiOfXi * etaOfEta;
  }
}

/** The map of one cell. It is a view, of terms of its own or of a `Mapping`. */
export class CellMap {
  constructor(
    private readonly terms: Float64Array = new Float64Array(TERMS),
    private readonly at = 0,
  ) {}

  /** One column gives the map of a segment. */
  static ofAffine({ origin, columns }: Pick<AffineMap, "origin" | "columns">): CellMap {
    const map = new CellMap();
    for (const [k, vector] of [origin, ...columns].entries()) map.terms.set(vector, DIMENSION * k);
    return map;
  }

  setRoot({ vertices, corners, shape }: Roots, root: number): this {
    const { terms, at } = this;
    const quad = shape[root] === QUAD;
    for (let axis = 0; axis < 2; axis++) {
      const origin = vertices[2 * corners[sideOf(root, 0)] + axis];
      const a = vertices[2 * corners[sideOf(root, 1)] + axis] - origin;
      const b = vertices[2 * corners[sideOf(root, quad ? 3 : 2)] + axis] - origin;
      const c = quad ? vertices[2 * corners[sideOf(root, 2)] + axis] - origin - a - b : 0;
      terms[at + axis] = origin;
      terms[at + 2 + axis] = a;
      terms[at + 4 + axis] = b;
      terms[at + 6 + axis] = Math.abs(c) > TWIST_NOISE * (Math.abs(a) + Math.abs(b)) ? c : 0;
    }
    return this;
  }

  /** Becomes `outer` after `inner`, which maps a descendant into it. */
  compose(outer: CellMap, inner: CellMap): this {
    compose(this.terms, this.at, outer.terms, outer.at, inner.terms, inner.at);
    return this;
  }

  setNode(tree: Tree, node: number): this {
    const parent = tree.parent[node];
    if (parent === NONE) return this.setRoot(tree.roots, node);
    return this.compose(this.setNode(tree, parent), CHILD_MAPS[tree.shape[node]][tree.childIndex(node)]);
  }

  copy(other: CellMap): void {
    for (let k = 0; k < TERMS; k++) this.terms[this.at + k] = other.terms[other.at + k];
  }

  get isAffine(): boolean {
    return this.twist(0) === 0 && this.twist(1) === 0;
  }

  coordinate(axis: number, point: Coordinates): number {
    const { terms, at } = this;
    return terms[at + axis] + (terms[at + 2 + axis] * point[0] + this.derivative(axis, 1, point) * point[1]);
  }

  point(point: Coordinates): [number, number] {
    return [this.coordinate(0, point), this.coordinate(1, point)];
  }

  /** An entry of the Jacobian: the derivative of one coordinate along one reference direction. */
  derivative(axis: number, along: number, point: Coordinates): number {
    return this.terms[this.at + 2 + 2 * along + axis] + this.twist(axis) * point[1 - along];
  }

  /** The mixed derivative of a coordinate, which is its only second one. */
  twist(axis: number): number {
    return this.terms[this.at + 6 + axis];
  }

  /** It is linear in ξ and η. */
  determinant(point: Coordinates): number {
    return (
      this.derivative(0, 0, point) * this.derivative(1, 1, point) -
      this.derivative(1, 0, point) * this.derivative(0, 1, point)
    );
  }

  /** The gradient of a function with these derivatives along the reference directions. */
  gradient(point: Coordinates, alongXi: number, alongEta: number): [number, number] {
    const determinant = this.determinant(point);
    return [
      (this.derivative(1, 1, point) * alongXi - this.derivative(1, 0, point) * alongEta) / determinant,
      (this.derivative(0, 0, point) * alongEta - this.derivative(0, 1, point) * alongXi) / determinant,
    ];
  }
}

/** For each shape, the maps of its children into it. */
export const CHILD_MAPS = SHAPES.map(({ childMaps }) => childMaps.map(CellMap.ofAffine));
const CHILD_TERMS = SHAPES.map(({ childMaps }) =>
  Float64Array.from(childMaps.flatMap(({ origin, columns }) => [...origin, ...columns.flat(), 0, 0])),
);
const IDENTITY = [0, 0, 1, 0, 0, 1];

/** The maps of a list of cells, in one array that may lie in the kernels' heap. */
export class Mapping {
  readonly terms: Float64Array;

  constructor(count: number, allocate = (length: number): Float64Array => new Float64Array(length)) {
    this.terms = allocate(TERMS * count);
  }

  /** Each map is its root's after an exact map of reference cells, so that rounding does not add up with the levels. */
  static ofMesh(
    { tree, roots, cellOf, cellCount, maxLevel }: Leaves,
    allocate?: (length: number) => Float64Array,
  ): Mapping {
    const mapping = new Mapping(cellCount, allocate);
    const { terms } = mapping;
    const { firstChild } = tree;
    const rootTerms = new Float64Array(TERMS);
    const ofRoot = new CellMap(rootTerms);
    /** One map into the root for each level. */
    const inRoot = new Float64Array(TERMS * (maxLevel + 1));
    inRoot.set(IDENTITY);
    const visit = (first: number, at: number, children: Float64Array): void => {
      for (let k = 0; k < CHILDREN; k++) {
        compose(inRoot, at + TERMS, inRoot, at, children, TERMS * k);
        if (firstChild[first + k] === NONE) compose(terms, TERMS * cellOf[first + k], rootTerms, 0, inRoot, at + TERMS);
        else visit(firstChild[first + k], at + TERMS, children);
      }
    };
    for (let root = 0; root < roots.count; root++) {
      ofRoot.setRoot(roots, root);
      if (firstChild[root] === NONE) compose(terms, TERMS * cellOf[root], rootTerms, 0, inRoot, 0);
      else visit(firstChild[root], 0, CHILD_TERMS[roots.shape[root]]);
    }
    return mapping;
  }

  of(cell: number): CellMap {
    return new CellMap(this.terms, TERMS * cell);
  }
}
