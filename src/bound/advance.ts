// Takes the guaranteed bound through one accepted step.

import { InputError } from "../base/errors.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { certifyStep } from "./certify-step.js";
import { failedAssumption } from "./data/assumptions.js";
import { type BoundState, NoGuarantee, startBound } from "./state.js";

/** `norm` is the root mean square of |||U||| over the step. The bound of a `pilot` only estimates that of a real pass. */
export function advanceBound(state: BoundState, trial: StepEstimate, norm: number, pilot: boolean): BoundState {
  if (state.reason) return state;
  const { context } = trial.solve.discretisation;
  const refusal = (reason: string): BoundState => ({ ...startBound(context.problem), reason });
  const reason = failedAssumption(context);
  if (reason) return refusal(reason);
  try {
    const next = context.heap.temporarily((scope) => certifyStep(scope, state, trial, norm, pilot));
    return Object.values(next.sums).every(Number.isFinite)
      ? next
      : refusal("it is too large for floating point numbers");
  } catch (error) {
    // The bound reads the data at more points than the scheme does, and a fault there must not end the run.
    if (error instanceof NoGuarantee || error instanceof InputError) return refusal(error.message);
    throw error;
  }
}
