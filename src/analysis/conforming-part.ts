import type { Scope } from "../base/heap.js";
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

/** Weighted means, one per node. */
class NodeMeans {
  readonly means: Float64Array;
  readonly weights: Float64Array;

  constructor(count: number) {
    this.means = new Float64Array(count);
    this.weights = new Float64Array(count);
  }

  add(node: number, value: number, weight: number): void {
    this.weights[node] += weight;
    this.means[node] += (weight / this.weights[node]) * (value - this.means[node]);
  }
}

/** The Dirichlet data at the nodes. They are projected face by face, since a formula may be singular at a vertex. */
function heldValues(scope: Scope, { space, boundary, conforming }: Discretisation, t: number): NodeMeans {
  const held = new NodeMeans(conforming.count);
  const data = boundary.values(scope, t);
  const rows = projectionAtNodes(space.tables);
  boundary.kinds.forEach((kind, face) => {
    if (kind !== "dirichlet") return;
    rows.forEach((row, k) => {
      const value = row.reduce((sum, weight, q) => sum + weight * data[face * space.tables.facePoints + q], 0);
      held.add(conforming.nodeOf[conforming.edgeSlot(space.mesh.faces.left[face], k)], value, 1);
    });
  });
  return held;
}

/**
 * The continuous function next to a vector. Each node takes the mean of its cells' values, weighted with a♯ so that
 * the poorer conductor closes a jump. Dirichlet nodes take the data, and hanging nodes follow the coarse edge.
 */
export function conformingPart(scope: Scope, here: Discretisation, vector: Float64Array, t: number): Float64Array {
  const { space, conforming } = here;
  const { stride, toNodes, fromNodes } = space.tables;
  const { sharp } = here.diffusionAt(scope, t);
  const local = space.perShape(scope, toNodes).times(space.vector(scope), vector);
  const inner = new NodeMeans(conforming.count);
  for (let slot = 0; slot < local.length; slot++)
    inner.add(conforming.nodeOf[slot], local[slot], sharp[Math.floor(slot / stride)]);
  const held = heldValues(scope, here, t);
  const values = inner.means.map((mean, node) => (held.weights[node] > 0 ? held.means[node] : mean));
  conforming.distribute(scope.copyF64(values), local);
  return space.perShape(scope, fromNodes).times(space.vector(scope), local);
}
