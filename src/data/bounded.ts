// Branch and bound over the whole run, to tell the data that can be enclosed from those with a singularity.
import type { Enclosure } from "../formula/enclosure/enclosure.js";
import type { Slot } from "../formula/enclosure/slot.js";
import { inSpace, inTime } from "../formula/graph.js";
import { decide } from "./branches.js";
import type { Frame, Span } from "./frame.js";

/** What still fails on boxes this many halvings down, or on this many boxes, is taken for a singularity. */
const DEEPEST = 12;
const MOST_BOXES = 30_000;

export const isBounded = ({ low, high }: Pick<Slot, "low" | "high">): boolean => high - low < Infinity;
export const isPositive = (range: Pick<Slot, "low" | "high">): boolean => range.low > 0 && isBounded(range);
/** Up to rounding, as where sin(πx) ends. */
export const isNotNegative = ({ low, high }: Pick<Slot, "low" | "high">): boolean => low >= -1e-14 * high;

/** Whether the range is proved acceptable on all the frames. `around` holds them all, and mostly settles it alone. */
export function holdsThroughout(
  enclosure: Enclosure,
  accept: (range: Slot) => boolean,
  around: Frame,
  frames: () => readonly Frame[],
  whole: Span,
): boolean {
  const { result } = enclosure;
  const holds = (frame: Frame, span: Span): boolean => {
    decide(enclosure, frame, frame.outline, span);
    return accept(result);
  };
  let boxes = 0;
  const search = (frame: Frame, [from, to]: Span, depth: number): boolean => {
    if (holds(frame, [from, to])) return true;
    if (depth === DEEPEST || ++boxes > MOST_BOXES) return false;
    const parts = inSpace(result.node) ? Array.from({ length: frame.childCount }, (_, k) => frame.child(k)) : [frame];
    const middle = (from + to) / 2;
    const spans: Span[] =
      inTime(result.node) && from < to
        ? [
            [from, middle],
            [middle, to],
          ]
        : [[from, to]];
    return parts.every((part) => spans.every((span) => search(part, span, depth + 1)));
  };
  return holds(around, whole) || frames().every((frame) => search(frame, whole, 0));
}
