// Takes the guaranteed bound through one accepted step.
import { InputError } from "../../base/errors.js";
import type { Scope } from "../../base/heap.js";
import { dot } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { weightedSum } from "../indicator.js";
import { carry } from "../overlay.js";
import type { StepEstimate } from "../step-estimate.js";
import { failedAssumption } from "./assumptions.js";
import { dirichletVaries } from "./dirichlet.js";
import { Ends } from "./ends.js";
import { withLargerJumps } from "./jumps.js";
import { DirichletLifting, remainderLeap } from "./lifting.js";
import { Lumps } from "./lumps.js";
import { potentialOf } from "./potential.js";
import { withResolvingRule } from "./rule.js";
import { dataTime, Spans } from "./spans.js";
import { afterLeap, type BoundState, gradientBound, NO_BOUND_YET, NoGuarantee, type Progress } from "./state.js";
import { type Route, StepBound } from "./step-bound.js";

/** The initial data are integrated once, so their rule can be this much finer. */
const FINER_AT_START = 6;

export function advanceBound(state: BoundState, trial: StepEstimate): BoundState {
  if (state.reason) return state;
  const { setting } = trial.solve.here;
  const refusal = (reason: string): BoundState => ({ ...NO_BOUND_YET, reason });
  const reason = failedAssumption(setting.problem);
  if (reason) return refusal(reason);
  try {
    const next = setting.heap.temporarily((scope) => certifyStep(scope, state, trial));
    return Object.values(next.sums).every(Number.isFinite)
      ? next
      : refusal("it is too large for floating point numbers");
  } catch (error) {
    // The bound reads the data at more points than the scheme does, and a fault there must not end the run.
    if (error instanceof NoGuarantee || error instanceof InputError) return refusal(error.message);
    throw error;
  }
}

function certifyStep(scope: Scope, state: BoundState, trial: StepEstimate): BoundState {
  const { here, interval, solution, source } = trial.solve;
  const { setting } = here;
  const { method, control } = setting.problem;
  const on = withResolvingRule(trial);
  const steady = interval.tau === 0;
  const potential = here.field(potentialOf(scope, here, solution, interval.endData), true);
  const ends = new Ends(scope, on, state, trial, carry(scope, potential, on));
  const size = Math.max(...ends.solution.map((vector) => Math.sqrt(dot(scope, vector, vector))));
  const lifting = dirichletVaries(setting.problem) ? new DirichletLifting(scope, on, ends.potential, size) : undefined;

  // How far s leaps in the norm ‖√c ·‖ at the two ends of the step, or starts from u₀.
  let [opening, closing] = [steady || state.potential ? 0 : initialDistance(scope, on, ends.potential[0]), 0];
  let remainders: Float64Array | undefined;
  if (lifting && !steady) {
    const [first, last] = [0, 1].map((l) => lifting.gap(scope, l, dataTime(interval, l)));
    // Z vanishes at an end whose s was built on this very mesh with these very data.
    const changed = ends.fresh || state.potential?.mesh !== on.mesh;
    if (changed) opening += lifting.nodalNorm(scope, first);
    if (here.mesh !== on.mesh) closing = lifting.nodalNorm(scope, last);
    // A flux is carried only from a step whose Ť was its new mesh, so then W is the same on both sides.
    if (changed || !state.flux)
      opening += remainderLeap([state.remainders, lifting.remainders(scope, first)], !ends.fresh);
    remainders = lifting.remainders(scope, last);
  }

  const lastSource = on === here && (steady || method.sourceInTime === "endpoint") ? source.values : undefined;
  const lumps = Lumps.of(scope, on, interval.endData, state.levels);
  const step = new StepBound(scope, on, interval, ends, lifting, lumps);
  const progressBy = (route: Route): Progress => {
    let progress: Progress = { sums: afterLeap(state.sums, opening), levels: state.levels };
    const spans = new Spans(on, interval, size, lastSource, lumps !== undefined);
    spans.forEach(ends.fresh || control.kind === "prescribed", (work, span) => {
      progress = step.afterSpan(work, progress, span, route);
    });
    return { ...progress, sums: afterLeap(progress.sums, closing) };
  };
  let best = progressBy({ flux: ends.flux, keepRate: false });
  if (step.keepingMayPay(scope, gradientBound(best.sums) - gradientBound(state.sums))) {
    const other = progressBy({ flux: ends.fluxWithoutPenalty(), keepRate: true });
    if (gradientBound(other.sums) < gradientBound(best.sums)) best = other;
  }
  const sums = withLargerJumps(on, state.sums, best.sums, trial);
  const flux = on === here ? ends.flux[1].slice() : undefined;
  return { sums, levels: best.levels, reason: null, potential, flux, remainders };
}

/** ‖√c (u₀ − s⁰)‖ */
function initialDistance(scope: Scope, on: Discretisation, potential: Float64Array): number {
  const { setting } = on;
  const varies = setting.problem.materials.some(({ initial }) => initial.variesInSpace);
  const fine = varies ? on.withTables(setting.tablesFor(on.space.tables.exactness + FINER_AT_START)) : on;
  const { space, capacity } = fine;
  const values = space.atPoints(scope);
  scope.kernels.cellValues(space.cellCount, space.record, potential, values);
  const initial = fine.sample(scope, 0, "initial", (material) => material.initial);
  const { moments, remainders } = space.moments(scope, initial, values);
  return Math.sqrt(weightedSum(remainders, capacity) + weightedSum(space.squares(scope, moments, "moments"), capacity));
}
