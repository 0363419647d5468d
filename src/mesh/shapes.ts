/*
 * Numbering, stated once. Cells run counter-clockwise; edge e goes from corner e to the next corner, so two cells
 * run along their common edge in opposite directions. Child k sits at corner k and keeps its parent's axes. A
 * triangle's child 3 is the parent turned by 180°, so every descendant has the root's stiffness matrix.
 *
 *    3 ---- e2 ---- 2        2                   reference square: [0,1]²
 *    |  3   |   2   |        | \                 reference triangle: (0,0), (1,0), (0,1)
 *   e3 -----+----- e1       e2 2 \ e1
 *    |  0   |   1   |        |----\              The first half of edge e belongs to child e,
 *    0 ---- e0 ---- 1        | \ 3| \            the second half to the next child,
 *                            |0  \|1  \          and both call it edge e.
 *                            0 -- e0 -- 1
 *
 * A face's normal points out of its left cell, and a jump is left minus right.
 */

export interface Shape {
  readonly name: "triangle" | "quad";
  readonly corners: number;
  /** Reference coordinates (ξ, η) of each corner. */
  readonly reference: readonly (readonly [number, number])[];
  /** Child k is (ξ, η) + scale · parent, as [ξ, η, scale]. */
  readonly children: readonly (readonly [number, number, number])[];
  /** The edges inside a split cell, as [child, its edge, other child, its edge]. */
  readonly innerEdges: readonly (readonly [number, number, number, number])[];
  childAt(xi: number, eta: number): number;
  /** How far a reference point lies outside the cell; not positive inside. */
  excess(xi: number, eta: number): number;
}

export const TRIANGLE = 0;
export const QUAD = 1;

// biome-ignore format: tables read best in rows
export const SHAPES: readonly Shape[] = [
  {
    name: "triangle",
    corners: 3,
    reference: [[0, 0], [1, 0], [0, 1]],
    children: [[0, 0, 0.5], [0.5, 0, 0.5], [0, 0.5, 0.5], [0.5, 0.5, -0.5]],
    innerEdges: [[0, 1, 3, 1], [1, 2, 3, 2], [2, 0, 3, 0]],
    childAt: (xi, eta) => (xi > 0.5 ? 1 : eta > 0.5 ? 2 : xi + eta < 0.5 ? 0 : 3),
    excess: (xi, eta) => Math.max(-xi, -eta, xi + eta - 1),
  },
  {
    name: "quad",
    corners: 4,
    reference: [[0, 0], [1, 0], [1, 1], [0, 1]],
    children: [[0, 0, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0.5], [0, 0.5, 0.5]],
    innerEdges: [[0, 1, 1, 3], [1, 2, 2, 0], [2, 3, 3, 1], [3, 0, 0, 2]],
    childAt: (xi, eta) => (eta > 0.5 ? (xi > 0.5 ? 2 : 3) : xi > 0.5 ? 1 : 0),
    excess: (xi, eta) => Math.max(-xi, -eta, xi - 1, eta - 1),
  },
];
