// The extent and the soundness of a solid's root that has a bend.

import { bernsteinRange, provedLeast } from "./bernstein.js";
import type { CellMap } from "./cell-map.js";
import type { Polynomial } from "./polynomial.js";
import type { ReferenceCell } from "./reference-cell.js";

/** A cell is flat where det J is below this share of that at its centre. */
const FLAT = 1e-10;

/** The least coordinates, then the greatest. It errs outwards, by less than the root bulges. */
export function boxAround(map: CellMap, shape: ReferenceCell): number[] {
  const ranges = map.coordinates().map((coordinate) => bernsteinRange(coordinate, shape));
  return [0, 1].flatMap((end) => ranges.map((range) => range[end]));
}

/** Whether det J is proved positive all over the cell. */
export function isUntangled(determinant: Polynomial, shape: ReferenceCell): boolean {
  return provedLeast(determinant, shape, 0.999) > FLAT * Math.abs(determinant.at(shape.centre));
}
