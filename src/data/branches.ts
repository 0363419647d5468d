/*
 * Decides the switches of a formula on a polytope. Intervals see only a box around it, so each argument is also held
 * between two parallel planes, after Saye, SIAM J. Sci. Comput. 37 (2015). The planes coincide for a straight jump.
 */
import type { Box, Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { Op, type Slot } from "../formula/enclosure/slot.js";
import { branchAt, isUndecided } from "../formula/enclosure/switches.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { type Frame, type Span, timeRounding } from "./frame.js";
import { centreOf, type Polytope } from "./polytope.js";

/** An undecided switch, whose argument lies within `value + gradient · (ξ − centre) ± width` at all times of the span. */
export interface Planes extends Hold {
  readonly centre: Coordinates;
  readonly value: number;
  readonly gradient: Coordinates;
  /** How far the true gradient may be from that, along each axis. */
  readonly spreads: Coordinates;
  readonly width: number;
  /** Its motion over the span. Half of this is in `width`, and may be replaced by the motion since the span's middle. */
  readonly rate: number;
  /** Whether the planes leave it fewer branches than the intervals did. */
  readonly narrowed: boolean;
}

export interface Decision {
  readonly holds: readonly Hold[];
  readonly open: readonly Planes[];
}

/** The middle plane of a switch, as the excess of its argument over a level. */
export function excessOver({ centre, value, gradient }: Planes, level: number): (point: Coordinates) => number {
  return (point) => {
    let excess = value - level;
    for (let axis = 0; axis < gradient.length; axis++) excess += gradient[axis] * (point[axis] - centre[axis]);
    return excess;
  };
}

export const isPlanar = ({ value, gradient }: Planes): boolean => [value, ...gradient].every(Number.isFinite);

type Slope = readonly [middle: number, radius: number];

/** That of a switch's argument; NaN if it may jump. */
function slopeOf({ a }: Slot): Slope {
  if (a.smoothness === 0) return [Number.NaN, Number.NaN];
  return a.degree === 0 ? [0, 0] : [a.middle[1], a.radius[1]];
}

function isStill({ low, high }: Box): boolean {
  for (let k = 0; k < low.length; k++) if (low[k] !== 0 || high[k] !== 0) return false;
  return true;
}

const leastSlope = ([middle, radius]: Slope): number => Math.max(0, Math.abs(middle) - radius) || 0;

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
  const directions = [...frame.shape.axes.map((axis) => frame.direction([axis], polytope)), frame.alongSpan(span)];
  const slopes = directions.map((direction) => {
    if (isStill(direction)) return open.map((): Slope => [0, 0]);
    enclosure.expand(direction, 1);
    return open.map(slopeOf);
  });
  const centre = centreOf(polytope);
  const middle = (span[0] + span[1]) / 2;
  enclosure.evaluate(frame.box([centre], [middle, middle]), holds);
  const [{ rounding }, lengths] = [frame, frame.shape.axes.map((_, axis) => frame.length(axis))];
  return open.map((slot, i) => {
    const inSpace = slopes.map((list) => list[i]);
    const inTime = inSpace.pop() as Slope;
    const value = (slot.a.low + slot.a.high) / 2;
    let [below, above, width] = [0, 0, 0];
    for (const corner of polytope.corners) {
      let [rise, doubt] = [0, 0];
      for (let axis = 0; axis < inSpace.length; axis++) {
        rise += inSpace[axis][0] * (corner[axis] - centre[axis]);
        doubt += inSpace[axis][1] * Math.abs(corner[axis] - centre[axis]);
      }
      below = Math.min(below, rise);
      above = Math.max(above, rise);
      width = Math.max(width, doubt);
    }
    width += (Math.abs(inTime[0]) + inTime[1] + slot.a.high - slot.a.low) / 2;
    // Where the argument is steep, the part that passes a threshold by this much is no thicker than rounding.
    const thin = inSpace.reduce((sum, slope, axis) => sum + ((leastSlope(slope) * rounding) / lengths[axis] || 0), 0);
    const slack = (t: number): number => thin + ((leastSlope(inTime) * timeRounding(t)) / (span[1] - span[0]) || 0);
    const [whenLow, whenHigh] = inTime[0] > 0 ? span : [span[1], span[0]];
    const own = found[i];
    const planar = Number.isFinite(value + below + above + width);
    const low = Math.max(own.low, planar ? value + below - width : -Infinity) + slack(whenLow);
    const high = Math.min(own.high, planar ? value + above + width : Infinity) - slack(whenHigh);
    const within = (branch: number): number => Math.min(Math.max(branch, own.first), own.last);
    const [first, last] = low > high ? [value, value] : [low, high + Number.MIN_VALUE];
    const branches = { first: within(branchAt(slot, first)), last: within(branchAt(slot, last)) };
    const narrowed = branches.first > own.first || branches.last < own.last;
    const kept = narrowed ? branches : own;
    return {
      slot,
      first: kept.first,
      last: kept.last,
      narrowed,
      centre,
      value,
      gradient: inSpace.map(([middle]) => middle),
      spreads: inSpace.map(([, radius]) => radius),
      width,
      rate: inTime[0],
    };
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
