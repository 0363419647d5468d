// Quads that are far longer than wide, as in the layers on a wall.

import { memo } from "../base/memo.js";
import { endsOf } from "./fitting/features.js";
import type { Mesh } from "./mesh.js";
import { separation } from "./polygon/frame.js";
import { WHOLE } from "./reference-cell.js";
import type { Roots } from "./roots.js";
import { QUAD } from "./shapes.js";
import { cellOfSide, faceOfSide, sideOf } from "./sides.js";
/** From this ratio of length to width on, a quad is a sliver. */
export const SLIVER = 20;
/** Deeper levels are for singular points, which must not take whole stacks with them. */
const STACKED_LEVELS = 5;

/** 1 for each long side of a root that is a sliver. Its descendants number their sides alike. */
export const longSidesOf = memo(
  (roots: Roots): Uint8Array =>
    Uint8Array.from(roots.corners, (_, side) => {
      const root = cellOfSide(side);
      return roots.shape[root] === QUAD && separation(...endsOf(roots, side)) ** 2 > SLIVER * roots.area(root) ? 1 : 0;
    }),
);

/** Splits the slivers on whose long sides finer cells hang. No flux that varies along those could enter a coarser one, and the bound would pay dearly. */
export function withEvenStacks(mesh: Mesh): Mesh {
  const isLong = longSidesOf(mesh.roots);
  const { right, part, boundaryCount } = mesh.faces;
  const marks = new Int8Array(mesh.cellCount);
  for (let face = boundaryCount; face < part.length; face++) {
    const cell = cellOfSide(right[face]);
    if (
      part[face] !== WHOLE &&
      mesh.level[cell] < STACKED_LEVELS &&
      isLong[sideOf(mesh.root[cell], faceOfSide(right[face]))]
    )
      marks[cell] = 1;
  }
  return marks.includes(1) ? withEvenStacks(mesh.adapt(marks).mesh) : mesh;
}
