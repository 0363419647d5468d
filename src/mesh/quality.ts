import { chordLength, vertexAt } from "./root-geometry.js";
import type { Roots } from "./roots.js";
import { QUAD } from "./shapes.js";

export interface MeshQuality {
  readonly triangles: number;
  readonly quads: number;
  /** Those of either shape that are curved. */
  readonly curved: number;
  readonly area: number;
  /** Over all corners, in degrees; between the tangents where sides are curved. */
  readonly minAngle: number;
  readonly maxAngle: number;
  /** A cell's longest edge over its extent across that edge, scaled to 1 for a square or an equilateral triangle. */
  readonly maxAspect: number;
  readonly minEdge: number;
  readonly maxEdge: number;
}

export const sideLength = (roots: Roots, side: number): number =>
  roots.isCurved(side) ? roots.curve(side).length : chordLength(roots, side);

function tangent(roots: Roots, side: number, share: number): [number, number] {
  if (roots.isCurved(side)) return roots.curve(side).tangent(share);
  const [from, to] = [vertexAt(roots, roots.corners[side]), vertexAt(roots, roots.sideEnd(side))];
  return [to[0] - from[0], to[1] - from[1]];
}

export function meshQuality(roots: Roots): MeshQuality {
  let [quads, area, minAngle, maxAngle, maxAspect, minEdge, maxEdge] = [0, 0, 180, 0, 0, Infinity, 0];
  for (let root = 0; root < roots.count; root++) {
    const isQuad = roots.shape[root] === QUAD;
    const lengths = roots.sidesOf(root).map((side) => sideLength(roots, side));
    const [longest, own] = [Math.max(...lengths), roots.area(root)];
    if (isQuad) quads++;
    area += own;
    minEdge = Math.min(minEdge, ...lengths);
    maxEdge = Math.max(maxEdge, longest);
    maxAspect = Math.max(maxAspect, ((isQuad ? 1 : Math.sqrt(3) / 4) * longest ** 2) / own);
    for (const side of roots.sidesOf(root)) {
      const [[ax, ay], [bx, by]] = [tangent(roots, side, 0), tangent(roots, roots.previousSide(side), 1)];
      const angle = (Math.atan2(ay * bx - ax * by, -ax * bx - ay * by) * 180) / Math.PI;
      minAngle = Math.min(minAngle, angle);
      maxAngle = Math.max(maxAngle, angle);
    }
  }
  const curved = roots.bends?.filter(Boolean).length ?? 0;
  return { triangles: roots.count - quads, quads, curved, area, minAngle, maxAngle, maxAspect, minEdge, maxEdge };
}
