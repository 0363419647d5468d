import type { Leaves } from "./leaves.js";
import { BOUNDARY } from "./roots.js";
import { FACING, OPPOSITE, SUBFACES } from "./shapes.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "./sides.js";
import { FACE_COUNTS, NONE } from "./tree.js";

/** A face is an edge of the finer of its cells, which is the left one. A side is `4 * cell + edge`. */
export interface Faces {
  readonly count: number;
  /** The boundary faces come first. */
  readonly boundaryCount: number;
  readonly left: Int32Array;
  /** −1 on the boundary. */
  readonly right: Int32Array;
  /** 0 for a whole edge; 1 or 2 for the first or second half of the right cell's edge. */
  readonly part: Uint8Array;
  /** @internal How the right cell sees the face, among the `orientations` of its shape. The left one sees it as it is. */
  readonly orientation: Uint8Array;
}

export function listFaces({ tree, cellCount, nodeOf, cellOf, shape }: Leaves): Faces {
  const { neighbours, parent } = tree;
  let boundaryCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const first = sideOf(nodeOf[cell], 0);
    for (let side = first, end = first + FACE_COUNTS[shape[cell]]; side < end; side++)
      if (neighbours[side] === BOUNDARY) boundaryCount++;
  }
  // A hanging side and its subfaces make the most faces that a side can account for.
  const most = boundaryCount + Math.ceil((SIDES_PER_CELL * cellCount * SUBFACES) / (SUBFACES + 1));
  const left = new Int32Array(most);
  const right = new Int32Array(most).fill(NONE, 0, boundaryCount);
  const part = new Uint8Array(most);
  let nextBoundary = 0;
  let count = boundaryCount;
  for (let cell = 0; cell < cellCount; cell++) {
    const node = nodeOf[cell];
    for (let face = 0, faces = FACE_COUNTS[shape[cell]]; face < faces; face++) {
      let across = neighbours[sideOf(node, face)];
      if (across === BOUNDARY) {
        left[nextBoundary++] = sideOf(cell, face);
        continue;
      }
      if (across === NONE) {
        across = neighbours[sideOf(parent[node], face)];
        part[count] = 1 + FACING[tree.subfaceOf(node, face)];
      } else if (cellOf[cellOfSide(across)] < cell) continue; // Listed from the other side, or by its children.
      left[count] = sideOf(cell, face);
      right[count++] = sideOf(cellOf[cellOfSide(across)], faceOfSide(across));
    }
  }
  const [lefts, rights, parts] = [left.subarray(0, count), right.subarray(0, count), part.subarray(0, count)];
  return {
    count,
    boundaryCount,
    left: lefts,
    right: rights,
    part: parts,
    orientation: new Uint8Array(count).fill(OPPOSITE),
  };
}
