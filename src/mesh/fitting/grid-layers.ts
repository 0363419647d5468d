// Layers in a solid whose roots are the boxes of a grid. Each is a plane through the whole grid, so it stays one.

import { InputError } from "../../base/errors.js";
import { BlockGrid, placeAmong } from "../blocks.js";
import type { RootMesh } from "../root-mesh.js";
import { BOUNDARY } from "../sides.js";
import { Roots3 } from "../solid-roots.js";
import { CUBE } from "../topology.js";
import { magnitude } from "./features.js";
import { type Grading, SHARE, THINNEST } from "./layers.js";
import type { Lineage } from "./lineage.js";

/** Layers start at the plane where a coordinate has a value, and go up (1) or down (−1) from it. */
export interface GridWall {
  readonly axis: number;
  readonly at: number;
  readonly way: number;
  readonly grading: Grading;
}

/** Where the layers are too many, the ratio between them is raised to these powers. */
const THINNING = [1, 1.5, 2, 3];

export const takesLayers = (roots: RootMesh): boolean =>
  roots instanceof Roots3 && roots.isGrid && roots.shape[0] === CUBE;

/** The axis to which a side of a grid is square. */
export const axisOfSide = (roots: RootMesh, side: number): number => roots.topology.faceOfSide(side) >> 1;

export function wallOn(roots: RootMesh, side: number, grading: Grading): GridWall {
  const face = roots.topology.faceOfSide(side);
  const axis = axisOfSide(roots, side);
  return { axis, at: roots.vertex(roots.verticesOfSide(side)[0])[axis], way: face % 2 ? -1 : 1, grading };
}

/** Undefined if no cut is needed, if there would be too many, or if rounding would leave a cell no shape. */
export function gradeGrid(
  roots: RootMesh,
  walls: readonly GridWall[],
  mostRoots: number,
): Lineage<RootMesh> | undefined {
  const grid = BlockGrid.ofRoots(roots);
  const least = THINNEST * magnitude(roots);
  const planesWith = (power: number): number[][] =>
    grid.planes.map((planes, axis) =>
      planes.flatMap((from, k) => {
        const to = planes[k + 1];
        if (to === undefined) return from;
        const [rising, falling] = [from, to].map((end, which) =>
          walls.filter((wall) => wall.axis === axis && wall.at === end && wall.way === 1 - 2 * which),
        );
        const depths = (own: readonly GridWall[], isTight: boolean): number[] => {
          const list: number[] = [];
          for (let depth = to - from; depth > least; list.push(depth)) {
            const share = own.reduce((most, { grading }) => Math.max(most, grading(depth) ?? 0), 0) ** power;
            if (share === 0) break;
            depth *= isTight && list.length === 0 ? Math.min(share, SHARE) : share;
          }
          return list;
        };
        return [
          from,
          ...depths(rising, falling.length > 0)
            .map((depth) => from + depth)
            .reverse(),
          ...depths(falling, rising.length > 0).map((depth) => to - depth),
        ];
      }),
    );
  const countWith = (planes: readonly number[][]): number => {
    const parts = planes.map((own, axis) => grid.planes[axis].map((plane) => placeAmong(own, plane)));
    const partsOf = (box: number, axis: number): number =>
      parts[axis][grid.placeOf(box, axis) + 1] - parts[axis][grid.placeOf(box, axis)];
    return grid.labels.reduce(
      (sum, root, box) => sum + (root < 0 ? 0 : partsOf(box, 0) * partsOf(box, 1) * partsOf(box, 2)),
      0,
    );
  };
  const planes = THINNING.map(planesWith).find((own) => countWith(own) <= mostRoots);
  if (!planes || countWith(planes) === roots.count) return undefined;
  try {
    const { roots: graded, labelOf: parentOf } = grid.between(planes).toRoots(CUBE);
    const { topology } = roots;
    const parentSideOf = graded.neighbours.map((across, side) => {
      const parent = topology.sideOf(parentOf[topology.cellOfSide(side)], topology.faceOfSide(side));
      return across === BOUNDARY && topology.faceOfSide(side) < topology.faceCounts[CUBE] ? parent : -1;
    });
    return { roots: graded, parentOf, parentSideOf };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
