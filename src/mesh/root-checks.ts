// What each cell of a root mesh must satisfy by itself. `root-contacts.ts` checks how cells meet.

import { describePlace, InputError } from "../base/errors.js";
import type { RootCells } from "./root-geometry.js";
import { centre, longestEdge, rounding, vertexAt } from "./root-geometry.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "./sides.js";

export const MAX_ROOTS = 2_000_000;
/** Coordinates and edges beyond these sizes would overflow or vanish in the powers that the method takes. */
export const MAX_COORDINATE = 1e30;
export const MIN_EDGE = 1e-30;
/** A corner is flat when it spans less than this part of the longest edge's square. */
const FLAT = 1e-10;

/** What messages call a cell. */
export type CellName = (root: number) => string;

export function checkRootCount(count: number): void {
  if (count > MAX_ROOTS) throw new InputError(`the mesh has ${count} cells; the limit is ${MAX_ROOTS}`);
}

export function checkArrays(vertices: ArrayLike<number>, corners: ArrayLike<number>, name: CellName): void {
  if (corners.length === 0) throw new InputError("the mesh has no cells");
  if (corners.length % 4 !== 0) throw new InputError("each cell needs four entries, the last -1 for a triangle");
  if (vertices.length % 2 !== 0) throw new InputError("each vertex needs two coordinates");
  checkRootCount(corners.length / SIDES_PER_CELL);
  const count = vertices.length / 2;
  for (let side = 0; side < corners.length; side++) {
    const vertex = corners[side];
    if (vertex === -1 && faceOfSide(side) === 3) continue;
    if (!Number.isInteger(vertex) || vertex < 0 || vertex >= count)
      throw unknownVertex(name(cellOfSide(side)), vertex, count);
    const x = vertices[2 * vertex];
    const y = vertices[2 * vertex + 1];
    if (Math.abs(x) <= MAX_COORDINATE && Math.abs(y) <= MAX_COORDINATE) continue;
    const rule = `coordinates must be finite and at most ${MAX_COORDINATE} in size`;
    throw new InputError(`${name(cellOfSide(side))} has a corner at (${x}, ${y}); ${rule}`);
  }
}

export function unknownVertex(cell: string, vertex: number, count: number): InputError {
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

export function overlapError(roots: RootCells, a: number, b: number, name: CellName): InputError {
  const smaller = roots.area(a) < roots.area(b) ? a : b;
  const place = describePlace(...centre(roots, smaller));
  return new InputError(`${name(Math.min(a, b))} overlaps ${name(Math.max(a, b))} near ${place}`);
}
