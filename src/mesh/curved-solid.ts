// The extent, the soundness and the inverse map of a solid's root that is not affine.

import { memo } from "../base/memo.js";
import type { Bend } from "./bend.js";
import { bernsteinRange, provedLeast, simplexTaylorBounds } from "./bernstein.js";
import type { CellMap } from "./cell-map.js";
import type { Preimage } from "./curved-root.js";
import type { Polynomial } from "./polynomial.js";
import { AffineMap, type Coordinates, type ReferenceCell } from "./reference-cell.js";
import type { RootMesh } from "./root-mesh.js";

/** A cell is flat where det J is below this share of that at its centre. */
const FLAT = 1e-10;
/** Of the search for a foot, in reference coordinates. */
const [MOST_STEPS, LONGEST_STEP, SETTLED] = [30, 0.5, 1e-9];

/** The least coordinates, then the greatest. It errs outwards, by less than the root bulges. */
export function boxAround(map: CellMap, shape: ReferenceCell): number[] {
  const ranges = map.coordinates().map((coordinate) => bernsteinRange(coordinate, shape));
  return [0, 1].flatMap((end) => ranges.map((range) => range[end]));
}

const boundsByEdges = memo((_: Bend) => new Map<number, number[][]>());

/**
 * As `Bend.bounds`, but far smaller: along the means of some `edges`, on a descendant of a tetrahedron or of its face. `columns` are
 * those of its place, whose entries are 0 and ± its size. All frames with the same columns must give the same edges.
 */
export function bendWithin(bend: Bend, columns: readonly Coordinates[], edges: readonly Coordinates[]): number[][] {
  const [known, size] = [boundsByEdges(bend), Math.max(...columns[0].map(Math.abs))];
  const turn = new AffineMap(
    [0, 0, 0],
    columns.map((column) => column.map(Math.sign)),
  );
  const key = turn.columns.flat().reduce((sum, own) => 3 * sum + own);
  const bounds =
    known.get(key) ??
    bend.shifts.map((shift) =>
      simplexTaylorBounds(
        shift,
        edges.map((edge) => turn.apply(edge)),
      ),
    );
  known.set(key, bounds);
  return bounds.map((taylor) => taylor.map((bound, k) => bound * size ** k));
}

/** Whether det J is proved positive all over the cell. */
export function isUntangled(determinant: Polynomial, shape: ReferenceCell): boolean {
  return provedLeast(determinant, shape, 0.999) > FLAT * Math.abs(determinant.at(shape.centre));
}

/** The point of a face whose image is nearest to a place. It lies within the face, within an edge or at a corner. */
export function nearestOnFace(map: CellMap, shape: ReferenceCell, face: number, place: Coordinates): Preimage {
  const corners = shape.faces[face].map((corner) => shape.corners[corner]);
  const inside = footOn(map, place, shape.faceMaps[face], shape.faceCell);
  const onEdge = (origin: Coordinates, k: number): Coordinates[] => {
    const column = corners[(k + 1) % corners.length].map((own, axis) => own - origin[axis]);
    return footOn(map, place, new AffineMap(origin, [column]), shape.faceCell.faceCell);
  };
  return nearestOf(
    [...(inside.length > 0 ? inside : corners.flatMap(onEdge)), ...corners].map((point) => ({
      point,
      distance: Math.hypot(...map.point(point).map((own, axis) => own - place[axis])),
    })),
  );
}

/** The point of a root whose image is nearest. Where Newton's method fails from the centre, it starts from the nearest face. */
export function nearestIn(roots: RootMesh, root: number, place: Coordinates): Preimage {
  const [map, shape] = [roots.map(root), roots.referenceCell(root)];
  const from = (start: Coordinates): Preimage | undefined => {
    const point = map.invert(place, start);
    return point && shape.excess(point) <= 0 ? { point, distance: 0 } : undefined;
  };
  const inside = from(shape.centre);
  if (inside) return inside;
  const foot = nearestOf(shape.faces.map((_, face) => nearestOnFace(map, shape, face, place)));
  return from(foot.point) ?? foot;
}

const nearestOf = (found: readonly Preimage[]): Preimage =>
  found.reduce((best, own) => (own.distance < best.distance ? own : best));

const dot = (a: Coordinates, b: Coordinates): number => a.reduce((sum, own, axis) => sum + own * b[axis], 0);

/** The foot of the perpendicular on the image of an edge or a face, by the method of Gauss and Newton. None if it lies outside. */
function footOn(map: CellMap, place: Coordinates, onto: AffineMap, part: ReferenceCell): Coordinates[] {
  let shares = part.centre;
  for (let step = 0, length = 1; step < MOST_STEPS && length > SETTLED && part.excess(shares) < 1; step++) {
    const point = onto.apply(shares);
    const gap = map.point(point).map((own, axis) => place[axis] - own);
    const rows = place.map((_, axis) => point.map((_, along) => map.derivative(axis, along, point)));
    const [s, t] = onto.columns.map((column) => rows.map((row) => dot(row, column)));
    const lean = t ? dot(s, t) / dot(s, s) : 0;
    const across = t?.map((own, axis) => own - lean * s[axis]);
    const second = across ? dot(across, gap) / dot(across, across) : 0;
    const moves = [dot(s, gap) / dot(s, s) - lean * second, second];
    length = Math.hypot(...moves);
    shares = shares.map((own, k) => own + moves[k] * Math.min(1, LONGEST_STEP / length));
  }
  return part.excess(shares) <= 0 ? [onto.apply(shares)] : [];
}
