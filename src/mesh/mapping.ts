// The maps of the cells of a forest.

import type { Bend } from "./bend.js";
import { CellMap, CHILD_MAPS, compose, IDENTITY, PLACE, STRAIGHT, TABLE, TERMS, TURN } from "./cell-map.js";
import type { Leaves } from "./leaves.js";
import { CHILDREN, SHAPES } from "./shapes.js";
import { NONE, type Tree } from "./tree.js";

/** Makes `map` that of a node. */
export function setToNode(map: CellMap, tree: Tree, node: number): CellMap {
  const parent = tree.parent[node];
  if (parent === NONE) return map.setRoot(tree.roots, node);
  return map.compose(setToNode(map, tree, parent), CHILD_MAPS[tree.shape[node]][tree.childIndex(node)]);
}

const CHILD_TERMS = SHAPES.map(({ childMaps }) =>
  Float64Array.from(childMaps.flatMap(({ origin, columns }) => [...origin, ...columns.flat(), 0, 0])),
);

/** The maps of a list of cells, in one array that may lie in the kernels' heap. */
export class Mapping {
  readonly terms: Float64Array;
  /** Of the curved cells. */
  private readonly bends = new Map<number, Bend>();
  private readonly tables = new Map<Bend, number>();

  /** `allocate` is given for the kernels. */
  constructor(
    count: number,
    private readonly allocate?: (length: number) => Float64Array,
  ) {
    this.terms = allocate ? allocate(TERMS * count) : new Float64Array(TERMS * count);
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
    const inRoot = new Float64Array(STRAIGHT * (maxLevel + 1));
    inRoot.set(IDENTITY);
    const write = (cell: number, at: number): void => {
      compose(terms, TERMS * cell, rootTerms, 0, inRoot, at);
      terms[TERMS * cell + TURN] = rootTerms[TURN];
      mapping.setBend(cell, ofRoot.bend);
      if (ofRoot.isWeighted) terms.set(inRoot.subarray(at, at + IDENTITY.length), TERMS * cell + PLACE);
    };
    const visit = (first: number, at: number, children: Float64Array): void => {
      for (let k = 0; k < CHILDREN; k++) {
        compose(inRoot, at + STRAIGHT, inRoot, at, children, STRAIGHT * k);
        if (firstChild[first + k] === NONE) write(cellOf[first + k], at + STRAIGHT);
        else visit(firstChild[first + k], at + STRAIGHT, children);
      }
    };
    for (let root = 0; root < roots.count; root++) {
      ofRoot.setRoot(roots, root);
      if (firstChild[root] === NONE) write(cellOf[root], 0);
      else visit(firstChild[root], 0, CHILD_TERMS[roots.shape[root]]);
    }
    return mapping;
  }

  of(cell: number): CellMap {
    return new CellMap(this.terms, TERMS * cell, this.bends.size > 0 ? this.bends.get(cell) : undefined);
  }

  set(cell: number, map: CellMap): void {
    this.setBend(cell, map.copyTo(this.terms, TERMS * cell));
  }

  private setBend(cell: number, bend: Bend | undefined): void {
    this.terms[TERMS * cell + TABLE] = bend ? this.tableOf(bend) : 0;
    if (bend) this.bends.set(cell, bend);
  }

  private tableOf(bend: Bend): number {
    if (this.allocate && !this.tables.has(bend)) {
      const table = this.allocate(bend.table.length);
      table.set(bend.table);
      this.tables.set(bend, table.byteOffset);
    }
    return this.tables.get(bend) ?? 0;
  }
}
