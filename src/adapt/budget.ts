/*
 * Work is least when every cell adds the same squared error in every step, so that one number, the price, steers a
 * whole pass: a step on N cells may add price · N in space, and a fixed share of that in time. Unlike a budget in
 * proportion to τ, this accepts the first step of rough data, and gives more to the steps that need many cells.
 * Cheap pilot passes find the price that ends at the goal; see `calibration.ts`.
 */
import type { Guarantee } from "../bound/state.js";
import type { Totals } from "../estimate/totals.js";
import type { AdaptiveControl } from "../problem/problem.js";
import type { Plan, TimeLevel } from "./state.js";

/** A pass aims at this share of the goal, and corrects its course once it heads outside the band. */
export const AIM = 0.8;
export const BAND = [0.85, 1.12];
/** Indicators below this share of the solution's magnitude are rounding. */
const NOISE = 1e-10;
/** The total that the control bounds. */
export function measureOf({ measure }: AdaptiveControl, totals: Totals & Guarantee): number {
  return totals[measure] ?? totals.estimate;
}

export function goalOf({ goal, relative }: AdaptiveControl, totals: Totals, { magnitude }: TimeLevel): number {
  return relative ? Math.max(goal * totals.solutionNorm, NOISE * Math.sqrt(magnitude)) : goal;
}

/** The squared total goes as the price to this power: with N cells, ε² ~ N⁻ᵖ and θ² ~ τ². */
export const exponentFor = (degree: number): number => (2 * degree) / (3 * degree + 2);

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
export function localToleranceAt(plan: Plan, degree: number, t: number, total: number): number {
  if (plan.localTolerance === null) return Infinity;
  if (plan.times.length === 0) return plan.localTolerance;
  const [spent, planned] = [(total / plan.aim) ** 2, shareAt(plan, t)];
  // An early excess may only be the same cost coming sooner, so it is expected to go on only as time passes.
  const trust = Math.min(1, (2 * t) / plan.times[plan.times.length - 1]);
  const rest = (1 - planned) * (1 + trust * ((spent + 0.05) / (planned + 0.05) - 1));
  const heading = spent + rest;
  const wanted = Math.min(Math.max(heading, BAND[0] ** 2), BAND[1] ** 2);
  const factor = Math.min(Math.max(1 + (wanted - heading) / (rest + 0.05), 0.4), 2.5);
  return plan.localTolerance * factor ** (1 / exponentFor(degree));
}
