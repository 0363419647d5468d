/*
 * The shapes of a solid and their numbering, stated once. Corners are in VTK's order, and a face runs counter-clockwise
 * as seen from outside. Child k sits at corner k and keeps its parent's axes.
 *
 *       7 ------- 6       Faces 2d and 2d + 1 lie where            3           Face k is opposite corner k.
 *     / |       / |       coordinate d is 0 and 1.                 | \
 *    4 ------- 5  |                                                |  2        The corners are the origin and
 *    |  3 -----|- 2                                                | /  \      the three unit points.
 *    0 ------- 1                                                   0 --- 1
 *
 * A tetrahedron splits by Bey's rule (Computing 55, 1995), along the line between the middles of its edges 02 and 13, so its
 * descendants have three shapes at most. We list an inner child's corners otherwise than he does, by a symmetry of that
 * rule: no child is mirrored, and child 4 + k has its face k on its parent's. So on a root's outline all faces keep their numbers.
 */
import { ReferenceCell } from "./reference-cell.js";
import { QUAD, SHAPES, TRIANGLE } from "./shapes.js";
import { Topology } from "./topology.js";

const lists = (text: string): number[][] => text.split(" ").map((word) => Array.from(word, Number));

function tetrahedron(): ReferenceCell {
  const cell: ReferenceCell = new ReferenceCell({
    name: "tetrahedron",
    corners: lists("000 100 010 001"),
    faceCell: SHAPES[TRIANGLE],
    faces: lists("123 032 013 021"),
    midpoints: lists("01 02 03 12 13 23"),
    children: lists("0456 4178 5729 6893 5987 9865 8654 7548"),
    childAt(point) {
      const excesses = cell.inverseChildMaps.map((map) => cell.excess(map.apply(point)));
      return excesses.indexOf(Math.min(...excesses));
    },
  });
  return cell;
}

function hexahedron(): ReferenceCell {
  const corners = lists("000 100 110 010 001 101 111 011");
  const faces = lists("0473 1265 0154 3762 0321 4567");
  const midpoints = [...lists("01 12 32 03 45 56 76 47 04 15 26 37"), ...faces, [...corners.keys()]];
  const middle = (among: readonly number[]): string =>
    String([0, 1, 2].map((axis) => among.reduce((sum, k) => sum + corners[k][axis], 0) / among.length));
  const points = [...corners.map(String), ...midpoints.map(middle)];
  return new ReferenceCell({
    name: "hexahedron",
    corners,
    faceCell: SHAPES[QUAD],
    faces,
    midpoints,
    children: corners.map((_, own) => corners.map((_, other) => points.indexOf(middle([own, other])))),
    childAt: (point) => SHAPES[QUAD].childAt(point) + (point[2] > 0.5 ? 4 : 0),
  });
}

export const SOLID = new Topology(3, [tetrahedron(), hexahedron()]);
