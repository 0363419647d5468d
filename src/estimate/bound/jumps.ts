// J, the jump part of the error. It is the same for U − g as for u − U, so it is computed and not estimated.
import type { Scope } from "../../base/heap.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { instants, meanOver } from "../../scheme/interval.js";
import { pointsFor } from "../../space/quadrature.js";
import { weightedSum } from "../indicator.js";
import type { StepEstimate } from "../step-estimate.js";
import { dirichletVaries } from "./dirichlet.js";
import type { Pair } from "./ends.js";
import { type BoundSums, gradientBound } from "./state.js";

/** From this share of a step's growth on, the other terms may not cover a difference between two rules for J. */
const DOMINANT = 0.3;

export function blend(scope: Scope, [start, end]: Pair, l: number): Float64Array {
  return combine(scope, scope.f64(start.length), 1 - l, start, l, end);
}

/** ‖√σ̌ [U]‖² at a share l of a step. Boundary `values`, if given, are still to be subtracted. */
export function jumpSquare(
  scope: Scope,
  on: Discretisation,
  jumps: Pair,
  l: number,
  t: number,
  values?: Float64Array,
): number {
  const { space, boundary } = on;
  const squares = values
    ? space.faceSquares(scope, boundary.subtractData(blend(scope, jumps, l), values))
    : space.faceSquares(scope, jumps[0], 1 - l, jumps[1], l);
  return weightedSum(squares, on.formAt(scope, t).penalty.sigma);
}

/**
 * σ̌ depends on where a is sampled, so J is defined only together with a rule. Where J dominates and the rule matters,
 * this takes the step's J by the rules of `errorSquare` as well, and keeps the larger.
 */
export function withLargerJumps(scope: Scope, before: BoundSums, after: BoundSums, trial: StepEstimate): BoundSums {
  const { here, interval, rule } = trial.solve;
  const { setting } = here;
  const { method } = setting.problem;
  const constant =
    !setting.diffusionVariesInSpace && !setting.diffusionVariesInTime && !dirichletVaries(setting.problem);
  const own = after.jumps - before.jumps;
  if (constant || own <= DOMINANT * (own + gradientBound(after) ** 2 - gradientBound(before) ** 2)) return after;
  const overlay = trial.overlay();
  const on = overlay.common.withTables(setting.tablesFor(method.quadrature ?? setting.tables.exactness + 2));
  const jumps = [on.space.jumps(scope, overlay.before.vector), on.space.jumps(scope, overlay.now.vector)] as const;
  const times =
    interval.tau === 0
      ? [{ t: 0, l: 1, weight: 1 }]
      : instants(interval, method.quadrature === undefined ? rule.length + 1 : pointsFor(method.quadrature));
  const mean = meanOver(times, ({ t, l }) => jumpSquare(scope, on, jumps, l, t, on.boundary.values(scope, t)));
  return { ...after, jumps: before.jumps + Math.max(own, (interval.tau || 1) * mean) };
}
