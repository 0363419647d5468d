// J, the jump part of the error. It is the same for U − g as for u − U, so it is computed and not estimated.
import type { Scope } from "../../base/heap.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { weightedSum } from "../indicator.js";
import { errorJumpSquare } from "../norms.js";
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
 * σ̌ depends on where a is sampled, so J is defined only together with a rule. Where the rule matters, and either J
 * dominates or the bound has points of its own, this takes the step's J as `error` has it too, and keeps the larger.
 */
export function withLargerJumps(
  on: Discretisation,
  before: BoundSums,
  after: BoundSums,
  trial: StepEstimate,
): BoundSums {
  const { diffusionVariesInSpace, diffusionVariesInTime, problem } = on.setting;
  if (!diffusionVariesInSpace && !diffusionVariesInTime && !dirichletVaries(problem)) return after;
  const overlay = trial.overlay();
  const own = after.jumps - before.jumps;
  const growth = own + gradientBound(after) ** 2 - gradientBound(before) ** 2;
  if (on === overlay.common && own <= DOMINANT * growth) return after;
  const measured = (trial.solve.interval.tau || 1) * errorJumpSquare(trial.solve, overlay);
  return { ...after, jumps: before.jumps + Math.max(own, measured) };
}
