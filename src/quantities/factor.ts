// How near the smooth factor of an integrand is to polynomials, on one site over one span. See docs/quantities.md.

import type { Run } from "../data/sites.js";

export interface Factor {
  /** Its greatest size, and how far it is at most from a constant and from an affine function of the place. */
  readonly magnitude: number;
  readonly range: number;
  readonly bend: number;
  /** How far it is from a polynomial with k ≥ 1 coefficients, along each line of the rule. */
  inSpace(k: number): number;
  inTime(k: number): number;
}

const nothing = (): number => 0;

export const constantFactor = (magnitude: number): Factor => ({
  magnitude,
  range: 0,
  bend: 0,
  inSpace: nothing,
  inTime: nothing,
});

export const ONE = constantFactor(1);

/** Of a coefficient. Where it is a constant or can only be sampled, `seen` is its greatest sample. */
export function factorOfRun(run: Run | undefined, seen: number): Factor {
  if (!run) return constantFactor(seen);
  const { patch, depth } = run;
  return {
    magnitude: patch.magnitude,
    range: patch.radius,
    bend: patch.radius,
    inSpace: (k) => patch.spaceError(k, depth),
    inTime: (k) => patch.timeError(k),
  };
}

/** The second does not vary in time. */
export function productOf(first: Factor, second: Factor): Factor {
  const range = first.range * second.magnitude + first.magnitude * second.range;
  return {
    magnitude: first.magnitude * second.magnitude,
    range,
    bend: first.range === 0 ? first.magnitude * second.bend : range,
    // The first is a sum of polynomials, each of which takes one best approximation to the next.
    inSpace(k) {
      let last = first.inSpace(1);
      let error = (first.magnitude + last) * second.inSpace(k);
      for (let j = 1; j < k && last > 0 && second.range > 0; j++) {
        const next = first.inSpace(j + 1);
        error += (last + next) * second.inSpace(k - j);
        last = next;
      }
      return Math.min(range, error + first.inSpace(k) * second.magnitude);
    },
    inTime: (k) => first.inTime(k) * second.magnitude,
  };
}
