// Keeps, of the places where a formula switches, those where a datum does jump or kink.

import type { Formula } from "../../formula/index.js";
import { type Line, switchCircles, switchLines, tellingTimes } from "../../formula/switches/index.js";
import { changesAmong, evenly } from "../../formula/switches/zeros.js";
import { COINCIDENT, FINEST, magnitude, type Stretch } from "../../mesh/fitting/features.js";
import type { SidePath } from "../../mesh/fitting/side-path.js";
import type { Arc } from "../../mesh/polygon/arc.js";
import { between, type Point, separation } from "../../mesh/polygon/frame.js";
import type { Roots } from "../../mesh/roots.js";
import { differ, INDISTINCT, NEAR, thinned } from "./contrast.js";
import { seamArcs } from "./round-seams.js";
import { switchesAlong } from "./side-switches.js";

export type Seam = "jumps" | "kinks";

/** A datum with more lines than this, or more crossings of them, is left to the refinement. */
export const MAX_LINES = 1000;
const MAX_PIECES = 50_000;
const MAX_CIRCLES = 200;
/** An arc is looked at in so many places, and a curved side in so many pieces. */
const ALONG_ARC = 32;
/** The corners of roots that may be compared with lines, and the comparisons of values that may be made, for a datum. */
const MAX_CLIPPING = 50_000_000;
const COMPARISONS = 200_000;
/** Where along a piece of a line the two sides are compared. */
const SHARES = [0.53, 0.29, 0.83, 0.07, 0.41, 0.67, 0.97, 0.17];
/** Nearer to a corner than this part of the side, a vertex would make a flat cell. */
const NEAREST_CORNER = 1e-9;

type Interval = [number, number];

export class Seams {
  private readonly box: readonly number[];
  private readonly magnitude: number;
  private readonly times = new Map<Formula, number[]>();

  constructor(private readonly roots: Roots) {
    this.box = roots.boundingBox();
    this.magnitude = magnitude(roots);
  }

  /** The fixed straight seams of a formula that holds on the roots `within`, from t = 0 to `endTime`. */
  stretches(formula: Formula, within: readonly number[], endTime: number, seam: Seam): Stretch[] {
    const lines = this.distinct(switchLines(formula, this.box, endTime, seam));
    if (lines.length > MAX_LINES || 4 * lines.length * within.length > MAX_CLIPPING) return [];
    const pieces = lines.map((line) => this.piecesOf(line, lines, within));
    const count = pieces.reduce((sum, { length }) => sum + length, 0);
    if (count > MAX_PIECES) return [];
    const times = thinned(this.timesOf(formula, endTime), COMPARISONS / count / SHARES.length);
    const shortest = FINEST * Math.max(this.box[2] - this.box[0], this.box[3] - this.box[1]);
    return lines.flatMap((line, k) => {
      const isSeam = ([from, to]: Stretch): boolean =>
        times.some((t) => SHARES.some((share) => this.breaks(formula, between(from, to, share), line.normal, t, seam)));
      const joined: Stretch[] = [];
      for (const [from, to] of pieces[k].filter(isSeam)) {
        const last = joined.at(-1);
        if (last?.[1] === from) joined[joined.length - 1] = [last[0], to];
        else joined.push([from, to]);
      }
      return joined.filter((stretch) => separation(...stretch) > shortest);
    });
  }

  /** The fixed circles, or arcs of them, across which it jumps. */
  arcs(formula: Formula, within: readonly number[], endTime: number): Arc[] {
    const circles = switchCircles(formula, this.box, endTime, "jumps");
    if (circles.length === 0 || circles.length > MAX_CIRCLES) return [];
    const lines = this.distinct(switchLines(formula, this.box, endTime, "jumps"));
    if (lines.length > MAX_LINES) return [];
    const pieces = 2 * circles.length * (circles.length + lines.length);
    const times = thinned(this.timesOf(formula, endTime), COMPARISONS / pieces / ALONG_ARC);
    const holders = new Set(within);
    return seamArcs(circles, lines, this.box, (circle, from, to) =>
      evenly(0, ALONG_ARC - 1, ALONG_ARC - 1).some((k) => {
        const place = from + ((k + SHARES[0]) / ALONG_ARC) * (to - from);
        const [point, normal] = [circle.at(place), circle.normalAt(place)];
        const isInside = holders.has(this.roots.find([...point])?.root ?? -1);
        return isInside && times.some((t) => this.breaks(formula, point, normal, t, "jumps"));
      }),
    );
  }

  /** The fixed seams inside a piece of a side of the boundary. The piece and the points are on its chord. */
  points(formula: Formula, path: SidePath, stretch: Stretch, endTime: number, seam: Seam): Point[] {
    const found = innerPoints(switchesAlong(formula, path, stretch, endTime, seam), stretch, this.magnitude);
    if (found.length === 0 || found.length > MAX_LINES) return [];
    const times = thinned(this.timesOf(formula, endTime), COMPARISONS / found.length);
    return found.filter((point) => {
      const tangent = path.curve ? path.direction(path.shareOf(point)) : directionOf(stretch);
      return times.some((t) => this.breaks(formula, path.lift(point), tangent, t, seam));
    });
  }

  private timesOf(formula: Formula, endTime: number): number[] {
    if (endTime === 0) return [0];
    if (!this.times.has(formula)) this.times.set(formula, tellingTimes(formula, this.box, endTime));
    return this.times.get(formula) as number[];
  }

  private breaks(formula: Formula, place: Point, [dx, dy]: Point, t: number, seam: Seam): boolean {
    const slope = (at: readonly number[]): number =>
      (dx && dx * formula.derivative("x").at(at, t)) + (dy && dy * formula.derivative("y").at(at, t));
    const of = seam === "jumps" ? formula : { at: slope };
    return differ(place, { of, direction: [dx, dy] }, { of, direction: [-dx, -dy] }, t, NEAR * this.magnitude);
  }

  private distinct(lines: readonly Line[]): Line[] {
    const slant = ({ normal }: Line): number => Math.round(Math.atan2(normal[1], normal[0]) / INDISTINCT);
    return lines
      .toSorted((a, b) => slant(a) - slant(b) || a.offset - b.offset)
      .filter((line, k, all) => {
        const before = all[k - 1];
        return !before || slant(before) !== slant(line) || line.offset - before.offset > INDISTINCT * this.magnitude;
      });
  }

  /** The parts of a line that lie on some roots, divided where other lines cross. Neighbours share their end. */
  private piecesOf(line: Line, others: readonly Line[], within: readonly number[]): Stretch[] {
    const [nx, ny] = line.normal;
    const pointAt = (s: number): Point => [line.offset * nx - s * ny, line.offset * ny + s * nx];
    const crossings = others
      .map(({ normal: [mx, my], offset }) => (offset - line.offset * (nx * mx + ny * my)) / (nx * my - ny * mx))
      .filter(Number.isFinite)
      .sort((a, b) => a - b);
    const least = INDISTINCT * this.magnitude;
    return this.clip(line, within).flatMap(([low, high]) => {
      const inner = crossings.filter((s, k) => s > low + least && s < high - least && !(s - crossings[k - 1] <= least));
      const stops = [low, ...inner, high].map(pointAt);
      return stops.slice(1).map((stop, k): Stretch => [stops[k], stop]);
    });
  }

  /** In the distance along the line, which runs to the left of its normal. */
  private clip({ normal: [nx, ny], offset }: Line, within: readonly number[]): Interval[] {
    const { roots } = this;
    const { vertices, corners } = roots;
    const tolerance = COINCIDENT * this.magnitude;
    const height = (vertex: number): number => nx * vertices[2 * vertex] + ny * vertices[2 * vertex + 1] - offset;
    const along = (vertex: number): number => nx * vertices[2 * vertex + 1] - ny * vertices[2 * vertex];
    const chords: Interval[] = [];
    for (const root of within) {
      let [low, high] = [Infinity, -Infinity];
      for (const side of roots.sidesOf(root)) {
        const [a, b] = [corners[side], roots.sideEnd(side)];
        const isOn = Math.abs(height(a)) <= tolerance;
        const curve = roots.isCurved(side) ? roots.curve(side) : undefined;
        if (curve) {
          const isAbove = (share: number): boolean => {
            const [x, y] = curve.point(share);
            return nx * x + ny * y > offset;
          };
          for (const [x, y] of changesAmong(evenly(0, 1, ALONG_ARC), isAbove).map((share) => curve.point(share)))
            [low, high] = [Math.min(low, nx * y - ny * x), Math.max(high, nx * y - ny * x)];
        }
        if (!isOn && (curve || height(a) * height(b) >= 0)) continue;
        const s = along(a) + (isOn ? 0 : ((along(b) - along(a)) * height(a)) / (height(a) - height(b)));
        [low, high] = [Math.min(low, s), Math.max(high, s)];
      }
      if (high - low > INDISTINCT * this.magnitude) chords.push([low, high]);
    }
    const joined: Interval[] = [];
    for (const chord of chords.sort((a, b) => a[0] - b[0])) {
      const last = joined.at(-1);
      if (last && chord[0] <= last[1] + INDISTINCT * this.magnitude) last[1] = Math.max(last[1], chord[1]);
      else joined.push(chord);
    }
    return joined;
  }
}

function directionOf([from, to]: Stretch): Point {
  const length = separation(from, to);
  return [(to[0] - from[0]) / length, (to[1] - from[1]) / length];
}

/** A point nearer than this to an end of a side counts as that end. */
export const leastGap = (side: Stretch, magnitude: number): number =>
  Math.max(INDISTINCT * magnitude, NEAREST_CORNER * separation(...side));

/** Of points in order along a stretch, those that can be told from its ends and from each other. */
export function innerPoints(points: readonly Point[], [from, to]: Stretch, magnitude: number): Point[] {
  const least = leastGap([from, to], magnitude);
  return points.filter((point, k) => Math.min(separation(points[k - 1] ?? from, point), separation(point, to)) > least);
}
