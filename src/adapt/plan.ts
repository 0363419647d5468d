// The plan of each pass from the outcome of the one before: ever finer pilots, down to the real pass.

import type { Totals } from "../estimate/totals.js";
import type { AdaptiveControl } from "../problem/problem.js";
import type { Orders } from "./budget.js";
import { goalOf, measureOf, STEP_LOAD, timeAllowance } from "./budget.js";
import type { ControllerState, Expense, LimitName, Plan, StepRecord, TimeLevel } from "./state.js";

/** A pass aims at this share of the goal. */
export const AIM = 0.85;
/** Each pilot aims at most this factor below the last, and the real pass half as much again. */
const FALL = 5;
/** No pilot but the first aims at a bound above this share of the solution. */
const ROUGH = 0.3;
/** Once a pilot has come near its aim, another is not worth this share of the real pass. */
const DEAR = 1 / 3;
/** A step that spent less than this share of its budget was held by the coarsest mesh, by a stop or by the longest step. */
const IDLE = 0.35;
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

export const firstPilot = (byBound: boolean): NextPass => ({
  plan: {
    byBound,
    localTolerance: null,
    meanTolerance: null,
    firstStep: null,
    steps: 0,
    aim: 0,
    times: [],
    shares: [],
  },
  final: false,
  limit: null,
});

/** By what factors a step's cells, its length and the cost of its stretch of time would change. */
type Change = Readonly<Record<"cells" | "tau" | "cost", number>>;

/** At another local tolerance, both budgets are met again. What was idle stays as it is until its budget binds. */
function changeAt(
  tolerance: number,
  orders: Orders,
  { cells: count }: StepRecord,
  expense: Expense | undefined,
): Change {
  if (!expense) return { cells: 1, tau: 1, cost: 1 };
  const { space, time, active, worth } = expense;
  const given = expense.tolerance ?? Infinity;
  const paid = [worth / active, time / timeAllowance(orders, count)].map((own) =>
    Math.min(given, own / (given < Infinity ? IDLE : 2 * IDLE)),
  );
  let [cells, tau] = [1, 1];
  for (let sweep = 0; sweep < 3; sweep++) {
    const more = timeAllowance(orders, count + (cells - 1) * active) / timeAllowance(orders, count);
    tau = Math.min(((more * tolerance) / paid[1]) ** (1 / (orders.time + 1)), paid[1] < given ? 1 : Infinity);
    cells = Math.max(((tau * paid[0]) / tolerance) ** (1 / (orders.space + 1)), paid[0] < given ? 1 : 0);
  }
  return {
    cells,
    tau,
    cost: (space * cells ** -orders.space + time * tau ** orders.time) / (space + time) || 1,
  };
}

/** The plan with which steps that have added these `squares` to the total would end at an aim, and its work. */
function forecast(
  { records, controller: { expenses } }: Outcome,
  orders: Orders,
  squares: readonly number[],
  aim: number,
) {
  const changesAt = (tolerance: number): Change[] =>
    records.map((record, n) => changeAt(tolerance, orders, record, expenses[n]));
  const even = aim ** 2 / records.reduce((sum, { cells }) => sum + cells, 0);
  let [low, high] = [1e-9 * even, 1e2 * even];
  while (high > 1.01 * low) {
    const middle = Math.sqrt(low) * Math.sqrt(high);
    if (changesAt(middle).reduce((sum, { cost }, n) => sum + cost * squares[n], 0) > aim ** 2) high = middle;
    else low = middle;
  }
  const [changes, spent] = [changesAt(low), [0]];
  let [steps, work] = [0, 0];
  for (const [n, { cells, tau, cost }] of changes.entries()) {
    spent.push(spent[n] + cost * squares[n]);
    steps += 1 / tau;
    work += (records[n].cells + (cells - 1) * (expenses[n]?.active ?? 0) + STEP_LOAD) / tau;
  }
  const [times, shares] = [[0, ...records.map(({ t }) => t)], spent.map((square) => square / spent[records.length])];
  return { work, plan: { localTolerance: low, firstStep: records[0].tau * changes[0].tau, steps, aim, times, shares } };
}

/** The limit that a goal this many times below a pass's total would run far into. */
export function limitInSight(
  { records }: Outcome,
  control: AdaptiveControl,
  orders: Orders,
  ratio: number,
): LimitName | null {
  const work = records.reduce((sum, { dofs }) => sum + dofs, 0);
  if (work < TRUSTED.work && records.length < TRUSTED.steps) return null;
  const dofs = ((work / records.length) * ratio ** (2 / orders.space)) / control.maxDofs;
  const steps = (records.length * ratio ** (2 / orders.time)) / control.maxSteps;
  if (Math.min(dofs, steps) < 1 || Math.max(dofs, steps) < OUT_OF_REACH) return null;
  return dofs > steps ? "maxDofs" : "maxSteps";
}

/** About how far U ranges: its mean in time, and its gradient over the domain. */
function rangeOf({ records, controller, timeLevel }: Outcome, conductivity: number): number {
  const means = controller.expenses.flatMap((expense) => expense?.mean ?? []);
  const swing = means.reduce((a, b) => Math.max(a, b), -Infinity) - means.reduce((a, b) => Math.min(a, b), Infinity);
  return Math.max(0, swing) + records[records.length - 1].totals.solutionNorm / Math.sqrt(conductivity * timeLevel.t);
}

/** What the next pilot should end at. The last one should stand a whole fall above the goal. */
function pilotAim(total: number, goal: number, { solutionNorm }: Totals, jumps: number | undefined): number {
  const usual = total / Math.min(FALL, Math.max(total / (AIM * goal * FALL), 1.5));
  if (jumps === undefined) return usual;
  // The jumps of a pilot can be nearly all of its norm, and are none of the solution's.
  const share = Math.sqrt(1 - jumps / solutionNorm ** 2) || 0;
  const rough = share * Math.max(ROUGH * solutionNorm, FALL * goal);
  // Any other bound far above the norm may be for data that the pilot has missed, so that its norm is far too small.
  return Math.min(usual, rough > 0 && 2 * jumps > total ** 2 ? rough : Math.max(rough, total / FALL ** 2));
}

export function planAfter(outcome: Outcome, control: AdaptiveControl, orders: Orders, conductivity: number): NextPass {
  const { plan, timeLevel, controller, records } = outcome;
  const { totals } = records[records.length - 1];
  const [total, goal] = [measureOf(control, totals), goalOf(control, totals, timeLevel)];
  const spent = [0, ...records.map((record) => measureOf(control, record.totals) ** 2)];
  const squares = records.map((_, n) => Math.max(0, spent[n + 1] - spent[n]));
  const ratio = total / (AIM * goal);
  // A goal in per cent holds for the mean of U too. A step's miss of that is of one order more than the sum of all.
  const meanTolerance =
    (plan.byBound && control.relative && rangeOf(outcome, conductivity) * control.goal ** (1 + 2 / orders.time)) ||
    null;
  const again = (limit: LimitName | null): NextPass => ({
    plan: { ...plan, meanTolerance, times: [], shares: [] },
    final: true,
    limit,
  });
  if (controller.limit === "maxSteps") return again(null);
  if (total <= goal && (plan.localTolerance === null || ratio > AIM)) return again(null);
  const stuck = squares.reduce((sum, square, n) => sum + (controller.expenses[n]?.stuck ? square : 0), 0);
  const limit = (stuck > goal ** 2 ? controller.limit : null) ?? limitInSight(outcome, control, orders, ratio);
  if (limit) return again(limit);

  const aim = pilotAim(total, goal, totals, plan.byBound ? timeLevel.bound?.sums.jumps : undefined);
  const [pilot, real] = [aim, AIM * goal].map((own) => forecast(outcome, orders, squares, own));
  const isDear = total < Math.min(2 * plan.aim, 2 * ROUGH * totals.solutionNorm) && pilot.work > DEAR * real.work;
  const final = plan.localTolerance !== null && (ratio <= 1.5 * FALL || isDear);
  const course = final
    ? { ...real.plan, meanTolerance }
    : { ...pilot.plan, meanTolerance: null, times: [], shares: [] };
  return { plan: { byBound: plan.byBound, ...course }, final, limit: null };
}
