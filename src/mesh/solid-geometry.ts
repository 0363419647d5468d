// Vectors in space, and the sizes of a solid's straight roots.

import type { Coordinates } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";

export const minus = (a: Coordinates, b: Coordinates): number[] => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
export const dot = (a: Coordinates, b: Coordinates): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const norm = (a: Coordinates): number => Math.sqrt(dot(a, a));
export const cross = (a: Coordinates, b: Coordinates): number[] => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** The mean outward normal of a face with these corners, twice as long as the face is large if it is flat. */
export const spanOf = ([a, b, c, d = a]: readonly Coordinates[]): number[] => cross(minus(c, a), minus(d, b));

export const cornersOfSide = (roots: RootMesh, side: number): number[][] =>
  roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex));

/** The extent of the straight root across its largest face. */
export function solidThickness(roots: RootMesh, root: number): number {
  const corners = Array.from(roots.cornersOf(root), (vertex) => roots.vertex(vertex));
  const faces = roots.referenceCell(root).faces.map((face) => face.map((k) => corners[k]));
  const spans = faces.map(spanOf);
  // Gauss's theorem, which the mean of a face's corners makes exact.
  const sixfold = faces.reduce(
    (sum, face, k) => face.reduce((own, point) => own + dot(spans[k], minus(point, corners[0])) / face.length, sum),
    0,
  );
  return sixfold / Math.max(...spans.map(norm)) / (corners.length === 4 ? 1 : 3);
}
