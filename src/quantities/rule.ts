// How finely a pairing integrates. That decides what it has to pay, and never whether its interval holds.

import { memo } from "../base/memo.js";
import type { Forest } from "../mesh/forest.js";
import { uniformForest } from "../mesh/mesh.js";
import type { RunContext } from "../scheme/run-context.js";
import { factorOfSeries, RootSeries } from "./root-series.js";

/** By dimension: the points beyond the degree where cells are not affine, and how often such a root may be split. */
const CURVED = { 2: { points: 6, levels: 3 }, 3: { points: 5, levels: 1 } };
/** The share of an integrand that the geometry should leave unseen. */
const UNSEEN = 1e-10;

/** The rule's exactness, and a mesh on which it follows the geometry. */
export const pairingRule = memo(({ problem }: RunContext): { exactness: number; coarsest: Forest } => {
  const { domain, materials, conditions, method } = problem;
  const { roots } = domain;
  const data = [
    ...materials.flatMap(({ source, initial, reaction = source, diffusion }) => [source, initial, reaction, diffusion]),
    ...conditions.flatMap((own) => (own.kind === "robin" ? [own.value, own.coefficient] : [own.value])),
  ];
  const metrics = Array.from(roots.shape, (_, root) => RootSeries.of(roots)(root).metric);
  const { points, levels } = CURVED[roots.dimension];
  // With p spare points, what the rule misses falls as fast as the product of the two errors.
  const spare = Math.max(
    2,
    data.some(({ variesInSpace }) => variesInSpace) ? Math.max(3, method.degree) : 0,
    metrics.some(Boolean) ? points : 0,
  );
  const wanted = metrics.map((metric) => {
    let level = 0;
    while (metric && level < levels && factorOfSeries(metric, 2 ** -level, 1).inSpace(2 * spare) > UNSEEN * metric[0])
      level++;
    return level;
  });
  return { exactness: 2 * (method.degree + spare) - 2, coarsest: uniformForest(roots).adapt(wanted).mesh };
});
