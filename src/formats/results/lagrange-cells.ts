// VTK's Lagrange cells: equally spaced nodes, listed as corners, then edges, then the inside.
import { memo } from "../../base/memo.js";
import type { Point } from "../../space/basis.js";
import { Element } from "../../space/element.js";

/** Edges run counter-clockwise, and the inside is a smaller triangle in the same order. */
function triangleNodes(degree: number, inset = 0): Point[] {
  if (degree <= 0) return degree === 0 ? [[inset, inset]] : [];
  const inner = between(degree);
  const ring: Point[] = [
    [0, 0],
    [degree, 0],
    [0, degree],
    ...inner.map((i): Point => [i, 0]),
    ...inner.map((i): Point => [degree - i, i]),
    ...inner.map((i): Point => [0, degree - i]),
  ];
  return [...ring.map(([i, j]): Point => [i + inset, j + inset]), ...triangleNodes(degree - 3, inset + 1)];
}

/** Every edge runs the way of its axis, and the inside row by row. */
function quadNodes(degree: number): Point[] {
  const inner = between(degree);
  const row = (j: number): Point[] => inner.map((i) => [i, j]);
  const column = (i: number): Point[] => inner.map((j) => [i, j]);
  const edges = [...row(0), ...column(degree), ...row(degree), ...column(0)];
  return [[0, 0], [degree, 0], [degree, degree], [0, degree], ...edges, ...inner.flatMap(row)];
}

const between = (degree: number): number[] => Array.from({ length: degree - 1 }, (_, i) => i + 1);

/** In the order of `SHAPES`. */
const VTK_CELLS = [
  { type: 69, nodes: triangleNodes, centre: 1 / 3 },
  { type: 70, nodes: quadNodes, centre: 1 / 2 },
];

export interface LagrangeCell {
  readonly type: number;
  /** Both reference coordinates of the centre. */
  readonly centre: number;
  readonly size: number;
  /** The number of basis functions. */
  readonly functions: number;
  /** ξ, η of each node. */
  readonly nodes: Float64Array;
  /** v, ∂ξ v, ∂η v of each basis function, node by node. */
  readonly jets: Float64Array;
}

/** By order. */
const known = memo((_: Element): LagrangeCell[] => []);

/** The cell of an order that is at least the `degree` of the field, and so holds it exactly. */
export function lagrangeCell(shape: number, degree: number, order = degree): LagrangeCell {
  const element = Element.of(shape, degree);
  let cell = known(element)[order];
  if (!cell) {
    const { type, centre } = VTK_CELLS[shape];
    const nodes = VTK_CELLS[shape].nodes(order).map(([i, j]): Point => [i / order, j / order]);
    const jets = nodes.flatMap((node) => element.jets(node).flatMap((jet) => jet.slice(0, 3)));
    cell = {
      type,
      centre,
      size: nodes.length,
      functions: element.size,
      nodes: Float64Array.from(nodes.flat()),
      jets: Float64Array.from(jets),
    };
    known(element)[order] = cell;
  }
  return cell;
}
