import type { Leaves } from "./leaves.js";
import { BOUNDARY, NONE } from "./sides.js";

/**
 * A face is one of the finer of its cells, which is the left one. A side is `4 * cell + edge` in the plane, and
 * `8 * cell + face` in a solid.
 */
export interface Faces {
  readonly count: number;
  /** The boundary faces come first. */
  readonly boundaryCount: number;
  readonly left: Int32Array;
  /** −1 on the boundary. */
  readonly right: Int32Array;
  /** 0 for all of the right cell's side; else 1 or 2 for a half of that edge, or 1 to 4 for a quarter of that face. */
  readonly part: Uint8Array;
  /** @internal How the right cell sees the face, among the `orientations` of its shape. The left one sees it as it is. */
  readonly orientation: Uint8Array;
}

export function listFaces({ tree, cellCount, nodeOf, cellOf, shape }: Leaves): Faces {
  const { topology, neighbours, orientations, parent, family } = tree;
  const { faceCounts, subfaces, mostOrientations } = topology;
  let boundaryCount = 0;
  let sideCount = 0;
  for (let cell = 0; cell < cellCount; cell++) {
    const first = topology.sideOf(nodeOf[cell], 0);
    const end = first + faceCounts[shape[cell]];
    for (let side = first; side < end; side++) if (neighbours[side] === BOUNDARY) boundaryCount++;
    sideCount += end - first;
  }
  // A hanging side and its subfaces make the most faces that a side can account for.
  const most = boundaryCount + Math.ceil(((sideCount - boundaryCount) * subfaces) / (subfaces + 1));
  const left = new Int32Array(most);
  const right = new Int32Array(most).fill(NONE, 0, boundaryCount);
  const [part, orientation] = [new Uint8Array(most), new Uint8Array(most)];
  let nextBoundary = 0;
  let count = boundaryCount;
  for (let cell = 0; cell < cellCount; cell++) {
    const node = nodeOf[cell];
    for (let face = 0, faces = faceCounts[shape[cell]]; face < faces; face++) {
      let across = neighbours[topology.sideOf(node, face)];
      if (across === BOUNDARY) {
        left[nextBoundary++] = topology.sideOf(cell, face);
        continue;
      }
      if (across === NONE) {
        const outer = topology.sideOf(parent[node], face);
        const subface = subfaces * topology.sideOf(shape[cell], face) + tree.subfaceOf(node, face);
        const view = mostOrientations * subface + orientations[outer];
        across = neighbours[outer];
        part[count] = 1 + family.facing[view];
        orientation[count] = family.hanging[view];
      } else {
        // Else it is listed from the other side, or by its children.
        if (cellOf[topology.cellOfSide(across)] < cell) continue;
        orientation[count] = orientations[topology.sideOf(node, face)];
      }
      left[count] = topology.sideOf(cell, face);
      right[count++] = topology.sideOf(cellOf[topology.cellOfSide(across)], topology.faceOfSide(across));
    }
  }
  return {
    count,
    boundaryCount,
    left: left.subarray(0, count),
    right: right.subarray(0, count),
    part: part.subarray(0, count),
    orientation: orientation.subarray(0, count),
  };
}
