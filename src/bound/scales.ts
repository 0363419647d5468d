import type { StepEstimate } from "../estimate/step-estimate.js";
import type { BoundState } from "./state.js";
import { gradientBound } from "./state.js";

/** What the quadrature misses of the data is narrowed until it is about this share of the bound. */
const REMAINDER_SHARE = 0.05;
const PILOT_SHARE = 0.5;
/** Or until it is this share of the solution, which is rounding. */
const ROUNDING = 1e-11;

/** What the solution is like, for telling what matters. */
export interface Scales {
  /** About the greatest |U|, and |||U|||. */
  readonly size: number;
  readonly norm: number;
  /** An error in the energy norm that is not worth more work. */
  readonly allowance: number;
  readonly pilot: boolean;
}

export function scalesOf(
  { sums }: BoundState,
  trial: StepEstimate,
  size: number,
  { expected, pilot }: { readonly expected?: number | undefined; readonly pilot: boolean },
): Scales {
  const { discretisation, form } = trial.solve;
  const { method, endTime = 1 } = discretisation.context.problem;
  const error = Math.max(
    // ε is about this many times the error in space, and θ at most this many times that in time.
    expected ?? Math.max(trial.get("epsilon").value / (5 + 6 * method.degree), trial.get("theta").value / 50),
    // Without what the data have added, or a loose remainder would excuse the next.
    (gradientBound(sums) - sums.dataDrift / Math.SQRT2) / Math.sqrt(endTime),
  );
  return {
    size,
    norm: Math.sqrt(trial.solutionSquare()),
    pilot,
    allowance: Math.max(
      (pilot ? PILOT_SHARE : REMAINDER_SHARE) * error,
      ROUNDING * size * Math.sqrt(discretisation.context.girth * form.diffusion.greatest),
    ),
  };
}
