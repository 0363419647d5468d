// How far the surface that a solid was meshed from seems to lie off the flat faces through its vertices.

import { memo } from "../base/memo.js";
import { type Coordinates, meanOf } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";

/** Straight sides of a file that turn by less than this where they meet are taken for chords of a curve or a surface. */
export const GENTLE_TURN = Math.PI / 3.9;
/** A smaller turn is rounding. */
const LEAST_TURN = 1e-6;

const dot = (a: Coordinates, b: Coordinates): number => a.reduce((sum, own, axis) => sum + own * b[axis], 0);
const minus = (a: Coordinates, b: Coordinates): number[] => a.map((own, axis) => own - b[axis]);

/** For each side on the boundary. The bulge is 0 where the surface is flat. */
export const faceBulges = memo((roots: RootMesh) => {
  const edgesOf = (side: number): number[][] =>
    roots.verticesOfSide(side).map((vertex, k, all) => [vertex, all[(k + 1) % all.length]]);
  const sideAlong = new Map<string, number>();
  for (const side of roots.boundarySides()) for (const edge of edgesOf(side)) sideAlong.set(String(edge), side);

  /** An arc that turns by θ over the width w lies wθ/8 off its chord. */
  const ofChords = (side: number): number => {
    const [normal, corners] = [normalOf(roots, side), cornersOf(roots, side)];
    return edgesOf(side).reduce((sum, [from, to], k) => {
      const other = sideAlong.get(String([to, from]));
      if (other === undefined || dot(minus(meanOf(cornersOf(roots, other)), corners[k]), normal) >= 0) return sum;
      const turn = 2 * Math.asin(Math.hypot(...minus(normal, normalOf(roots, other))) / 2);
      const along = minus(roots.vertex(to), corners[k]);
      const across = minus(corners[(k + 2) % corners.length], corners[k]);
      const width = Math.sqrt(dot(across, across) - dot(across, along) ** 2 / dot(along, along));
      return turn > LEAST_TURN && turn < GENTLE_TURN ? sum + (width * turn) / 8 : sum;
    }, 0);
  };
  return (side: number): { isCurved: boolean; bulge: number } =>
    roots.isCurved(side) ? { isCurved: true, bulge: ofBend(roots, side) } : { isCurved: false, bulge: ofChords(side) };
});

const cornersOf = (roots: RootMesh, side: number): number[][] =>
  roots.verticesOfSide(side).map((vertex) => roots.vertex(vertex));

/** Outward, at the face's centre. */
function normalOf(roots: RootMesh, side: number): number[] {
  const [root, face] = [roots.topology.cellOfSide(side), roots.topology.faceOfSide(side)];
  const shape = roots.referenceCell(root);
  const normal = roots.map(root).gradient(shape.facePoint(face, shape.faceCell.centre), shape.faceNormal(face));
  return normal.map((own) => own / Math.hypot(...normal));
}

/** A flat face with a curved outline has none. */
function ofBend(roots: RootMesh, side: number): number {
  const [root, face] = [roots.topology.cellOfSide(side), roots.topology.faceOfSide(side)];
  const [shape, normal, shifts] = [roots.referenceCell(root), normalOf(roots, side), roots.bends?.[root]?.shifts ?? []];
  const { childMaps, corners, centre } = shape.faceCell;
  const heights = childMaps.flatMap((part) =>
    [centre, ...corners].map((own) => {
      const point = shape.facePoint(face, part.apply(own));
      return Math.abs(
        dot(
          shifts.map((shift) => shift.at(point)),
          normal,
        ),
      );
    }),
  );
  const [first, second] = cornersOf(roots, side);
  const height = Math.max(...heights);
  return height > LEAST_TURN * Math.hypot(...minus(first, second)) ? height : 0;
}
