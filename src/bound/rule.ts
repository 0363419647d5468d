import type { StepEstimate } from "../estimate/step-estimate.js";
import { weigh } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";

/** A mesh is too coarse for its rule if polynomials miss this share of the source, in the norm ‖h ·‖. */
const UNRESOLVED = 0.1;
const FINER = 8;

/** Ť under a rule that is exact for |q|², of degree 2p + 2, and finer where the mesh does not resolve a source that is only sampled. */
export function withResolvingRule(trial: StepEstimate): Discretisation {
  const { discretisation, source } = trial.solve;
  const { context, space } = discretisation;
  const { degree, exactness } = space.tables;
  const unresolved =
    context.catalogue.source().sampled.some((datum) => datum?.variesInSpace) &&
    context.heap.temporarily((scope) => {
      const areas = scope.f64(space.cellCount);
      for (let cell = 0; cell < areas.length; cell++) areas[cell] = space.diameters[cell] ** 2;
      const seen = weigh(space.mass.squares(scope, source.moments, "moments"), areas);
      return weigh(source.remainders, areas) > UNRESOLVED ** 2 * seen;
    });
  const wanted = Math.max(exactness, 2 * degree + 2 + (unresolved ? FINER : 0));
  return trial.overlay().common.withTables(context.tablesFor(wanted));
}
