// How far the map of a curved or twisted cell can change ‖∇v‖². docs/round-bodies.md has the proofs.

import { eigenvalue, upperTriangle } from "../data/upper-triangle.js";
import type { CellMap } from "../mesh/cell-map.js";
import type { Coordinates, ReferenceCell } from "../mesh/reference-cell.js";
import type { RootSmoothness } from "./smoothness.js";

/** That of the reference square, or of the straight triangle that touches the map at its centre, times the distortion from it. */
export function planeStretch(
  map: CellMap,
  { corners, centre, isSimplex }: ReferenceCell,
  { bounds }: RootSmoothness,
  size: number,
  leastDeterminant: number,
): number {
  const entriesAt = (point: Coordinates): number[] => columnsAt(map, point).flat();
  const [a, b, c, d] = isSimplex ? entriesAt(centre) : [1, 0, 0, 1];
  const determinant = a * d - b * c;
  // The part of J A⁻¹ that is no rotation or scaling, times det A. The singular values are √(det + its square) ± itself.
  const shear = ([p, q, r, s]: number[]): number =>
    Math.hypot(p * d - r * b - s * a + q * c, q * d - s * b + r * a - p * c) / 2;
  const slack = (((bounds[1][2] ?? 0) * Math.hypot(c, d) + (bounds[2][2] ?? 0) * Math.hypot(a, b)) * size ** 3) / 2;
  const most = Math.max(...corners.map((corner) => shear(entriesAt(corner)))) + slack / Math.SQRT2;
  const ratio = most / Math.sqrt(leastDeterminant * determinant);
  const longest = isSimplex ? Math.max(a * a + b * b, c * c + d * d, (a - c) ** 2 + (b - d) ** 2) : 1;
  return (longest / determinant) * (ratio + Math.hypot(1, ratio)) ** 2;
}

/**
 * A solid has no such formula, and the two directions differ. A norm is convex, so that of the interpolant of J or of its cofactors
 * is greatest at a corner. `view` is for the cell's own axes.
 */
export function solidStretches(
  map: CellMap,
  { corners, centre, isSimplex }: ReferenceCell,
  view: RootSmoothness,
  size: number,
  leastDeterminant: number,
): Record<"stretch" | "lifting", number> {
  const jacobians = corners.map((corner) => columnsAt(map, corner));
  const errorFrom = (first: number): number => Math.hypot(...[0, 1, 2].map((k) => view.cornerError(first + k, size)));
  const ofCofactors = Math.max(...jacobians.map((own) => normOf(cofactorsOf(own)))) + size * size * errorFrom(4);
  const lifting = ofCofactors ** 2 / leastDeterminant;
  if (!isSimplex)
    return { stretch: (Math.max(...jacobians.map(normOf)) + size * errorFrom(1)) ** 2 / leastDeterminant, lifting };
  const straight = columnsAt(map, centre);
  const inverse = cofactorsOf(straight);
  const against = (own: Columns): Columns =>
    centre.map((_, to) =>
      centre.map((_, axis) => own.reduce((sum, column, k) => sum + column[axis] * inverse[k][to], 0)),
    );
  const distortion =
    (Math.max(...jacobians.map((own) => normOf(against(own)))) + size * errorFrom(1) * normOf(inverse)) /
    dot(straight[0], inverse[0]);
  const edges = straight.flatMap((own, k) => [own, own.map((entry, axis) => entry - straight[(k + 1) % 3][axis])]);
  return { stretch: (Math.max(...edges.map((edge) => dot(edge, edge))) * distortion ** 2) / leastDeterminant, lifting };
}

type Columns = readonly Coordinates[];

const columnsAt = (map: CellMap, point: Coordinates): number[][] =>
  point.map((_, along) => point.map((_, axis) => map.derivative(axis, along, point)));

const dot = (a: Coordinates, b: Coordinates): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Coordinates, b: Coordinates): Coordinates => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const cofactorsOf = ([a, b, c]: Columns): Columns => [cross(b, c), cross(c, a), cross(a, b)];

/** The greatest singular value. */
function normOf(columns: Columns): number {
  const products = upperTriangle(3).pairs.map(([i, j]) => dot(columns[i], columns[j]));
  return Math.sqrt(eigenvalue(1, products));
}
