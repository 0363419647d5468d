// The times that resolve the short pulses of a load g(t) · h(x), from the enclosures of g.

import FastPriorityQueue from "fastpriorityqueue";
import type { EnclosedFormula } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import { timeRounding } from "./frame.js";

/** A rule of this many degrees may miss this share of the mass that is certain. */
const DEGREES = 4;
const MISSED = 0.02;
/** A factor that takes more splits than this swings all the time, which the steps notice by themselves. */
const MOST_SPLITS = 2000;
/** Parts longer than this share of the run are no pulse. */
const SHORT = 1 / 100;

interface Part {
  readonly span: Span;
  readonly doubt: number;
  readonly certain: number;
  /** The heat that a long step could misplace if it read the factor here. */
  readonly reach: number;
}

/** The ends of the short parts into which the run must be cut for polynomials to follow a factor between its `breaks`. */
export function pulseTimes(factor: EnclosedFormula, breaks: readonly number[]): number[] {
  const { endTime } = factor.time;
  const queue = new FastPriorityQueue<Part>((a, b) => a.doubt > b.doubt);
  const add = (from: number, to: number): void => {
    const patch = factor.everywhere([from + timeRounding(from), to - timeRounding(to)]);
    queue.add({
      span: [from, to],
      doubt: (to - from) * patch.timeError(DEGREES),
      certain: (to - from) * Math.max(patch.low, -patch.high, 0),
      reach: endTime * patch.radius,
    });
  };
  const ends = [0, ...breaks, endTime];
  for (let k = 1; k < ends.length; k++)
    if (ends[k] - ends[k - 1] > 4 * timeRounding(ends[k])) add(ends[k - 1], ends[k]);
  for (let splits = 0; splits < MOST_SPLITS; splits++) {
    const parts: Part[] = [];
    queue.forEach((part) => {
      parts.push(part);
    });
    const certain = parts.reduce((sum, part) => sum + part.certain, 0);
    const [from, to] = queue.poll()?.span ?? [0, 0];
    if (parts.reduce((sum, part) => sum + part.doubt, 0) <= MISSED * certain || to - from < 64 * timeRounding(to)) {
      // The parts that only close in on a pulse hold next to nothing, and would make needless steps.
      const isPulse = (part: Part): boolean =>
        part.span[1] - part.span[0] < SHORT * endTime &&
        (part.certain + part.doubt > (MISSED * certain) / parts.length || part.reach > MISSED * certain);
      return parts.filter(isPulse).flatMap(({ span }) => span);
    }
    add(from, (from + to) / 2);
    add((from + to) / 2, to);
  }
  return [];
}
