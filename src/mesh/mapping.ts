// The maps of the cells of a forest.

import { memo } from "../base/memo.js";
import type { Bend } from "./bend.js";
import { affineTerm, CellMap, childMapsOf, compose, termsOf } from "./cell-map.js";
import type { Leaves } from "./leaves.js";
import type { ReferenceCell } from "./reference-cell.js";
import { NONE, type Tree } from "./tree.js";

/** Makes `map` that of a node. */
export function setToNode(map: CellMap, tree: Tree, node: number): CellMap {
  const parent = tree.parent[node];
  if (parent === NONE) return map.setRoot(tree.roots, node);
  const children = childMapsOf(tree.topology.shapes[tree.shape[node]]);
  return map.compose(setToNode(map, tree, parent), children[tree.childIndex(node)]);
}

const childTermsOf = memo((shape: ReferenceCell) => {
  const { count } = termsOf(shape.dimension);
  const terms = new Float64Array(count * shape.children.length);
  for (const [k, map] of childMapsOf(shape).entries()) map.copyTo(terms, count * k);
  return terms;
});

/** The maps of a list of cells, in one array that may lie in the kernels' heap. */
export class Mapping {
  readonly terms: Float64Array;
  /** Of the curved cells. */
  private readonly bends = new Map<number, Bend>();
  private readonly tables = new Map<Bend, number>();
  private readonly layout: ReturnType<typeof termsOf>;

  /** `allocate` is given for the kernels. */
  constructor(
    private readonly dimension: number,
    count: number,
    private readonly allocate?: (length: number) => Float64Array,
  ) {
    this.layout = termsOf(dimension);
    const length = this.layout.count * count;
    this.terms = allocate ? allocate(length) : new Float64Array(length);
  }

  /** Each map is its root's after an exact map of reference cells, so that rounding does not add up with the levels. */
  static ofMesh(
    { tree, roots, cellOf, cellCount, maxLevel }: Leaves,
    allocate?: (length: number) => Float64Array,
  ): Mapping {
    const { firstChild, topology } = tree;
    const { dimension: d, children } = topology;
    const mapping = new Mapping(d, cellCount, allocate);
    const [{ terms }, { count, place, turn }] = [mapping, termsOf(d)];
    const rootTerms = new Float64Array(count);
    const ofRoot = new CellMap(d, rootTerms);
    let isWeighted = false;
    /** One map into the root for each level. */
    const inRoot = new Float64Array(count * (maxLevel + 1));
    CellMap.identity(d).copyTo(inRoot, 0);
    const write = (cell: number, at: number): void => {
      compose(d, terms, count * cell, rootTerms, 0, inRoot, at);
      terms[count * cell + turn] = rootTerms[turn];
      mapping.setBend(cell, ofRoot.bend);
      for (let k = 0; isWeighted && k <= d; k++)
        for (let axis = 0; axis < d; axis++)
          terms[count * cell + place + d * k + axis] = inRoot[at + affineTerm(d, k) + axis];
    };
    const visit = (first: number, at: number, childTerms: Float64Array): void => {
      for (let k = 0; k < children; k++) {
        compose(d, inRoot, at + count, inRoot, at, childTerms, count * k);
        if (firstChild[first + k] === NONE) write(cellOf[first + k], at + count);
        else visit(firstChild[first + k], at + count, childTerms);
      }
    };
    for (let root = 0; root < roots.count; root++) {
      ({ isWeighted } = ofRoot.setRoot(roots, root));
      if (firstChild[root] === NONE) write(cellOf[root], 0);
      else visit(firstChild[root], 0, childTermsOf(roots.referenceCell(root)));
    }
    return mapping;
  }

  of(cell: number): CellMap {
    const bend = this.bends.size > 0 ? this.bends.get(cell) : undefined;
    return new CellMap(this.dimension, this.terms, this.layout.count * cell, bend);
  }

  set(cell: number, map: CellMap): void {
    this.setBend(cell, map.copyTo(this.terms, this.layout.count * cell));
  }

  private setBend(cell: number, bend: Bend | undefined): void {
    this.terms[this.layout.count * cell + this.layout.table] = bend ? this.tableOf(bend) : 0;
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
