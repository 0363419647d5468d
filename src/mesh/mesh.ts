import { InputError, requireWhole } from "../base/errors.js";
import { type Faces, listFaces } from "./faces.js";
import { growFromFlags, growFromMarks, growFromRule, type SplitRule, splitFlags } from "./growth.js";
import { forEachOverlap } from "./leaves.js";
import { Mapping } from "./mapping.js";
import type { Roots } from "./roots.js";
import { CHILDREN, SHAPES } from "./shapes.js";
import { MAX_LEVEL, NONE, Tree } from "./tree.js";

/** A new mesh and how the old one maps to it. */
export interface MeshChange {
  /** The old mesh itself if nothing changed. */
  readonly mesh: Mesh;
  /** Old cell i overlaps the `count[i]` new cells from `first[i]` on. Merged cells share their one new cell. */
  readonly first: Int32Array;
  readonly count: Int32Array;
  /** The number of splits that were made, and undone. */
  readonly refined: number;
  readonly coarsened: number;
}

/** A cell and reference coordinates in it. */
export interface Location {
  readonly cell: number;
  readonly xi: number;
  readonly eta: number;
}

/**
 * The leaves of a 1-irregular forest, numbered depth first. A mesh never changes: adapting returns another one,
 * and the old one stays valid.
 */
export class Mesh {
  readonly roots: Roots;
  readonly cellCount: number;
  readonly maxLevel: number;
  /** For each cell, the root it descends from and the number of splits between them. */
  readonly root: Int32Array;
  readonly level: Uint8Array;
  /** @internal Index into `SHAPES`. */
  readonly shape: Uint8Array;
  /** @internal */
  readonly tree: Tree;
  /** @internal */
  readonly nodeOf: Int32Array;
  /** @internal NONE for a node that is split. */
  readonly cellOf: Int32Array;
  private faceList: Faces | undefined;
  private maps: Mapping | undefined;

  private constructor(tree: Tree) {
    const count = tree.leafCount;
    const { firstChild, roots } = tree;
    const [root, nodeOf, cellOf] = [new Int32Array(count), new Int32Array(count), new Int32Array(tree.count)];
    const [level, shape] = [new Uint8Array(count), new Uint8Array(count)];
    let cell = 0;
    let maxLevel = 0;
    const visit = (first: number, end: number, depth: number, top: number): void => {
      if (depth > maxLevel) maxLevel = depth;
      for (let node = first; node < end; node++) {
        if (firstChild[node] !== NONE) {
          cellOf[node] = NONE;
          visit(firstChild[node], firstChild[node] + CHILDREN, depth + 1, depth === 0 ? node : top);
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
    this.tree = tree;
    this.nodeOf = nodeOf;
    this.cellOf = cellOf;
  }

  /** The roots themselves, each split `level` times. */
  static uniform(roots: Roots, level = 0): Mesh {
    requireWhole(level, "level", 0, MAX_LEVEL);
    return new Mesh(level === 0 ? new Tree(roots) : growFromRule(roots, (cell) => cell.level < level, 0));
  }

  /** The mesh that `splitFlags` described. */
  static fromSplitFlags(roots: Roots, flags: ArrayLike<number>): Mesh {
    return new Mesh(growFromFlags(roots, flags));
  }

  /** @internal */
  static fromTree(tree: Tree): Mesh {
    return new Mesh(tree);
  }

  /**
   * Coarsens, then refines. A mark is a number of levels: 1 splits the cell, −1 offers it for merging, 0 keeps it.
   * A family merges if all of it is offered and the mesh stays 1-irregular; neighbours are split where they must be.
   */
  adapt(marks: ArrayLike<number>): MeshChange {
    if (marks.length !== this.cellCount) {
      throw new InputError(`expected ${this.cellCount} marks, one per cell, and found ${marks.length}`);
    }
    return describeChange(this, new Mesh(growFromMarks(this, marks)));
  }

  /** Coarsens and refines to the coarsest 1-irregular mesh that splits every cell the rule asks for, from the roots down. */
  adaptTo(shouldSplit: SplitRule): MeshChange {
    const expectedNodes = this.tree.count + (this.tree.count >> 3);
    return describeChange(this, new Mesh(growFromRule(this.roots, shouldSplit, expectedNodes)));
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

  /** The point of a cell with these reference coordinates. */
  point(cell: number, xi: number, eta: number): [number, number] {
    this.requireCell(cell);
    return this.mapping.of(cell).point([xi, eta]);
  }

  /** Counter-clockwise; edge e runs from corner e to the next. */
  corners(cell: number): [number, number][] {
    this.requireCell(cell);
    return SHAPES[this.shape[cell]].corners.map(([xi, eta]) => this.point(cell, xi, eta));
  }

  area(cell: number): number {
    this.requireCell(cell);
    const [{ centre, volume, isSimplex }, map] = [SHAPES[this.shape[cell]], this.mapping.of(cell)];
    return map.bend ? map.polynomials().determinant.integral(isSimplex) : map.determinant(centre) * volume;
  }

  /** The cell that holds a point, or undefined outside the domain. */
  locate(x: number, y: number): Location | undefined {
    const found = this.roots.locate(x, y);
    if (!found) return undefined;
    const { firstChild } = this.tree;
    const shape = SHAPES[this.roots.shape[found.root]];
    let [node, point] = [found.root, [found.xi, found.eta]];
    while (firstChild[node] !== NONE) {
      const k = shape.childAt(point);
      point = shape.inverseChildMaps[k].apply(point);
      node = firstChild[node] + k;
    }
    return { cell: this.cellOf[node], xi: point[0], eta: point[1] };
  }

  /** 1 for each split cell and 0 for each leaf, depth first: with the roots, enough to store the mesh. */
  splitFlags(): Uint8Array {
    return splitFlags(this.tree);
  }
}

function describeChange(old: Mesh, mesh: Mesh): MeshChange {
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
  const [refined, coarsened] = [gained, lost].map((cells) => cells / (CHILDREN - 1));
  return { mesh: gained + lost === 0 ? old : mesh, first, count, refined, coarsened };
}
