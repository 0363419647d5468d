// Tells a jump from a steep slope, from rounding and from a singularity.
import { tellingTimes } from "../../formula/switches/index.js";
import { evenly } from "../../formula/switches/zeros.js";
import type { Point } from "../../mesh/polygon/frame.js";
import type { Expression } from "../expression.js";
import { isFormula } from "../expression.js";

/** Values are compared this part of the mesh's magnitude from a place, and `FARTHER` times as far. */
export const NEAR = 2 ** -44;
const FARTHER = 16;
/** Features closer together than this part of the magnitude are one. */
export const INDISTINCT = 2 ** -38;
/** A gap that changes by less than this share between the two distances is a jump. */
const STEADY = 0.02;
const ROUNDING = 1e-11;

/** A way towards a place: what is evaluated, and the unit vector from the place along which. */
export interface Approach {
  readonly of: Pick<Expression, "at">;
  readonly direction: Point;
}

/** Whether the limits of two approaches differ, by more than the rounding of them or of values of the given `size`. */
export function differ([x, y]: Point, a: Approach, b: Approach, t: number, near: number, size = 0): boolean {
  const value = ({ of, direction }: Approach, away: number): number =>
    of.at([x + away * direction[0], y + away * direction[1]], t);
  const [first, second] = [value(a, near), value(b, near)];
  const gap = first - second;
  if (!(Math.abs(gap) > ROUNDING * Math.max(size, Math.abs(first), Math.abs(second)))) return false;
  return Math.abs(value(a, FARTHER * near) - value(b, FARTHER * near) - gap) <= STEADY * Math.abs(gap);
}

/** The times at which to compare an expression. */
export function timesOf(expression: Expression, box: readonly number[], endTime: number): number[] {
  if (isFormula(expression)) return tellingTimes(expression, box, endTime);
  return endTime === 0 ? [0] : evenly(0.013 * endTime, 0.991 * endTime, 30);
}

/** At most about `most` of the times, and some of each stretch of the list. */
export function thinned(times: readonly number[], most: number): readonly number[] {
  // An odd stride keeps both kinds of time, which alternate.
  const stride = Math.ceil(times.length / Math.max(4, most)) | 1;
  return stride === 1 ? times : times.filter((_, k) => k < 4 || k % stride === 0);
}
