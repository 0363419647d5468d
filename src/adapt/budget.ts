import type { Guarantee } from "../bound/state.js";
import type { Totals } from "../estimate/totals.js";
import { sum } from "../linear/vectors.js";
import type { AdaptiveControl, Problem } from "../problem/problem.js";
import type { Plan, TimeLevel } from "./state.js";

/*
 * The controller's one principle: work is least when the last cell added buys as much, in any step, as the last step
 * added. So one number, the local tolerance, steers a whole pass. In space a step may add that to the squared total for
 * each of its active cells, and in time that for each cell times the ratio of the two orders, 2p/d and 2q + 2. Unlike a budget in
 * proportion to τ, this accepts the first step of rough data, and gives more to the steps that need many cells.
 */

/** A load is a cost over its budget. A step above `most` is rejected, and the mesh changes ahead of one above `act`. */
export const LOAD = { aim: 0.7, act: 1, most: 1.6 };
/** Besides the work on its cells, a step costs about as much as this many more. */
export const STEP_LOAD = 100;
/** Totals below this share of the solution's magnitude are rounding. */
const NOISE = 1e-10;
/** A pass that heads off course makes up for it as if this share of the total were always still to come. */
const RESERVE = 0.3;

/** The powers of cells and of τ with which the squared error falls. */
export interface Orders {
  readonly space: number;
  readonly time: number;
}

export const ordersOf = ({ method, domain }: Problem): Orders => ({
  space: (2 * method.degree) / domain.roots.dimension,
  time: 2 * method.timeDegree + 2,
});

/** How many cells would give the same sum of costs if each had an equal share. Cells that are fine for other reasons do not count. */
export function activeCells(costs: Float64Array, { space: p }: Orders): number {
  const total = sum(costs);
  let roots = 0;
  for (let cell = 0; cell < costs.length; cell++) roots += (costs[cell] / total) ** (1 / (p + 1));
  return roots ** (1 + 1 / p) || costs.length;
}

/** What a step on this many cells may cost in time, in local tolerances. */
export const timeAllowance = ({ space, time }: Orders, cells: number): number => (space / time) * (cells + STEP_LOAD);

/** About how many times the paper's indicators overstate the error. */
export const overstatement = (degree: number): number => 4 + 4 * degree;

/** The total that the control bounds. */
export function measureOf({ measure }: AdaptiveControl, totals: Totals & Guarantee): number {
  return totals[measure] ?? totals.estimate;
}

export function goalOf(
  { goal, relative }: Pick<AdaptiveControl, "goal" | "relative">,
  totals: Totals,
  { magnitude }: TimeLevel,
): number {
  return relative ? Math.max(goal * totals.solutionNorm, NOISE * Math.sqrt(magnitude)) : goal;
}

/** The share of the squared total that is planned to be spent by time t. */
function shareAt({ times, shares }: Plan, t: number): number {
  let [low, high] = [0, times.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (times[middle] > t) high = middle;
    else low = middle;
  }
  return shares[low] + ((shares[high] - shares[low]) * (t - times[low])) / (times[high] - times[low]);
}

/** For the step from time t, given the total so far. */
export function localToleranceAt(plan: Plan, { space, time }: Orders, t: number, total: number): number {
  if (plan.localTolerance === null) return Infinity;
  if (plan.times.length === 0) return plan.localTolerance;
  const left = (1 + RESERVE - (total / plan.aim) ** 2) / (1 + RESERVE - shareAt(plan, t));
  // The squared total goes as the local tolerance to this power.
  const power = space / (space + 1 + space / time);
  return plan.localTolerance * Math.min(Math.max(left, 0.35), 1.6) ** (2 / power);
}
