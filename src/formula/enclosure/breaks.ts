// The places along a line at which a formula changes its branch.
import type { Box, Enclosure } from "./enclosure.js";
import type { Slot } from "./slot.js";
import { isUndecided, jumpsBetween, stateOf, threshold } from "./switches.js";

export interface Break {
  readonly at: number;
  /** False at a kink. */
  readonly jump: boolean;
}

export interface Line {
  /** The box of the part between two parameters. */
  box(from: number, to: number): Box;
  /** How far rounding can move a break near a parameter. */
  rounding(at: number): number;
}

/** The search gives up after this many boxes without a break. Finding one takes up to twice the bits of a number. */
const PATIENCE = 4000;

/** Where the argument of a switch passes a value, if it does so between the ends. */
function crossing(enclosure: Enclosure, line: Line, slot: Slot, from: number, to: number): number | undefined {
  const level = threshold(slot, Math.ceil((slot.first + slot.last) / 2));
  const excess = (s: number): number => {
    enclosure.evaluate(line.box(s, s));
    return slot.a.low - level;
  };
  const [start, end] = [excess(from), excess(to)];
  if (!(start * end < 0)) return undefined;
  let [low, high] = [from, to];
  const narrow = (s: number): void => {
    if (!(s > low && s < high)) return;
    if (excess(s) * start > 0) low = s;
    else high = s;
  };
  // Most arguments are linear, so that the secant lands within rounding.
  const secant = from + ((to - from) * start) / (start - end);
  for (const side of [-1, 1]) narrow(secant + (side * line.rounding(secant)) / 8);
  for (let bits = 0; bits < 200 && high - low > line.rounding(low) / 3; bits++) narrow((low + high) / 2);
  return secant >= low && secant <= high ? secant : (low + high) / 2;
}

/**
 * The breaks of some switches between two parameters, ascending. The arguments of those must depend on the parameter
 * alone. `complete` is false if the search gave up, or found more than `most`.
 */
export function findBreaks(
  enclosure: Enclosure,
  switches: readonly Slot[],
  line: Line,
  [start, end]: readonly [number, number],
  most: number,
): { breaks: Break[]; complete: boolean } {
  const breaks: Break[] = [];
  const pending = switches.length > 0 ? [[start, end]] : [];
  /** The branch of each live switch on the last decided part, and where that ended. */
  let before: { readonly branches: number[]; readonly to: number } | undefined;
  for (let idle = 0; pending.length > 0; idle++) {
    if (idle > PATIENCE || breaks.length > most) return { breaks, complete: false };
    const [from, to] = pending.pop() as number[];
    enclosure.evaluate(line.box(from, to));
    const open = switches.find(isUndecided);
    if (open) {
      if (to - from <= Math.max(line.rounding(from), line.rounding(to)) / 4) continue;
      const at = crossing(enclosure, line, open, from, to);
      const [middle, gap] = at === undefined ? [(from + to) / 2, 0] : [at, line.rounding(at) / 4];
      if (middle + gap < to) pending.push([middle + gap, to]);
      if (from < middle - gap) pending.push([from, middle - gap]);
      continue;
    }
    const branches = switches.map((slot) => (slot.live ? stateOf(slot) : Number.NaN));
    const earlier = before?.branches ?? branches;
    const changes = switches.flatMap((slot, i) => {
      const [first, last] = [Math.min(earlier[i], branches[i]), Math.max(earlier[i], branches[i])];
      return first < last ? [jumpsBetween(slot, first, last)] : [];
    });
    if (before && changes.length > 0) {
      breaks.push({ at: (before.to + from) / 2, jump: changes.includes(true) });
      idle = 0;
    }
    before = { branches, to };
  }
  return { breaks, complete: true };
}
