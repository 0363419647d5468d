import { InputError } from "../base/errors.js";
import type { RootMesh } from "./root-mesh.js";
import type { Tree } from "./tree.js";
import { NONE } from "./tree.js";

/** The leaves of a tree, numbered depth first: the cells of a mesh. */
export interface Leaves {
  readonly roots: RootMesh;
  readonly tree: Tree;
  readonly cellCount: number;
  readonly maxLevel: number;
  readonly root: Int32Array;
  readonly level: Uint8Array;
  readonly shape: Uint8Array;
  readonly nodeOf: Int32Array;
  /** NONE for a node that is split. */
  readonly cellOf: Int32Array;
}

/** One past the last cell below a node. */
export function cellsEnd({ tree, cellOf }: Leaves, node: number): number {
  let last = node;
  while (tree.firstChild[last] !== NONE) last = tree.firstChild[last] + tree.topology.children - 1;
  return cellOf[last] + 1;
}

/** The node that lies some levels above a cell. */
export function ancestor({ tree, nodeOf }: Leaves, cell: number, levels: number): number {
  let node = nodeOf[cell];
  for (let up = 0; up < levels; up++) node = tree.parent[node];
  return node;
}

/** The side of a root on which a side of a cell lies, if it lies on one. */
export function rootSideOf({ root, tree: { topology } }: Leaves, side: number): number {
  return topology.sideOf(root[topology.cellOfSide(side)], topology.faceOfSide(side));
}

/**
 * Walks two meshes together and reports each node that is a cell of either, with the cells it holds in both:
 * [oldBegin, oldEnd) and [begin, end), one range or both being a single cell.
 */
export function forEachOverlap(
  old: Leaves,
  mesh: Leaves,
  report: (oldBegin: number, oldEnd: number, begin: number, end: number) => void,
): void {
  if (old.roots !== mesh.roots) throw new InputError("the two meshes do not grow from the same roots");
  for (let oldCell = 0, cell = 0; cell < mesh.cellCount; ) {
    const deeper = mesh.level[cell] - old.level[oldCell];
    const oldEnd = deeper >= 0 ? oldCell + 1 : cellsEnd(old, ancestor(old, oldCell, -deeper));
    const end = deeper <= 0 ? cell + 1 : cellsEnd(mesh, ancestor(mesh, cell, deeper));
    report(oldCell, oldEnd, cell, end);
    oldCell = oldEnd;
    cell = end;
  }
}
