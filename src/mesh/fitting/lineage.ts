// Relates two root meshes of one domain, so that the later can take over what was assigned to the earlier.
import RBush, { type BBox } from "rbush";
import { between, nearestOn, separation } from "../polygon/frame.js";
import { centre } from "../root-geometry.js";
import type { Roots } from "../roots.js";
import { COINCIDENT, endsOf, magnitude } from "./features.js";

export interface Lineage {
  readonly roots: Roots;
  /** For each root, the earlier one that holds its centre. */
  readonly parentOf: Int32Array;
  /** For each side on the boundary, the earlier one that holds its midpoint; −1 elsewhere. */
  readonly parentSideOf: Int32Array;
}

/** Undefined if the two do not cover the same domain. */
export function traceLineage(earlier: Roots, roots: Roots): Lineage | undefined {
  const parentOf = Int32Array.from(
    { length: roots.count },
    (_, root) => earlier.locate(...centre(roots, root))?.root ?? -1,
  );
  if (parentOf.includes(-1)) return undefined;
  const margin = COINCIDENT * magnitude(earlier);
  const index = new RBush<BBox & { side: number }>().load(
    Array.from(earlier.boundarySides(), (side) => {
      const [[ax, ay], [bx, by]] = endsOf(earlier, side);
      return { minX: Math.min(ax, bx), maxX: Math.max(ax, bx), minY: Math.min(ay, by), maxY: Math.max(ay, by), side };
    }),
  );
  const parentSideOf = new Int32Array(roots.corners.length).fill(-1);
  for (const side of roots.boundarySides()) {
    const [from, to] = endsOf(roots, side);
    const [x, y] = between(from, to, 0.5);
    const near = index.search({ minX: x - margin, maxX: x + margin, minY: y - margin, maxY: y + margin });
    const parent = near.find((other) => {
      const [a, b] = endsOf(earlier, other.side);
      // The two faces of a slit differ only in their direction.
      const heading = (b[0] - a[0]) * (to[0] - from[0]) + (b[1] - a[1]) * (to[1] - from[1]);
      return heading > 0 && separation(nearestOn(a, b, [x, y]), [x, y]) <= margin;
    });
    if (!parent) return undefined;
    parentSideOf[side] = parent.side;
  }
  return { roots, parentOf, parentSideOf };
}

/** For each of some named sets of earlier items, the later items whose parent is in it. */
export function inherit(sets: ReadonlyMap<string, Int32Array>, parents: Int32Array): Map<string, Int32Array> {
  const children = new Map<number, number[]>();
  for (const [item, parent] of parents.entries()) {
    if (parent >= 0 && !children.get(parent)?.push(item)) children.set(parent, [item]);
  }
  return new Map(
    Array.from(sets, ([name, set]) => [
      name,
      Int32Array.from([...set].flatMap((old) => children.get(old) ?? [])).sort(),
    ]),
  );
}
