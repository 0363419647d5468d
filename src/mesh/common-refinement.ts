import { growUnion } from "./growth.js";
import { forEachOverlap } from "./leaves.js";
import { Mesh } from "./mesh.js";

export interface CommonRefinement {
  /** One of the two meshes itself if that refines the other. */
  readonly mesh: Mesh;
  /** For each cell, the cell of the first mesh that holds it, and of the second. */
  readonly inFirst: Int32Array;
  readonly inSecond: Int32Array;
}

/** The coarsest mesh that refines both meshes of one forest, in linear time. */
export function commonRefinement(first: Mesh, second: Mesh): CommonRefinement {
  const inFirst = new Int32Array(first.cellCount + second.cellCount);
  const inSecond = new Int32Array(inFirst.length);
  let count = 0;
  forEachOverlap(first, second, (firstBegin, firstEnd, secondBegin, secondEnd) => {
    for (let a = firstBegin; a < firstEnd; a++) {
      for (let b = secondBegin; b < secondEnd; b++) {
        inFirst[count] = a;
        inSecond[count++] = b;
      }
    }
  });
  const finer = [second, first].find((mesh) => mesh.cellCount === count);
  const mesh = finer ?? Mesh.fromTree(growUnion(first.tree, second.tree, count));
  return { mesh, inFirst: inFirst.subarray(0, count), inSecond: inSecond.subarray(0, count) };
}
