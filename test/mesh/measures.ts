import type { Roots } from "../../src/mesh/roots.js";
import type { Domain } from "../../src/problem/problem.js";

export function areaOf(roots: Roots, cells: Iterable<number> = roots.shape.keys()): number {
  return [...cells].reduce((sum, root) => sum + roots.area(root), 0);
}

function lengthOf(roots: Roots, sides: Iterable<number> = roots.boundarySides()): number {
  const step = (side: number, axis: number): number =>
    roots.vertices[2 * roots.sideEnd(side) + axis] - roots.vertices[2 * roots.corners[side] + axis];
  return [...sides].reduce((sum, side) => sum + Math.hypot(step(side, 0), step(side, 1)), 0);
}

/** The area of a domain and of each region, and the length of each boundary, to ten digits. */
export function measures({ roots, regions, boundaries }: Domain) {
  const rounded = (value: number): number => Number(value.toPrecision(10));
  return {
    area: rounded(areaOf(roots)),
    regions: Object.fromEntries([...regions].map(([name, cells]) => [name, rounded(areaOf(roots, cells))])),
    boundaries: Object.fromEntries([...boundaries].map(([name, sides]) => [name, rounded(lengthOf(roots, sides))])),
  };
}
