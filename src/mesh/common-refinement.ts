import type { Forest } from "./forest.js";
import { growUnion } from "./growth.js";
import { forEachOverlap } from "./leaves.js";
import type { Mesh } from "./mesh.js";

export interface CommonRefinement<M extends Forest = Mesh> {
  /** One of the two meshes itself if that refines the other. */
  readonly mesh: M;
  /** For each cell, the cell of the first mesh that holds it, and of the second. */
  readonly inFirst: Int32Array;
  readonly inSecond: Int32Array;
}

/** The coarsest mesh that refines both meshes of one forest, in linear time. */
export function commonRefinement<M extends Forest = Mesh>(first: M, second: M): CommonRefinement<M> {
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
  const mesh = finer ?? first.withTree(growUnion(first.tree, second.tree, count));
  return { mesh, inFirst: inFirst.subarray(0, count), inSecond: inSecond.subarray(0, count) };
}
