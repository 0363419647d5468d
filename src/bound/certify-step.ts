import type { Scope } from "../base/heap.js";
import { carry } from "../estimate/overlay.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { dot } from "../linear/vectors.js";
import { formAt } from "../scheme/form.js";
import { Charges } from "./data/charges.js";
import { coefficientsOver } from "./data/coefficients.js";
import { initialDistance } from "./data/initial-distance.js";
import { withLargerJumps } from "./jumps.js";
import { dirichletVaries } from "./potential/dirichlet.js";
import { LiftedSpan } from "./potential/lifted-span.js";
import type { LiftedEnd } from "./potential/lifting.js";
import { DirichletLifting } from "./potential/lifting.js";
import { MeanCorrection } from "./potential/mean-correction.js";
import { potentialOf } from "./potential/potential.js";
import { withResolvingRule } from "./rule.js";
import { scalesOf } from "./scales.js";
import type { BoundState, Progress } from "./state.js";
import { afterTimeJump, gradientBound, sampledIn } from "./state.js";
import type { Route } from "./step-bound.js";
import { StepBound } from "./step-bound.js";
import { StepEndpoints } from "./step-endpoints.js";
import { TimeQuadrature } from "./time-quadrature.js";

/** The bound after one more step. Throws `NoGuarantee` where an assumption fails. */
export function certifyStep(
  scope: Scope,
  state: BoundState,
  trial: StepEstimate,
  norm: number,
  pilot: boolean,
): BoundState {
  const { discretisation: solved, interval, solution } = trial.solve;
  const { context } = solved;
  const discretisation = withResolvingRule(trial);
  const steady = interval.tau === 0;
  const potential = solved.field(potentialOf(scope, solved, solution, interval.endData), true);
  const ends = new StepEndpoints(scope, discretisation, state, trial, carry(scope, potential, discretisation));
  const size = Math.max(...ends.solution.map((vector) => Math.sqrt(dot(scope, vector, vector))));
  const lifting = dirichletVaries(context.problem)
    ? new DirichletLifting(scope, discretisation, ends.potential, size)
    : undefined;
  const sampled = new Set([...sampledIn(state), ...context.catalogue.sampled.map(({ key }) => key)]);
  const initial = steady || state.potential ? 0 : initialDistance(scope, discretisation, ends.potential[0], sampled);
  const means = MeanCorrection.of(scope, discretisation, interval.endData, state.levels);
  const step = new StepBound(scope, discretisation, interval, ends, means);
  const [form, scales] = [formAt(scope, discretisation, interval.endData), scalesOf(state, trial, size, norm, pilot)];

  const progressBy = (route: Route): Progress & { readonly last: LiftedEnd | undefined } => {
    let progress: Progress = { sums: afterTimeJump(state.sums, initial), levels: state.levels };
    let last: LiftedEnd | undefined;
    new TimeQuadrature(form, interval, scales, means !== undefined).forEach((work, span) => {
      const charges = new Charges(discretisation, coefficientsOver(work, discretisation, span), sampled);
      const lifted = lifting && new LiftedSpan(work, discretisation, lifting, interval, span, charges);
      if (lifted && !steady) {
        const timeJump = last
          ? lifting.timeJump(work, last, lifted.first)
          : lifting.opening(work, state, ends.fresh, lifted.first);
        progress = { ...progress, sums: afterTimeJump(progress.sums, timeJump) };
        last = lifted.last;
      }
      progress = step.afterSpan(work, progress, { span, charges, lifted }, route);
    });
    const built = solved.mesh === discretisation.mesh && interval.endData === interval.end;
    const closing = last && (!built || last.mayJump) ? lifting?.nodalNorm(scope, last.gap) : 0;
    return { ...progress, sums: afterTimeJump(progress.sums, closing ?? 0), last };
  };
  let best = progressBy({ flux: ends.flux, keepRate: false });
  if (step.keepingMayPay(scope, gradientBound(best.sums) - gradientBound(state.sums))) {
    const other = progressBy({ flux: ends.fluxWithoutPenalty(), keepRate: true });
    if (gradientBound(other.sums) < gradientBound(best.sums)) best = other;
  }
  return {
    sums: withLargerJumps(discretisation, state.sums, best.sums, trial),
    levels: best.levels,
    reason: null,
    sampled: [...sampled],
    smoothed: state.smoothed,
    potential,
    flux: discretisation === solved ? ends.flux[1].slice() : undefined,
    remainders: best.last && lifting?.remainders(scope, best.last),
  };
}
