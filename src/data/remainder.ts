// What a Gauss rule misses of v = f · density on the reference shape of one site. docs/enclosed-data.md has the proofs.

import type { Span } from "./frame.js";
import { gaussError, ruleConstants } from "./interpolation-error.js";
import type { Remainder } from "./patch.js";
import { type Bounds, bestError, coefficient, halved, type Patch } from "./patch.js";

export const NO_REMAINDER: Remainder = { orthogonal: 0, aliased: 0, mass: 0 };

/** Of f · density, with the density scaled to at most 1. */
function withTwist({ axes, magnitude, frame: { twist }, subject }: Patch): readonly Bounds[] {
  if (twist === 0) return axes;
  return axes.map((bounds) =>
    Array.from(
      { length: subject.order + 1 },
      (_, k) => coefficient(bounds, k) + twist * (k === 1 ? magnitude : coefficient(bounds, k - 1)),
    ),
  );
}

/** For the interpolant at `count` Gauss points in each direction, on a site some levels below a patch. Of no points, that is 0. */
export function spaceRemainder(patch: Patch, depth: number, count: number): Remainder {
  if (count === 0) {
    const mass = patch.magnitude * patch.massOf(depth);
    return { orthogonal: 0, aliased: mass / Math.sqrt(patch.frame.area), mass };
  }
  const key = 64 * count + depth;
  for (const known of patch.remainders) if (known.key === key) return known;
  const { radius, frame } = patch;
  const { nodal, aliasing } = ruleConstants(frame.map.dimension)(count);
  const length = halved(depth);
  const shrink = depth === 0 ? 1 : length ** count;
  let [orthogonal, aliased, mass] = [0, 0, 0];
  for (const bounds of withTwist(patch)) {
    orthogonal += Math.min(bestError(bounds, radius, count, length), nodal * shrink * coefficient(bounds, count));
    aliased += Math.min(
      2 * bestError(bounds, radius, count + 1, length),
      aliasing * shrink * length * coefficient(bounds, count + 1),
    );
    mass += 2 * bestError(bounds, radius, 2 * count, length);
  }
  const density = patch.massOf(depth) / frame.area;
  const root = Math.sqrt(frame.area);
  const remainder = {
    key,
    orthogonal: density * root * Math.min(orthogonal, radius),
    aliased: density * root * Math.min(aliased, 2 * radius),
    mass: density * frame.area * Math.min(mass, 2 * radius),
  };
  patch.remainders.push(remainder);
  return remainder;
}

/** `gaussError` of the product g · h over any share of a span, where g is over that very span. */
export function productError(g: Patch, h: Patch, span: Span, instants: number, share: number): number {
  const length = share * h.shareOf(span);
  if (g.radius === 0) return g.magnitude * gaussError(h.time, h.radius, instants, length) || 0;
  if (h.timeError(1) === 0) return h.magnitude * gaussError(g.time, g.radius, instants, share) || 0;
  const at = (patch: Patch, k: number): number => (k === 0 ? patch.magnitude : coefficient(patch.time, k));
  const bounds = Array<number>(h.subject.timeOrder + 1).fill(0);
  for (let k = 1; k < bounds.length; k++)
    for (let j = 0; j <= k; j++) bounds[k] += at(g, k - j) * share ** (k - j) * at(h, j) * length ** j || 0;
  return gaussError(bounds, g.magnitude * h.radius + g.radius * h.magnitude, instants);
}
