// How finely a pairing integrates. That decides what it has to pay, and never whether its interval holds.

import { memo } from "../base/memo.js";
import type { Forest } from "../mesh/forest.js";
import { uniformForest } from "../mesh/mesh.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { RunContext } from "../scheme/run-context.js";
import { RootSeries } from "./root-series.js";

/** By dimension, where cells are not affine: the points beyond the degree, and the share of a root's integrals that a cell may leave unseen. */
const CURVED = { 2: { points: 6, unseen: 1e-10 }, 3: { points: 5, unseen: 1e-6 } };
/** For that the mesh may gain this many cells, and one split of each root, in so many rounds. Each splits those that are this near the worst. */
const SPLITTING = { cells: 600, rounds: 12, near: 1e-2 };
/** While some cell leaves this share, as at a nearly flat edge, it may gain this many. */
const URGENT = { unseen: 1e-3, cells: 5000 };

/** A mesh on which polynomials with so many coefficients follow the metric. */
function following(roots: RootMesh, coefficients: number): Forest {
  let mesh = uniformForest(roots);
  for (let round = 0; round < SPLITTING.rounds; round++) {
    const errors = Array.from(mesh.root, (root, cell) => {
      const series = RootSeries.of(roots)(root);
      const error = series.metricOn(mesh.mapping.of(cell), mesh.level[cell])?.inSpace(coefficients);
      return error ? error / (series.density?.[0] ?? 1) : 0;
    });
    const worst = errors.reduce((most, own) => Math.max(most, own));
    const least = Math.max(CURVED[roots.dimension].unseen, worst < Infinity ? SPLITTING.near * worst : 1);
    const finer = mesh.adapt(errors.map((error) => Number(error > least))).mesh;
    const { cells } = worst > URGENT.unseen ? URGENT : SPLITTING;
    if (finer === mesh || finer.cellCount > cells + roots.count * roots.topology.children) break;
    mesh = finer;
  }
  return mesh;
}

/** The rule's exactness, and a mesh on which it follows the geometry. */
export const pairingRule = memo(({ problem }: RunContext): { exactness: number; coarsest: Forest } => {
  const { domain, materials, conditions, method } = problem;
  const { roots } = domain;
  const data = [
    ...materials.flatMap(({ source, initial, reaction = source, diffusion }) => [source, initial, reaction, diffusion]),
    ...conditions.flatMap((own) => (own.kind === "robin" ? [own.value, own.coefficient] : [own.value])),
  ];
  const isAffine = roots.shape.every((_, root) => roots.map(root).isAffine);
  // With p spare points, what the rule misses falls as fast as the product of the two errors.
  const spare = Math.max(
    2,
    data.some(({ variesInSpace }) => variesInSpace) ? Math.max(3, method.degree) : 0,
    isAffine ? 0 : CURVED[roots.dimension].points,
  );
  return {
    exactness: 2 * (method.degree + spare) - 2,
    coarsest: isAffine ? uniformForest(roots) : following(roots, 2 * spare),
  };
});
