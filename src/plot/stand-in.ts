// A coarse net in place of a root mesh that is too large to draw, by vertex clustering (Rossignac and Borrel, 1993).

import type { Roots } from "../mesh/roots.js";
import { SIDES_PER_CELL, sideOf } from "../mesh/sides.js";
import type { Ground } from "./frame.js";

export interface StandIn {
  readonly ground: Ground;
  /** For each vertex of the net, a side of the roots that starts there. */
  readonly sides: Int32Array;
  /** For each vertex of the roots, the vertex of the net that it was merged into. */
  readonly clusterOf: Int32Array;
}

/** The outline keeps this many times finer detail than the inside. */
const OUTLINE_DETAIL = 4;

export function standInFor(roots: Roots, mostTriangles: number): StandIn {
  let area = 0;
  for (let root = 0; root < roots.count; root++) area += roots.area(root);
  const onOutline = new Uint8Array(roots.vertices.length / 2);
  for (const side of roots.boundarySides()) onOutline[roots.corners[side]] = 1;
  const box = roots.boundingBox();
  for (let spacing = Math.sqrt((3 * area) / mostTriangles); ; ) {
    const net = cluster(roots, box, onOutline, spacing);
    const excess = net.ground.corners.length / SIDES_PER_CELL / mostTriangles;
    if (excess <= 1) return net;
    spacing *= Math.max(1.15, Math.sqrt(excess));
  }
}

function cluster(roots: Roots, box: number[], onOutline: Uint8Array, spacing: number): StandIn {
  const { vertices, corners } = roots;
  const clusterOf = new Int32Array(onOutline.length).fill(-1);
  const grids = [new Map<number, number>(), new Map<number, number>()];
  const sides: number[] = [];
  corners.forEach((vertex, side) => {
    if (vertex < 0 || clusterOf[vertex] >= 0) return;
    const size = onOutline[vertex] ? spacing / OUTLINE_DETAIL : spacing;
    const [i, j] = [0, 1].map((axis) => Math.floor((vertices[2 * vertex + axis] - box[axis]) / size));
    const key = i + j * (Math.floor((box[2] - box[0]) / size) + 1);
    const grid = grids[onOutline[vertex]];
    clusterOf[vertex] = grid.get(key) ?? sides.push(side) - 1;
    grid.set(key, clusterOf[vertex]);
  });
  const points = Float64Array.from(sides.flatMap((side) => [0, 1].map((axis) => vertices[2 * corners[side] + axis])));
  const triangles: number[] = [];
  for (let root = 0; root < roots.count; root++) {
    for (let k = 1; k + 1 < roots.cornerCount(root); k++) {
      const [a, b, c] = [0, k, k + 1].map((corner) => 2 * clusterOf[corners[sideOf(root, corner)]]);
      const turn =
        (points[b] - points[a]) * (points[c + 1] - points[a + 1]) -
        (points[b + 1] - points[a + 1]) * (points[c] - points[a]);
      // A triangle that has flipped lies under its neighbours.
      if (turn > 0) triangles.push(a / 2, b / 2, c / 2, -1);
    }
  }
  const ground = { vertices: points, corners: Int32Array.from(triangles), box, standIn: true };
  return { ground, sides: Int32Array.from(sides), clusterOf };
}
