// Branch and bound over the whole run, to tell the data that can be enclosed from those with a singularity.
import type { Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { inSpace, inTime } from "../formula/graph.js";
import { excessOver, modelsOf } from "./affine-model.js";
import { decide, type Range, rangeByCases } from "./branches.js";
import type { Frame, Span } from "./frame.js";

/**
 * What still fails on boxes this many halvings down, or on this many boxes, is taken for a singularity. Depth is cheap,
 * since the first failure ends the search, and it tells a pole just outside a slanted side from one on it.
 */
const DEEPEST = 24;
const MOST_BOXES = 30_000;

export const isBounded = ({ low, high }: Range): boolean => high - low < Infinity;
export const isPositive = (range: Range): boolean => range.low > 0 && isBounded(range);
/** Up to rounding, as where sin(πx) ends. */
export const isNotNegative = ({ low, high }: Range): boolean => low >= -1e-14 * high;

/** Intervals miss what cancels, as in a determinant, and in a solid there are too many boxes to make up for that. */
function rangeByModel(enclosure: Enclosure, frame: Frame, span: Span, holds: readonly Hold[]): Range {
  const { low, high } = enclosure.result;
  const [model] = modelsOf(enclosure, [enclosure.result], frame, frame.outline, span, holds);
  const values = frame.outline.corners.map(excessOver(model, 0));
  const range = { low: Math.min(...values) - model.width, high: Math.max(...values) + model.width };
  return isBounded(range) ? range : { low, high };
}

/** A lower bound on a solid's frame from the models of its descendants, some levels down at most. It gives up with 0. */
export function positiveFloor(enclosure: Enclosure, frame: Frame, span: Span, levels = 3): number {
  const { holds } = decide(enclosure, frame, frame.outline, span);
  if (!isBounded(enclosure.result) || enclosure.result.partial) return 0;
  const { low } = rangeByModel(enclosure, frame, span, holds);
  if (low > 0 || levels === 0) return Math.max(low, 0);
  let least = Infinity;
  for (let k = 0; least > 0 && k < frame.childCount; k++)
    least = Math.min(least, positiveFloor(enclosure, frame.child(k), span, levels - 1));
  return least;
}

/** Whether the range is proved acceptable on all the frames. `around` holds them all, and mostly settles it alone. */
export function holdsThroughout(
  enclosure: Enclosure,
  accept: (range: Range) => boolean,
  around: Frame,
  frames: () => readonly Frame[],
  whole: Span,
): boolean {
  const { result } = enclosure;
  const holds = (frame: Frame, span: Span): boolean => {
    const decided = decide(enclosure, frame, frame.outline, span);
    const isClose = frame.map.dimension === 3 && isBounded(result) && !result.partial;
    return (
      accept(result) ||
      (isClose && accept(rangeByModel(enclosure, frame, span, decided.holds))) ||
      (decided.open.length > 0 &&
        accept(rangeByCases(enclosure, frame.box(frame.outline.corners, span), decided.holds)))
    );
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
