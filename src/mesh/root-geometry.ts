// Plane geometry of single roots.
import type { RootShapes } from "./cell-map.js";
import { QUAD } from "./shapes.js";

/** What there is of `Roots` before their edges are matched. */
export interface RootCells extends RootShapes {
  readonly count: number;
  area(root: number): number;
  boundingBox(first?: number, end?: number): [number, number, number, number];
  boundarySides(): Int32Array;
  cornerCount(root: number): number;
  sideEnd(side: number): number;
  sidesOf(root: number): number[];
}

/** How far rounding may have moved a point near this root. */
export function rounding(roots: RootCells, root: number): number {
  let largest = 0;
  for (const side of roots.sidesOf(root)) {
    const at = 2 * roots.corners[side];
    largest = Math.max(largest, Math.abs(roots.vertices[at]), Math.abs(roots.vertices[at + 1]));
  }
  return 4 * Number.EPSILON * largest;
}

export function distance({ vertices }: RootCells, a: number, b: number): number {
  return Math.sqrt((vertices[2 * b] - vertices[2 * a]) ** 2 + (vertices[2 * b + 1] - vertices[2 * a + 1]) ** 2);
}

/** Between the ends of a side, whether or not it is curved. */
export const chordLength = (roots: RootCells, side: number): number =>
  distance(roots, roots.corners[side], roots.sideEnd(side));

export function longestEdge(roots: RootCells, root: number): number {
  let longest = 0;
  for (const side of roots.sidesOf(root)) {
    longest = Math.max(longest, chordLength(roots, side));
  }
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
