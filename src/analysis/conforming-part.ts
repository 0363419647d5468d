import type { Scope } from "../base/heap.js";
import { weigh } from "../linear/vectors.js";
import { averagingAt } from "../scheme/averaging.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { lagrange } from "../space/basis.js";
import { gauss, lobattoPoints, pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";

/** For each node of an edge, the weights on a face's points that give the L² projection's value there. */
function projectionAtNodes({ degree, exactness }: Tables): number[][] {
  // The Lagrange polynomials of the Gauss points are orthogonal, with the Gauss weights as their squared norms.
  const own = gauss(degree + 1);
  const basisAt = (s: number): number[] => lagrange(own.points, [s, 0, 0, 0, 0, 0]).map(([value]) => value);
  const { points, weights } = gauss(pointsFor(exactness));
  const atPoints = points.map(basisAt);
  return lobattoPoints(degree + 1)
    .map(basisAt)
    .map((atNode) =>
      atPoints.map((values, q) => weights[q] * values.reduce((sum, v, i) => sum + (v * atNode[i]) / own.weights[i], 0)),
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
  const [data, rows] = [boundary.values(scope, t), projectionAtNodes(space.tables)];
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
