import type { Scope } from "../base/heap.js";
import { weigh } from "../linear/vectors.js";
import { averagingAt } from "../scheme/averaging.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { Element } from "../space/element.js";
import type { Space } from "../space/space.js";

/** For each node of a face, the weights on the face's points that give the L² projection's value there. */
function projectionAtNodes({ mesh, tables }: Space): number[][] {
  const [element, { points, weights }] = [Element.of(mesh.roots.faceCell, tables.degree), tables.faceRule];
  const atPoints = points.map((point) => element.values(point));
  return element.nodes
    .map((node) => element.values(node))
    .map((atNode) =>
      atPoints.map((own, q) => element.cell.volume * weights[q] * own.reduce((sum, v, i) => sum + v * atNode[i], 0)),
    );
}

/** Oswald's average, with the Dirichlet data projected face by face, since a formula may be singular at a vertex. */
export function conformingPart(
  scope: Scope,
  discretisation: Discretisation,
  vector: Float64Array,
  t: number,
): Float64Array {
  const { space, boundary, conforming } = discretisation;
  const [data, rows] = [boundary.values(scope, t), projectionAtNodes(space)];
  return averagingAt(scope, discretisation, t).apply(scope, vector, (means) => {
    const counts = new Int32Array(means.length);
    for (const [face, kind] of boundary.kinds.entries()) {
      for (const [k, row] of (kind === "dirichlet" ? rows : []).entries()) {
        const node = conforming.faceNode(space.mesh.faces.left[face], k);
        const value = weigh(Float64Array.from(row), data, face * space.tables.facePoints);
        means[node] = (counts[node] * means[node] + value) / ++counts[node];
      }
    }
  });
}
