import type { Leaves } from "./leaves.js";
import { NONE } from "./sides.js";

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
  const { topology, neighbours, orientations, parent, family, boundaryCount } = tree;
  const { faceCounts, subfaces, mostOrientations, children } = topology;
  const { facing, hanging, subfaceOf } = family;
  const sideCount = cellCount * (topology.dimension === 2 ? topology.sidesPerCell : faceCounts[shape[0]]);
  // A hanging side and its subfaces make the most faces that a side can account for.
  const most = boundaryCount + Math.ceil(((sideCount - boundaryCount) * subfaces) / (subfaces + 1));
  const left = new Int32Array(most);
  const right = new Int32Array(most).fill(NONE, 0, boundaryCount);
  const [part, orientation] = [new Uint8Array(most), new Uint8Array(most)];
  let nextBoundary = 0;
  let count = boundaryCount;
  for (let cell = 0; cell < cellCount; cell++) {
    const node = nodeOf[cell];
    const own = shape[cell];
    const first = topology.sideOf(node, 0);
    const listed = topology.sideOf(cell, 0);
    for (let face = 0, faces = faceCounts[own]; face < faces; face++) {
      let across = neighbours[first + face];
      let other: number;
      if (across >= 0) {
        other = cellOf[topology.cellOfSide(across)];
        // It is listed from the other side, or by its children.
        if (other < cell) continue;
        orientation[count] = orientations[first + face];
      } else if (across === NONE) {
        const outer = topology.sideOf(parent[node], face);
        const subface = subfaceOf[topology.sideOf(children * own + tree.childIndex(node), face)];
        const view = mostOrientations * (subfaces * topology.sideOf(own, face) + subface) + orientations[outer];
        across = neighbours[outer];
        other = cellOf[topology.cellOfSide(across)];
        part[count] = 1 + facing[view];
        orientation[count] = hanging[view];
      } else {
        left[nextBoundary++] = listed + face;
        continue;
      }
      left[count] = listed + face;
      right[count++] = topology.sideOf(other, topology.faceOfSide(across));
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
