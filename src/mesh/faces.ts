import type { Mesh } from "./mesh.js";
import { BOUNDARY } from "./roots.js";
import { QUAD } from "./shapes.js";
import { NONE } from "./tree.js";

/** How much of the right cell's edge a face covers, in that edge's own direction. */
export const WHOLE = 0;
export const FIRST_HALF = 1;
export const SECOND_HALF = 2;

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
}

export function listFaces({ tree, cellCount, nodeOf, cellOf, shape }: Mesh): Faces {
  const { neighbours, parent } = tree;
  let boundaryCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const first = 4 * nodeOf[cell];
    const end = first + (shape[cell] === QUAD ? 4 : 3);
    for (let side = first; side < end; side++) if (neighbours[side] === BOUNDARY) boundaryCount++;
  }
  // A hanging edge is three sides and two faces, which is the most that a side can account for.
  const most = boundaryCount + Math.ceil((8 * cellCount) / 3);
  const left = new Int32Array(most);
  const right = new Int32Array(most).fill(NONE, 0, boundaryCount);
  const part = new Uint8Array(most);
  let nextBoundary = 0;
  let count = boundaryCount;
  for (let cell = 0; cell < cellCount; cell++) {
    const node = nodeOf[cell];
    const corners = shape[cell] === QUAD ? 4 : 3;
    for (let edge = 0; edge < corners; edge++) {
      let across = neighbours[4 * node + edge];
      if (across === BOUNDARY) {
        left[nextBoundary++] = 4 * cell + edge;
        continue;
      }
      if (across === NONE) {
        across = neighbours[4 * parent[node] + edge];
        part[count] = tree.childIndex(node) === edge ? SECOND_HALF : FIRST_HALF;
      } else if (cellOf[across >> 2] < cell) continue; // Listed from the other side, or by its children.
      left[count] = 4 * cell + edge;
      right[count++] = 4 * cellOf[across >> 2] + (across & 3);
    }
  }
  const [lefts, rights, parts] = [left.subarray(0, count), right.subarray(0, count), part.subarray(0, count)];
  return { count, boundaryCount, left: lefts, right: rights, part: parts };
}
