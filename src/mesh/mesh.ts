import { InputError, requireWhole } from "../base/errors.js";
import { describeChange, type MeshChange } from "./change.js";
import { type Faces, listFaces } from "./faces.js";
import { jacobian, MAP_SIZE, mapPoint, writeMaps } from "./geometry.js";
import { growFromFlags, growFromMarks, growFromRule, type SplitRule, splitFlags } from "./growth.js";
import type { Roots } from "./roots.js";
import { QUAD, SHAPES } from "./shapes.js";
import { MAX_LEVEL, NONE, Tree } from "./tree.js";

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
  private mapList: Float64Array | undefined;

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
          visit(firstChild[node], firstChild[node] + 4, depth + 1, depth === 0 ? node : top);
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

  /** @internal See `geometry.ts`. */
  get maps(): Float64Array {
    if (!this.mapList) {
      this.mapList = new Float64Array(MAP_SIZE * this.cellCount);
      writeMaps(this, this.mapList);
    }
    return this.mapList;
  }

  /** @internal */
  requireCell(cell: number): void {
    requireWhole(cell, "cell", 0, this.cellCount - 1);
  }

  /** The point of a cell with these reference coordinates. */
  point(cell: number, xi: number, eta: number): [number, number] {
    this.requireCell(cell);
    return mapPoint(this.maps, cell, xi, eta);
  }

  /** Counter-clockwise; edge e runs from corner e to the next. */
  corners(cell: number): [number, number][] {
    this.requireCell(cell);
    return SHAPES[this.shape[cell]].reference.map(([xi, eta]) => this.point(cell, xi, eta));
  }

  area(cell: number): number {
    this.requireCell(cell);
    return jacobian(this.maps, cell, 0.5, 0.5) * (this.shape[cell] === QUAD ? 1 : 0.5);
  }

  /** The cell that holds a point, or undefined outside the domain. */
  locate(x: number, y: number): Location | undefined {
    const found = this.roots.locate(x, y);
    if (!found) return undefined;
    const { firstChild } = this.tree;
    const shape = SHAPES[this.roots.shape[found.root]];
    let { root: node, xi, eta } = found;
    while (firstChild[node] !== NONE) {
      const k = shape.childAt(xi, eta);
      const [xi0, eta0, scale] = shape.children[k];
      xi = (xi - xi0) / scale;
      eta = (eta - eta0) / scale;
      node = firstChild[node] + k;
    }
    return { cell: this.cellOf[node], xi, eta };
  }

  /** 1 for each split cell and 0 for each leaf, depth first: with the roots, enough to store the mesh. */
  splitFlags(): Uint8Array {
    return splitFlags(this.tree);
  }
}
