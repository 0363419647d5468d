import { memo } from "../base/memo.js";
import { aroundEdge, outlineAtEdges } from "./edges.js";
import { FamilyTables } from "./family.js";
import type { RootMesh } from "./root-mesh.js";
import { BOUNDARY, NONE } from "./sides.js";
import type { Topology } from "./topology.js";

export { NONE };

/** Reference coordinates stay exact in doubles to this depth, with bits to spare for points inside a cell. */
export const MAX_LEVEL = 45;

const boundaryCountOf = memo((roots: RootMesh) => roots.boundarySides().length);

function enlarged<T extends Int32Array | Uint16Array | Uint8Array>(array: T, length: number): T {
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
  readonly topology: Topology;
  readonly family: FamilyTables;
  count: number;
  /** The sides of leaves that lie on the boundary. */
  boundaryCount: number;
  firstChild: Int32Array;
  parent: Int32Array;
  shape: Uint8Array;
  /** For each side: the side across it on the same level, `BOUNDARY` or `NONE`; and how that side sees it. */
  neighbours: Int32Array;
  orientations: Uint8Array;
  /** In a solid: for each node, one bit for each edge around which all nodes of its level are split. */
  private clearedEdges: Uint16Array;
  private readonly outline: ReturnType<typeof outlineAtEdges>;
  private readonly clearEdge = (node: number, edge: number): void => {
    this.split(node);
    this.clearedEdges[node] |= 1 << edge;
  };

  constructor(
    readonly roots: RootMesh,
    expectedNodes = 0,
  ) {
    const capacity = Math.max(roots.count, expectedNodes) + 64;
    this.topology = roots.topology;
    this.family = FamilyTables.of(roots.topology);
    this.count = roots.count;
    this.boundaryCount = boundaryCountOf(roots);
    this.outline = outlineAtEdges(roots.referenceCell(0));
    this.clearedEdges = new Uint16Array(roots.dimension === 3 ? capacity : 0);
    this.firstChild = new Int32Array(capacity).fill(NONE);
    this.parent = new Int32Array(capacity).fill(NONE, 0, roots.count);
    this.shape = enlarged(roots.shape, capacity);
    this.neighbours = enlarged(roots.neighbours, this.topology.sideOf(capacity, 0)).fill(NONE, roots.neighbours.length);
    this.orientations = enlarged(roots.orientations, this.neighbours.length);
  }

  get leafCount(): number {
    return this.count - (this.count - this.roots.count) / this.topology.children;
  }

  /** Splits a node, after the coarser neighbours that 1-irregularity forces, and returns its first child. */
  split(node: number): number {
    if (this.firstChild[node] !== NONE) return this.firstChild[node];
    const { topology } = this;
    const { children } = topology;
    const shape = this.shape[node];
    this.makeRoomFor(node);
    if (this.count + children > this.parent.length) this.grow();
    const { firstChild, neighbours, orientations, parent } = this;
    const siblings = this.family.siblings[shape];
    const first = this.count;
    this.count += children;
    firstChild[node] = first;
    for (let child = first; child < first + children; child++) {
      parent[child] = node;
      this.shape[child] = shape;
    }
    const family = topology.sideOf(first, 0);
    for (let k = 0; k < siblings.length; k += 3) {
      const side = family + siblings[k];
      neighbours[side] = family + siblings[k + 1];
      orientations[side] = siblings[k + 2];
    }
    for (let face = 0, faces = topology.faceCounts[shape], own = topology.sideOf(node, 0); face < faces; face++) {
      const across = neighbours[own + face];
      if (across === BOUNDARY || firstChild[topology.cellOfSide(across)] !== NONE) this.joinAcross(node, face, family);
    }
    return first;
  }

  /** The side of a child that lies on one subface of a side of a split node. */
  subside(side: number, subface: number): number {
    const { topology } = this;
    const node = topology.cellOfSide(side);
    const row = topology.subfaces * topology.sideOf(this.shape[node], topology.faceOfSide(side));
    return topology.sideOf(this.firstChild[node], 0) + this.family.subsides[row + subface];
  }

  /** Which child of its parent a node is. */
  childIndex(node: number): number {
    return (node - this.roots.count) & (this.topology.children - 1);
  }

  /** Splits what is coarser than a node and shares a face or an edge with it. */
  private makeRoomFor(node: number): void {
    const { topology } = this;
    const parent = this.parent[node];
    if (parent === NONE) return;
    if (topology.dimension === 2) {
      for (let face = 0, faces = topology.faceCounts[this.shape[node]]; face < faces; face++) {
        if (this.neighbours[topology.sideOf(node, face)] === NONE) this.splitAcross(parent, face);
      }
      return;
    }
    const { faces, edges } = this.outline[this.childIndex(node)];
    for (let k = 0; k < faces.length; k++) this.splitAcross(parent, faces[k]);
    for (let k = 0; k < edges.length; k++) {
      if (this.clearedEdges[parent] & (1 << edges[k])) continue;
      aroundEdge(this, parent, edges[k], this.clearEdge);
      this.clearedEdges[parent] |= 1 << edges[k];
    }
  }

  private splitAcross(node: number, face: number): void {
    const across = this.neighbours[this.topology.sideOf(node, face)];
    const other = this.topology.cellOfSide(across);
    if (across !== BOUNDARY && this.firstChild[other] === NONE) this.split(other);
  }

  /** Tells the new sides on a face of a node, which start at `family`, what lies across them: the boundary, or a node that is split. */
  private joinAcross(node: number, face: number, family: number): void {
    const { topology, neighbours, orientations } = this;
    const { subfaces, mostOrientations } = topology;
    const { subsides, facing, hanging, inChild, inverses } = this.family;
    const shape = this.shape[node];
    const across = neighbours[topology.sideOf(node, face)];
    const own = subfaces * topology.sideOf(shape, face);
    if (across === BOUNDARY) {
      for (let k = 0; k < subfaces; k++) neighbours[family + subsides[own + k]] = BOUNDARY;
      this.boundaryCount += subfaces - 1;
      return;
    }
    const cousins = this.firstChild[topology.cellOfSide(across)];
    const theirs = subfaces * topology.sideOf(this.shape[cousins], topology.faceOfSide(across));
    const orientation = orientations[topology.sideOf(node, face)];
    for (let k = 0; k < subfaces; k++) {
      const view = mostOrientations * (own + k) + orientation;
      const side = family + subsides[own + k];
      const other = topology.sideOf(cousins, 0) + subsides[theirs + facing[view]];
      const seen = inChild[mostOrientations * (theirs + facing[view]) + hanging[view]];
      neighbours[side] = other;
      neighbours[other] = side;
      orientations[side] = seen;
      orientations[other] = inverses[mostOrientations * shape + seen];
    }
  }

  private grow(): void {
    const capacity = 2 * this.parent.length;
    this.firstChild = enlarged(this.firstChild, capacity).fill(NONE, this.count);
    if (this.clearedEdges.length > 0) this.clearedEdges = enlarged(this.clearedEdges, capacity);
    this.parent = enlarged(this.parent, capacity);
    this.shape = enlarged(this.shape, capacity);
    this.neighbours = enlarged(this.neighbours, this.topology.sideOf(capacity, 0)).fill(NONE, this.neighbours.length);
    this.orientations = enlarged(this.orientations, this.neighbours.length);
  }
}
