import type { Scope } from "../../base/heap.js";
import { DiscreteState } from "../../estimate/discrete-state.js";
import { solveSystem } from "../../linear/krylov.js";
import { combine, dot } from "../../linear/vectors.js";
import { formAt } from "../../scheme/form.js";
import { explainingFailure } from "../../scheme/solver/solver.js";
import { stagePreconditioner } from "../../scheme/solver/stage-system.js";
import { sourceOfStage } from "../../scheme/step-source.js";
import type { Solve } from "../../scheme/time-step.js";
import type { Field } from "../../space/field.js";
import { gauss } from "../../space/quadrature.js";
import { TimeElement } from "../../space/time-element.js";
import { TimeSlab } from "../../space/time-slab.js";
import { dataTime } from "../span.js";
import { potentialOf } from "./potential.js";

/*
 * Between the stages U leaves a residual of about L₀(t) R, with R that at the step's start. Where heat diffuses slowly it is one
 * order larger than the error, since it has mean zero. So s takes its integral in time, which vanishes at both ends of the step
 * for q ≥ 1. One shifted solve damps the modes that diffusion would have damped.
 */

const ACCURACY = { residual: 0.02 };

/** The function W on the step's own mesh for which s gains τ W ∫L₀. Undefined unless a source that varies in time calls for it. */
export function bubbleOf(scope: Scope, solve: Solve): Field | undefined {
  const { discretisation, interval, slab, stages, rule, data } = solve;
  const { context, space, boundary, capacityMass } = discretisation;
  if (stages.length === 1 || !context.problem.materials.some(({ source }) => source.variesInTime)) return undefined;
  const t = dataTime(interval, 0);
  const start = new DiscreteState(scope, formAt(scope, discretisation, t), slab.vectors[0], boundary.values(scope, t));
  const { moments } = sourceOfStage(scope, discretisation, { t, l: 0, weight: 1 }, { stages, rule }, data);
  const residual = slab.rateAt(scope, 0);
  combine(scope, residual, -1, capacityMass.apply(residual, residual), 1, moments);
  const system = stagePreconditioner(
    stages.map(({ form }) => form),
    interval.tau,
  );
  combine(scope, residual, system.shift, residual, -system.shift, start.operatorMoments(scope));
  if (context.normShift > 0) {
    // φ takes up what is even, and the solver would only add its own error to that.
    const one = space.one(scope);
    const stored = capacityMass.apply(space.vector(scope), one);
    combine(scope, residual, 1, residual, -dot(scope, one, residual) / dot(scope, one, stored), stored);
  }
  const response = scope.zeros(space.length);
  explainingFailure(() => solveSystem(scope, system, residual, response, ACCURACY));

  return discretisation.field(potentialOf(scope, discretisation, response, interval.endData, true));
}

/** A slab of one more degree, with the bubble of W added if that is given. */
export function raised(scope: Scope, slab: TimeSlab, bubble?: Float64Array): TimeSlab {
  const [element, { points, weights }] = [TimeElement.of(slab.element.degree + 1), gauss(slab.vectors.length)];
  const integralTo = (l: number): number =>
    l === 1 ? 0 : points.reduce((sum, s, k) => sum + l * weights[k] * slab.element.values(l * s)[0], 0);
  const vectors = element.nodes.map((l) => {
    const vector = slab.at(scope, l);
    return bubble ? combine(scope, vector, 1, vector, slab.tau * integralTo(l), bubble) : vector;
  });
  return new TimeSlab(element, slab.tau, vectors);
}
