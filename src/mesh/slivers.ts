// Quads and hexahedra that are far longer than thick, as in the layers on a wall.

import { memo } from "../base/memo.js";
import type { Forest } from "./forest.js";
import { WHOLE } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";
import { CUBE } from "./topology.js";

/** From this ratio of length to thickness on, a cell is a sliver. */
export const SLIVER = 20;
/** Deeper levels are for singular points, which must not take whole stacks with them. */
const STACKED_LEVELS = 5;

/** 1 for each long side of a root that is a sliver. Its descendants number their sides alike. */
export const longSidesOf = memo((roots: RootMesh): Uint8Array => {
  const isLong = new Uint8Array(roots.corners.length);
  for (let root = 0; root < roots.count; root++) {
    if (roots.shape[root] !== CUBE) continue;
    const content = roots.content(root);
    for (const side of roots.sidesOf(root)) {
      const [first, ...others] = roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex));
      const edges = (others.length > 1 ? others.toSpliced(1, 1) : others).map((end) =>
        Math.hypot(...end.map((own, axis) => own - first[axis])),
      );
      isLong[side] = Number(Math.max(...edges) * edges.reduce((a, b) => a * b) > SLIVER * content);
    }
  }
  return isLong;
});

/** Splits the slivers on whose long sides finer cells hang. No flux that varies along those could enter a coarser one, and the bound would pay dearly. */
export function withEvenStacks(mesh: Forest): Forest {
  const { topology } = mesh;
  const isLong = longSidesOf(mesh.roots);
  const { right, part, boundaryCount } = mesh.faces;
  const marks = new Int8Array(mesh.cellCount);
  for (let face = boundaryCount; face < part.length; face++) {
    const cell = topology.cellOfSide(right[face]);
    if (
      part[face] !== WHOLE &&
      mesh.level[cell] < STACKED_LEVELS &&
      isLong[topology.sideOf(mesh.root[cell], topology.faceOfSide(right[face]))]
    )
      marks[cell] = 1;
  }
  return marks.includes(1) ? withEvenStacks(mesh.adapt(marks).mesh) : mesh;
}
