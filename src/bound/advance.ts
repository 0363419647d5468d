// Takes the guaranteed bound through one accepted step.

import { InputError } from "../base/errors.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import type { BoundRequest, Certificate } from "./certify-step.js";
import { certifyStep } from "./certify-step.js";
import { failedAssumption } from "./data/assumptions.js";
import { type BoundState, NoGuarantee, startBound } from "./state.js";

export function advanceBound(state: BoundState, trial: StepEstimate, request: BoundRequest): Certificate {
  if (state.reason) return { bound: state };
  const { context } = trial.solve.discretisation;
  const refusal = (reason: string): Certificate => ({ bound: { ...startBound(context.problem), reason } });
  const reason = failedAssumption(context);
  if (reason) return refusal(reason);
  try {
    const next = context.heap.temporarily((scope) => certifyStep(scope, state, trial, request));
    return Object.values(next.bound?.sums ?? {}).every(Number.isFinite)
      ? next
      : refusal("it is too large for floating point numbers");
  } catch (error) {
    // The bound reads the data at more points than the scheme does, and a fault there must not end the run.
    if (error instanceof NoGuarantee || error instanceof InputError) return refusal(error.message);
    throw error;
  }
}
