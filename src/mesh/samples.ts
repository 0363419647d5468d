// Places on roots and on their sides at which to try a condition or a datum, in any dimension.

import { type Coordinates, meanOf, type ReferenceCell } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";

/** The places of some points of the face cell on a side. */
export function placesOnSide(roots: RootMesh, side: number, points: readonly Coordinates[]): number[][] {
  const [root, face] = [roots.topology.cellOfSide(side), roots.topology.faceOfSide(side)];
  const [map, onto] = [roots.map(root), roots.referenceCell(root).faceMaps[face]];
  return points.map((point) => map.point(onto.apply(point)));
}

/** The points whose coordinates are among `shares`. On a simplex that product is collapsed. */
export function spreadOver({ dimension, isSimplex }: ReferenceCell, shares: readonly number[]): Coordinates[] {
  let points: number[][] = [[]];
  for (let axis = 0; axis < dimension; axis++) {
    points = points.flatMap((point) => {
      const room = isSimplex ? point.reduce((rest, own) => rest - own, 1) : 1;
      return shares.map((share) => [...point, share * room]);
    });
  }
  return points;
}

export const pointBetween = (from: Coordinates, to: Coordinates, share: number): number[] =>
  from.map((own, axis) => own + share * (to[axis] - own));

/** The mean of a straight side's vertices, and the point that a curved one's map takes there. */
export const sideCentre = (roots: RootMesh, side: number): number[] =>
  roots.isCurved(side)
    ? placesOnSide(roots, side, [roots.faceCell.centre])[0]
    : meanOf(roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex)));
