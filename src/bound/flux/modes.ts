// Orthonormal polynomials that each have a degree, as the Lagrange basis of a cube has not.

import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import { basisOf } from "../../space/basis.js";
import { legendre } from "../../space/line.js";

const isCollapsed = ({ isSimplex, dimension }: ReferenceCell): boolean => isSimplex && dimension > 1;

/** The digits of a point or mode of a product, the fastest first. */
export const digitsOf = (index: number, base: number, dimension: number): number[] =>
  Array.from({ length: dimension }, (_, axis) => Math.floor(index / base ** axis) % base);

/** For each mode up to `degree`: its total degree on a simplex, and on a cube its greatest in one direction. */
export function modeDegrees(cell: ReferenceCell, degree: number): number[] {
  const all = Array.from({ length: (degree + 1) ** cell.dimension }, (_, i) => digitsOf(i, degree + 1, cell.dimension));
  if (!isCollapsed(cell)) return all.map((digits) => Math.max(...digits));
  return all.map((digits) => digits.reduce((sum, own) => sum + own)).filter((total) => total <= degree);
}

/** Their values. The first is 1, and so is the mean of each square. */
export function modesAt(cell: ReferenceCell, degree: number, point: Coordinates): number[] {
  if (isCollapsed(cell))
    return basisOf(cell)
      .jets(degree, point, 0)
      .map(([value]) => value * Math.sqrt(cell.volume));
  return point.reduce((lower, x) => legendre(degree + 1, x).flatMap(([value]) => lower.map((own) => own * value)), [1]);
}
