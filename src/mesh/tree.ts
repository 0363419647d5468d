import { BOUNDARY, type Roots } from "./roots.js";
import { SHAPES } from "./shapes.js";

/** No child, no parent, or no neighbour of the same level. */
export const NONE = -1;
/** Reference coordinates stay exact in doubles to this depth, with bits to spare for points inside a cell. */
export const MAX_LEVEL = 45;

const CORNERS = Uint8Array.from(SHAPES, (shape) => shape.corners);
/** For each shape, the neighbours of its children's 16 sides within the family, or NONE. */
const SIBLINGS = SHAPES.map(({ innerEdges }) => {
  const sides = new Int32Array(16).fill(NONE);
  for (const [child, edge, other, otherEdge] of innerEdges) {
    sides[4 * child + edge] = 4 * other + otherEdge;
    sides[4 * other + otherEdge] = 4 * child + edge;
  }
  return sides;
});

function enlarged<T extends Int32Array | Uint8Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/**
 * The cells of one mesh with all their ancestors. Every mesh grows its own tree from the roots and then leaves it
 * alone, so dropping a mesh frees all that it used. Roots are nodes 0 to roots.count − 1, the four children of a
 * node are consecutive, and children come after their parent.
 */
export class Tree {
  count: number;
  firstChild: Int32Array;
  parent: Int32Array;
  shape: Uint8Array;
  /** For each side (4 · node + edge): the side across it on the same level, `BOUNDARY` or `NONE`. */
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
    this.neighbours = enlarged(roots.neighbours, 4 * capacity);
  }

  get leafCount(): number {
    return this.count - (this.count - this.roots.count) / 4;
  }

  /** Splits a node, after the coarser neighbours that 1-irregularity forces, and returns its first child. */
  split(node: number): number {
    if (this.firstChild[node] !== NONE) return this.firstChild[node];
    const shape = this.shape[node];
    const corners = CORNERS[shape];
    for (let edge = 0; edge < corners; edge++) {
      if (this.neighbours[4 * node + edge] === NONE) this.split(this.neighbours[4 * this.parent[node] + edge] >> 2);
    }
    if (this.count + 4 > this.parent.length) this.grow();
    const { firstChild, neighbours, parent } = this;
    const first = this.count;
    this.count += 4;
    firstChild[node] = first;
    for (let child = first; child < first + 4; child++) {
      firstChild[child] = NONE;
      parent[child] = node;
      this.shape[child] = shape;
    }
    const siblings = SIBLINGS[shape];
    for (let k = 0; k < 16; k++) neighbours[4 * first + k] = siblings[k] < 0 ? NONE : 4 * first + siblings[k];
    for (let edge = 0; edge < corners; edge++) {
      const across = neighbours[4 * node + edge];
      const firstHalf = 4 * (first + edge) + edge;
      const secondHalf = 4 * (first + (edge + 1 === corners ? 0 : edge + 1)) + edge;
      if (across === BOUNDARY) {
        neighbours[firstHalf] = BOUNDARY;
        neighbours[secondHalf] = BOUNDARY;
        continue;
      }
      const cousins = firstChild[across >> 2];
      if (cousins === NONE) continue;
      const theirEdge = across & 3;
      const next = theirEdge + 1 === CORNERS[this.shape[cousins]] ? 0 : theirEdge + 1;
      const theirFirst = 4 * (cousins + theirEdge) + theirEdge;
      const theirSecond = 4 * (cousins + next) + theirEdge;
      neighbours[firstHalf] = theirSecond;
      neighbours[theirSecond] = firstHalf;
      neighbours[secondHalf] = theirFirst;
      neighbours[theirFirst] = secondHalf;
    }
    return first;
  }

  /** Which child of its parent a node is. */
  childIndex(node: number): number {
    return (node - this.roots.count) & 3;
  }

  private grow(): void {
    const capacity = 2 * this.parent.length;
    this.firstChild = enlarged(this.firstChild, capacity);
    this.parent = enlarged(this.parent, capacity);
    this.shape = enlarged(this.shape, capacity);
    this.neighbours = enlarged(this.neighbours, 4 * capacity);
  }
}
