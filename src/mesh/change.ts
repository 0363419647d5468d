import { InputError } from "../base/errors.js";
import type { Mesh } from "./mesh.js";
import { NONE } from "./tree.js";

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

/** One past the last cell below a node. Cells are numbered depth first. */
export function cellsEnd({ tree, cellOf }: Mesh, node: number): number {
  let last = node;
  while (tree.firstChild[last] !== NONE) last = tree.firstChild[last] + 3;
  return cellOf[last] + 1;
}

/**
 * Walks two meshes together and reports each node that is a cell of either, with the cells it holds in both:
 * [oldBegin, oldEnd) and [begin, end), one range or both being a single cell.
 */
export function forEachOverlap(
  old: Mesh,
  mesh: Mesh,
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

/** The node that lies some levels above a cell. */
export function ancestor({ tree, nodeOf }: Mesh, cell: number, levels: number): number {
  let node = nodeOf[cell];
  for (let up = 0; up < levels; up++) node = tree.parent[node];
  return node;
}

export function describeChange(old: Mesh, mesh: Mesh): MeshChange {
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
  return { mesh: gained + lost === 0 ? old : mesh, first, count, refined: gained / 3, coarsened: lost / 3 };
}
