// One step of dG(q) in time. See src/space/time-element.ts.

import type { Scope } from "../base/heap.js";
import { combine, partsOf } from "../linear/vectors.js";
import { gauss } from "../space/quadrature.js";
import { TimeSlab } from "../space/time-slab.js";
import type { Discretisation } from "./discretisation.js";
import { EnclosedData } from "./enclosed-data.js";
import { type Form, formAt } from "./form.js";
import { balanceHeat } from "./heat-balance.js";
import type { Instant, Interval } from "./interval.js";
import { instants } from "./interval.js";
import { explainingFailure } from "./solver/solver.js";
import { requireStable } from "./solver/stability.js";
import { solveStages } from "./solver/stage-system.js";
import type { StepSource } from "./step-source.js";
import { balanceSource, sourceOfStage } from "./step-source.js";

/** A stage of a solved step: U there, with the B, f and g of its equation. */
export interface Stage extends Instant {
  readonly form: Form;
  readonly solution: Float64Array;
  readonly source: StepSource;
  /** At the points of the boundary faces. */
  readonly boundaryValues: Float64Array;
}

/** A solved step, in heap arrays that live as long as its scope. As a stage it is the last one. For a steady problem τ is 0. */
export interface Solve extends Stage {
  readonly scope: Scope;
  readonly discretisation: Discretisation;
  readonly interval: Interval;
  /** The rule for means over the step. */
  readonly rule: readonly Instant[];
  readonly stages: readonly Stage[];
  /** Through IUⁿ⁻¹ and the stages. */
  readonly slab: TimeSlab;
  /** What is known of the data over the step. Undefined in a prescribed run, which need not find what it misses. */
  readonly data: EnclosedData | undefined;
  readonly iterations: number;
}

const MOST_MAGNIFIED = 30;

/** The errors in the energy norm that the solver, and the integration of the data, may leave. */
export interface SolveEffort {
  readonly slack: number;
  readonly allowance: number;
  /** Whether they are shares of ε, and not of the true error. */
  readonly overstated: boolean;
}

/**
 * Solves (c ∂ₜU, V) + B(U, V) = (f, V) + the boundary's load at each stage, from IUⁿ⁻¹ and a `guess` at a share of the step.
 */
export function solveStep(
  scope: Scope,
  discretisation: Discretisation,
  interval: Interval,
  { carried, guess }: { readonly carried: Float64Array; guess(l: number): Float64Array },
  { slack, allowance, overstated }: SolveEffort,
): Solve {
  const { space, boundary, context, capacityMass, floating } = discretisation;
  const { integration, timeElement: element } = context;
  const times = { stages: instants(interval, element.stages), rule: instants(interval, gauss(integration.instants)) };
  const span = [interval.start, interval.end] as const;
  const data = integration.findsData
    ? new EnclosedData(scope, formAt(scope, discretisation, interval.endData), span, allowance, "scheme")
    : undefined;
  const unknowns = scope.f64(times.stages.length * space.length);
  const stages = times.stages.map((instant, i): Stage => {
    const [form, solution] = [formAt(scope, discretisation, instant.t), partsOf(unknowns, space.length)[i]];
    const [source, boundaryValues] = [
      sourceOfStage(scope, discretisation, instant, times, data),
      boundary.values(scope, instant.t),
    ];
    balanceSource(scope, form, source, boundaryValues);
    requireStable(form);
    solution.set(guess(instant.l));
    return { ...instant, form, solution, source, boundaryValues };
  });
  const [slab, forms] = [
    new TimeSlab(element, interval.tau, [carried, ...stages.map(({ solution }) => solution)]),
    stages.map(({ form }) => form),
  ];
  const iterations = scope.heap.temporarily((work) => {
    const loads = stages.map(({ form, source, boundaryValues }) =>
      form.addBoundaryLoad(work.copyF64(source.moments), boundaryValues),
    );
    const [stored, right] = [capacityMass.apply(space.vector(work), carried), work.f64(unknowns.length)];
    for (const [i, part] of partsOf(right, space.length).entries()) {
      const { weight } = stages[i];
      combine(
        work,
        part,
        weight,
        loads[i],
        interval.tau > 0 ? (-weight * element.derivative[i][0]) / interval.tau : 0,
        stored,
      );
    }
    const { solverTolerance } = context.problem.method;
    // Stretched cells or tensors make ε overstate the error, and slow the solver, which then misjudges its own.
    // Else a short step magnifies what the solver leaves, since the bound takes it for heat that has to flow away.
    const distortion = overstated
      ? (forms[0].diffusion.contrast * forms[0].penalty.stretch) ** 2
      : Math.min(
          MOST_MAGNIFIED * forms[0].penalty.stretch,
          Math.sqrt(1 + (context.problem.endTime ?? 0) / interval.tau),
        );
    const accuracy = solverTolerance === undefined ? { energy: slack / distortion } : { residual: solverTolerance };
    const count = solveStages(work, forms, interval.tau, right, unknowns, accuracy);
    explainingFailure(() => balanceHeat(work, forms, loads, slab));
    floating?.raise(slab.end, -1, floating.means(slab.end));
    return count;
  });
  return {
    ...stages[stages.length - 1],
    scope,
    discretisation,
    interval,
    rule: times.rule,
    stages,
    slab,
    data,
    iterations,
  };
}

/** AU = Πf − c ∂ₜU at a stage, as moments. Unlike a product with the matrix, it does not magnify the solver's error. */
export function operatorMoments(scope: Scope, { discretisation, slab }: Solve, { l, source }: Stage): Float64Array {
  const rate = slab.rateAt(scope, l);
  return combine(scope, rate, -1, discretisation.capacityMass.apply(rate, rate), 1, source.moments);
}
