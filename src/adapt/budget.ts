/*
 * Work is least when every cell adds the same squared error in every step, so that one number, the price, steers a
 * whole pass: a step on N cells may add price · N in space, and a fixed share of that in time. Unlike a budget in
 * proportion to τ, this accepts the first step of rough data, and gives more to the steps that need many cells.
 * Cheap pilot passes find the price that ends at the goal.
 */
import type { Guarantee } from "../estimate/bound/state.js";
import type { Totals } from "../estimate/totals.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { FIRST_TIME_SHARE, timeShareAfter } from "./split.js";
import type { LimitName, Pace, Plan, Position, StepRecord } from "./state.js";

/** A pass aims at this share of the goal, and corrects its course once it heads outside the band. */
const AIM = 0.8;
const BAND = [0.85, 1.12];
/** Each pilot aims at most this factor below the last. It then costs about a tenth of the pass after it. */
const LADDER = 3.5;
/** No step is longer than the run over this, so that it cannot pass over much of the data. */
const FEWEST_STEPS = 8;
/**
 * Nor is it longer than this many mean steps. θ vanishes where the solution turns, just where backward Euler errs
 * most, and this cap mends that for few extra steps.
 */
const LONGEST_OVER_MEAN = 1.3;
/** Indicators below this share of the solution's magnitude are rounding. */
const NOISE = 1e-10;
/** The least work, in unknown-steps, from which a pilot is trusted to show that a goal is far out of reach. */
const TRUSTED_WORK = 5e5;
const OUT_OF_REACH = 10;

/** A finished pass, or one that a limit stopped. */
export interface Outcome {
  readonly plan: Plan;
  readonly position: Position;
  readonly pace: Pace;
  readonly records: readonly StepRecord[];
}

export const FIRST_PILOT: Plan = {
  price: null,
  timeShare: FIRST_TIME_SHARE,
  fewestSteps: FEWEST_STEPS,
  aim: 0,
  times: [],
  shares: [],
};

/** The total that the control bounds. */
export function measureOf({ measure }: AdaptiveControl, totals: Totals & Guarantee): number {
  return totals[measure] ?? totals.estimate;
}

export function goalOf({ goal, relative }: AdaptiveControl, totals: Totals, { magnitude }: Position): number {
  return relative ? Math.max(goal * totals.solutionNorm, NOISE * Math.sqrt(magnitude)) : goal;
}

/** The squared total goes as the price to this power: with N cells, ε² ~ N⁻ᵖ and θ² ~ τ². */
const exponentFor = (degree: number): number => (2 * degree) / (3 * degree + 2);

/** The share of the squared total that the pilot had spent by time t. */
function shareAt({ times, shares }: Plan, t: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] > t) high = middle;
    else low = middle;
  }
  return shares[low] + ((shares[high] - shares[low]) * (t - times[low])) / (times[high] - times[low]);
}

/** The price for the step from time t, given the total so far. */
export function priceAt(plan: Plan, degree: number, t: number, total: number): number {
  if (plan.price === null) return Infinity;
  if (plan.times.length === 0) return plan.price;
  const [spent, planned] = [(total / plan.aim) ** 2, shareAt(plan, t)];
  // An early excess may only be the same cost coming sooner, so it is expected to go on only as time passes.
  const trust = Math.min(1, (2 * t) / plan.times[plan.times.length - 1]);
  const rest = (1 - planned) * (1 + trust * ((spent + 0.05) / (planned + 0.05) - 1));
  const heading = spent + rest;
  const wanted = Math.min(Math.max(heading, BAND[0] ** 2), BAND[1] ** 2);
  const factor = Math.min(Math.max(1 + (wanted - heading) / (rest + 0.05), 0.4), 1.5);
  return plan.price * factor ** (1 / exponentFor(degree));
}

/** The limit that a goal this many times below a pass's total would run far into. */
function limitInSight({ records }: Outcome, control: AdaptiveControl, degree: number, ratio: number): LimitName | null {
  if (records.reduce((work, { dofs }) => work + dofs, 0) < TRUSTED_WORK) return null;
  const meanDofs = records.reduce((sum, { dofs }) => sum + dofs / records.length, 0);
  const dofs = (meanDofs * ratio ** (2 / degree)) / control.maxDofs;
  const steps = (records.length * ratio) / control.maxSteps;
  if (Math.min(dofs, steps) < 1 || Math.max(dofs, steps) < OUT_OF_REACH) return null;
  return dofs > steps ? "maxDofs" : "maxSteps";
}

/** What follows a pass: another pilot, or the real pass, which may be known to end at a limit. */
export function planAfter(
  outcome: Outcome,
  earlier: Outcome | undefined,
  control: AdaptiveControl,
  degree: number,
): { plan: Plan; final: boolean; limit: LimitName | null } {
  const { plan, position, pace, records } = outcome;
  const totalOf = (pass: Outcome): number => measureOf(control, pass.records[pass.records.length - 1].totals);
  const { totals } = records[records.length - 1];
  const total = totalOf(outcome);
  const goal = goalOf(control, totals, position);
  const again = { ...plan, aim: 0, times: [], shares: [] };
  if (pace.limit === "maxSteps") return { plan: again, final: true, limit: null };
  if (total <= goal && (plan.price === null || total > AIM * BAND[0] * goal))
    return { plan: again, final: true, limit: null };
  const ratio = total / (AIM * goal);
  const heldBack = pace.limit && total ** 2 * (pace.stuck / pace.spent) > goal ** 2 ? pace.limit : null;
  const limit = heldBack ?? limitInSight(outcome, control, degree, ratio);
  if (limit) return { plan: again, final: true, limit };

  // On the coarsest mesh with the longest steps a pass spends less than it may, and then what it spent is the guide.
  const price = Math.min(plan.price ?? Infinity, ((plan.price === null ? 2 : 10) * pace.spent) / pace.cellSteps);
  const theory = exponentFor(degree);
  const measured =
    earlier?.plan.price && plan.price
      ? (2 * Math.log(totalOf(earlier) / total)) / Math.log(earlier.plan.price / plan.price)
      : theory;
  const exponent = (theory + Math.min(Math.max(measured || theory, 0.7 * theory), 1.5 * theory)) / 2;
  const final = plan.price !== null && ratio <= 1.2 * LADDER;
  // The last pilot should stand a whole rung above the goal.
  const fall = final ? ratio : Math.min(LADDER, Math.max(ratio / LADDER, plan.price === null ? 1 : 1.5));
  const next = price * fall ** (-2 / exponent);
  const fewestSteps = Math.max(FEWEST_STEPS, (pace.neededSteps * fall) / LONGEST_OVER_MEAN);
  if (!final)
    return {
      plan: { ...FIRST_PILOT, price: next, fewestSteps, timeShare: timeShareAfter(pace, degree, control.measure) },
      final,
      limit: null,
    };
  const times = [0, ...records.map(({ t }) => t)];
  const shares = [0, ...records.map((record) => (measureOf(control, record.totals) / total) ** 2)];
  return {
    plan: { price: next, fewestSteps, timeShare: plan.timeShare, aim: AIM * goal, times, shares },
    final,
    limit: null,
  };
}
