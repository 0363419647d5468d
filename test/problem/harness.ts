import { InputError } from "../../src/base/errors.js";
import { Heap } from "../../src/base/heap.js";
import { defineProblem } from "../../src/problem/index.js";
import type { Datum, Problem } from "../../src/problem/problem.js";
import type { ProblemSpec } from "../../src/problem/spec.js";

export const SQUARE = { rectangle: [0, 0, 1, 1], divisions: [2, 2] };

/** A transient problem on the unit square, with `keys` added. */
export const problemWith = (keys: object): Problem =>
  defineProblem({ domain: SQUARE, endTime: 1, ...keys } as ProblemSpec);

export function refusalOf(work: () => unknown): InputError {
  try {
    work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
  throw new Error("it was accepted");
}

const heap = new Heap();

export const sample = (datum: Datum, x: number[], y: number[], t: number): number[] =>
  heap.temporarily((scope) => {
    const out = scope.f64(x.length);
    datum.bind(scope, [scope.copyF64(x), scope.copyF64(y)])(t, out);
    return [...out];
  });

/** Each boundary side's midpoint, with its condition. */
export function boundaryOf({ domain: { roots }, conditions, conditionOf }: Problem) {
  return [...conditionOf.entries()]
    .filter(([, condition]) => condition >= 0)
    .map(([side, condition]) => {
      const [x, y] = [0, 1].map(
        (axis) => (roots.vertices[2 * roots.corners[side] + axis] + roots.vertices[2 * roots.sideEnd(side) + axis]) / 2,
      );
      return { x, y, ...conditions[condition] };
    });
}

/** For each axis, the coordinates that the vertices have. */
export function planesOf({ domain: { roots } }: Problem): number[][] {
  const along = (axis: number) => new Set(roots.vertices.filter((_, k) => k % roots.dimension === axis));
  return roots.extents().map((_, axis) => [...along(axis)].sort((a, b) => a - b));
}

/** The sizes of a grid's regions and boundaries, to ten digits. Each cell or face fills its box, or its share of that. */
export function sizesOf({ roots, regions, boundaries }: Problem["domain"]) {
  const sizeOf = (vertices: readonly number[]): number => {
    const along = roots.extents().map((_, axis) => vertices.map((vertex) => roots.vertex(vertex)[axis]));
    const extents = along.map((own) => Math.max(...own) - Math.min(...own)).filter(Boolean);
    const isSimplex = vertices.length === extents.length + 1;
    return extents.reduce((size, extent, k) => (size * extent) / (isSimplex ? k + 1 : 1), 1);
  };
  const totals = (sets: typeof regions, verticesOf: (item: number) => number[]) =>
    Object.fromEntries(
      Array.from(sets, ([name, set]) => [
        name,
        Number(set.reduce((sum, item) => sum + sizeOf(verticesOf(item)), 0).toPrecision(10)),
      ]),
    );
  return {
    regions: totals(regions, (root) => [...roots.cornersOf(root)]),
    boundaries: totals(boundaries, (side) => roots.verticesOfSide(side)),
  };
}
