// The time scheme. Nothing else in `scheme` knows that it is backward Euler.

import type { Scope } from "../base/heap.js";
import type { Accuracy } from "../linear/krylov.js";
import { combine } from "../linear/vectors.js";
import type { Discretisation } from "./discretisation.js";
import { EnclosedData } from "./enclosed-data.js";
import type { Form } from "./form.js";
import { formAt } from "./form.js";
import { balanceHeat } from "./heat-balance.js";
import { type Instant, type Interval, instants } from "./interval.js";
import { Solver } from "./solver/solver.js";
import { requireStable } from "./solver/stability.js";
import type { StepSource } from "./step-source.js";
import { balanceSource, sourceOfStep } from "./step-source.js";

/** A solved step, in heap arrays that live as long as its scope. For a steady problem τ is 0 and `carried` is zero. */
export interface Solve {
  readonly scope: Scope;
  readonly discretisation: Discretisation;
  readonly interval: Interval;
  /** The rule for means over the step. */
  readonly rule: readonly Instant[];
  /** Bⁿ */
  readonly form: Form;
  /** IUⁿ⁻¹ and Uⁿ */
  readonly carried: Float64Array;
  readonly solution: Float64Array;
  readonly source: StepSource;
  /** What is known of the data over the step. Undefined in a prescribed run, which need not find what it misses. */
  readonly data: EnclosedData | undefined;
  /** gⁿ at the points of the boundary faces. */
  readonly boundaryValues: Float64Array;
  readonly iterations: number;
}

/**
 * Solves (c (Uⁿ − IUⁿ⁻¹), V)/τ + Bⁿ(Uⁿ, V) = (fⁿ, V) + the boundary's load. `guess` becomes the solution.
 * An error of `allowance` in the energy norm may be left in the integration of the data.
 */
export function eulerStep(
  scope: Scope,
  discretisation: Discretisation,
  interval: Interval,
  carried: Float64Array,
  guess: Float64Array,
  accuracy: Accuracy,
  allowance: number,
): Solve {
  const { space, boundary, context } = discretisation;
  const { integration } = context;
  const rule = instants(interval, integration.instants);
  const form = formAt(scope, discretisation, interval.endData);
  const span = [interval.start, interval.end] as const;
  const data = integration.findsData ? new EnclosedData(scope, form, span, allowance, "scheme") : undefined;
  const source = sourceOfStep(scope, discretisation, interval, rule, data);
  const boundaryValues = boundary.values(scope, interval.endData);
  balanceSource(scope, form, source, boundaryValues);
  const shift = interval.tau > 0 ? 1 / interval.tau : 0;
  // Stretched cells or tensors make ε overstate the error, and slow the solver, which then misjudges its own.
  const distortion = (form.diffusion.contrast * form.penalty.stretch) ** 2;
  const goal = "energy" in accuracy ? { energy: accuracy.energy / distortion } : accuracy;
  requireStable(form);
  const iterations = scope.heap.temporarily((work) => {
    const load = discretisation.capacityMass.apply(space.vector(work), carried);
    form.addBoundaryLoad(combine(work, load, shift, load, 1, source.moments), boundaryValues);
    const count = Solver.of(form).solve(shift, load, guess, goal);
    balanceHeat(work, form, shift, load, guess);
    discretisation.floating?.raise(guess, -1, discretisation.floating.means(guess));
    return count;
  });
  return {
    scope,
    discretisation,
    interval,
    rule,
    form,
    carried,
    solution: guess,
    source,
    data,
    boundaryValues,
    iterations,
  };
}

/** AⁿUⁿ = Πfⁿ − c (Uⁿ − IUⁿ⁻¹)/τ, as moments. Unlike a product with the matrix, it does not magnify the solver's error. */
export function operatorMoments(
  scope: Scope,
  { discretisation, interval, solution, carried, source }: Solve,
): Float64Array {
  const moments = combine(scope, discretisation.space.vector(scope), 1, carried, -1, solution);
  discretisation.capacityMass.apply(moments, moments);
  return combine(scope, moments, interval.tau > 0 ? 1 / interval.tau : 0, moments, 1, source.moments);
}
