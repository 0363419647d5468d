import { describePlace } from "../base/errors.js";
import type { CellName } from "./root-checks.js";
import { vertexAt } from "./root-geometry.js";
import { Roots } from "./roots.js";
import { cellOfSide } from "./sides.js";

export interface Joined {
  /** The same cells in the same order. */
  readonly roots: Roots;
  /** For each vertex, the one that stands for it now. */
  readonly vertexOf: Int32Array;
  readonly warning: string;
}

/**
 * Joins parts that lie edge to edge on vertices of their own, as surfaces meshed one by one do. A slit within one part
 * stays open, since somebody cut it. Returns nothing if there is nothing to join.
 */
export function joinParts(roots: Roots, name?: CellName): Joined | undefined {
  const seams = roots.slits.filter(
    ([a, b]) => roots.components().of[cellOfSide(a)] !== roots.components().of[cellOfSide(b)],
  );
  if (seams.length === 0) return undefined;
  const parent = new Int32Array(roots.vertices.length / 2).map((_, vertex) => vertex);
  const find = (start: number): number => {
    let vertex = start;
    for (; parent[vertex] !== vertex; vertex = parent[vertex]) parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  for (const [a, b] of seams) {
    parent[find(roots.sideEnd(b))] = find(roots.corners[a]);
    parent[find(roots.corners[b])] = find(roots.sideEnd(a));
  }
  const vertexOf = parent.map((_, vertex) => find(vertex));
  const corners = roots.corners.map((vertex) => (vertex < 0 ? vertex : vertexOf[vertex]));
  const place = describePlace(...vertexAt(roots, roots.corners[seams[0][0]]));
  return {
    roots: Roots.fromArrays(roots.vertices, corners, name),
    vertexOf,
    warning: `separate parts touch along ${seams.length} edges, as at ${place}, and were joined so that heat crosses`,
  };
}
