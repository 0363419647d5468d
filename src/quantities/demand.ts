// What `within` still asks of the two runs. Nothing here is part of the proof.

import type { Quantity } from "../problem/problem.js";
import { allowedAt } from "./result.js";
import type { Enclosed } from "./tally.js";

/** The pairing's own rules may take this share of the half-width. */
export const RULE_SHARE = 0.05;
/** A value that cannot be told from 0 at this share of the product of the two norms is taken for 0. */
const NEAR_ZERO = 1e-8;

/** The half-width to aim at. A share of a value that may yet be 0 is taken of the interval. */
export const targetOf = (quantity: Quantity, { value, halfWidth }: Enclosed): number =>
  allowedAt(quantity, Math.max(Math.abs(value), halfWidth));

/** Whether finer runs would not bring it to its `within`. `scale` is the product of their norms, in its units. */
export function isHopeless({ within }: Quantity, enclosed: Enclosed, scale: number): boolean {
  const { value, product, doubt, rounding, halfWidth } = enclosed;
  const vanishes = within?.relative === true && Math.abs(value) <= halfWidth && halfWidth <= NEAR_ZERO * scale;
  return vanishes || product + doubt <= rounding / 4;
}
