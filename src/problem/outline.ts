// A polygon as users write it, with arcs between its points or as a circle.
import { describePlace, InputError } from "../base/errors.js";
import { type Circle, sweepThrough } from "../mesh/polygon/arc.js";
import type { Ring } from "../mesh/polygon/arrangement.js";
import { type Point, RESOLUTION, separation } from "../mesh/polygon/frame.js";
import type { Numbers } from "./numbers.js";
import type { OutlineSpec } from "./spec.js";

export type Outline = readonly (Point | { readonly arc: Point })[] | { readonly circle: Circle };

/** An arc that turns less than this is straight but for rounding. */
const STRAIGHT = 1e-13;

export function readOutline(spec: OutlineSpec, key: string, numbers: Numbers): Outline {
  if ("circle" in spec) return { circle: numbers.list(spec.circle, `${key}.circle`) as [number, number, number] };
  return spec.map((entry, i) =>
    "arc" in entry
      ? { arc: numbers.list(entry.arc, `${key}[${i}].arc`) as [number, number] }
      : (numbers.list(entry, `${key}[${i}]`) as [number, number]),
  );
}

export function ringOf(outline: Outline, key: string): Ring {
  if ("circle" in outline) {
    const { circle } = outline;
    if (circle[2] > 0) return { points: [], circle, key };
    throw new InputError(`the radius in [x, y, r] must be positive, but is ${circle[2]}`, `${key}.circle`);
  }
  const points = outline.filter((entry): entry is Point => !("arc" in entry));
  if (points.length === outline.length) return { points, key };
  const sweeps = points.map(() => 0);
  let side = -1;
  for (const [i, entry] of outline.entries()) {
    if (!("arc" in entry)) side++;
    else {
      const [from, to] = [outline.at(i - 1), outline[(i + 1) % outline.length]];
      if (!from || "arc" in from || "arc" in to) {
        throw new InputError("an arc must stand between two points, which are its ends", `${key}[${i}]`);
      }
      sweeps[(side + points.length) % points.length] = sweepOf(from, entry.arc, to, `${key}[${i}].arc`);
    }
  }
  return { points, sweeps, key };
}

function sweepOf(from: Point, via: Point, to: Point, key: string): number {
  const lengths = [separation(from, to), separation(from, via), separation(via, to)];
  const least = RESOLUTION * Math.max(...lengths);
  if (lengths[0] <= least) {
    throw new InputError(
      `the arc starts and ends at ${describePlace(...from)}; a whole circle is {circle: [x, y, r]}`,
      key,
    );
  }
  const ends = `${describePlace(...from)} and ${describePlace(...to)}`;
  if (Math.min(...lengths) <= least) {
    throw new InputError(`${describePlace(...via)} is an end of the arc; give a point on it between ${ends}`, key);
  }
  const sweep = sweepThrough(from, via, to);
  if (2 * Math.PI - Math.abs(sweep) <= RESOLUTION) {
    throw new InputError(
      `${describePlace(...via)} is in line with ${ends} but not between them, so no arc passes through it`,
      key,
    );
  }
  return Math.abs(sweep) < STRAIGHT ? 0 : sweep;
}
