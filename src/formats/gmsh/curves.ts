// Gives the cells of order 2 and higher their shape.

import { describePlace, InputError } from "../../base/errors.js";
import { memo } from "../../base/memo.js";
import type { Bend } from "../../mesh/bend.js";
import { isUntangled } from "../../mesh/curved-solid.js";
import { latticeBend, type ShiftedNode } from "../../mesh/lattice-bend.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { CellName } from "../../mesh/root-checks.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { PLANE } from "../../mesh/shapes.js";
import { SOLID } from "../../mesh/solid-shapes.js";
import { type ElementType, partsOf } from "./element-types.js";

/** The cells as the file lists them, by their roots. */
export interface ListedCells {
  typeOf(root: number): ElementType;
  /** The vertices, in the file's order. The root may have them in another. */
  cornersOf(root: number): Int32Array;
  /** The nodes are counted from the first that is no corner. */
  pointOf(root: number, node: number): Coordinates;
  readonly name: CellName;
  /** How far the digits that the file was written with may have moved a node against its neighbours. */
  readonly rounding: number;
}

/** Shares of an edge's length: Gmsh places nodes on straight lines to the first, and no rounding is taken to reach the second. */
const [STRAIGHT, COARSEST] = [1e-8, 1e-3];
/** Of an edge's length: how far apart two cells may put their own nodes of it. */
const AGREEING = 1e-6;
/** Numbers with fewer digits were typed, and are meant exactly. */
const [FEWEST_DIGITS, MOST_DIGITS] = [6, 15];
/** How often a plane cell is quartered to prove its Jacobian positive. The first nearly always does. */
const PROOF_LEVELS = [2, 6, 9];

export function roundingOf(coordinates: readonly number[], roots: RootMesh): number {
  let digits = FEWEST_DIGITS;
  for (let k = 0; k < coordinates.length && digits < MOST_DIGITS; k++) {
    while (digits < MOST_DIGITS && Number(coordinates[k].toPrecision(digits)) !== coordinates[k]) digits++;
  }
  const largest = Math.max(...roots.boundingBox().map(Math.abs));
  return Math.sqrt(roots.dimension) * 10 ** (Math.floor(Math.log10(largest)) + 1 - digits);
}

/** A node's number, and the weights of the cell's corners at it. */
interface Node {
  readonly number: number;
  readonly weights: readonly number[];
}

/** The edges, the faces and the inside of a type, with the nodes that it has there. `mask` has a bit for each corner. */
const layoutOf = memo(({ dimension, corners, order, nodes }: ElementType) => {
  const shape = (dimension === 2 ? PLANE : SOLID).shapes[Number(corners > dimension + 1)];
  let count = 0;
  return partsOf(dimension, corners, order).map((part) => ({
    ...part,
    mask: part.corners.reduce((mask, corner) => mask | (1 << corner), 0),
    nodes: part.nodes
      .map((at): Node => ({ number: count++, weights: shape.cornerWeights(at.map((i) => i / order)) }))
      .filter(({ number }) => corners + number < nodes),
  }));
});
type Part = ReturnType<typeof layoutOf>[number];

/**
 * Each curved edge and face is taken from the first cell that has it, so that all agree. A root with a straight outline stays straight
 * wherever its inner nodes are, since they do not change what it covers.
 */
export function bendsOf(roots: RootMesh, cells: ListedCells): (Bend | undefined)[] {
  const curves = new Curves(roots, cells);
  for (let root = 0; root < roots.count; root++) curves.note(root);
  return Array.from({ length: roots.count }, (_, root) => curves.bendOf(root));
}

class Curves {
  /** By the sorted vertices of an edge or a face. */
  private readonly known = new Map<string, { readonly root: number; readonly shifts: readonly Coordinates[] }>();
  /** The vertices of those. */
  private readonly isTouched: Uint8Array;

  constructor(
    private readonly roots: RootMesh,
    private readonly cells: ListedCells,
  ) {
    this.isTouched = new Uint8Array(roots.vertices.length / roots.dimension);
  }

  note(root: number): void {
    const corners = this.cells.cornersOf(root);
    const curved: number[] = [];
    for (const part of layoutOf(this.cells.typeOf(root))) {
      if (part.dimension === this.roots.dimension) break;
      const length = this.lengthOf(corners, part);
      const noise = STRAIGHT * length + Math.min(this.cells.rounding, COARSEST * length);
      const isOff = (node: Node): boolean => squareOf(this.shiftOf(root, corners, node)) > noise * noise;
      if (!curved.some((edge) => (edge & part.mask) === edge) && !part.nodes.some(isOff)) continue;
      curved.push(part.mask);
      const key = keyOf(corners, part);
      if (this.known.has(key)) continue;
      this.known.set(key, { root, shifts: sorted(corners, part).map((node) => this.shiftOf(root, corners, node)) });
      for (const corner of part.corners) this.isTouched[corners[corner]] = 1;
    }
  }

  bendOf(root: number): Bend | undefined {
    const { roots, cells } = this;
    const [type, corners, shape] = [cells.typeOf(root), cells.cornersOf(root), roots.referenceCell(root)];
    const parts = layoutOf(type);
    const isTouched = (corner: number): boolean => this.isTouched[corners[corner]] === 1;
    const curves = parts.map((part) =>
      part.dimension < roots.dimension && part.corners.every(isTouched) ? this.agreed(root, corners, part) : undefined,
    );
    if (!curves.some(Boolean)) return undefined;
    const places = Array.from(corners, (vertex) => shape.corners[roots.cornersOf(root).indexOf(vertex)]);
    const stages = shape.centre.map((): ShiftedNode[] => []);
    for (const [k, part] of parts.entries()) {
      const isInside = part.dimension === roots.dimension;
      for (const [j, node] of (isInside ? part.nodes : curves[k] ? sorted(corners, part) : []).entries()) {
        const at = shape.centre.map((_, axis) =>
          Math.round(type.order * places.reduce((sum, place, corner) => sum + node.weights[corner] * place[axis], 0)),
        );
        stages[part.dimension - 1].push({ at, shift: curves[k]?.[j] ?? this.shiftOf(root, corners, node) });
      }
    }
    return latticeBend(shape, type.order, stages);
  }

  /** The shifts of a curved edge or face, which must be this cell's own too. */
  private agreed(root: number, corners: Int32Array, part: Part): readonly Coordinates[] | undefined {
    const curve = this.known.get(keyOf(corners, part));
    if (!curve || curve.root === root) return curve?.shifts;
    const reach = AGREEING * this.lengthOf(corners, part) + this.cells.rounding;
    const isNear = (node: Node, k: number): boolean =>
      squareOf(this.shiftOf(root, corners, node).map((own, axis) => own - curve.shifts[k][axis])) <= reach * reach;
    if (part.nodes.length === curve.shifts.length && sorted(corners, part).every(isNear)) return curve.shifts;
    const [first, second] = [curve.root, root].map((each) => this.cells.name(each));
    const place = describePlace(...meanOf(part.corners.map((corner) => this.roots.vertex(corners[corner]))));
    throw new InputError(
      `nonmatching cells: ${first} and ${second} curve their common ${part.dimension === 1 ? "edge" : "face"} near ${place} differently; give them the same nodes on it`,
    );
  }

  /** How far a node lies off the straight map. */
  private shiftOf(root: number, corners: Int32Array, { number, weights }: Node): number[] {
    const { vertices, dimension } = this.roots;
    return this.cells.pointOf(root, number).map((own, axis) => {
      const origin = vertices[dimension * corners[0] + axis];
      let shift = own - origin;
      for (let k = 1; k < corners.length; k++) shift -= weights[k] * (vertices[dimension * corners[k] + axis] - origin);
      return shift;
    });
  }

  /** Of an edge, or of a face's first edge. */
  private lengthOf(corners: Int32Array, { corners: own }: Part): number {
    const { vertices, dimension } = this.roots;
    let square = 0;
    for (let axis = 0; axis < dimension; axis++)
      square += (vertices[dimension * corners[own[1]] + axis] - vertices[dimension * corners[own[0]] + axis]) ** 2;
    return Math.sqrt(square);
  }
}

const squareOf = (vector: Coordinates): number => vector.reduce((sum, own) => sum + own * own, 0);
const meanOf = (points: readonly Coordinates[]): number[] =>
  points[0].map((_, axis) => points.reduce((sum, point) => sum + point[axis], 0) / points.length);

const keyOf = (corners: Int32Array, part: Part): string =>
  String(part.corners.map((corner) => corners[corner]).sort((a, b) => a - b));

/** The nodes of an edge or a face in an order that does not depend on the cell: by the weights of its vertices in turn. */
function sorted(corners: Int32Array, { corners: own, nodes }: Part): readonly Node[] {
  if (nodes.length < 2) return nodes;
  const turn = own.toSorted((a, b) => corners[a] - corners[b]);
  return nodes.toSorted(
    (a, b) => turn.map((k) => a.weights[k] - b.weights[k]).find((gap) => Math.abs(gap) > 1e-9) ?? 0,
  );
}

export function refuseInverted(roots: RootMesh, name: CellName): void {
  for (const [root, bend] of roots.bends?.entries() ?? []) {
    if (!bend) continue;
    const [map, shape] = [roots.map(root), roots.referenceCell(root)];
    const { determinant } = map.polynomials();
    const isSound =
      roots.dimension === 2
        ? PROOF_LEVELS.some((levels) => determinant.least(shape, undefined, undefined, levels) > 0)
        : isUntangled(determinant, shape);
    if (isSound) continue;
    const place = describePlace(...meanOf(shape.corners.map((corner) => map.point(corner))));
    const advice = "mesh finer there, or run Gmsh with -optimize_ho (Mesh.HighOrderOptimize = 2)";
    throw new InputError(
      `${name(root)} at ${place} is inverted: its curved sides fold it over, or flatten it at a point; ${advice}`,
    );
  }
}
