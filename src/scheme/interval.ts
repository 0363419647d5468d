import type { LineRule } from "../space/quadrature.js";

/** One step in time. */
export interface Interval {
  readonly start: number;
  readonly end: number;
  /** Its length, which rounding may set a little apart from end − start. */
  readonly tau: number;
  /** When the data of its two ends are read: just before a breakpoint, else at the end itself. */
  readonly startData: number;
  readonly endData: number;
}

/** A point of a rule for the mean over a step. `l` rises from 0 to 1 over the step. */
export interface Instant {
  readonly t: number;
  readonly l: number;
  readonly weight: number;
}

export function instants({ start, tau, endData }: Interval, { points, weights }: LineRule): Instant[] {
  return points.map((l, q) => ({ t: l === 1 ? endData : start + l * tau, l, weight: weights[q] }));
}

/** ⟨g⟩, the mean over a step. */
export function meanOver(rule: readonly Instant[], g: (instant: Instant) => number): number {
  return rule.reduce((sum, instant) => sum + instant.weight * g(instant), 0);
}
