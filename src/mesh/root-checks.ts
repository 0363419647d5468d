// What each cell of a root mesh must satisfy by itself. `root-contacts.ts` checks how cells meet.

import { describePlace, InputError } from "../base/errors.js";
import { meanOf } from "./reference-cell.js";
import type { RootCells } from "./root-geometry.js";
import { centre, longestEdge, rounding, vertexAt } from "./root-geometry.js";
import type { RootMesh } from "./root-mesh.js";
import { sideOf } from "./sides.js";
import type { Topology } from "./topology.js";

export const MAX_ROOTS = 2_000_000;
/** Coordinates and edges beyond these sizes would overflow or vanish in the powers that the method takes. */
export const MAX_COORDINATE = 1e30;
export const MIN_EDGE = 1e-30;
/** A corner is flat when it spans less than this part of the longest edge's square. */
export const FLAT = 1e-10;

/** What messages call a cell. */
export type CellName = (root: number) => string;

export function checkRootCount(count: number): void {
  if (count > MAX_ROOTS) throw new InputError(`the mesh has ${count} cells; the limit is ${MAX_ROOTS}`);
}

/** Lists of points and of cells as the flat arrays of a root mesh. */
export function flattened(
  { dimension, shapes, mostCorners }: Topology,
  vertices: readonly (readonly number[])[],
  cells: readonly (readonly number[])[],
): [vertices: number[], corners: number[]] {
  const odd = vertices.findIndex((vertex) => vertex.length !== dimension);
  if (odd >= 0)
    throw new InputError(
      `vertex ${odd} needs ${dimension === 2 ? "two" : "three"} coordinates, not ${vertices[odd].length}`,
    );
  const counts = shapes.map(({ corners }) => corners.length);
  const corners: number[] = [];
  for (const [root, cell] of cells.entries()) {
    if (!counts.includes(cell.length)) {
      const advice =
        dimension === 3 && [5, 6].includes(cell.length) ? "; split prisms and pyramids into tetrahedra" : "";
      throw new InputError(`cell ${root} needs ${counts.join(" or ")} corners, not ${cell.length}${advice}`);
    }
    const negative = cell.find((vertex) => vertex < 0);
    if (negative !== undefined) throw unknownVertex(`cell ${root}`, negative, vertices.length);
    for (let k = 0; k < mostCorners; k++) corners.push(k < cell.length ? cell[k] : -1);
  }
  return [vertices.flat(), corners];
}

export function checkArrays(
  topology: Topology,
  vertices: ArrayLike<number>,
  corners: ArrayLike<number>,
  name: CellName,
): void {
  const { dimension, mostCorners } = topology;
  if (corners.length === 0) throw new InputError("the mesh has no cells");
  if (corners.length % mostCorners !== 0)
    throw new InputError(`each cell needs ${mostCorners} entries, padded with -1`);
  if (vertices.length % dimension !== 0) throw new InputError(`each vertex needs ${dimension} coordinates`);
  checkRootCount(corners.length / mostCorners);
  const count = vertices.length / dimension;
  for (let slot = 0; slot < corners.length; slot++) {
    const vertex = corners[slot];
    if (vertex === -1 && topology.faceOfSide(slot) > dimension) continue;
    if (!Number.isInteger(vertex) || vertex < 0 || vertex >= count)
      throw unknownVertex(name(topology.cellOfSide(slot)), vertex, count);
    for (let axis = 0; axis < dimension; axis++) {
      if (Math.abs(vertices[dimension * vertex + axis]) <= MAX_COORDINATE) continue;
      const place = Array.from({ length: dimension }, (_, k) => vertices[dimension * vertex + k]).join(", ");
      const rule = `coordinates must be finite and at most ${MAX_COORDINATE} in size`;
      throw new InputError(`${name(topology.cellOfSide(slot))} has a corner at (${place}); ${rule}`);
    }
  }
}

function unknownVertex(cell: string, vertex: number, count: number): InputError {
  return new InputError(`${cell} names vertex ${vertex}, but the ${count} vertices are numbered from 0`);
}

/** Takes cells already turned counter-clockwise. */
export function checkShapes(roots: RootCells, name: CellName): void {
  const { vertices, corners } = roots;
  for (let root = 0; root < roots.count; root++) {
    const count = roots.cornerCount(root);
    const size = longestEdge(roots, root);
    const least = size * (FLAT * size + rounding(roots, root));
    for (let k = 0; k < count; k++) {
      const before = 2 * corners[sideOf(root, (k + count - 1) % count)];
      const at = 2 * corners[sideOf(root, k)];
      const after = 2 * corners[sideOf(root, (k + 1) % count)];
      const turn =
        (vertices[after] - vertices[at]) * (vertices[before + 1] - vertices[at + 1]) -
        (vertices[after + 1] - vertices[at + 1]) * (vertices[before] - vertices[at]);
      if (turn > least) continue;
      const place = describePlace(...vertexAt(roots, at / 2));
      throw new InputError(
        turn < -least
          ? `${name(root)} is nonconvex at its corner ${place}; list corners in order around the cell, or split it`
          : `${name(root)} is flat at its corner ${place}: three of its corners lie on one line`,
      );
    }
    if (size < MIN_EDGE) {
      throw new InputError(`${name(root)} at ${describePlace(...centre(roots, root))} is smaller than ${MIN_EDGE}`);
    }
  }
}

export function overlapError(
  roots: Pick<RootMesh, "content" | "cornersOf" | "vertex">,
  a: number,
  b: number,
  name: CellName,
): InputError {
  const smaller = roots.content(a) < roots.content(b) ? a : b;
  const place = describePlace(...meanOf(Array.from(roots.cornersOf(smaller), (vertex) => roots.vertex(vertex))));
  return new InputError(`${name(Math.min(a, b))} overlaps ${name(Math.max(a, b))} near ${place}`);
}
