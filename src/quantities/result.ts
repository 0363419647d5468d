// A quantity as the summary gives it.

import { figure, plusMinus } from "../base/figures.js";
import { type BoundState, type GuaranteedBasis, guaranteeOf } from "../bound/state.js";
import type { Quantity } from "../problem/problem.js";
import type { Functional } from "./functional.js";
import type { Enclosed, Tally } from "./tally.js";

export interface QuantityResult {
  /** Null until the run has reached its time. */
  readonly value: number | null;
  /** The true value lies between these. Where nothing is proved they are null, and `reason` says why. */
  readonly lower: number | null;
  readonly upper: number | null;
  readonly reason: string | null;
  /** What the interval rests on, as for the guaranteed bound. */
  readonly basis: GuaranteedBasis | null;
  /** When it is taken, in a problem with an `endTime`. */
  readonly time?: number;
  /** Of a sensor: the ball that it is a smooth mean over. */
  readonly radius?: number;
  /** Of a boundary's mean in time: for how long before `time` it is read. */
  readonly window?: number;
}

export function unproved({ quantity, window }: Functional, value: number | null, reason: string): QuantityResult {
  return {
    value: value !== null && Number.isFinite(value) ? value : null,
    lower: null,
    upper: null,
    reason,
    basis: null,
    ...(quantity.time !== undefined && { time: quantity.time }),
    ...(quantity.kind === "sensor" && { radius: quantity.radius }),
    ...(window > 0 && { window }),
  };
}

/** Why these bounds, of the run and of the adjoint, give no interval. */
export const reasonOf = ({ reason }: Functional, run: BoundState, adjoint: BoundState | undefined): string | null =>
  reason ?? run.reason ?? (adjoint?.reason ? `its adjoint has no bound, since ${adjoint.reason}` : null);

export function proved(
  functional: Functional,
  { value, halfWidth }: Enclosed,
  tally: Tally,
  bounds: readonly (BoundState | undefined)[],
): QuantityResult {
  const result = unproved(functional, value, "the mesh is too coarse to enclose its integrals");
  if (!Number.isFinite(value + halfWidth)) return result;
  const [own, other] = bounds.map((bound) => guaranteeOf(bound).guaranteedBasis);
  const basis = tally.sampled || other === "sampled" ? "sampled" : own;
  return { ...result, lower: value - halfWidth, upper: value + halfWidth, reason: null, basis };
}

/** An interval that rests on samples steers the run, but may miss what lies between them, so it is not given out. */
export const withoutSampled = (result: QuantityResult): QuantityResult =>
  result.basis === "sampled" ? { ...result, lower: null, upper: null, basis: null, reason: SAMPLED } : result;

const SAMPLED = "some of the data could only be sampled; a proof needs formulas whose every part stays bounded";

/** The half-width that was asked for, at a value. */
export const allowedAt = ({ within }: Quantity, value: number): number =>
  within ? within.amount * (within.relative ? Math.abs(value) : 1) : Infinity;

export const isTooWide = (quantity: Quantity, { value, lower, upper }: QuantityResult): boolean =>
  value !== null && lower !== null && upper !== null && (upper - lower) / 2 > allowedAt(quantity, value);

/** An interval is shown no narrower than this share of its value. */
const MOST_DIGITS = 1e-10;

/** With one more digit where rounding outward would pass what was asked for. */
export function intervalFigure(
  { value, lower, upper }: Pick<QuantityResult, "value" | "lower" | "upper">,
  asked = Infinity,
): string {
  if (value === null) return "";
  if (lower === null || upper === null) return figure(value);
  const halfWidth = Math.max(upper - value, value - lower, MOST_DIGITS * Math.abs(value));
  const plain = plusMinus(value, halfWidth);
  return halfWidth <= asked && Number(plain.split("±")[1]) > asked
    ? plusMinus(value, halfWidth, halfWidth / 10)
    : plain;
}
