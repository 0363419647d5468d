// The plan of each pass from the outcome of the one before: a ladder of ever finer pilots, down to the real pass.
import type { AdaptiveControl } from "../problem/problem.js";
import { AIM, BAND, exponentFor, goalOf, measureOf } from "./budget.js";
import { boundErrors, type Errors, FIRST_TIME_SHARE, timeShareAfter } from "./split.js";
import type { ControllerState, LimitName, Plan, StepRecord, TimeLevel } from "./state.js";

/** Each pilot aims at most this factor below the last. It then costs about a twentieth of the pass after it. */
const RUNG = 4.5;
/**
 * No step is longer than this many mean steps. θ vanishes where the solution turns, just where backward Euler errs
 * most, and this cap mends that for few extra steps.
 */
const LONGEST_OVER_MEAN = 1.3;
/** From this many unknown-steps, or steps, a pilot is trusted to show that a goal lies this many times beyond the limits. */
const TRUSTED = { work: 5e5, steps: 500 };
const OUT_OF_REACH = 10;

/** A finished pass, or one that a limit stopped. */
export interface Outcome {
  readonly plan: Plan;
  readonly timeLevel: TimeLevel;
  readonly controller: ControllerState;
  readonly records: readonly StepRecord[];
}

export interface NextPass {
  readonly plan: Plan;
  /** Whether it is the real pass. */
  readonly final: boolean;
  /** The limit that it is known to end at. */
  readonly limit: LimitName | null;
}

const NO_COURSE = { aim: 0, times: [], shares: [] };
export const FIRST_PILOT: Plan = { localTolerance: null, timeShare: FIRST_TIME_SHARE, fewestSteps: 0, ...NO_COURSE };

const lastTotals = ({ records }: Outcome): StepRecord["totals"] => records[records.length - 1].totals;

/** The limit that a goal this many times below a pass's total would run far into. */
function limitInSight({ records }: Outcome, control: AdaptiveControl, degree: number, ratio: number): LimitName | null {
  const work = records.reduce((sum, { dofs }) => sum + dofs, 0);
  if (work < TRUSTED.work && records.length < TRUSTED.steps) return null;
  const dofs = ((work / records.length) * ratio ** (2 / degree)) / control.maxDofs;
  const steps = (records.length * ratio) / control.maxSteps;
  if (Math.min(dofs, steps) < 1 || Math.max(dofs, steps) < OUT_OF_REACH) return null;
  return dofs > steps ? "maxDofs" : "maxSteps";
}

/** The prices that a pass really paid in space and in time: on the coarsest mesh, or with the longest steps, it spends less than it may. */
function tolerancesUsed({ plan, controller }: Outcome): Errors {
  const [allowed, slack] = plan.localTolerance === null ? [Infinity, 2] : [plan.localTolerance, 6];
  const space = Math.min(allowed, (slack * controller.space) / controller.cellSteps);
  const time = Math.min(allowed * plan.timeShare, (slack * controller.time) / controller.cellSteps);
  return { space, time };
}

/** The exponent of `exponentFor`, halfway to what the last two pilots measured. */
function exponentAfter(
  outcome: Outcome,
  earlier: Outcome | undefined,
  control: AdaptiveControl,
  degree: number,
): number {
  const theory = exponentFor(degree);
  if (!earlier?.plan.localTolerance || !outcome.plan.localTolerance) return theory;
  const fall = measureOf(control, lastTotals(earlier)) / measureOf(control, lastTotals(outcome));
  const level = ({ localTolerance, timeShare }: Plan): number => (localTolerance ?? 0) * Math.sqrt(timeShare);
  const measured = (2 * Math.log(fall)) / Math.log(level(earlier.plan) / level(outcome.plan));
  return (theory + Math.min(Math.max(measured || theory, 0.7 * theory), 1.5 * theory)) / 2;
}

/**
 * By what factors the errors in space and time would change at new prices. With N cells they go as N^(−p/2) and as τ,
 * while the prices go as τ·N^(−p−1) and τ³/N. Neither error grows much where the coarsest mesh or longest step binds.
 */
function forecast(outcome: Outcome, degree: number, localTolerance: number, timeShare: number): Errors {
  const paid = tolerancesUsed(outcome);
  const [inSpace, inTime] = [localTolerance / paid.space, (localTolerance * timeShare) / paid.time];
  // A pass that is exact in one of the two says nothing about its price.
  if (!Number.isFinite(inSpace)) return { space: 1, time: Math.cbrt(inTime) };
  if (!Number.isFinite(inTime)) return { space: inSpace ** (degree / (2 * degree + 2)), time: 1 };
  let cells = (inTime / inSpace ** 3) ** (1 / (3 * degree + 2));
  let tau = Math.cbrt(inTime * cells);
  if (cells < 1 && paid.space < (outcome.plan.localTolerance ?? Infinity)) [cells, tau] = [1, Math.cbrt(inTime)];
  if (tau > 1 && paid.time < (outcome.plan.localTolerance ?? Infinity) * outcome.plan.timeShare)
    [cells, tau] = [Math.max(1, inSpace ** (-1 / (degree + 1))), 1];
  return { space: cells ** (-degree / 2), time: tau };
}

/** The price at which the total is forecast to fall by a factor, found by bisection. */
function localToleranceFor(
  outcome: Outcome,
  degree: number,
  timeShare: number,
  parts: Errors | null,
  fall: number,
): number {
  const { estimate, parabolic } = lastTotals(outcome);
  const total = ({ space, time }: Errors): number =>
    parts ? Math.hypot(space * parts.space, time * parts.time) : space * (estimate - parabolic) + time * parabolic;
  const wanted = total({ space: 1, time: 1 }) / fall;
  const paid = tolerancesUsed(outcome);
  const reference = Math.max(paid.space, paid.time / timeShare);
  let [low, high] = [1e-12 * reference, 1e3 * reference];
  for (let halvings = 0; halvings < 50; halvings++) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (total(forecast(outcome, degree, middle, timeShare)) >= wanted) high = middle;
    else low = middle;
  }
  return low;
}

export function planAfter(
  outcome: Outcome,
  earlier: Outcome | undefined,
  control: AdaptiveControl,
  degree: number,
): NextPass {
  const { plan, timeLevel, controller, records } = outcome;
  const totals = lastTotals(outcome);
  const [total, goal] = [measureOf(control, totals), goalOf(control, totals, timeLevel)];
  const again = (limit: LimitName | null): NextPass => ({ plan: { ...plan, ...NO_COURSE }, final: true, limit });
  if (controller.limit === "maxSteps") return again(null);
  if (total <= goal && (plan.localTolerance === null || total > AIM * BAND[0] * goal)) return again(null);
  const ratio = total / (AIM * goal);
  const heldBack = total ** 2 * (controller.stuck / controller.space) > goal ** 2 ? controller.limit : null;
  const limit = heldBack ?? limitInSight(outcome, control, degree, ratio);
  if (limit) return again(limit);

  const final = plan.localTolerance !== null && ratio <= 1.2 * RUNG;
  // The last pilot should stand a whole rung above the goal.
  const fall = final ? ratio : Math.min(RUNG, Math.max(ratio / RUNG, 1.5));
  const parts = control.measure === "guaranteed" ? boundErrors(totals, controller) : null;
  const timeShare =
    controller.indicated > 0 || parts || plan.localTolerance === null
      ? timeShareAfter(controller, degree, parts)
      : plan.timeShare;
  const stretch = exponentFor(degree) / exponentAfter(outcome, earlier, control, degree);
  const localTolerance = localToleranceFor(outcome, degree, timeShare, parts, fall ** stretch);
  const steps =
    Math.min(controller.neededSteps, records.length) / forecast(outcome, degree, localTolerance, timeShare).time;
  const next = { localTolerance, timeShare, fewestSteps: steps / LONGEST_OVER_MEAN };
  if (!final) return { plan: { ...next, ...NO_COURSE }, final, limit: null };
  const times = [0, ...records.map(({ t }) => t)];
  const shares = [0, ...records.map((record) => (measureOf(control, record.totals) / total) ** 2)];
  return { plan: { ...next, aim: AIM * goal, times, shares }, final, limit: null };
}
