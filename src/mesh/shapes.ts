/*
 * The shapes of the plane and their numbering, stated once. Cells run counter-clockwise, and face e goes from corner e
 * to the next. Child k sits at corner k and keeps its parent's axes and face numbers. A triangle's child 3 is the parent
 * turned by 180°, so every descendant has the root's stiffness matrix.
 *
 *    3 ----- 6 ----- 2        2                   reference square: [0,1]²
 *    |   3   |   2   |        | \                 reference triangle: (0,0), (1,0), (0,1)
 *    7 ----- 8 ----- 5        | 2 \
 *    |   0   |   1   |        5 --- 4             On the lines: corners and midpoints.
 *    0 ----- 4 ----- 1        | \ 3 | \           Between them: children.
 *                             | 0 \ | 1 \
 *                             0 --- 3 --- 1
 *
 * A face's normal points out of its left cell, and a jump is left minus right.
 */
import { ReferenceCell } from "./reference-cell.js";
import { CUBE, SIMPLEX, Topology } from "./topology.js";

// biome-ignore format: tables read best in rows
export const SEGMENT_CELL = new ReferenceCell({
  name: "segment", corners: [[0], [1]], faces: [], midpoints: [[0, 1]], children: [[0, 2], [2, 1]],
  childAt: ([s]) => (s > 0.5 ? 1 : 0),
});

// biome-ignore format: tables read best in rows
export const SHAPES: readonly ReferenceCell[] = [
  new ReferenceCell({
    name: "triangle",
    corners: [[0, 0], [1, 0], [0, 1]],
    faceCell: SEGMENT_CELL,
    faces: [[0, 1], [1, 2], [2, 0]],
    midpoints: [[0, 1], [1, 2], [2, 0]],
    children: [[0, 3, 5], [3, 1, 4], [5, 4, 2], [4, 5, 3]],
    childAt: ([xi, eta]) => (xi > 0.5 ? 1 : eta > 0.5 ? 2 : xi + eta < 0.5 ? 0 : 3),
  }),
  new ReferenceCell({
    name: "quad",
    corners: [[0, 0], [1, 0], [1, 1], [0, 1]],
    faceCell: SEGMENT_CELL,
    faces: [[0, 1], [1, 2], [2, 3], [3, 0]],
    midpoints: [[0, 1], [1, 2], [2, 3], [3, 0], [0, 1, 2, 3]],
    children: [[0, 4, 8, 7], [4, 1, 5, 8], [8, 5, 2, 6], [7, 8, 6, 3]],
    childAt: ([xi, eta]) => (eta > 0.5 ? (xi > 0.5 ? 2 : 3) : xi > 0.5 ? 1 : 0),
  }),
];
export const [TRIANGLE, QUAD] = [SIMPLEX, CUBE];
export const PLANE = new Topology(2, SHAPES);

/** The orientation of every inner face in the plane, since two counter-clockwise cells run along it in opposite directions. */
export const OPPOSITE = 1;
