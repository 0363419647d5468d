// The extent of a solid's root that has a bend.

import type { CellMap } from "./cell-map.js";
import type { ReferenceCell } from "./reference-cell.js";

/** The least coordinates, then the greatest. It errs outwards. */
export function boxAround(map: CellMap, { corners }: ReferenceCell): number[] {
  const points = corners.map((corner) => map.point(corner));
  return [-1, 1].flatMap((sign) =>
    [0, 1, 2].map(
      (axis) => sign * (Math.max(...points.map((point) => sign * point[axis])) + (map.bend?.bounds[axis][0] ?? 0)),
    ),
  );
}
