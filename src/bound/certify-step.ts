import type { Scope } from "../base/heap.js";
import type { StepCosts } from "../estimate/costs.js";
import { carry } from "../estimate/overlay.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { dot, sum } from "../linear/vectors.js";
import { formAt } from "../scheme/form.js";
import type { TimeSlab } from "../space/time-slab.js";
import { CostLedger } from "./costs.js";
import { Charges } from "./data/charges.js";
import { coefficientsOver } from "./data/coefficients.js";
import { initialSquares } from "./data/initial-distance.js";
import { withLargerJumps } from "./jumps.js";
import { pieceOfSpan, pieceOfStep } from "./potential/course.js";
import { dirichletVaries } from "./potential/dirichlet.js";
import { LiftedSpan } from "./potential/lifted-span.js";
import type { LiftedEnd } from "./potential/lifting.js";
import { DirichletLifting } from "./potential/lifting.js";
import { MeanCorrection } from "./potential/mean-correction.js";
import { potentialOf, potentialsOf } from "./potential/potential.js";
import { bubbleOf } from "./potential/time-bubble.js";
import { withResolvingRule } from "./rule.js";
import { scalesOf } from "./scales.js";
import { dataTime } from "./span.js";
import { costsAtStages, leapSquares, termsAtStages } from "./stage-terms.js";
import type { BoundState, Piece, Progress } from "./state.js";
import { afterTimeJump, gradientBound, sampledIn } from "./state.js";
import type { Route } from "./step-bound.js";
import { StepBound } from "./step-bound.js";
import { StepFields } from "./step-fields.js";
import { TimeQuadrature } from "./time-quadrature.js";

/** What is asked of a step's bound. */
export interface BoundRequest {
  /** About the error in the energy norm that the step is going to have. By default the indicators tell. */
  readonly expected?: number | undefined;
  /** The bound of a pilot only estimates that of a real pass. */
  readonly pilot: boolean;
  /** Given if the costs are wanted. It sees those at the stages first, and false spares the rest of the work. */
  readonly isWorthwhile?: (costs: StepCosts) => boolean;
}

export interface Certificate {
  /** Absent if the step was not worthwhile. */
  readonly bound?: BoundState;
  readonly costs?: StepCosts;
}

/** The bound after one more step. Throws `NoGuarantee` where an assumption fails. */
export function certifyStep(scope: Scope, state: BoundState, trial: StepEstimate, request: BoundRequest): Certificate {
  const { discretisation: solved, interval } = trial.solve;
  const { context } = solved;
  const discretisation = withResolvingRule(trial);
  const steady = interval.tau === 0;
  const potentials = potentialsOf(scope, trial.solve, state.potential).map((own) => solved.field(own));
  const first =
    state.potential ??
    solved.field(potentialOf(scope, solved, trial.solve.slab.vectors[steady ? 1 : 0], dataTime(interval, 0)));
  const sampled = new Set([...sampledIn(state), ...context.catalogue.sampled.map(({ key }) => key)]);
  const initial =
    steady || state.potential
      ? undefined
      : initialSquares(scope, discretisation, carry(scope, first, discretisation), sampled);
  const onOwnMesh = (): TimeSlab =>
    trial.solve.slab.with([carry(scope, first, solved), ...potentials.map(({ coefficients }) => coefficients)]);
  const staged = request.isWorthwhile && termsAtStages(scope, trial, onOwnMesh(), state.levels);
  const leaps =
    staged && !steady ? (initial ? trial.overlay().sumUp(initial) : leapSquares(scope, trial.solve, first)) : undefined;
  const early = staged && { ...costsAtStages(staged), leaps };
  if (early && !request.isWorthwhile?.(early)) return { costs: early };

  const fields = new StepFields(
    scope,
    discretisation,
    state,
    trial,
    [first, ...potentials],
    bubbleOf(scope, trial.solve),
  );
  const size = Math.max(...fields.solution.vectors.map((vector) => Math.sqrt(dot(scope, vector, vector))));
  const lifting = dirichletVaries(context.problem)
    ? new DirichletLifting(scope, discretisation, fields.potential, size)
    : undefined;
  const means = MeanCorrection.of(scope, discretisation, interval.endData, state.levels);
  const step = new StepBound(scope, discretisation, interval, fields, means);
  const [form, scales] = [formAt(scope, discretisation, interval.endData), scalesOf(state, trial, size, request)];
  const start = afterTimeJump(state.sums, initial ? Math.sqrt(sum(initial)) : 0);

  const course: Piece[] | undefined = context.explicitPotential ? [] : undefined;
  const progressBy = (route: Route, ledger?: CostLedger): Progress & { readonly last: LiftedEnd | undefined } => {
    let progress: Progress = { sums: start, levels: state.levels };
    let last: LiftedEnd | undefined;
    new TimeQuadrature(form, interval, scales, means !== undefined).forEach((work, span) => {
      const charges = new Charges(discretisation, coefficientsOver(work, discretisation, span), sampled);
      const lifted = lifting && new LiftedSpan(work, discretisation, lifting, interval, span, charges);
      if (lifted && !steady) {
        const timeJump = last
          ? lifting.timeJump(work, last, lifted.first)
          : lifting.opening(work, state, fields.fresh, lifted.first);
        progress = { ...progress, sums: afterTimeJump(progress.sums, timeJump) };
        last = lifted.last;
      }
      progress = step.afterSpan(work, progress, { span, charges, lifted, ledger }, route);
      if (lifted && !route.keepRate) course?.push(pieceOfSpan(work, discretisation, fields.potential, span, lifted));
    });
    const built = solved.mesh === discretisation.mesh && interval.endData === interval.end;
    const closing = last && (!built || last.mayJump) ? lifting?.nodalNorm(scope, last.gap) : 0;
    return { ...progress, sums: afterTimeJump(progress.sums, closing ?? 0), last };
  };

  const ledger = staged && new CostLedger(discretisation);
  const usual = progressBy({ flux: fields.flux, keepRate: false }, ledger);
  if (!lifting) course?.push(pieceOfStep(scope, discretisation, fields.potential, interval));
  let best = usual;
  if (step.keepingMayPay(scope, gradientBound(best.sums) - gradientBound(state.sums))) {
    const other = progressBy({ flux: fields.fluxWithoutPenalty(), keepRate: true });
    if (gradientBound(other.sums) < gradientBound(best.sums)) best = other;
  }
  const bound = {
    sums: withLargerJumps(discretisation, state.sums, best.sums, trial),
    levels: best.levels,
    reason: null,
    sampled: [...sampled],
    smoothed: state.smoothed,
    potential: solved.field(potentials[potentials.length - 1].coefficients, true),
    flux: discretisation === solved ? fields.flux.end.slice() : undefined,
    remainders: best.last && lifting?.remainders(scope, best.last),
    ...(course && { course }),
  };
  if (!staged || !ledger) return { bound };
  const costs = ledger.costs(trial, staged, start.radius);
  // The costs are those of the usual route, so they fall as the other has lowered the bound's growth.
  const growth = ({ sums }: Progress): number =>
    gradientBound(sums) ** 2 - gradientBound(start) ** 2 + sums.jumps - start.jumps;
  const share = best === usual ? 1 : growth(best) / growth(usual);
  return {
    bound,
    costs: { ...costs, space: costs.space.map((cost) => share * cost), time: share * costs.time, leaps },
  };
}
