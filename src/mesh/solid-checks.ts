// What each cell of a solid must satisfy by itself. `solid-contacts.ts` checks how cells meet.

import { describePlace, InputError } from "../base/errors.js";
import { memo } from "../base/memo.js";
import { isUntangled } from "./curved-solid.js";
import type { ReferenceCell } from "./reference-cell.js";
import { type CellName, FLAT, MIN_EDGE } from "./root-checks.js";
import { longestEdge, rounding } from "./root-geometry.js";
import type { RootMesh } from "./root-mesh.js";
import { cross, dot, minus, norm } from "./solid-geometry.js";

const ORDER = "list the corners in VTK's order: around one face, then those opposite them in the same order";

/** For each corner, the three that its edges lead to, as a right-handed frame. */
const framesOf = memo(({ corners, edges }: ReferenceCell) =>
  corners.map((own, k) => {
    const [a, b, c] = edges.filter((ends) => ends.includes(k)).map(([from, to]) => from + to - k);
    return dot(minus(corners[a], own), cross(minus(corners[b], own), minus(corners[c], own))) > 0
      ? [a, b, c]
      : [b, a, c];
  }),
);

/** The edges of a hexahedron, by the reference direction in which they run. */
const bundlesOf = memo(({ corners, edges }: ReferenceCell) =>
  [0, 1, 2].map((axis) => edges.filter(([from, to]) => corners[to][axis] > corners[from][axis])),
);

/** Takes cells whose volume is not negative. A curved one may be sound although its corners are not, and is left out. */
export function checkSolidShapes(roots: RootMesh, name: CellName): void {
  const shape = roots.referenceCell(0);
  const frames = framesOf(shape);
  for (let root = 0; root < roots.count; root++) {
    if (roots.bends?.[root]) continue;
    const corners = frames.map((_, k) => roots.vertex(roots.corners[roots.topology.sideOf(root, k)]));
    const size = longestEdge(roots, root);
    const least = FLAT * size + rounding(roots, root);
    // All corners of a simplex span the same volume.
    for (let k = 0; k < (shape.isSimplex ? 1 : frames.length); k++) {
      const [a, b, c] = frames[k].map((end) => minus(corners[end], corners[k]));
      const base = cross(a, b);
      const spanned = dot(base, c);
      const noise = 8 * Number.EPSILON * norm(a) * norm(b) * norm(c);
      const doubt = noise + least * Math.max(norm(base), norm(cross(b, c)), norm(cross(c, a)));
      if (spanned > doubt) continue;
      const place = describePlace(...corners[k]);
      throw new InputError(
        spanned < -doubt
          ? `${name(root)} is turned inside out at its corner ${place}; ${ORDER}`
          : `${name(root)} is flat at its corner ${place}: four of its corners lie in one plane${shape.isSimplex ? "" : `; ${ORDER}`}`,
      );
    }
    if (size < MIN_EDGE)
      throw new InputError(`${name(root)} at ${describePlace(...corners[0])} is smaller than ${MIN_EDGE}`);
    if (shape.isSimplex) continue;
    // det J is a mean of these products, so they settle all but a badly twisted cell.
    const [xis, etas, zetas] = bundlesOf(shape).map((edges) => edges.map(([a, b]) => minus(corners[b], corners[a])));
    const bases = xis.flatMap((xi) => etas.map((eta) => cross(xi, eta)));
    if (bases.every((base) => zetas.every((zeta) => dot(base, zeta) > 0))) continue;
    if (isUntangled(roots.map(root).polynomials().determinant, shape)) continue;
    throw new InputError(
      `${name(root)} at ${describePlace(...corners[0])} is so twisted that it folds over between its corners; split it, or ${ORDER}`,
    );
  }
}
