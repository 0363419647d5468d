// The time scheme. Nothing else in `scheme` knows that it is backward Euler.
import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { type Accuracy, SolverFailure, solveSystem } from "../linear/krylov.js";
import { combine, divide, dot, multiply } from "../linear/vectors.js";
import { combination } from "../space/line.js";
import { pointsFor } from "../space/quadrature.js";
import type { Moments } from "../space/space.js";
import type { Discretisation } from "./discretisation.js";
import { EnclosedData } from "./enclosed-data.js";
import type { Form } from "./form.js";
import { requireBalance } from "./imbalance.js";
import { coverInitial } from "./initial-data.js";
import { type Instant, type Interval, instants } from "./interval.js";
import { requireStable } from "./stability.js";

/** A solved step, in heap arrays that live as long as its scope. For a steady problem τ is 0 and `carried` is zero. */
export interface Solve {
  readonly scope: Scope;
  readonly here: Discretisation;
  readonly interval: Interval;
  /** The rule for means over the step. */
  readonly rule: readonly Instant[];
  /** Bⁿ */
  readonly form: Form;
  /** IUⁿ⁻¹ and Uⁿ */
  readonly carried: Float64Array;
  readonly solution: Float64Array;
  /** The moments of fⁿ, and its values at the quadrature points as `sourceAt` gives them. */
  readonly source: Moments & { readonly values: Float64Array };
  /** What is known of the data over the step. Undefined in a prescribed run, which need not find what it misses. */
  readonly data: EnclosedData | undefined;
  /** gⁿ at the points of the boundary faces. */
  readonly boundaryValues: Float64Array;
  readonly iterations: number;
}

const FAILURES = {
  indefinite: "the equations have no unique solution: check that some boundary holds or cools every part of the domain",
  stalled:
    "the linear solver does not converge: the cells or the diffusion tensor are too stretched, or the penalty too extreme",
  overflow: "the solution is too large for floating point numbers: check the data and their units",
};

/** Runs a piece of linear algebra, and turns its failure into what a user can act on. */
export function explainingFailure<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SolverFailure ? new InputError(FAILURES[error.reason]) : error;
  }
}

function sourceOfStep(
  scope: Scope,
  here: Discretisation,
  interval: Interval,
  rule: readonly Instant[],
  data: EnclosedData | undefined,
): Solve["source"] {
  const atEnd = here.setting.problem.method.sourceInTime === "endpoint" || interval.tau === 0;
  const instants = atEnd ? [{ t: interval.endData, weight: 1 }] : rule;
  const mean = (vectors: readonly Float64Array[]): Float64Array =>
    atEnd
      ? vectors[0]
      : combination(
          scope,
          Float64Array.from(rule, ({ weight }) => weight),
          vectors,
        );
  const samples = instants.map(({ t }) => here.sourceAt(scope, t));
  const values = mean(samples);
  const cover = data?.source ?? here.cutBySource()(interval.endData);
  if (cover.isPlain) return { values, ...here.space.moments(scope, values) };
  // The cut cells of a prescribed run have their moments already, and need only their oscillation.
  const corrected = instants.map(({ t, weight }, j) => cover.correct(scope.copyF64(samples[j]), t, weight, true));
  return { values, ...here.momentsWith(scope, data ? mean(corrected) : values, cover.takeOscillations()) };
}

/**
 * Shifts the solution by the constant that balances its heat exactly. That is a Galerkin correction, so it only lessens
 * the solver's error, and the balance of ∫ cU with the source and the boundary no longer depends on its tolerance.
 */
function balanceHeat(scope: Scope, form: Form, shift: number, load: Float64Array, solution: Float64Array): void {
  const { space, capacityMass, floating } = form.here;
  if (floating && !floating.partOf.includes(-1)) return;
  const one = space.one(scope);
  // The system tested with 1, summed from its terms so that it has no rounding from the inner faces.
  const response = multiply(scope, space.vector(scope), one, capacityMass);
  form.addOutflow(combine(scope, response, shift, response));
  const missing = dot(scope, one, load) - dot(scope, response, solution);
  combine(scope, solution, 1, solution, missing / dot(scope, response, one), one);
}

/** Lowers the source on each floating part by the constant that balances the load, of which quadrature leaves a little. */
function balanceSource(scope: Scope, form: Form, source: Solve["source"], boundaryValues: Float64Array): void {
  const { floating, setting } = form.here;
  if (!floating) return;
  requireBalance(setting);
  const excess = scope.heap.temporarily((work) =>
    floating.evenSources(form.addBoundaryLoad(work.copyF64(source.moments), boundaryValues)),
  );
  floating.raiseMoments(source.moments, -1, excess);
  floating.raiseValues(source.values, -1, excess);
}

/** Solves (c (Uⁿ − IUⁿ⁻¹), V)/τ + Bⁿ(Uⁿ, V) = (fⁿ, V) + the boundary's load. `guess` becomes the solution.
 * An error of `allowance` in the energy norm may be left in the integration of the data. */
export function eulerStep(
  scope: Scope,
  here: Discretisation,
  interval: Interval,
  carried: Float64Array,
  guess: Float64Array,
  accuracy: Accuracy,
  allowance: number,
): Solve {
  const { space, boundary, setting } = here;
  const { method, control } = setting.problem;
  const rule = instants(interval, pointsFor(method.quadrature ?? (control.kind === "prescribed" ? 5 : 3)));
  const form = here.formAt(scope, interval.endData);
  const span = [interval.start, interval.end] as const;
  const data = control.kind === "adaptive" ? new EnclosedData(scope, form, span, allowance, "scheme") : undefined;
  const source = sourceOfStep(scope, here, interval, rule, data);
  const boundaryValues = boundary.values(scope, interval.endData);
  balanceSource(scope, form, source, boundaryValues);
  const shift = interval.tau > 0 ? 1 / interval.tau : 0;
  // Stretched cells or tensors make ε overstate the error, and slow the solver, which then misjudges its own.
  const distortion = (form.diffusion.contrast * form.penalty.stretch) ** 2;
  const goal = "energy" in accuracy ? { energy: accuracy.energy / distortion } : accuracy;
  requireStable(form);
  const iterations = scope.heap.temporarily((work) => {
    const load = multiply(work, space.vector(work), carried, here.capacityMass);
    form.addBoundaryLoad(combine(work, load, shift, load, 1, source.moments), boundaryValues);
    const count = explainingFailure(() => solveSystem(work, form.stiffness.shifted(shift), load, guess, goal));
    balanceHeat(work, form, shift, load, guess);
    here.floating?.raise(guess, -1, here.floating.means(guess));
    return count;
  });
  return { scope, here, interval, rule, form, carried, solution: guess, source, data, boundaryValues, iterations };
}

/** AⁿUⁿ = Πfⁿ − c (Uⁿ − IUⁿ⁻¹)/τ, as moments. Unlike a product with the matrix, it does not magnify the solver's error. */
export function operatorMoments(scope: Scope, { here, interval, solution, carried, source }: Solve): Float64Array {
  const moments = combine(scope, here.space.vector(scope), 1, carried, -1, solution);
  multiply(scope, moments, moments, here.capacityMass);
  return combine(scope, moments, interval.tau > 0 ? 1 / interval.tau : 0, moments, 1, source.moments);
}

/** U⁰ = Πu₀, with ‖u₀ − U⁰‖² on each cell. */
export function projectInitial(
  scope: Scope,
  here: Discretisation,
): { solution: Float64Array; remainders: Float64Array } {
  const adaptive = here.setting.problem.control.kind === "adaptive";
  const { values, cover } = coverInitial(
    scope,
    here,
    adaptive ? (own) => here.space.moments(scope, own).remainders : undefined,
  );
  const { moments, remainders } = here.momentsWith(scope, values, cover.takeOscillations());
  return { solution: divide(scope, moments, moments, here.space.mass), remainders };
}
