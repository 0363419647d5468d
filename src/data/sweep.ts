// Follows the integral of a formula over a site through a span in which a jump moves. docs/enclosed-data.md has the proof.

import type { Enclosure } from "../formula/enclosure/enclosure.js";
import { threshold } from "../formula/enclosure/switches.js";
import { excessOver, isPlanar } from "./affine-model.js";
import type { Planes } from "./branches.js";
import type { Frame, Span } from "./frame.js";
import { middleBranch, type Piece } from "./pieces.js";
import { clip, determinantOf, type Polytope, simplicesOf, UNIT_SIMPLEX } from "./polytope.js";
import type { Projection } from "./projection.js";

/** The integral is enclosed on this many equal slices of the span. */
const SLICES = 32;

type Envelope = Readonly<Record<"low" | "high", Float64Array>>;

function measureOf(frame: Frame, polytope: Polytope): number {
  let total = 0;
  for (const corners of simplicesOf(polytope)) {
    // The density is linear.
    let sum = 0;
    for (const corner of corners) sum += frame.density(corner);
    total += (determinantOf(corners) * sum) / corners.length;
  }
  return total * UNIT_SIMPLEX[frame.dimension];
}

/** Narrows the envelope by the range on each side of a moving switch, times the measure that surely lies there. */
function narrow(
  envelope: Envelope,
  enclosure: Enclosure,
  frame: Frame,
  span: Span,
  piece: Piece,
  planes: Planes,
): void {
  const { slot, first, last, rate, width } = planes;
  const branch = middleBranch(planes);
  const [excess, blur] = [excessOver(planes, threshold(slot, branch)), Math.max(0, width - Math.abs(rate) / 2)];
  const box = frame.box(piece.polytope.corners, span);
  for (const sign of [1, -1]) {
    const hold = sign > 0 ? { slot, first, last: branch - 1 } : { slot, first: branch, last };
    const { low, high } = enclosure.evaluate(box, [...piece.holds, hold]);
    const [raised, lowered] = [Math.max(0, low - piece.low), Math.max(0, piece.high - high)];
    if (!(raised + lowered > 0)) continue;
    for (let k = 0; k < SLICES; k++) {
      // At the end of the slice at which this side is least.
      const shift = rate * ((k + (sign * rate > 0 ? 1 : 0)) / SLICES - 0.5);
      const measure = measureOf(
        frame,
        clip(piece.polytope, (point) => sign * (excess(point) + shift) + blur),
      );
      envelope.low[k] += raised * measure;
      envelope.high[k] -= lowered * measure;
    }
  }
}

/** The switch whose motion has the greatest share in its width. */
function mostMoving({ open }: Piece): Planes | undefined {
  const share = ({ rate, width }: Planes): number => Math.abs(rate) / width;
  return open.filter((planes) => share(planes) > 0 && isPlanar(planes)).sort((a, b) => share(b) - share(a))[0];
}

/** A parabola on [−1, 1] near the middle of the envelope, with bounds of its size and of how far it can be off. */
function fit({ low, high }: Envelope): { at(s: number): number; readonly most: number; readonly miss: number } {
  let [mean, slope, bend] = [0, 0, 0];
  const middles = low.map((own, k) => (own + high[k]) / 2);
  for (const middle of middles) mean += middle / SLICES;
  for (const [k, middle] of middles.entries()) {
    const s = (2 * k + 1) / SLICES - 1;
    slope += (3 * s * (middle - mean)) / SLICES;
    bend += (11.25 * (s * s - 1 / 3) * (middle - mean)) / SLICES;
  }
  const at = (s: number): number => mean + slope * s + bend * (s * s - 1 / 3);
  let miss = 0;
  for (let k = 0; k < SLICES; k++) {
    const ends = [at((2 * k) / SLICES - 1), at((2 * k + 2) / SLICES - 1)];
    miss = Math.max(miss, high[k] - Math.min(...ends), Math.max(...ends) - low[k]);
  }
  const most = Math.abs(mean) + Math.abs(slope) + (2 / 3) * Math.abs(bend);
  return { at, most, miss: miss + Math.abs(bend) / SLICES ** 2 };
}

/** Gives a projection a constant that changes in time, where that leaves less mass. */
export function withDrift(
  projection: Projection & { readonly integral: number },
  enclosure: Enclosure,
  frame: Frame,
  span: Span,
  pieces: readonly Piece[],
): Projection {
  const envelope = { low: new Float64Array(SLICES), high: new Float64Array(SLICES) };
  let [low, high, moves] = [0, 0, false];
  for (const piece of pieces) {
    const [measure, planes] = [measureOf(frame, piece.polytope), piece.doubt > 0 ? mostMoving(piece) : undefined];
    low += piece.low * measure;
    high += piece.high * measure;
    if (planes) narrow(envelope, enclosure, frame, span, piece, planes);
    moves ||= planes !== undefined;
  }
  if (!moves) return projection;
  const { integral } = projection;
  const { at, miss, most } = fit({
    low: envelope.low.map((own) => own + low - integral),
    high: envelope.high.map((own) => own + high - integral),
  });
  if (!(miss < projection.mass)) return projection;
  return {
    ...projection,
    mass: miss,
    aliasedNorm: projection.aliasedNorm + most / Math.sqrt(frame.area),
    drift: { most, at: (t) => at((2 * t - span[0] - span[1]) / (span[1] - span[0])) },
  };
}
