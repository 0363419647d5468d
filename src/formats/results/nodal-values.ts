import type { CellMap } from "../../mesh/cell-map.js";
import type { Forest } from "../../mesh/forest.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Diffusion, Problem } from "../../problem/problem.js";
import type { Field } from "../../space/field.js";
import { lagrangeCell } from "./lagrange-cells.js";

/** A field at the nodes of its Lagrange cells. No two cells share a node, since the field jumps between them. */
export interface NodalValues {
  /** x, y, z of each node. Here and in the flux, z is 0 in the plane. */
  readonly points: Float64Array;
  readonly solution: Float64Array;
  /** −a∇U */
  readonly flux: Float64Array;
  /** For each cell, its VTK type and the end of its nodes. */
  readonly types: Uint8Array;
  readonly offsets: Int32Array;
}

/** The diffusion may jump on a face, so it is read this share of the way from a node to its cell's centre. */
const INSET = 1e-9;

/** A Lagrange cell follows a curved one to about this share of its root's size, if the highest order can. */
const [CURVE_TOLERANCE, HIGHEST_ORDER] = [1e-6, 6];

/** Judged by the first Taylor term that it leaves out, of which interpolation leaves a share that halves with each order. */
function orderOf({ roots, root, level }: Forest, cell: number, degree: number): number {
  const bend = roots.bends?.[root[cell]];
  if (!bend) return degree;
  const tolerance = CURVE_TOLERANCE * longestEdge(roots, root[cell]);
  const misses = (order: number): boolean =>
    bend.bounds.some((own) => (own[order + 1] ?? 0) * 2 ** (-(level[cell] + 1) * (order + 1) - order + 1) > tolerance);
  let order = Math.max(2, degree);
  while (order < HIGHEST_ORDER && misses(order)) order++;
  return order;
}

function longestEdge(roots: Forest["roots"], root: number): number {
  const { edges, faces } = roots.referenceCell(root);
  const places = Array.from(roots.cornersOf(root), (vertex) => roots.vertex(vertex));
  return Math.max(
    ...(edges.length > 0 ? edges : faces).map(([a, b]) => Math.hypot(...places[a].map((own, k) => own - places[b][k]))),
  );
}

/** A cell's map and diffusion near one point, as 3 × 3 matrices by rows. The plane is a slab that conducts nothing across. */
class Neighbourhood {
  private readonly jacobian = Float64Array.of(0, 0, 0, 0, 0, 0, 0, 0, 1);
  /** From derivatives along the reference directions to the flux: −a J⁻ᵀ. */
  readonly toFlux = new Float64Array(9);
  private readonly inverse = new Float64Array(9);
  private readonly tensor = new Float64Array(9);

  setMap(map: CellMap, point: Coordinates): void {
    const { jacobian: j, inverse } = this;
    for (let axis = 0; axis < map.dimension; axis++)
      for (let along = 0; along < map.dimension; along++) j[3 * axis + along] = map.derivative(axis, along, point);
    for (let axis = 0; axis < 3; axis++) {
      for (let along = 0; along < 3; along++) {
        const [a, b, k, l] = [3 * ((axis + 1) % 3), 3 * ((axis + 2) % 3), (along + 1) % 3, (along + 2) % 3];
        inverse[3 * axis + along] = j[a + k] * j[b + l] - j[b + k] * j[a + l];
      }
    }
    const determinant = j[0] * inverse[0] + j[1] * inverse[1] + j[2] * inverse[2];
    for (let k = 0; k < 9; k++) inverse[k] /= determinant;
  }

  setDiffusion({ rows }: Diffusion, place: Coordinates, t: number): void {
    const { tensor } = this;
    for (let row = 0; row < rows.length; row++) {
      for (let column = row; column < rows.length; column++) {
        const entry = rows[row][column];
        const value = column > 0 && entry === rows[0][0] ? tensor[0] : (entry.constant ?? entry.at(place, t));
        tensor[3 * row + column] = tensor[3 * column + row] = value;
      }
    }
  }

  combine(): void {
    const { tensor: a, inverse, toFlux } = this;
    for (let row = 0; row < 9; row += 3)
      for (let k = 0; k < 3; k++)
        toFlux[row + k] = -(a[row] * inverse[k] + a[row + 1] * inverse[3 + k] + a[row + 2] * inverse[6 + k]);
  }
}

/** `t` is the time at which the diffusion is read. */
export function nodalValues({ materials, materialOf }: Problem, field: Field, t: number): NodalValues {
  const { mesh, degree, coefficients, stride } = field;
  const { mapping, cellCount, dimension } = mesh;
  const tables = Array.from(mesh.shape, (_, cell) =>
    lagrangeCell(mesh.referenceCell(cell), field.element(cell), orderOf(mesh, cell, degree)),
  );
  const count = tables.reduce((sum, { nodes }) => sum + nodes.length, 0);
  const [points, solution, flux] = [new Float64Array(3 * count), new Float64Array(count), new Float64Array(3 * count)];
  const [types, offsets] = [new Uint8Array(cellCount), new Int32Array(cellCount)];
  const near = new Neighbourhood();
  const { toFlux } = near;
  const inner = Array<number>(dimension).fill(0);
  for (let cell = 0, node = 0; cell < cellCount; cell++) {
    const { type, functions, nodes, jets } = tables[cell];
    const { diffusion } = materials[materialOf[mesh.root[cell]]];
    const map = mapping.of(cell);
    const { isAffine } = map;
    const { centre } = mesh.referenceCell(cell);
    for (let k = 0; k < nodes.length; k++, node++) {
      const point = nodes[k];
      let value = 0;
      let dXi = 0;
      let dEta = 0;
      let dZeta = 0;
      for (let i = cell * stride, end = i + functions, at = 4 * k * functions; i < end; i++, at += 4) {
        const coefficient = coefficients[i];
        value += coefficient * jets[at];
        dXi += coefficient * jets[at + 1];
        dEta += coefficient * jets[at + 2];
        dZeta += coefficient * jets[at + 3];
      }
      if (k === 0 || !isAffine) near.setMap(map, point);
      if (k === 0 || diffusion.variesInSpace) {
        for (let axis = 0; axis < dimension; axis++) inner[axis] = point[axis] + INSET * (centre[axis] - point[axis]);
        near.setDiffusion(diffusion, map.point(inner), t);
      }
      if (k === 0 || !isAffine || diffusion.variesInSpace) near.combine();
      solution[node] = value;
      for (let axis = 0; axis < dimension; axis++) {
        points[3 * node + axis] = map.coordinate(axis, point);
        flux[3 * node + axis] = toFlux[3 * axis] * dXi + toFlux[3 * axis + 1] * dEta + toFlux[3 * axis + 2] * dZeta;
      }
    }
    types[cell] = type;
    offsets[cell] = node;
  }
  return { points, solution, flux, types, offsets };
}
