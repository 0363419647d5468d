// Takes the guaranteed bound through one accepted step.
import { InputError } from "../../base/errors.js";
import type { Scope } from "../../base/heap.js";
import { dot } from "../../linear/vectors.js";
import { carry } from "../overlay.js";
import type { StepEstimate } from "../step-estimate.js";
import { failedAssumption } from "./assumptions.js";
import { Charges } from "./charges.js";
import { coefficientsOver } from "./coefficients.js";
import { dirichletVaries } from "./dirichlet.js";
import { Ends } from "./ends.js";
import { initialDistance } from "./initial-distance.js";
import { withLargerJumps } from "./jumps.js";
import { LiftedSpan } from "./lifted-span.js";
import { DirichletLifting, type LiftedEnd, remainderLeap } from "./lifting.js";
import { Lumps } from "./lumps.js";
import { potentialOf } from "./potential.js";
import { withResolvingRule } from "./rule.js";
import { type Scales, Spans } from "./spans.js";
import {
  afterLeap,
  type BoundState,
  gradientBound,
  NoGuarantee,
  type Progress,
  sampledIn,
  startBound,
} from "./state.js";
import { type Route, StepBound } from "./step-bound.js";

/** What the quadrature misses of the data is narrowed until it is about this share of the bound. */
const REMAINDER_SHARE = 0.05;
const PILOT_SHARE = 0.5;
/** Or until it is this share of the solution, which is rounding. */
const ROUNDING = 1e-11;

/** `norm` is the root mean square of |||U||| over the step. The bound of a `pilot` only estimates that of a real pass. */
export function advanceBound(state: BoundState, trial: StepEstimate, norm: number, pilot: boolean): BoundState {
  if (state.reason) return state;
  const { setting } = trial.solve.here;
  const refusal = (reason: string): BoundState => ({ ...startBound(setting.problem), reason });
  const reason = failedAssumption(setting);
  if (reason) return refusal(reason);
  try {
    const next = setting.heap.temporarily((scope) => certifyStep(scope, state, trial, norm, pilot));
    return Object.values(next.sums).every(Number.isFinite)
      ? next
      : refusal("it is too large for floating point numbers");
  } catch (error) {
    // The bound reads the data at more points than the scheme does, and a fault there must not end the run.
    if (error instanceof NoGuarantee || error instanceof InputError) return refusal(error.message);
    throw error;
  }
}

function scalesOf({ sums }: BoundState, trial: StepEstimate, size: number, norm: number, pilot: boolean): Scales {
  const { here, form } = trial.solve;
  const { method, endTime = 1 } = here.setting.problem;
  // ε is about this many times the error in space, and θ at most this many times that in time.
  const expected = Math.max(
    trial.get("epsilon").value / (5 + 6 * method.degree),
    trial.get("theta").value / 50,
    // Without what the data have added, or a loose remainder would excuse the next.
    (gradientBound(sums) - sums.dataDrift / Math.SQRT2) / Math.sqrt(endTime),
  );
  return {
    size,
    norm,
    pilot,
    allowance: Math.max(
      (pilot ? PILOT_SHARE : REMAINDER_SHARE) * expected,
      ROUNDING * size * Math.sqrt(form.diffusion.greatest),
    ),
  };
}

function certifyStep(scope: Scope, state: BoundState, trial: StepEstimate, norm: number, pilot: boolean): BoundState {
  const { here, interval, solution } = trial.solve;
  const { setting } = here;
  const on = withResolvingRule(trial);
  const steady = interval.tau === 0;
  const potential = here.field(potentialOf(scope, here, solution, interval.endData), true);
  const ends = new Ends(scope, on, state, trial, carry(scope, potential, on));
  const size = Math.max(...ends.solution.map((vector) => Math.sqrt(dot(scope, vector, vector))));
  const lifting = dirichletVaries(setting.problem) ? new DirichletLifting(scope, on, ends.potential, size) : undefined;
  const sampled = new Set([...sampledIn(state), ...setting.catalogue.sampled.map(({ key }) => key)]);
  const initial = steady || state.potential ? 0 : initialDistance(scope, on, ends.potential[0], sampled);

  /** How far s leaps in the norm ‖√c ·‖ at the start of the step, where it has this δ. */
  const opening = (work: Scope, lifting: DirichletLifting, first: LiftedEnd): number => {
    const continuous = !ends.fresh && !first.mayJump;
    // Z vanishes at an end whose s was built on this very mesh with these very data.
    const changed = !continuous || state.potential?.mesh !== on.mesh;
    // A flux is carried only from a step whose Ť was its new mesh, so then W is the same on both sides.
    if (!changed && state.flux) return 0;
    const remainders = [state.remainders, lifting.remainders(work, first)];
    return (changed ? lifting.nodalNorm(work, first.gap) : 0) + remainderLeap(remainders, continuous);
  };
  const lumps = Lumps.of(scope, on, interval.endData, state.levels);
  const step = new StepBound(scope, on, interval, ends, lumps);
  const [form, scales] = [on.formAt(scope, interval.endData), scalesOf(state, trial, size, norm, pilot)];
  const progressBy = (route: Route): Progress & { readonly last: LiftedEnd | undefined } => {
    let progress: Progress = { sums: afterLeap(state.sums, initial), levels: state.levels };
    let last: LiftedEnd | undefined;
    new Spans(form, interval, scales, lumps !== undefined).forEach((work, span) => {
      const charges = new Charges(on, coefficientsOver(work, on, span), sampled);
      const lifted = lifting && new LiftedSpan(work, on, lifting, interval, span, charges);
      if (lifted && !steady) {
        const leap = last ? lifting.leap(work, last, lifted.first) : opening(work, lifting, lifted.first);
        progress = { ...progress, sums: afterLeap(progress.sums, leap) };
        last = lifted.last;
      }
      progress = step.afterSpan(work, progress, { span, charges, lifted }, route);
    });
    const built = here.mesh === on.mesh && interval.endData === interval.end;
    const closing = last && (!built || last.mayJump) ? lifting?.nodalNorm(scope, last.gap) : 0;
    return { ...progress, sums: afterLeap(progress.sums, closing ?? 0), last };
  };
  let best = progressBy({ flux: ends.flux, keepRate: false });
  if (step.keepingMayPay(scope, gradientBound(best.sums) - gradientBound(state.sums))) {
    const other = progressBy({ flux: ends.fluxWithoutPenalty(), keepRate: true });
    if (gradientBound(other.sums) < gradientBound(best.sums)) best = other;
  }
  return {
    sums: withLargerJumps(on, state.sums, best.sums, trial),
    levels: best.levels,
    reason: null,
    sampled: [...sampled],
    smoothed: state.smoothed,
    potential,
    flux: on === here ? ends.flux[1].slice() : undefined,
    remainders: best.last && lifting?.remainders(scope, best.last),
  };
}
