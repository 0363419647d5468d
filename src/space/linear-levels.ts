import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { Constraints } from "../linear/constraints.js";
import { aroundEdge } from "../mesh/edges.js";
import type { Forest } from "../mesh/forest.js";
import type { ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { BOUNDARY, NONE } from "../mesh/sides.js";

/** How a shape splits, by the numbers of its corners and midpoints. */
const splitOf = memo(({ corners, midpoints, faces, children }: ReferenceCell) => {
  const points = [...corners.map((_, k) => [k]), ...midpoints];
  const onFaces = faces.map((own) => [...points.keys()].filter((point) => points[point].every((k) => own.includes(k))));
  return {
    onFaces,
    /** For each midpoint, the face whose middle it is, or −1. */
    middleOf: midpoints.map((own) => faces.findIndex((face) => String(face.toSorted()) === String(own.toSorted()))),
    /** Padded like `nodesOf`. */
    childPoints: Uint8Array.from(children.flatMap((own) => (own.length === 3 ? [...own, own[0]] : own))),
  };
});

/** Marks the root vertices that are corners of a cell and on no Dirichlet side. */
export function freeRootVertices(roots: RootMesh, dirichletSides: Uint8Array): Uint8Array {
  const free = new Uint8Array(roots.vertices.length / roots.dimension);
  for (const vertex of roots.corners) if (vertex >= 0) free[vertex] = 1;
  dirichletSides.forEach((dirichlet, side) => {
    if (dirichlet) for (const vertex of roots.verticesOfSide(side)) free[vertex] = 0;
  });
  return free;
}

/**
 * Continuous linear elements on each level of a mesh's tree. A level's elements are all its tree nodes, split or
 * not, and each level has nodes of its own. A node is free unless it lies on a Dirichlet side or where
 * its level ends, so no node hangs. Elements are numbered breadth first, whatever the history of the mesh.
 */
export class LinearLevels {
  readonly count: number;
  readonly elementStart: Int32Array;
  readonly nodeStart: Int32Array;
  readonly width: number;
  /** `width` per element, with the first repeated as padding. The nodes of level 0 are the root vertices. */
  readonly nodesOf: Int32Array;
  /** Sets each node above level 0, in their order, from those of the level below. */
  readonly prolongation: Constraints;
  /** For each node, the first that stands in its place. */
  readonly vertexOf: Int32Array;
  /** 1 or 0 per node. */
  readonly free: Float64Array;
  /** Per element above level 0: its parent, and its index among the children of all shapes. */
  readonly parentOf: Int32Array;
  readonly childOf: Int32Array;
  /** Per cell of the mesh: its element, and that element's nodes. */
  readonly elementOf: Int32Array;
  readonly cornersOf: Int32Array;

  /** `dirichletSides` is indexed by the sides of the roots. */
  constructor(scope: Scope, mesh: Forest, dirichletSides: Uint8Array) {
    const { tree, roots, cellOf } = mesh;
    const { firstChild, neighbours, topology } = tree;
    const [{ children, mostPoints }, width] = [topology, roots.cornerWidth];
    this.width = width;
    const freeRoots = freeRootVertices(roots, dirichletSides);
    const mostNew = (mostPoints * (tree.count - roots.count)) / children;
    const mostNodes = freeRoots.length + mostNew;
    this.count = mesh.maxLevel + 1;
    [this.elementStart, this.nodeStart] = [scope.i32(this.count + 1), scope.i32(this.count + 1)];
    const [nodesOf, parentOf, childOf] = [width, 1, 1].map((own) => scope.i32(own * tree.count));
    const [prolongation, free] = [new Constraints(scope, mostNew, Math.ceil(1.25 * mostNew)), scope.f64(mostNodes)];
    const [treeNode, rootOf] = [new Int32Array(tree.count), new Int32Array(tree.count)];
    /** For a node, the one in its place a level down; for a side of the tree, the one at its middle. 0 for none yet. */
    const [finer, middleOf] = [new Int32Array(mostNodes), new Int32Array(topology.sideOf(tree.count, 0))];
    /** Likewise for the edges of each node that is split, listed by its family. */
    const edgeCount = roots.referenceCell(0).edges.length;
    const edgeMiddles = new Int32Array((edgeCount * (tree.count - roots.count)) / children);
    const edgesOf = (node: number): number => (edgeCount * (firstChild[node] - roots.count)) / children;
    const [vertexOf, lattice] = [new Int32Array(mostNodes), new Int32Array(mostPoints)];
    let nodeCount = freeRoots.length;
    let elementCount = roots.count;

    const create = (vertex: number): number => {
      prolongation.endRow(nodeCount);
      vertexOf[nodeCount] = vertex;
      free[nodeCount] = 1;
      return nodeCount++;
    };
    const createMean = (element: number, among: readonly number[]): number => {
      const weight = 1 / among.length;
      for (let i = 0; i < among.length; i++) prolongation.add(nodesOf[width * element + among[i]], weight);
      return create(nodeCount);
    };
    const shareEdge = (node: number, edge: number): void => {
      if (firstChild[node] !== NONE) edgeMiddles[edgesOf(node) + edge] = nodeCount - 1;
    };
    const split = (element: number): void => {
      const node = treeNode[element];
      const shape = tree.shape[node];
      const { corners, faces, midpoints } = topology.shapes[shape];
      const own = splitOf(topology.shapes[shape]);
      for (let k = 0; k < corners.length; k++) {
        const coarse = nodesOf[width * element + k];
        if (finer[coarse] === 0) {
          prolongation.add(coarse, 1);
          finer[coarse] = create(vertexOf[coarse]);
        }
        lattice[k] = finer[coarse];
      }
      for (let k = 0; k < midpoints.length; k++) {
        const side = own.middleOf[k] < 0 ? NONE : topology.sideOf(node, own.middleOf[k]);
        const across = side === NONE ? NONE : neighbours[side];
        const known = k < edgeCount ? edgeMiddles[edgesOf(node) + k] : across >= 0 ? middleOf[across] : 0;
        lattice[corners.length + k] = known || createMean(element, midpoints[k]);
        if (side !== NONE) middleOf[side] = lattice[corners.length + k];
        if (k < edgeCount && !known) aroundEdge(tree, node, k, shareEdge);
      }
      for (let face = 0; face < faces.length; face++) {
        const across = neighbours[topology.sideOf(node, face)];
        const ends = across === NONE || (across >= 0 && firstChild[topology.cellOfSide(across)] === NONE);
        if (!ends && !(across === BOUNDARY && dirichletSides[topology.sideOf(rootOf[element], face)])) continue;
        for (let k = 0; k < own.onFaces[face].length; k++) free[lattice[own.onFaces[face][k]]] = 0;
      }
      const points = own.childPoints;
      for (let i = 0; i < children * width; i++) nodesOf[width * elementCount + i] = lattice[points[i]];
      for (let k = 0; k < children; k++, elementCount++) {
        treeNode[elementCount] = firstChild[node] + k;
        rootOf[elementCount] = rootOf[element];
        parentOf[elementCount] = element;
        childOf[elementCount] = children * shape + k;
      }
    };

    free.set(freeRoots);
    for (let node = 0; node < nodeCount; node++) vertexOf[node] = node;
    for (let root = 0; root < roots.count; root++) {
      treeNode[root] = rootOf[root] = root;
      for (let k = 0; k < width; k++)
        nodesOf[width * root + k] = roots.corners[topology.sideOf(root, k < roots.cornerCount(root) ? k : 0)];
    }
    const [elementOf, cornersOf] = [scope.i32(mesh.cellCount), scope.i32(width * mesh.cellCount)];
    this.elementStart[0] = this.nodeStart[0] = 0;
    for (let level = 0; level < this.count; level++) {
      const end = elementCount;
      this.elementStart[level + 1] = end;
      this.nodeStart[level + 1] = nodeCount;
      for (let element = this.elementStart[level]; element < end; element++) {
        const cell = cellOf[treeNode[element]];
        if (cell === NONE) split(element);
        else elementOf[cell] = element;
      }
    }
    for (let cell = 0; cell < elementOf.length; cell++)
      for (let k = 0; k < width; k++) cornersOf[width * cell + k] = nodesOf[width * elementOf[cell] + k];
    [this.elementOf, this.cornersOf] = [elementOf, cornersOf];
    [this.nodesOf, this.parentOf, this.childOf, this.vertexOf] = [nodesOf, parentOf, childOf, vertexOf];
    [this.prolongation, this.free] = [prolongation, free.subarray(0, nodeCount)];
  }

  get nodeCount(): number {
    return this.free.length;
  }
}
