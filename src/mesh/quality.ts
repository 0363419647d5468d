import { distance, longestEdge, thickness } from "./root-geometry.js";
import type { Roots } from "./roots.js";
import { QUAD } from "./shapes.js";

export interface MeshQuality {
  readonly triangles: number;
  readonly quads: number;
  readonly area: number;
  /** Over all corners, in degrees. */
  readonly minAngle: number;
  readonly maxAngle: number;
  /** A cell's longest edge over its extent across that edge, scaled to 1 for a square or an equilateral triangle. */
  readonly maxAspect: number;
  readonly minEdge: number;
  readonly maxEdge: number;
}

export function meshQuality(roots: Roots): MeshQuality {
  const { vertices, corners } = roots;
  let [quads, area, minAngle, maxAngle, maxAspect, minEdge, maxEdge] = [0, 0, 180, 0, 0, Infinity, 0];
  for (let root = 0; root < roots.count; root++) {
    const isQuad = roots.shape[root] === QUAD;
    const longest = longestEdge(roots, root);
    if (isQuad) quads++;
    area += roots.area(root);
    maxEdge = Math.max(maxEdge, longest);
    maxAspect = Math.max(maxAspect, ((isQuad ? 1 : Math.sqrt(3) / 2) * longest) / thickness(roots, root));
    for (const side of roots.sidesOf(root)) {
      const at = corners[side];
      const [after, before] = [roots.sideEnd(side), corners[roots.previousSide(side)]];
      const [ax, ay] = [vertices[2 * after] - vertices[2 * at], vertices[2 * after + 1] - vertices[2 * at + 1]];
      const [bx, by] = [vertices[2 * before] - vertices[2 * at], vertices[2 * before + 1] - vertices[2 * at + 1]];
      const angle = (Math.atan2(ax * by - ay * bx, ax * bx + ay * by) * 180) / Math.PI;
      minAngle = Math.min(minAngle, angle);
      maxAngle = Math.max(maxAngle, angle);
      minEdge = Math.min(minEdge, distance(roots, at, after));
    }
  }
  return { triangles: roots.count - quads, quads, area, minAngle, maxAngle, maxAspect, minEdge, maxEdge };
}
