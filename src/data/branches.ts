/*
 * Decides the switches of a formula on a polytope. Intervals see only a box around it, so each argument is also held
 * between two parallel planes, after Saye, SIAM J. Sci. Comput. 37 (2015). The planes coincide for a straight jump.
 */
import type { Box, Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { Op, type Slot } from "../formula/enclosure/slot.js";
import { branchAt, isUndecided } from "../formula/enclosure/switches.js";
import { type AffineModel, type Interval, modelsOf } from "./affine-model.js";
import { type Frame, type Span, timeRounding } from "./frame.js";
import type { Polytope } from "./polytope.js";

/** An undecided switch, with the model of its argument. */
export interface Planes extends Hold, AffineModel {
  /** Whether the planes leave it fewer branches than the intervals did. */
  readonly narrowed: boolean;
}

export interface Decision {
  readonly holds: readonly Hold[];
  readonly open: readonly Planes[];
}

const leastSlope = ([middle, radius]: Interval): number => Math.max(0, Math.abs(middle) - radius) || 0;

/** Narrows the branches of each undecided switch. The enclosure must have been evaluated on the polytope. */
function planesOf(
  enclosure: Enclosure,
  frame: Frame,
  polytope: Polytope,
  span: Span,
  holds: readonly Hold[],
): Planes[] {
  const open = enclosure.switches.filter((slot) => isUndecided(slot) && !slot.a.partial);
  const found = open.map(({ first, last, a }) => ({ first, last, low: a.low, high: a.high }));
  const models = modelsOf(
    enclosure,
    open.map(({ a }) => a),
    frame,
    polytope,
    span,
    holds,
  );
  const { rounding, dimension } = frame;
  return open.map((slot, i) => {
    const { centre, value, gradient, width, slopes, rate } = models[i];
    let [below, above, thin] = [0, 0, 0];
    for (const corner of polytope.corners) {
      let rise = 0;
      for (let axis = 0; axis < dimension; axis++) rise += gradient[axis] * (corner[axis] - centre[axis]);
      below = Math.min(below, rise);
      above = Math.max(above, rise);
    }
    // Where the argument is steep, the part that passes a threshold by this much is no thicker than rounding.
    for (let axis = 0; axis < dimension; axis++)
      thin += (leastSlope(slopes[axis]) * rounding) / frame.length(axis) || 0;
    const slack = (t: number): number =>
      thin + ((leastSlope(slopes[dimension]) * timeRounding(t)) / (span[1] - span[0]) || 0);
    const [whenLow, whenHigh] = rate > 0 ? span : [span[1], span[0]];
    const own = found[i];
    const planar = Number.isFinite(value + below + above + width);
    const low = Math.max(own.low, planar ? value + below - width : -Infinity) + slack(whenLow);
    const high = Math.min(own.high, planar ? value + above + width : Infinity) - slack(whenHigh);
    const within = (branch: number): number => Math.min(Math.max(branch, own.first), own.last);
    const [first, last] = low > high ? [value, value] : [low, high + Number.MIN_VALUE];
    const branches = { first: within(branchAt(slot, first)), last: within(branchAt(slot, last)) };
    const narrowed = branches.first > own.first || branches.last < own.last;
    const kept = narrowed ? branches : own;
    return { slot, first: kept.first, last: kept.last, narrowed, centre, value, gradient, width, slopes, rate };
  });
}

/** Holds every switch to the branches that it can take, and leaves the enclosure evaluated on the polytope. */
export function decide(
  enclosure: Enclosure,
  frame: Frame,
  polytope: Polytope,
  span: Span,
  given: readonly Hold[] = [],
): Decision {
  const box = frame.box(polytope.corners, span);
  for (let holds = given; ; ) {
    enclosure.evaluate(box, holds);
    if (!enclosure.switches.some(isUndecided)) return { holds, open: [] };
    const open = planesOf(enclosure, frame, polytope, span, holds);
    const narrowed = open.filter((planes) => planes.narrowed);
    if (narrowed.length === 0) {
      enclosure.evaluate(box, holds);
      return { holds, open };
    }
    holds = [...holds, ...narrowed];
  }
}

export type Range = Pick<Slot, "low" | "high">;

/** Cases are told apart for this many comparisons at once. */
const MOST_CASES = 3;

/** The range on a box with each undecided comparison taken as false and as true, so that its uses agree with each other. */
export function rangeByCases(enclosure: Enclosure, box: Box, holds: readonly Hold[], left = MOST_CASES): Range {
  const { low, high } = enclosure.evaluate(box, holds);
  const slot = enclosure.switches.find((own) => own.op === Op.Step && isUndecided(own) && !own.a.partial);
  if (!slot || left === 0) return { low, high };
  const [no, yes] = [0, 1].map((first) =>
    rangeByCases(enclosure, box, [...holds, { slot, first, last: first }], left - 1),
  );
  return { low: Math.max(low, Math.min(no.low, yes.low)), high: Math.min(high, Math.max(no.high, yes.high)) };
}
