import { memo } from "../../base/memo.js";
import { classifyDoubles } from "../../linear/classify.js";
import { CellMap } from "../../mesh/cell-map.js";
import type { RunContext } from "../run-context.js";

/** Roots whose edges agree to this many bits share their blocks. */
const SHARED_BITS = 42;

/**
 * Affine roots of one class have the same stiffness blocks for their descendants; −1 for any other root, and for one on
 * which the diffusion or the reaction varies.
 */
export const rootClassesOf = memo(({ heap, problem, shareBlocks }: RunContext): Int32Array => {
  const { materials, materialOf } = problem;
  const { roots } = problem.domain;
  const { dimension, shapes } = roots.topology;
  const [map, origin, entries] = [new CellMap(dimension), roots.referenceCell(0).corners[0], dimension * dimension];
  return heap.temporarily((scope) => {
    const width = entries + 2;
    const keys = scope.f64(width * roots.count);
    const shareable = new Uint8Array(roots.count);
    for (let root = 0; root < roots.count; root++) {
      map.setRoot(roots, root);
      const { diffusion, reaction } = materials[materialOf[root]];
      const varies = diffusion.variesInSpace || reaction?.variesInSpace;
      shareable[root] = shareBlocks && map.isAffine && !map.isWeighted && !varies ? 1 : 0;
      const quantum = 2 ** (Math.round(Math.log2(roots.content(root)) / dimension + 0.1) - SHARED_BITS);
      for (let k = 0; k < entries; k++)
        keys[width * root + k] =
          Math.round(map.derivative(k % dimension, Math.floor(k / dimension), origin) / quantum) + 0;
      keys[width * root + entries] = quantum;
      keys[width * root + entries + 1] = shapes.length * materialOf[root] + roots.shape[root];
    }
    const { classOf } = classifyDoubles(scope, keys, width);
    return Int32Array.from(classOf, (own, root) => (shareable[root] ? own : -1));
  });
});
