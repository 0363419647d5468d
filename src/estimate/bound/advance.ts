// Takes the guaranteed bound through one accepted step.
import { InputError } from "../../base/errors.js";
import type { Scope } from "../../base/heap.js";
import { dot } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { weightedSum } from "../indicator.js";
import { carry } from "../overlay.js";
import type { Snapshot } from "../snapshot.js";
import type { StepEstimate } from "../step-estimate.js";
import { failedAssumption } from "./assumptions.js";
import { boundaryTrace } from "./dirichlet.js";
import { SchemeFlux } from "./face-flux.js";
import { FluxTables } from "./flux-tables.js";
import { DirichletLifting, remainderLeap } from "./lifting.js";
import { potentialOf } from "./potential.js";
import { dataTime, Spans } from "./spans.js";
import { type BoundState, NO_BOUND_YET, NoGuarantee } from "./state.js";
import { type Ends, StepBound } from "./step-bound.js";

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
  const { setting, space } = here;
  const { method, conditions, control } = setting.problem;
  const { common } = trial.overlay();
  // |q|² has the degree 2p + 2.
  const on = common.withTables(setting.tablesFor(Math.max(space.tables.exactness, 2 * method.degree + 2)));
  const steady = interval.tau === 0;
  const fresh = !state.potential || interval.startData !== interval.start;
  const potential = here.field(potentialOf(scope, here, solution, interval.endData), true);
  const ends = endsOf(scope, on, state, trial, carry(scope, potential, on), fresh);
  const size = Math.max(...ends.solution.map((vector) => Math.sqrt(dot(scope, vector, vector))));

  const plain = conditions.every(({ kind, value }) => kind !== "dirichlet" || value.constant !== undefined);
  const lifting = plain ? undefined : new DirichletLifting(scope, on, ends.potential, size);
  const step = new StepBound(scope, on, interval, ends, lifting, state.sums);
  if (!steady && !state.potential) step.leap(initialDistance(scope, on, ends.potential[0]));
  const lastSource = on === here && (steady || method.sourceInTime === "endpoint") ? source.values : undefined;
  let remainders: Float64Array | undefined;
  let closing = 0;
  if (lifting && !steady) {
    const [first, last] = [0, 1].map((l) => lifting.gap(scope, l, dataTime(interval, l)));
    const remaindersOf = (gap: Float64Array) => (lifting.vanishes(gap) ? undefined : lifting.remainders(gap));
    // Z vanishes at an end whose s was built on this very mesh with these very data.
    if (fresh || state.potential?.mesh !== on.mesh) step.leap(lifting.nodalNorm(scope, first));
    if (here.mesh !== on.mesh) closing = lifting.nodalNorm(scope, last);
    step.leap(remainderLeap([state.remainders, remaindersOf(first)], !fresh));
    remainders = remaindersOf(last);
  }
  new Spans(on, interval, size, lastSource).forEach(fresh || control.kind === "prescribed", (work, span) =>
    step.addSpan(work, span),
  );
  step.leap(closing);
  const flux = on === here ? ends.flux[1].slice() : undefined;
  return { sums: step.sums, reason: null, potential, flux, remainders };
}

function endsOf(
  scope: Scope,
  on: Discretisation,
  state: BoundState,
  trial: StepEstimate,
  potential: Float64Array,
  fresh: boolean,
): Ends {
  const { here, interval } = trial.solve;
  const { before, now, common } = trial.overlay();
  const { previous } = trial.heritage;
  const { space, boundary } = on;
  const jumpsOf = (end: Snapshot): Float64Array => {
    if (on === common && !boundary.variesInTime) return end.jumps;
    const jumps = on === common ? scope.copyF64(end.jumps) : space.jumps(scope, end.vector);
    if (!boundary.variesInTime) return boundary.subtractData(jumps, boundary.values(scope, 0));
    jumps.set(boundaryTrace(scope, on, end.vector));
    return jumps;
  };
  const last = new SchemeFlux(scope, on, interval.endData, now.vector, here.mesh);
  const end = { solution: now.vector, potential, flux: last.coefficients(), jumps: jumpsOf(now) };
  const firstFlux = (): Float64Array => {
    const length = space.faceCount * FluxTables.of(on.setting, space.tables).stride;
    if (!fresh && previous.mesh === on.mesh && state.flux?.length === length) return scope.copyF64(state.flux);
    const first = new SchemeFlux(scope, on, dataTime(interval, 0), before.vector, previous.mesh);
    return first.coefficients(fresh ? last : first);
  };
  const start =
    interval.tau === 0
      ? end
      : {
          solution: before.vector,
          potential: state.potential
            ? carry(scope, state.potential, on)
            : potentialOf(scope, common, before.vector, dataTime(interval, 0)),
          flux: firstFlux(),
          jumps: jumpsOf(before),
        };
  return {
    solution: [start.solution, end.solution],
    potential: [start.potential, end.potential],
    flux: [start.flux, end.flux],
    jumps: [start.jumps, end.jumps],
  };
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
