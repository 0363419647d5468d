// Holds an operation of a formula between two parallel planes, on a polytope. docs/enclosed-data.md has the proof.
import { type Box, coefficientBound, type Enclosure, type Hold } from "../formula/enclosure/enclosure.js";
import type { Slot } from "../formula/enclosure/slot.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { Frame, Span } from "./frame.js";
import { centreOf, type Polytope } from "./polytope.js";
import { eigenvalue, upperTriangle } from "./upper-triangle.js";

/** What lies within `value + gradient · (ξ − centre) ± width` at all times of a span. */
export interface Slab {
  readonly centre: Coordinates;
  readonly value: number;
  readonly gradient: Coordinates;
  readonly width: number;
}

export type Interval = readonly [middle: number, radius: number];

export interface AffineModel extends Slab {
  /** Along each axis, and last over the span; NaN if it may jump. */
  readonly slopes: readonly Interval[];
  /** Its motion over the span. Half of this is in `width`, and may be replaced by the motion since the span's middle. */
  readonly rate: number;
}

/** The middle plane, less a level. */
export function excessOver({ centre, value, gradient }: Slab, level: number): (point: Coordinates) => number {
  return (point) => {
    let excess = value - level;
    for (let axis = 0; axis < gradient.length; axis++) excess += gradient[axis] * (point[axis] - centre[axis]);
    return excess;
  };
}

export const isPlanar = ({ value, gradient }: Slab): boolean =>
  Number.isFinite(value) && gradient.every(Number.isFinite);

const [STILL, UNKNOWN]: Interval[] = [
  [0, 0],
  [Number.NaN, Number.NaN],
];

const coefficientOf = ({ smoothness, degree, middle, radius }: Slot, k: number): Interval =>
  smoothness < k ? UNKNOWN : degree < k ? STILL : [middle[k], radius[k]];

function isStill({ low, high }: Box): boolean {
  for (let k = 0; k < low.length; k++) if (low[k] !== 0 || high[k] !== 0) return false;
  return true;
}

/** What the slopes' radii add along the worst of some offsets. */
function spreadOf(slopes: readonly Interval[], offsets: readonly Coordinates[], dimension: number): number {
  let most = 0;
  for (const offset of offsets) {
    let sum = 0;
    for (let axis = 0; axis < dimension; axis++) sum += slopes[axis][1] * Math.abs(offset[axis]);
    most = Math.max(most, sum);
  }
  return most;
}

/** Bounds of ½ dᵀ H d over the hull of some offsets d around 0, from its values along each axis and each sum of two. */
function rangeOfQuadratic(along: readonly Interval[], offsets: readonly Coordinates[], dimension: number): number[] {
  const { pairs, diagonal } = upperTriangle(dimension);
  const reach = diagonal.map((_, axis) => offsets.reduce((most, own) => Math.max(most, Math.abs(own[axis])), 0));
  let doubt = 0;
  const scaled = pairs.map(([i, j], k) => {
    const [own, first, second] = [along[k], along[diagonal[i]], along[diagonal[j]]];
    doubt += reach[i] * reach[j] * (i === j ? own[1] : own[1] + first[1] + second[1]);
    return reach[i] * reach[j] * (i === j ? own[0] : (own[0] - first[0] - second[0]) / 2);
  });
  // Adding `lift` |d|² makes the form convex, and taking `drop` |d|² off makes it concave. Then the corners are extreme.
  const [lift, drop] = [-1, 1].map((sign) => Math.max(0, sign * eigenvalue(sign, scaled)));
  let [low, high, farthest] = [0, 0, 0];
  for (const offset of offsets) {
    let [form, square] = [0, 0];
    for (let k = 0; k < pairs.length; k++) {
      const product = (offset[pairs[k][0]] * offset[pairs[k][1]]) / (reach[pairs[k][0]] * reach[pairs[k][1]]);
      const isSquare = pairs[k][0] === pairs[k][1];
      form += (isSquare ? 1 : 2) * scaled[k] * product;
      if (isSquare) square += product;
    }
    low = Math.min(low, form - drop * square);
    high = Math.max(high, form + lift * square);
    farthest = Math.max(farthest, square);
  }
  return [Math.max(low, -lift * farthest) - doubt, Math.min(high, drop * farthest) + doubt];
}

/**
 * One for each slot, from an enclosure that has been evaluated on the polytope. The mean value theorem serves the plane.
 * In a solid a strip half as wide takes twice the pieces, so Taylor's second order is worth its cost there.
 */
export function modelsOf(
  enclosure: Enclosure,
  slots: readonly Slot[],
  frame: Frame,
  polytope: Polytope,
  span: Span,
  holds: readonly Hold[],
): AffineModel[] {
  const { dimension, shape } = frame;
  const slopes = slots.map((): Interval[] => []);
  for (let axis = 0; axis <= dimension; axis++) {
    const direction = axis < dimension ? frame.direction([shape.axes[axis]], polytope) : frame.alongSpan(span);
    const moves = !isStill(direction);
    if (moves) enclosure.expand(direction, 1);
    for (let i = 0; i < slots.length; i++) slopes[i].push(moves ? coefficientOf(slots[i], 1) : STILL);
  }
  const centre = centreOf(polytope);
  const offsets = polytope.corners.map((corner) => corner.map((own, axis) => own - centre[axis]));
  const spreads = slopes.map((own) => spreadOf(own, offsets, dimension));
  const isBent = centre.length === 3 && dimension > 1 && spreads.some((spread) => spread > 0);
  if (isBent) enclosure.expand(frame.direction(offsets, polytope), 3);
  const thirds = slots.map((slot, i) => (isBent && spreads[i] > 0 ? coefficientBound(slot, 3) : Infinity));
  const middle = (span[0] + span[1]) / 2;
  enclosure.evaluate(frame.box([centre], [middle, middle]), holds);
  const jets = slots.map((): Record<"slopes" | "bends", Interval[]> => ({ slopes: [], bends: [] }));
  for (const [i, j] of thirds.some((third, k) => third < spreads[k]) ? upperTriangle(dimension).pairs : []) {
    const vector = shape.axes[i].with(j, 1);
    enclosure.expand(frame.direction([vector], { dimension, corners: [centre] }), 2, true);
    for (const [k, slot] of slots.entries()) {
      if (i === j) jets[k].slopes.push(coefficientOf(slot, 1));
      jets[k].bends.push(coefficientOf(slot, 2));
    }
  }
  return slots.map(({ low, high }, i) => {
    const [rate, rateRadius] = slopes[i][dimension];
    let [own, shift, spread] = [slopes[i].slice(0, dimension), 0, spreads[i]];
    if (thirds[i] < spread) {
      const [least, most] = rangeOfQuadratic(jets[i].bends, offsets, dimension);
      const rest = (most - least) / 2 + thirds[i] + spreadOf(jets[i].slopes, offsets, dimension);
      if (rest < spread) [own, shift, spread] = [jets[i].slopes, (least + most) / 2, rest];
    }
    const width = spread + (Math.abs(rate) + rateRadius + high - low) / 2;
    const gradient = own.map((slope) => slope[0]);
    return { centre, value: (low + high) / 2 + shift, gradient, width, slopes: slopes[i], rate };
  });
}
