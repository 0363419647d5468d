// The solution along a straight cut, cell by cell, so that jumps and kinks stay where they are.
import { SHAPES } from "../mesh/shapes.js";
import type { Conductor } from "./conduction.js";
import type { Frame, Ground } from "./frame.js";
import type { Patch } from "./patch.js";
import { Surface } from "./surface.js";
import { between, clip, forEachPatch, overlapOf, type Point, type View } from "./view.js";

/** The cut is laid out in a window of this many pixels, so a cell is missed only if it is smaller than one of them. */
const RESOLUTION = 2 ** 24;
/** In those pixels: a cut along an edge still meets the cells there. */
const SLACK = 0.01;
/** In those pixels: how closely a curved cell is followed. */
const TOLERANCE = 4;
const SAMPLES = 400;
/** Keeps a sample off the edge of its cell, where the conductivity may jump. */
const INSET = 1e-6;

export interface Profile {
  /** Ascending. */
  readonly distances: number[];
  /** Null where the cut is outside the domain. */
  readonly values: (number | null)[];
}

/** U, or with a conductor the size of the flux. The ends are in the coordinates of a `View`. */
export function profileOf(ground: Ground, frame: Frame, from: Point, to: Point, conductor?: Conductor): Profile {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  const scale = RESOLUTION / length;
  const [dx, dy] = [(to[0] - from[0]) * scale, (to[1] - from[1]) * scale];
  const [x, y] = between(from, to, 0.5);
  const view: View = { width: Math.abs(dx) + 8, height: Math.abs(dy) + 8, x, y, scale };
  const [start, end] = [-1, 1].map((sign): Point => [(view.width + sign * dx) / 2, (view.height + sign * dy) / 2]);
  const [surface, flux] = [new Surface(frame, view), new Float64Array(2)];
  const slack = SLACK + overlapOf(ground, view);
  const pieces: Point[][] = [];
  // By the sides of the cut that its corners lie on, since those of a curved patch need not make a convex polygon.
  const wants = ({ corners, slack: own }: Patch): boolean => {
    const sides = [0, 2, 4, 6].map(
      (k) => ((corners[k] - start[0]) * dy - (corners[k + 1] - start[1]) * dx) / RESOLUTION,
    );
    return Math.min(...sides) <= slack + own && Math.max(...sides) >= -slack - own;
  };
  const visit = (patch: Patch): void => {
    const sides = SHAPES[patch.shape].corners.length;
    const [first, last] = clip(start, end, patch.corners, sides, slack + patch.slack) ?? [0, 0];
    if (!(last - first > 1 / RESOLUTION)) return;
    surface.enter(patch);
    const count = Math.ceil(SAMPLES * (last - first));
    const sample = (_: unknown, i: number): Point => {
      const share = first + (last - first) * (INSET + ((1 - 2 * INSET) * i) / count);
      const value = surface.value(...between(start, end, share));
      if (conductor) surface.flux(conductor, flux, 0);
      return [share, conductor ? Math.hypot(...flux) : value];
    };
    pieces.push(Array.from({ length: count + 1 }, sample));
  };
  forEachPatch(ground, surface.parts.flags, view, visit, { tolerance: TOLERANCE, wants });
  const profile: Profile = { distances: [], values: [] };
  let reached = 0;
  for (const piece of pieces.sort((a, b) => a[0][0] - b[0][0])) {
    const gap = profile.values.length > 0 && piece[0][0] > reached + 10 * INSET;
    // Along an edge, the cells on both sides cover the same stretch.
    const fresh = piece[piece.length - 1][0] > reached + INSET ? piece.filter(([s]) => s > reached - INSET) : [];
    for (const [share, value] of gap ? [[reached, null] as const, ...fresh] : fresh) {
      reached = Math.max(reached, share);
      profile.distances.push(reached * length);
      profile.values.push(value);
    }
  }
  return profile;
}
