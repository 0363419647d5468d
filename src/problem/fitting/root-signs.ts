// Proves that a root, curved or not, lies on one side of a conic but for rounding.
import { memo } from "../../base/memo.js";
import type { Conic } from "../../formula/switches/conics.js";
import { magnitude, middleOf } from "../../mesh/fitting/features.js";
import { Polynomial } from "../../mesh/polynomial.js";
import type { Roots } from "../../mesh/roots.js";
import type { SideCurve } from "../../mesh/side-curve.js";

/** A root may cross by this share of the domain's coordinates. A point of a circle is rounded with its centre and radius. */
const ROUNDING = 16 * Number.EPSILON;
const MOST_PIECES = 1000;

const magnitudeOf = memo(magnitude);

/** The least slope of a conic's polynomial where it vanishes: infinite if that is nowhere or a mere point, and 0 if not known. */
function steepness(conic: Conic, rounding: number): number {
  const { centre, xx, xy, yy } = conic;
  if (xx === 0 && xy === 0 && yy === 0) return Math.hypot(...conic.at(0, 0).slice(1));
  if (!centre) return 0;
  const flattest = (xx * yy - xy * xy) / (Math.abs(xx + yy) / 2 + Math.hypot((xx - yy) / 2, xy));
  const depth = -Math.sign(xx) * conic.at(...centre)[0];
  return 2 * depth > flattest * rounding ** 2 ? Math.sqrt(2 * depth * flattest) : Infinity;
}

/**
 * Returns a test of roots, which also asks that the sign is beyond doubt at a root's middle. A polynomial takes its
 * extremes on the sides of a root, or at its own centre.
 */
export function avoiding(roots: Roots, conic: Conic): (root: number) => boolean {
  const { centre, xx, xy, yy } = conic;
  const [central, rounding] = [centre && roots.find([...centre])?.root, ROUNDING * magnitudeOf(roots)];
  const noise = rounding * steepness(conic, rounding);
  return (root) => {
    const [x0, y0, x1, y1] = roots.boundingBox(root, root + 1);
    const [value, alongX, alongY] = conic.at((x0 + x1) / 2, (y0 + y1) / 2);
    const reach = Math.hypot(x1 - x0, y1 - y0) / 2;
    const slope = Math.hypot(alongX, alongY) + Math.hypot(xx, xy, xy, yy) * reach;
    const [middle] = conic.at(...middleOf(roots, root));
    if (!(Math.abs(middle) > rounding * slope)) return false;
    if (Math.abs(value) > slope * reach || noise === Infinity) return true;
    const sign = Math.sign(middle);
    if (centre && root === central && sign * conic.at(...centre)[0] < 0) return false;
    return roots.sidesOf(root).every((side) => staysAbove(along(roots.curve(side), conic).times(sign), -noise));
  };
}

function along({ start, offsets: [dx, dy] }: SideCurve, conic: Conic): Polynomial {
  const [value, alongX, alongY] = conic.at(start[0], start[1]);
  return Polynomial.bilinear(value)
    .plus(dx, alongX)
    .plus(dy, alongY)
    .plus(dx.times(dx), conic.xx / 2)
    .plus(dx.times(dy), conic.xy)
    .plus(dy.times(dy), conic.yy / 2);
}

/** By branch and bound, from 0 to 1. */
function staysAbove(f: Polynomial, floor: number): boolean {
  const bending = f.taylorBounds()[2] ?? 0;
  const pieces = [[0, 1]];
  for (const [from, to] of pieces) {
    const least = Math.min(f.at([from, 0]), f.at([to, 0]));
    if (!(least >= floor) || pieces.length > MOST_PIECES) return false;
    if (least - (bending * (to - from) ** 2) / 4 < floor) pieces.push([from, (from + to) / 2], [(from + to) / 2, to]);
  }
  return true;
}
