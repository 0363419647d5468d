import type { Mesh } from "../../mesh/mesh.js";
import { planeMesh } from "../../mesh/mesh.js";
import { longestEdge } from "../../mesh/root-geometry.js";
import { SHAPES } from "../../mesh/shapes.js";
import type { Problem } from "../../problem/problem.js";
import type { Field } from "../../space/field.js";
import { lagrangeCell } from "./lagrange-cells.js";

/** A field at the nodes of its Lagrange cells. No two cells share a node, since the field jumps between them. */
export interface NodalValues {
  /** x, y, 0 of each node. */
  readonly points: Float64Array;
  readonly solution: Float64Array;
  /** −a∇U, with a third component of 0. */
  readonly flux: Float64Array;
  /** For each cell, its VTK type and the end of its nodes. */
  readonly types: Uint8Array;
  readonly offsets: Int32Array;
}

/** The diffusion may jump on an edge, so it is read this share of the way from a node to its cell's centre. */
const INSET = 1e-9;

/** A Lagrange cell follows a curved one to about this share of its root's size, if the highest order can. */
const [CURVE_TOLERANCE, HIGHEST_ORDER] = [1e-6, 6];

/** Judged by the first Taylor term that it leaves out, of which interpolation leaves a share that halves with each order. */
function curvedOrder({ roots, root, level }: Mesh, cell: number, degree: number): number {
  const bounds = roots.bends?.[root[cell]]?.bounds ?? [];
  const tolerance = CURVE_TOLERANCE * longestEdge(roots, root[cell]);
  const misses = (order: number): boolean =>
    bounds.some((own) => (own[order + 1] ?? 0) * 2 ** (-(level[cell] + 1) * (order + 1) - order + 1) > tolerance);
  let order = Math.max(2, degree);
  while (order < HIGHEST_ORDER && misses(order)) order++;
  return order;
}

/** `t` is the time at which the diffusion is read. */
export function nodalValues({ materials, materialOf }: Problem, field: Field, t: number): NodalValues {
  const { mesh, degree, coefficients, stride } = field;
  const { mapping, cellCount } = mesh;
  const [point, inner] = [
    [0, 0],
    [0, 0],
  ];
  const straight = SHAPES.map((_, shape) => lagrangeCell(shape, degree));
  const tables = Array.from(mesh.shape, (shape, cell) =>
    mesh.roots.bends?.[mesh.root[cell]]
      ? lagrangeCell(shape, degree, curvedOrder(planeMesh(mesh), cell, degree))
      : straight[shape],
  );
  const count = tables.reduce((sum, { size }) => sum + size, 0);
  const [points, solution, flux] = [new Float64Array(3 * count), new Float64Array(count), new Float64Array(3 * count)];
  const [types, offsets] = [new Uint8Array(cellCount), new Int32Array(cellCount)];
  for (let cell = 0, node = 0; cell < cellCount; cell++) {
    const { type, centre, size, functions, nodes, jets } = tables[cell];
    const [[xx, xy], [, yy]] = materials[materialOf[mesh.root[cell]]].diffusion.rows;
    const map = mapping.of(cell);
    for (let k = 0; k < size; k++, node++) {
      let value = 0;
      let dXi = 0;
      let dEta = 0;
      for (let i = 0, at = 3 * k * functions; i < functions; i++, at += 3) {
        const coefficient = coefficients[cell * stride + i];
        value += coefficient * jets[at];
        dXi += coefficient * jets[at + 1];
        dEta += coefficient * jets[at + 2];
      }
      for (let axis = 0; axis < 2; axis++) {
        point[axis] = nodes[2 * k + axis];
        inner[axis] = point[axis] + INSET * (centre - point[axis]);
      }
      const [[x, y], [innerX, innerY], [dx, dy]] = [
        map.point(point),
        map.point(inner),
        map.gradient(point, [dXi, dEta]),
      ];
      const aXX = xx.constant ?? xx.at([innerX, innerY], t);
      const aXY = xy.constant ?? xy.at([innerX, innerY], t);
      const aYY = yy === xx ? aXX : (yy.constant ?? yy.at([innerX, innerY], t));
      points[3 * node] = x;
      points[3 * node + 1] = y;
      solution[node] = value;
      flux[3 * node] = -(aXX * dx + aXY * dy);
      flux[3 * node + 1] = -(aXY * dx + aYY * dy);
    }
    types[cell] = type;
    offsets[cell] = node;
  }
  return { points, solution, flux, types, offsets };
}
