// Relates two root meshes of one domain, so that the later can take over what was assigned to the earlier.
import RBush, { type BBox } from "rbush";
import { nearestOn, separation } from "../polygon/frame.js";
import type { RootMesh } from "../root-mesh.js";
import type { Roots } from "../roots.js";
import { COINCIDENT, FINEST, magnitude, middleOf } from "./features.js";
import { SidePath } from "./side-path.js";

export interface Lineage<R extends RootMesh = Roots> {
  readonly roots: R;
  /** For each root, the earlier one that holds its centre. */
  readonly parentOf: Int32Array;
  /** For each side on the boundary, the earlier one that holds its midpoint; −1 elsewhere. */
  readonly parentSideOf: Int32Array;
}

/** Undefined if the two do not cover the same domain. */
export function traceLineage(earlier: Roots, roots: Roots): Lineage | undefined {
  const parentOf = Int32Array.from(
    { length: roots.count },
    (_, root) => earlier.find(middleOf(roots, root))?.root ?? -1,
  );
  if (parentOf.includes(-1)) return undefined;
  // Two meshes may stop following an arc at different distances from the tip of a cusp.
  const margin = (earlier.bends ? FINEST : COINCIDENT) * magnitude(earlier);
  const index = new RBush<BBox & { side: number; path: SidePath }>().load(
    Array.from(earlier.boundarySides(), (side) => {
      const path = new SidePath(earlier, side);
      const [[[ax, ay], [bx, by]], room] = [path.chord, (path.curve?.bending ?? 0) / 8];
      const [minX, minY] = [Math.min(ax, bx) - room, Math.min(ay, by) - room];
      return { minX, minY, maxX: Math.max(ax, bx) + room, maxY: Math.max(ay, by) + room, side, path };
    }),
  );
  const parentSideOf = new Int32Array(roots.corners.length).fill(-1);
  for (const side of roots.boundarySides()) {
    const own = new SidePath(roots, side);
    const [[x, y], [dx, dy]] = [own.at(0.5), own.direction(0.5)];
    const near = index.search({ minX: x - margin, maxX: x + margin, minY: y - margin, maxY: y + margin });
    const holders = near.flatMap(({ side, path }) => {
      const { share, distance } = path.curve?.nearest(x, y) ?? {
        share: 0.5,
        distance: separation(nearestOn(...path.chord, [x, y]), [x, y]),
      };
      // The two faces of a slit differ only in their direction.
      const [alongX, alongY] = path.direction(share);
      return alongX * dx + alongY * dy > 0 && distance <= margin ? [{ side, distance }] : [];
    });
    const [parent] = earlier.bends ? holders.sort((a, b) => a.distance - b.distance) : holders;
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
