// Builds a root's bend from the curves of its sides: on quads after Gordon and Hall, on triangles as λₐ λᵦ Q(s).
import { Bend } from "./bend.js";
import type { Point } from "./polygon/frame.js";
import { Polynomial } from "./polynomial.js";
import type { Roots } from "./roots.js";
import { SHAPES } from "./shapes.js";

/** A side leaves its chord by (1 − w²) Q(w), as w runs from −1 to 1. For x and y, the coefficients of Q. */
export type Bulge = readonly (readonly number[])[];

/** Coefficients below this share of a side's length are rounding. */
const NOISE = 2 ** -51;
const ARC_TERMS = 16;

/** From the coefficients of a curve's x and y in powers of w. Undefined if it stays within `noise` of its chord. */
export function bulgeOf(curve: readonly (readonly number[])[], noise: number): Bulge | undefined {
  const bulge = curve.map((powers) => {
    const quotient = powers.slice(2);
    for (let k = quotient.length - 1; k >= 0; k--) quotient[k] = (quotient[k + 2] ?? 0) - quotient[k];
    return quotient.slice(0, quotient.findLastIndex((entry) => Math.abs(entry) > noise) + 1);
  });
  return bulge.some(({ length }) => length > 0) ? bulge : undefined;
}

/** Of a circular arc that turns left by `sweep`, run through at an even pace. */
export function arcBulge(from: Point, to: Point, sweep: number): Bulge | undefined {
  if (sweep === 0) return undefined;
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  // The series of the sine along the chord, and of the cosine across it.
  const curve: number[][] = [[], []];
  for (let power = 0, term = 0.5 / Math.sin(sweep / 2); power < ARC_TERMS; term *= sweep / 2 / ++power) {
    const signed = power % 4 < 2 ? term : -term;
    curve[0].push(signed * (power % 2 ? dx : dy));
    curve[1].push(signed * (power % 2 ? dy : -dx));
  }
  return bulgeOf(curve, NOISE * Math.hypot(dx, dy));
}

/** The same curve from its other end. */
export const reversed = (bulge: Bulge): Bulge => bulge.map((row) => row.map((entry, k) => (k % 2 ? -entry : entry)));

const { XI, ETA } = Polynomial;
const [LEFT, BELOW, APEX] = [Polynomial.bilinear(1, -1), Polynomial.bilinear(1, 0, -1), Polynomial.bilinear(1, -1, -1)];

/**
 * For each side: the reference coordinate that runs along it, whether backwards, and a weight that is 1 − w² on it and 0
 * on the others. That Q takes one coordinate alone keeps a bend's table short.
 */
const side = (along: number, isBackwards: boolean, ...factors: Polynomial[]) => ({
  along,
  isBackwards,
  weight: factors.reduce((product, factor) => product.times(factor)).times(4),
});
const TRIANGLE_SIDES = [side(0, false, XI, APEX), side(1, false, XI, ETA), side(1, true, ETA, APEX)];
const QUAD_SIDES = [
  side(0, false, XI, LEFT, BELOW),
  side(1, false, ETA, BELOW, XI),
  side(0, true, XI, LEFT, ETA),
  side(1, true, ETA, BELOW, LEFT),
];

/** Takes an entry for each side of a triangle or quad. */
export function blend(bulges: readonly (Bulge | undefined)[]): Bend | undefined {
  if (!bulges.some(Boolean)) return undefined;
  const [x, y] = [0, 1].map((axis) =>
    (bulges.length === 3 ? TRIANGLE_SIDES : QUAD_SIDES)
      .reduce((sum, { along, isBackwards, weight }, face) => {
        const bulge = bulges[face];
        if (!bulge) return sum;
        const powers = (isBackwards ? reversed(bulge) : bulge)[axis];
        return sum.plus(weight.times(new Polynomial(along === 0 ? [powers] : powers.map((entry) => [entry]))));
      }, new Polynomial([]))
      .trimmed(0),
  );
  return new Bend([x, y]);
}

/** The first curved root whose Jacobian cannot be proved positive, or −1. */
export function firstFolded(roots: Roots): number {
  const isSound = (root: number): boolean =>
    roots.map(root).polynomials().determinant.least(SHAPES[roots.shape[root]]) > 0;
  return roots.bends?.findIndex((bend, root) => bend && !isSound(root)) ?? -1;
}
