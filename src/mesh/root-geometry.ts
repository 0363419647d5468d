// The geometry of single roots. What takes `RootCells` is plane.
import type { RootShapes } from "./cell-map.js";
import { QUAD } from "./shapes.js";

/** What there is of `Roots` before their edges are matched. */
export interface RootCells extends RootShapes {
  readonly count: number;
  area(root: number): number;
  boundingBox(first?: number, end?: number): [number, number, number, number];
  boundarySides(): Int32Array;
  content(root: number): number;
  cornerCount(root: number): number;
  cornersOf(root: number): Int32Array;
  vertex(index: number): number[];
  sideEnd(side: number): number;
  sidesOf(root: number): number[];
}

/** How far rounding may have moved a point near this root. */
export function rounding({ topology, vertices, corners }: RootShapes, root: number): number {
  const { dimension } = topology;
  let largest = 0;
  for (let slot = topology.sideOf(root, 0); slot < topology.sideOf(root + 1, 0) && corners[slot] >= 0; slot++)
    for (let axis = 0; axis < dimension; axis++)
      largest = Math.max(largest, Math.abs(vertices[dimension * corners[slot] + axis]));
  return 4 * Number.EPSILON * largest;
}

export function distance({ topology: { dimension }, vertices }: RootShapes, a: number, b: number): number {
  let sum = 0;
  for (let axis = 0; axis < dimension; axis++)
    sum += (vertices[dimension * b + axis] - vertices[dimension * a + axis]) ** 2;
  return Math.sqrt(sum);
}

/** Between the ends of a side, whether or not it is curved. */
export const chordLength = (roots: RootCells, side: number): number =>
  distance(roots, roots.corners[side], roots.sideEnd(side));

/** Between its ends, whether or not it is curved. */
export function longestEdge(roots: RootShapes, root: number): number {
  const { topology, corners } = roots;
  const [{ edges, faces }, first] = [topology.shapes[roots.shape[root]], topology.sideOf(root, 0)];
  let longest = 0;
  for (const ends of topology.dimension === 2 ? faces : edges)
    longest = Math.max(longest, distance(roots, corners[first + ends[0]], corners[first + ends[1]]));
  return longest;
}

/** The root's extent across its longest edge. */
export function thickness(roots: RootCells, root: number): number {
  return ((roots.shape[root] === QUAD ? 1 : 2) * roots.area(root)) / longestEdge(roots, root);
}

/** The distance of a point from a side's line, positive towards the side's own root. */
export function depth(roots: RootCells, side: number, x: number, y: number): number {
  const { vertices } = roots;
  const a = 2 * roots.corners[side];
  const b = 2 * roots.sideEnd(side);
  const dx = vertices[b] - vertices[a];
  const dy = vertices[b + 1] - vertices[a + 1];
  return (dx * (y - vertices[a + 1]) - dy * (x - vertices[a])) / Math.sqrt(dx * dx + dy * dy);
}

/** How far along a side a point lies: 0 at its start, 1 at its end. */
export function along(roots: RootCells, side: number, x: number, y: number): number {
  const { vertices } = roots;
  const a = 2 * roots.corners[side];
  const b = 2 * roots.sideEnd(side);
  const dx = vertices[b] - vertices[a];
  const dy = vertices[b + 1] - vertices[a + 1];
  return (dx * (x - vertices[a]) + dy * (y - vertices[a + 1])) / (dx * dx + dy * dy);
}

export function vertexAt({ vertices }: RootCells, vertex: number): [number, number] {
  return [vertices[2 * vertex], vertices[2 * vertex + 1]];
}

/** The mean of the root's corners. */
export function centre(roots: RootCells, root: number): [number, number] {
  const count = roots.cornerCount(root);
  let [x, y] = [0, 0];
  for (const side of roots.sidesOf(root)) {
    x += roots.vertices[2 * roots.corners[side]] / count;
    y += roots.vertices[2 * roots.corners[side] + 1] / count;
  }
  return [x, y];
}
