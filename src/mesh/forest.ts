import { InputError, requireWhole } from "../base/errors.js";
import { type Faces, listFaces } from "./faces.js";
import { growFromMarks, growFromRule, type SplitRule, splitFlags } from "./growth.js";
import { forEachOverlap } from "./leaves.js";
import { Mapping } from "./mapping.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";
import type { Topology } from "./topology.js";
import { NONE, type Tree } from "./tree.js";

/** A new mesh and how the old one maps to it. */
export interface ForestChange<M = Forest> {
  /** The old mesh itself if nothing changed. */
  readonly mesh: M;
  /** Old cell i overlaps the `count[i]` new cells from `first[i]` on. Merged cells share their one new cell. */
  readonly first: Int32Array;
  readonly count: Int32Array;
  /** The number of splits that were made, and undone. */
  readonly refined: number;
  readonly coarsened: number;
}

/** A cell and reference coordinates in it. */
export interface CellPoint {
  readonly cell: number;
  readonly point: Coordinates;
}

/**
 * The leaves of a 1-irregular forest in any dimension, numbered depth first. A mesh never changes: adapting returns another one,
 * and the old one stays valid.
 */
export abstract class Forest {
  readonly roots: RootMesh;
  readonly cellCount: number;
  readonly maxLevel: number;
  /** For each cell, the root it descends from and the number of splits between them. */
  readonly root: Int32Array;
  readonly level: Uint8Array;
  /** @internal Index into `topology.shapes`. */
  readonly shape: Uint8Array;
  /** @internal */
  readonly topology: Topology;
  /** @internal */
  readonly tree: Tree;
  /** @internal */
  readonly nodeOf: Int32Array;
  /** @internal NONE for a node that is split. */
  readonly cellOf: Int32Array;
  private faceList: Faces | undefined;
  private maps: Mapping | undefined;

  /** @internal */
  constructor(tree: Tree) {
    const count = tree.leafCount;
    const { firstChild, roots, topology } = tree;
    const [root, nodeOf, cellOf] = [new Int32Array(count), new Int32Array(count), new Int32Array(tree.count)];
    const [level, shape] = [new Uint8Array(count), new Uint8Array(count)];
    let cell = 0;
    let maxLevel = 0;
    const visit = (first: number, end: number, depth: number, top: number): void => {
      if (depth > maxLevel) maxLevel = depth;
      for (let node = first; node < end; node++) {
        if (firstChild[node] !== NONE) {
          cellOf[node] = NONE;
          visit(firstChild[node], firstChild[node] + topology.children, depth + 1, depth === 0 ? node : top);
          continue;
        }
        root[cell] = depth === 0 ? node : top;
        level[cell] = depth;
        shape[cell] = tree.shape[node];
        nodeOf[cell] = node;
        cellOf[node] = cell++;
      }
    };
    visit(0, roots.count, 0, 0);
    this.roots = roots;
    this.cellCount = count;
    this.maxLevel = maxLevel;
    this.root = root;
    this.level = level;
    this.shape = shape;
    this.topology = topology;
    this.tree = tree;
    this.nodeOf = nodeOf;
    this.cellOf = cellOf;
  }

  get dimension(): 2 | 3 {
    return this.topology.dimension;
  }

  /** @internal Another mesh of the same class. */
  withTree(tree: Tree): this {
    return new (this.constructor as new (tree: Tree) => this)(tree);
  }

  /**
   * Coarsens, then refines. A mark is a number of levels: 1 splits the cell, −1 offers it for merging, 0 keeps it.
   * A family merges if all of it is offered and the mesh stays 1-irregular; neighbours are split where they must be.
   */
  adapt(marks: ArrayLike<number>): ForestChange<this> {
    if (marks.length !== this.cellCount) {
      throw new InputError(`expected ${this.cellCount} marks, one per cell, and found ${marks.length}`);
    }
    return describeChange(this, this.withTree(growFromMarks(this, marks)));
  }

  /** Coarsens and refines to the coarsest 1-irregular mesh that splits every cell the rule asks for, from the roots down. */
  adaptTo(shouldSplit: SplitRule): ForestChange<this> {
    const expectedNodes = this.tree.count + (this.tree.count >> 3);
    return describeChange(this, this.withTree(growFromRule(this.roots, shouldSplit, expectedNodes)));
  }

  get faces(): Faces {
    this.faceList ??= listFaces(this);
    return this.faceList;
  }

  /** @internal */
  get mapping(): Mapping {
    this.maps ??= Mapping.ofMesh(this);
    return this.maps;
  }

  /** @internal */
  requireCell(cell: number): void {
    requireWhole(cell, "cell", 0, this.cellCount - 1);
  }

  /** @internal */
  referenceCell(cell: number): ReferenceCell {
    return this.topology.shapes[this.shape[cell]];
  }

  /** @internal The point of a cell with these reference coordinates. */
  place(cell: number, point: Coordinates): number[] {
    this.requireCell(cell);
    return this.mapping.of(cell).point(point);
  }

  /** @internal */
  cornerPlaces(cell: number): number[][] {
    this.requireCell(cell);
    return this.referenceCell(cell).corners.map((corner) => this.place(cell, corner));
  }

  /** @internal A cell's area, or its volume. */
  content(cell: number): number {
    this.requireCell(cell);
    return this.mapping.of(cell).volume(this.referenceCell(cell));
  }

  /** @internal The cell that holds a place, or undefined outside the domain. */
  find(place: Coordinates): CellPoint | undefined {
    const found = this.roots.find(place);
    if (!found) return undefined;
    const { firstChild } = this.tree;
    const shape = this.roots.referenceCell(found.root);
    let { root: node, point } = found;
    while (firstChild[node] !== NONE) {
      const k = shape.childAt(point);
      point = shape.inverseChildMaps[k].apply(point);
      node = firstChild[node] + k;
    }
    return { cell: this.cellOf[node], point };
  }

  /** 1 for each split cell and 0 for each leaf, depth first: with the roots, enough to store the mesh. */
  splitFlags(): Uint8Array {
    return splitFlags(this.tree);
  }
}

function describeChange<M extends Forest>(old: M, mesh: M): ForestChange<M> {
  const first = new Int32Array(old.cellCount);
  const count = new Int32Array(old.cellCount);
  let gained = 0;
  forEachOverlap(old, mesh, (oldBegin, oldEnd, begin, end) => {
    gained += end - begin - 1;
    for (let oldCell = oldBegin; oldCell < oldEnd; oldCell++) {
      first[oldCell] = begin;
      count[oldCell] = end - begin;
    }
  });
  const lost = old.cellCount + gained - mesh.cellCount;
  const [refined, coarsened] = [gained, lost].map((cells) => cells / (mesh.topology.children - 1));
  return { mesh: gained + lost === 0 ? old : mesh, first, count, refined, coarsened };
}
