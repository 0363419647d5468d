import type { Scope } from "../base/heap.js";
import { Constraints } from "../linear/constraints.js";
import type { Forest } from "../mesh/forest.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CHILDREN, MOST_CORNERS, MOST_POINTS, SHAPES } from "../mesh/shapes.js";
import { BOUNDARY, cellOfSide, SIDES_PER_CELL, sideOf } from "../mesh/sides.js";
import { NONE } from "../mesh/tree.js";

/** For each shape, the points of its children, padded like `nodesOf`. */
const CHILD_POINTS = SHAPES.map(({ children }) =>
  Uint8Array.from(children.flatMap((own) => Array.from({ length: MOST_CORNERS }, (_, i) => own[i] ?? own[0]))),
);

/** Marks the root vertices that are corners of a cell and on no Dirichlet side. */
export function freeRootVertices(roots: RootMesh, dirichletSides: Uint8Array): Uint8Array {
  const free = new Uint8Array(roots.vertices.length / 2);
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
  /** `MOST_CORNERS` per element, with the first repeated as padding. The nodes of level 0 are the root vertices. */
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
    const { firstChild, neighbours } = tree;
    const freeRoots = freeRootVertices(roots, dirichletSides);
    const mostNew = (MOST_POINTS * (tree.count - roots.count)) / CHILDREN;
    const mostNodes = freeRoots.length + mostNew;
    this.count = mesh.maxLevel + 1;
    [this.elementStart, this.nodeStart] = [scope.i32(this.count + 1), scope.i32(this.count + 1)];
    const [nodesOf, parentOf, childOf] = [MOST_CORNERS, 1, 1].map((width) => scope.i32(width * tree.count));
    const [prolongation, free] = [new Constraints(scope, mostNew, Math.ceil(1.25 * mostNew)), scope.f64(mostNodes)];
    const [treeNode, rootOf] = [new Int32Array(tree.count), new Int32Array(tree.count)];
    /** For a node, the one in its place a level down; for a side of the tree, the one at its middle. 0 for none yet. */
    const [finer, middleOf] = [new Int32Array(mostNodes), new Int32Array(SIDES_PER_CELL * tree.count)];
    const [vertexOf, lattice] = [new Int32Array(mostNodes), new Int32Array(MOST_POINTS)];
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
      for (let i = 0; i < among.length; i++) prolongation.add(nodesOf[MOST_CORNERS * element + among[i]], weight);
      return create(nodeCount);
    };
    const split = (element: number): void => {
      const node = treeNode[element];
      const shape = tree.shape[node];
      const { corners, faces, midpoints } = SHAPES[shape];
      for (let k = 0; k < corners.length; k++) {
        const coarse = nodesOf[MOST_CORNERS * element + k];
        if (finer[coarse] === 0) {
          prolongation.add(coarse, 1);
          finer[coarse] = create(vertexOf[coarse]);
        }
        lattice[k] = finer[coarse];
      }
      // In the plane the faces' midpoints come first, and no other is shared.
      for (let face = 0; face < faces.length; face++) {
        const across = neighbours[sideOf(node, face)];
        const middle = (across >= 0 && middleOf[across]) || createMean(element, faces[face]);
        lattice[corners.length + face] = middleOf[sideOf(node, face)] = middle;
        const ends = across === NONE || (across >= 0 && firstChild[cellOfSide(across)] === NONE);
        if (!ends && !(across === BOUNDARY && dirichletSides[sideOf(rootOf[element], face)])) continue;
        free[middle] = 0;
        for (let k = 0; k < faces[face].length; k++) free[lattice[faces[face][k]]] = 0;
      }
      for (let k = faces.length; k < midpoints.length; k++)
        lattice[corners.length + k] = createMean(element, midpoints[k]);
      const points = CHILD_POINTS[shape];
      for (let i = 0; i < CHILDREN * MOST_CORNERS; i++) nodesOf[MOST_CORNERS * elementCount + i] = lattice[points[i]];
      for (let k = 0; k < CHILDREN; k++, elementCount++) {
        treeNode[elementCount] = firstChild[node] + k;
        rootOf[elementCount] = rootOf[element];
        parentOf[elementCount] = element;
        childOf[elementCount] = CHILDREN * shape + k;
      }
    };

    free.set(freeRoots);
    for (let node = 0; node < nodeCount; node++) vertexOf[node] = node;
    for (let root = 0; root < roots.count; root++) {
      treeNode[root] = rootOf[root] = root;
      for (let k = 0; k < MOST_CORNERS; k++)
        nodesOf[MOST_CORNERS * root + k] = roots.corners[sideOf(root, k < roots.cornerCount(root) ? k : 0)];
    }
    const [elementOf, cornersOf] = [scope.i32(mesh.cellCount), scope.i32(MOST_CORNERS * mesh.cellCount)];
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
      for (let k = 0; k < MOST_CORNERS; k++)
        cornersOf[MOST_CORNERS * cell + k] = nodesOf[MOST_CORNERS * elementOf[cell] + k];
    [this.elementOf, this.cornersOf] = [elementOf, cornersOf];
    [this.nodesOf, this.parentOf, this.childOf, this.vertexOf] = [nodesOf, parentOf, childOf, vertexOf];
    [this.prolongation, this.free] = [prolongation, free.subarray(0, nodeCount)];
  }

  get nodeCount(): number {
    return this.free.length;
  }
}
