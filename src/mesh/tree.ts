import type { ChildFace, ReferenceCell } from "./reference-cell.js";
import type { Roots } from "./roots.js";
import { CHILDREN, FACING, SHAPES, SUBFACES } from "./shapes.js";
import { BOUNDARY, cellOfSide, faceOfSide, NONE, SIDES_PER_CELL, sideOf } from "./sides.js";

export { NONE };

/** Reference coordinates stay exact in doubles to this depth, with bits to spare for points inside a cell. */
export const MAX_LEVEL = 45;

// The sides of a family are consecutive, so these tables count from its first. Each holds one shape after another.
const inFamily = (own: ChildFace | undefined): number => (own ? sideOf(own.child, own.face) : NONE);
const tableOf = (width: number, entry: (shape: ReferenceCell, index: number) => number): Int32Array =>
  Int32Array.from({ length: SHAPES.length * width }, (_, k) => entry(SHAPES[Math.floor(k / width)], k % width));
/** The side across each side of a family, or NONE. */
const SIBLINGS = tableOf(CHILDREN * SIDES_PER_CELL, ({ siblings }, side) =>
  inFamily(siblings[cellOfSide(side)][faceOfSide(side)]),
);
/** The side on each subface of each of the parent's faces, and the subface that each side lies on. */
const SUBSIDES = tableOf(SIDES_PER_CELL * SUBFACES, ({ subfaces }, k) => inFamily(subfaces.flat()[k]));
const SUBFACE_OF = tableOf(
  CHILDREN * SIDES_PER_CELL,
  ({ subfaces }, side) => subfaces.flat().map(inFamily).indexOf(side) % SUBFACES,
);
export const FACE_COUNTS = Uint8Array.from(SHAPES, ({ faces }) => faces.length);

function enlarged<T extends Int32Array | Uint8Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/**
 * The cells of one mesh with all their ancestors. Every mesh grows its own tree from the roots and then leaves it
 * alone, so dropping a mesh frees all that it used. Roots are nodes 0 to roots.count − 1, the children of a
 * node are consecutive, and children come after their parent.
 */
export class Tree {
  count: number;
  firstChild: Int32Array;
  parent: Int32Array;
  shape: Uint8Array;
  /** For each side: the side across it on the same level, `BOUNDARY` or `NONE`. */
  neighbours: Int32Array;

  constructor(
    readonly roots: Roots,
    expectedNodes = 0,
  ) {
    const capacity = Math.max(roots.count, expectedNodes) + 64;
    this.count = roots.count;
    this.firstChild = new Int32Array(capacity).fill(NONE, 0, roots.count);
    this.parent = new Int32Array(capacity).fill(NONE, 0, roots.count);
    this.shape = enlarged(roots.shape, capacity);
    this.neighbours = enlarged(roots.neighbours, SIDES_PER_CELL * capacity);
  }

  get leafCount(): number {
    return this.count - (this.count - this.roots.count) / CHILDREN;
  }

  /** Splits a node, after the coarser neighbours that 1-irregularity forces, and returns its first child. */
  split(node: number): number {
    if (this.firstChild[node] !== NONE) return this.firstChild[node];
    const shape = this.shape[node];
    const faces = FACE_COUNTS[shape];
    for (let face = 0; face < faces; face++) {
      if (this.neighbours[sideOf(node, face)] === NONE)
        this.split(cellOfSide(this.neighbours[sideOf(this.parent[node], face)]));
    }
    if (this.count + CHILDREN > this.parent.length) this.grow();
    const { firstChild, neighbours, parent } = this;
    const first = this.count;
    this.count += CHILDREN;
    firstChild[node] = first;
    for (let child = first; child < first + CHILDREN; child++) {
      firstChild[child] = NONE;
      parent[child] = node;
      this.shape[child] = shape;
    }
    const family = sideOf(first, 0);
    for (let k = 0; k < CHILDREN * SIDES_PER_CELL; k++) {
      const sibling = SIBLINGS[CHILDREN * SIDES_PER_CELL * shape + k];
      // NONE has all bits set, which spares a branch.
      neighbours[family + k] = (family + sibling) | (sibling >> 31);
    }
    for (let face = 0; face < faces; face++) {
      const across = neighbours[sideOf(node, face)];
      const own = SUBFACES * sideOf(shape, face);
      if (across === BOUNDARY) {
        for (let k = 0; k < SUBFACES; k++) neighbours[family + SUBSIDES[own + k]] = BOUNDARY;
        continue;
      }
      const cousins = firstChild[cellOfSide(across)];
      if (cousins === NONE) continue;
      const theirs = SUBFACES * sideOf(this.shape[cousins], faceOfSide(across));
      for (let k = 0; k < SUBFACES; k++) {
        const side = family + SUBSIDES[own + k];
        const facing = sideOf(cousins, 0) + SUBSIDES[theirs + FACING[k]];
        neighbours[side] = facing;
        neighbours[facing] = side;
      }
    }
    return first;
  }

  /** The side of a child that lies on one subface of a side of a split node. */
  subside(side: number, subface: number): number {
    const node = cellOfSide(side);
    return sideOf(this.firstChild[node], 0) + SUBSIDES[SUBFACES * sideOf(this.shape[node], faceOfSide(side)) + subface];
  }

  /** Which subface of its parent's face a face of a node is. */
  subfaceOf(node: number, face: number): number {
    return SUBFACE_OF[CHILDREN * SIDES_PER_CELL * this.shape[node] + sideOf(this.childIndex(node), face)];
  }

  /** Which child of its parent a node is. */
  childIndex(node: number): number {
    return (node - this.roots.count) % CHILDREN;
  }

  private grow(): void {
    const capacity = 2 * this.parent.length;
    this.firstChild = enlarged(this.firstChild, capacity);
    this.parent = enlarged(this.parent, capacity);
    this.shape = enlarged(this.shape, capacity);
    this.neighbours = enlarged(this.neighbours, SIDES_PER_CELL * capacity);
  }
}
