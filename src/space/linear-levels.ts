import type { Scope } from "../base/heap.js";
import type { Mesh } from "../mesh/mesh.js";
import { BOUNDARY, type Roots } from "../mesh/roots.js";
import { QUAD } from "../mesh/shapes.js";
import { NONE } from "../mesh/tree.js";

/** Marks the root vertices that are corners of a cell and on no held side. */
export function freeRootVertices(roots: Roots, heldSides: Uint8Array): Uint8Array {
  const free = new Uint8Array(roots.vertices.length / 2);
  for (const vertex of roots.corners) if (vertex >= 0) free[vertex] = 1;
  heldSides.forEach((held, side) => {
    if (held) free[roots.corners[side]] = free[roots.sideEnd(side)] = 0;
  });
  return free;
}

/**
 * Continuous linear elements on each level of a mesh's tree. A level's elements are all its tree nodes, split or
 * not, and each level has nodes of its own. A node is free unless it lies on a held side of the boundary or where
 * its level ends, so no node hangs. Elements are numbered breadth first, whatever the history of the mesh.
 */
export class LinearLevels {
  readonly count: number;
  readonly elementStart: Int32Array;
  readonly nodeStart: Int32Array;
  /** Four per element; a triangle repeats its first. The nodes of level 0 are the root vertices. */
  readonly nodesOf: Int32Array;
  /** A node above level 0 is the mean of these two: one node twice, an edge's ends, or two midpoints for a centre. */
  readonly parents: Int32Array;
  /** 1 or 0 per node. */
  readonly free: Float64Array;
  /** Per element above level 0: its parent, and 4 · shape + which child it is. */
  readonly links: Int32Array;
  /** Per cell of the mesh: its element, and that element's nodes. */
  readonly elementOf: Int32Array;
  readonly cornersOf: Int32Array;

  /** `heldSides` marks the sides of roots with Dirichlet data, and `freeRoots` is what `freeRootVertices` makes of it. */
  constructor(scope: Scope, mesh: Mesh, heldSides: Uint8Array, freeRoots: Uint8Array) {
    const { tree, roots } = mesh;
    const { firstChild, neighbours } = tree;
    const mostNodes = freeRoots.length + (9 * (tree.count - roots.count)) / 4;
    this.count = mesh.maxLevel + 1;
    this.elementStart = scope.i32(this.count + 1);
    this.nodeStart = scope.i32(this.count + 1);
    const nodesOf = scope.i32(4 * tree.count);
    const parents = scope.i32(2 * mostNodes);
    const free = scope.f64(mostNodes);
    const links = scope.i32(2 * tree.count);
    const treeNode = new Int32Array(tree.count);
    const rootOf = new Int32Array(tree.count);
    /** For a tree node, its element; 0 until it has one, which tells that its nodes are not numbered yet. */
    const elementOfNode = new Int32Array(tree.count);
    /** For a node, the node in its place one level down; 0 for none. */
    const finer = new Int32Array(mostNodes);
    const [corner, middle] = [new Int32Array(4), new Int32Array(4)];
    let nodeCount = freeRoots.length;
    let elementCount = roots.count;
    const create = (a: number, b: number): number => {
      parents[2 * nodeCount] = a;
      parents[2 * nodeCount + 1] = b;
      free[nodeCount] = 1;
      return nodeCount++;
    };

    const split = (element: number): void => {
      const node = treeNode[element];
      const shape = tree.shape[node];
      const corners = shape === QUAD ? 4 : 3;
      for (let k = 0; k < corners; k++) {
        const coarse = nodesOf[4 * element + k];
        if (finer[coarse] === 0) finer[coarse] = create(coarse, coarse);
        corner[k] = finer[coarse];
      }
      for (let edge = 0; edge < corners; edge++) {
        const next = edge + 1 === corners ? 0 : edge + 1;
        const across = neighbours[4 * node + edge];
        const cousins = across < 0 ? NONE : firstChild[across >> 2];
        const theirs = cousins === NONE ? 0 : elementOfNode[cousins + (across & 3)];
        // The first half of their edge ends at the midpoint.
        if (theirs > 0) middle[edge] = nodesOf[4 * theirs + (((across & 3) + 1) & 3)];
        else middle[edge] = create(nodesOf[4 * element + edge], nodesOf[4 * element + next]);
        const held = across === BOUNDARY ? heldSides[4 * rootOf[element] + edge] === 1 : cousins === NONE;
        if (held) free[corner[edge]] = free[middle[edge]] = free[corner[next]] = 0;
      }
      const centre = shape === QUAD ? create(middle[0], middle[2]) : 0;
      for (let k = 0; k < 4; k++, elementCount++) {
        const at = 4 * elementCount;
        if (shape === QUAD) {
          nodesOf[at + k] = corner[k];
          nodesOf[at + ((k + 1) & 3)] = middle[k];
          nodesOf[at + ((k + 2) & 3)] = centre;
          nodesOf[at + ((k + 3) & 3)] = middle[(k + 3) & 3];
        } else {
          nodesOf[at + (k % 3)] = k < 3 ? corner[k] : middle[1];
          nodesOf[at + ((k + 1) % 3)] = k < 3 ? middle[k] : middle[2];
          nodesOf[at + ((k + 2) % 3)] = k < 3 ? middle[(k + 2) % 3] : middle[0];
          nodesOf[at + 3] = nodesOf[at];
        }
        treeNode[elementCount] = firstChild[node] + k;
        elementOfNode[firstChild[node] + k] = elementCount;
        rootOf[elementCount] = rootOf[element];
        links[2 * elementCount] = element;
        links[2 * elementCount + 1] = 4 * shape + k;
      }
    };

    free.set(freeRoots);
    nodesOf.set(roots.corners);
    for (let root = 0; root < roots.count; root++) {
      treeNode[root] = rootOf[root] = elementOfNode[root] = root;
      if (nodesOf[4 * root + 3] < 0) nodesOf[4 * root + 3] = nodesOf[4 * root];
    }
    this.elementStart[0] = this.nodeStart[0] = 0;
    for (let level = 0; level < this.count; level++) {
      const end = elementCount;
      this.elementStart[level + 1] = end;
      this.nodeStart[level + 1] = nodeCount;
      for (let element = this.elementStart[level]; element < end; element++) {
        if (firstChild[treeNode[element]] !== NONE) split(element);
      }
    }
    this.nodesOf = nodesOf;
    this.parents = parents.subarray(0, 2 * nodeCount);
    this.free = free.subarray(0, nodeCount);
    this.links = links;
    this.elementOf = scope.i32(mesh.cellCount);
    this.cornersOf = scope.i32(4 * mesh.cellCount);
    for (let cell = 0; cell < mesh.cellCount; cell++) this.elementOf[cell] = elementOfNode[mesh.nodeOf[cell]];
    scope.kernels.moveItems(mesh.cellCount, 2, this.elementOf, nodesOf, 0, this.cornersOf);
  }

  get nodeCount(): number {
    return this.free.length;
  }
}
