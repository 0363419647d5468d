// J, the jump part of the error. It is the same for U − g as for u − U, so it is computed and not estimated.

import { errorJumpSquare } from "../estimate/norms.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { dirichletVaries } from "./potential/dirichlet.js";
import { type BoundSums, gradientBound } from "./state.js";

/** From this share of a step's growth on, the other terms may not cover a difference between two rules for J. */
const DOMINANT = 0.3;

/**
 * σ̌ depends on where a is sampled, so J is defined only together with a rule. Where the rule matters, and either J
 * dominates or the bound has points of its own, this takes the step's J as `error` has it too, and keeps the larger.
 */
export function withLargerJumps(
  discretisation: Discretisation,
  before: BoundSums,
  after: BoundSums,
  trial: StepEstimate,
): BoundSums {
  const { diffusionVariesInSpace, diffusionVariesInTime, problem } = discretisation.context;
  if (!diffusionVariesInSpace && !diffusionVariesInTime && !dirichletVaries(problem)) return after;
  const overlay = trial.overlay();
  const own = after.jumps - before.jumps;
  const growth = own + gradientBound(after) ** 2 - gradientBound(before) ** 2;
  if (discretisation === overlay.common && own <= DOMINANT * growth) return after;
  const measured = (trial.solve.interval.tau || 1) * errorJumpSquare(trial.solve, overlay);
  return { ...after, jumps: before.jumps + Math.max(own, measured) };
}
