// VTK's Lagrange cells: equally spaced nodes, listed as corners, then edges, then faces, then the inside.
import { memo } from "../../base/memo.js";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import type { Element } from "../../space/element.js";

const lists = (text: string): number[][] => text.split(" ").map((word) => Array.from(word, Number));
const between = (order: number): number[] => Array.from({ length: Math.max(0, order - 1) }, (_, i) => i + 1);

/** By the number of corners: the edges, and then the faces of a solid. */
const SIMPLEX_PARTS: Record<number, number[][]> = {
  3: lists("01 12 20"),
  4: lists("01 12 20 03 13 23 013 231 032 021"),
};

/** As whole weights of its corners. The inside of a face or of the cell is a smaller simplex in the same order. */
function simplexNodes(count: number, order: number): number[][] {
  const corners = [...Array(count).keys()];
  if (order <= 0) return order === 0 ? [corners.map(() => 0)] : [];
  const inside = (part: readonly number[]): number[][] =>
    (part.length === 2
      ? between(order).map((i) => [order - i - 1, i - 1])
      : simplexNodes(part.length, order - part.length)
    ).map((weights) => corners.map((k) => (part.includes(k) ? weights[part.indexOf(k)] + 1 : 0)));
  return [
    ...corners.map((own) => corners.map((k) => (k === own ? order : 0))),
    ...[...SIMPLEX_PARTS[count], corners].flatMap(inside),
  ];
}

/**
 * By dimension. A coordinate is 0, 1, or runs upwards where there is a dash, the first fastest. The last two edges of the
 * hexahedron are in the order of file version 1.0, which every VTK reads; from version 2.1 on they change places.
 */
const CUBE_PARTS: Record<number, string> = {
  2: "00 10 11 01 -0 1- -1 0- --",
  3: "000 100 110 010 001 101 111 011 -00 1-0 -10 0-0 -01 1-1 -11 0-1 00- 10- 01- 11- 0-- 1-- -0- -1- --0 --1 ---",
};

const cubeNodes = (dimension: number, order: number): number[][] =>
  CUBE_PARTS[dimension].split(" ").flatMap((part) => {
    const lines = Array.from(part, (mark) => (mark === "-" ? between(order) : [order * Number(mark)]));
    return lines.reduce<number[][]>((heads, line) => line.flatMap((i) => heads.map((head) => [...head, i])), [[]]);
  });

/** The triangle, the quad, the tetrahedron and the hexahedron are 69 to 72. */
const vtkType = ({ dimension, isSimplex }: ReferenceCell): number => 69 + 2 * (dimension - 2) + (isSimplex ? 0 : 1);

export interface LagrangeCell {
  readonly type: number;
  readonly nodes: readonly Coordinates[];
  /** The number of basis functions. */
  readonly functions: number;
  /** v, ∂ξ v, ∂η v, ∂ζ v of each basis function, node by node. The last is 0 in the plane. */
  readonly jets: Float64Array;
}

const JET = 4;

/** By order. */
const known = memo((_: Element): LagrangeCell[] => []);

/** The cell of an order that is at least the degree of the element, and so holds its polynomials exactly. */
export function lagrangeCell(shape: ReferenceCell, element: Element, order = element.degree): LagrangeCell {
  let cell = known(element)[order];
  if (!cell) {
    const { dimension, isSimplex } = shape;
    const whole = isSimplex
      ? simplexNodes(dimension + 1, order).map((own) => own.slice(1))
      : cubeNodes(dimension, order);
    const nodes = whole.map((node) => node.map((i) => i / order));
    const jets = new Float64Array(JET * element.size * nodes.length);
    for (const [k, node] of nodes.entries())
      for (const [i, jet] of element.jets(node).entries())
        jets.set(jet.slice(0, dimension + 1), JET * (element.size * k + i));
    cell = { type: vtkType(shape), nodes, functions: element.size, jets };
    known(element)[order] = cell;
  }
  return cell;
}
