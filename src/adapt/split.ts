/*
 * How to split a step's budget between space and time. ε overstates its error by a factor that depends on the degree
 * alone, but θ + β by anything from 1 to 50: where the solution follows its source, the two all but cancel. So pilot
 * passes measure how much of θ + β is real, and the split aims at the least true error for the work.
 */
import { dualNorm, inverseAlpha } from "../estimate/dual-norm.js";
import { carry } from "../estimate/overlay.js";
import { combine } from "../linear/vectors.js";
import type { Solve } from "../scheme/euler.js";
import type { Field } from "../space/field.js";
import type { ControllerState, StepRecord } from "./state.js";

/** The squared time indicator over the squared space indicator, before any pilot. */
export const FIRST_TIME_SHARE = 0.5;
/** Its bounds. `estimate` adds the two indicators as they are, so a very uneven split would waste work on it. */
const TIME_SHARES = { estimate: [0.1, 6], guaranteed: [1e-5, 6] };

/** About ε over the true error in space, measured on smooth solutions. */
const effectivity = (degree: number): number => 5 + 6 * degree;

/** ‖c τ u_tt‖²₋₁ / 3, the mean square of backward Euler's residual, from the change of the solution's rate since the last step. */
export function bendSquare(solve: Solve, lastRate: Field): number {
  const { discretisation, solution, carried, interval } = solve;
  return discretisation.context.heap.temporarily((scope) => {
    const bend = carry(scope, lastRate, discretisation);
    combine(scope, bend, 1 / interval.tau, solution, -1, bend);
    combine(scope, bend, 1, bend, -1 / interval.tau, carried);
    return (
      (inverseAlpha(solve, interval.endData) *
        dualNorm(solve, { moments: discretisation.capacityMass.apply(bend, bend) }).value ** 2) /
      3
    );
  });
}

export interface Errors {
  readonly space: number;
  readonly time: number;
}

/**
 * What a finer mesh and shorter steps would each remove of a guaranteed bound. Its nonconforming part, where it exceeds
 * the jumps at the ends of steps, comes from Dirichlet data that bend within them. Its time part, where it exceeds
 * the time indicators, is heat that the mesh misplaces.
 */
export function boundErrors(
  { guaranteedParts: parts, nonconforming }: StepRecord["totals"],
  controller: ControllerState,
): Errors | null {
  if (!parts) return null;
  const atEnds = Math.min(parts.nonconforming, 1.3 * nonconforming);
  const within = Math.sqrt(parts.nonconforming ** 2 - atEnds ** 2);
  const ofSteps = Math.min(parts.time, 1.5 * Math.sqrt(controller.time));
  const misplaced = Math.sqrt(parts.time ** 2 - ofSteps ** 2);
  return { space: Math.hypot(parts.space, parts.data, atEnds, misplaced), time: Math.hypot(ofSteps, within) };
}

/**
 * Work goes as 1 / (time error · space error^(2/p)), which is least where their squares are as p to 2. Where a
 * guaranteed bound steers, its `parts` tell the two errors.
 */
export function timeShareAfter(controller: ControllerState, degree: number, parts: Errors | null): number {
  const [spaceIsReal, timeIsReal] = parts
    ? [parts.space ** 2 / controller.space, parts.time ** 2 / controller.time]
    : [effectivity(degree) ** -2, controller.bend / controller.indicated];
  const share = ((degree / 2) * spaceIsReal) / timeIsReal;
  const [least, most] = TIME_SHARES[parts ? "guaranteed" : "estimate"];
  return Number.isNaN(share) ? FIRST_TIME_SHARE : Math.min(Math.max(share, least), most);
}
