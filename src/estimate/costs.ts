import { sum } from "../linear/vectors.js";
import type { Indicator, IndicatorName } from "./indicator.js";
import type { StepEstimate } from "./step-estimate.js";

/** What a step adds to the square of the total that steers the run, per unit of time. */
export interface StepCosts {
  /** For each cell, what a finer mesh would lessen; and about how much of that is the data's oscillation. */
  readonly space: Float64Array;
  readonly data: Float64Array;
  /** What a shorter step would lessen. */
  readonly time: number;
  /** How far the mean of U may have strayed within the step, where the norm does not see it. */
  readonly misplaced: number;
  /** For each cell, a cost that the step pays once however short it is, since the data leap at its start. */
  readonly leaps?: Float64Array | undefined;
}

/** γ and δ are not among these: they grow as τ shrinks. */
const TIME_INDICATORS: readonly IndicatorName[] = ["theta", "beta", "zetaForward", "zetaBackward", "zetaMesh"];

/** Up to this many times ε², ε⁺² is the mesh's own error again. Beyond, it is inherited, and only a shorter step makes it cost less. */
const USUAL_FORWARD = 2;

/** ε² + osc² of each cell, scaled to sum to that of the whole. */
export function ellipticCosts(epsilon: Indicator, oscillation: Indicator): Float64Array {
  const scale = epsilon.value ** 2 / sum(epsilon.local) || 0;
  return epsilon.local.map((square, cell) => scale * square + oscillation.local[cell]);
}

/** By the paper's indicators. Those in time are left out unless the costs in space show the step to be worthwhile. */
export function indicatedCosts(trial: StepEstimate, isWorthwhile: (costs: StepCosts) => boolean): StepCosts {
  const [epsilon, oscillation] = [trial.get("epsilon"), trial.get("oscillation")];
  const costs = { space: ellipticCosts(epsilon, oscillation), data: oscillation.local, time: 0, misplaced: 0 };
  if (!isWorthwhile(costs)) return costs;
  const time = TIME_INDICATORS.reduce((total, name) => total + trial.get(name).value, 0) ** 2;
  const inherited = Math.max(0, trial.get("epsilonForward").value ** 2 - USUAL_FORWARD * epsilon.value ** 2);
  return { ...costs, time: time + inherited / 4 };
}
