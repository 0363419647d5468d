import { describePlace } from "../base/errors.js";
import type { CellName } from "./root-checks.js";
import { distance } from "./root-geometry.js";
import type { RootMesh } from "./root-mesh.js";
import { Roots } from "./roots.js";
import { Roots3 } from "./solid-roots.js";

export interface Joined {
  /** The same cells in the same order. */
  readonly roots: Roots | Roots3;
  /** For each vertex, the one that stands for it now. */
  readonly vertexOf: Int32Array;
  readonly warning: string;
}

/**
 * Joins parts that lie side to side on vertices of their own, as surfaces or volumes meshed one by one do. A slit within one part
 * stays open, since somebody cut it. Returns nothing if there is nothing to join.
 */
export function joinParts(roots: RootMesh, name?: CellName): Joined | undefined {
  const { topology, dimension } = roots;
  const partOf = (side: number): number => roots.components().of[topology.cellOfSide(side)];
  const seams = roots.slits.filter(([a, b]) => partOf(a) !== partOf(b));
  if (seams.length === 0) return undefined;
  const parent = new Int32Array(roots.vertices.length / dimension).map((_, vertex) => vertex);
  const find = (start: number): number => {
    let vertex = start;
    for (; parent[vertex] !== vertex; vertex = parent[vertex]) parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  for (const [a, b] of seams) {
    for (const vertex of roots.verticesOfSide(a)) {
      const [twin] = roots.verticesOfSide(b).sort((p, q) => distance(roots, vertex, p) - distance(roots, vertex, q));
      parent[find(twin)] = find(vertex);
    }
  }
  const vertexOf = parent.map((_, vertex) => find(vertex));
  const corners = roots.corners.map((vertex) => (vertex < 0 ? vertex : vertexOf[vertex]));
  const place = describePlace(...roots.vertex(roots.verticesOfSide(seams[0][0])[0]));
  return {
    roots: (dimension === 2 ? Roots : Roots3).fromArrays(roots.vertices, corners, name),
    vertexOf,
    warning: `separate parts touch along ${seams.length} ${dimension === 2 ? "edges" : "faces"}, as at ${place}, and were joined so that heat crosses`,
  };
}
