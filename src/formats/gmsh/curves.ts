// Gives the cells of order 2 and higher their shape.

import { describePlace, InputError } from "../../base/errors.js";
import type { Bend } from "../../mesh/bend.js";
import { latticeBend } from "../../mesh/lattice-bend.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { CellName } from "../../mesh/root-checks.js";
import { centre, chordLength } from "../../mesh/root-geometry.js";
import type { Roots } from "../../mesh/roots.js";
import { SHAPES } from "../../mesh/shapes.js";
import { cellOfSide, faceOfSide, sideOf } from "../../mesh/sides.js";
import { type ElementType, nodeLattice } from "./element-types.js";

/** A cell as the file lists it. */
export interface ListedCell {
  readonly type: ElementType;
  /** x, y of each node. */
  readonly points: readonly Coordinates[];
  /** Its root runs the other way round, which swaps ξ and η. */
  readonly isClockwise: boolean;
}

/** Shares of an edge's length: Gmsh places nodes on straight lines to the first, and no rounding is taken to reach the second. */
const [STRAIGHT, COARSEST] = [1e-8, 1e-3];
/** Of an edge's length: how far apart two cells may put their own nodes of it. */
const AGREEING = 1e-6;
/** Numbers with fewer digits were typed, and are meant exactly. */
const [FEWEST_DIGITS, MOST_DIGITS] = [6, 15];
/** How often a cell is quartered to prove its Jacobian positive. The first nearly always does. */
const PROOF_LEVELS = [2, 6, 9];

/** How far the digits that the file was written with may have moved a node against its neighbours. */
export function roundingOf(coordinates: readonly number[], roots: Roots): number {
  let digits = FEWEST_DIGITS;
  for (let k = 0; k < coordinates.length && digits < MOST_DIGITS; k++) {
    while (digits < MOST_DIGITS && Number(coordinates[k].toPrecision(digits)) !== coordinates[k]) digits++;
  }
  const largest = Math.max(...roots.boundingBox().map(Math.abs));
  return Math.SQRT2 * 10 ** (Math.floor(Math.log10(largest)) + 1 - digits);
}

/** A root with straight sides stays straight wherever its inner nodes are, since they do not change what it covers. */
export function withCurves(
  roots: Roots,
  cellOf: (root: number) => ListedCell | undefined,
  rounding: number,
  name: CellName,
): Roots {
  const curves = new Map<number, Coordinates[]>();
  for (let root = 0; root < roots.count; root++) {
    const cell = cellOf(root);
    for (const [face, shifts] of (cell ? shiftsOf(roots, root, cell).onFaces : []).entries()) {
      const length = chordLength(roots, sideOf(root, face));
      const noise = STRAIGHT * length + Math.min(rounding, COARSEST * length);
      if (shifts.some(([dx, dy]) => Math.hypot(dx, dy) > noise)) curves.set(sideOf(root, face), shifts);
    }
  }
  if (curves.size === 0) return roots;
  for (const [side, shifts] of curves) {
    const across = roots.neighbours[side];
    if (across < 0) continue;
    const other = cellOf(cellOfSide(across));
    const theirs = other ? shiftsOf(roots, cellOfSide(across), other).onFaces[faceOfSide(across)].reverse() : [];
    const isNear = ([dx, dy]: Coordinates, k: number): boolean =>
      Math.hypot(dx - theirs[k][0], dy - theirs[k][1]) <= AGREEING * chordLength(roots, side) + rounding;
    if (theirs.length !== shifts.length || !shifts.every(isNear)) throw mismatch(roots, side, name);
    curves.set(across, shifts.toReversed());
  }
  const bends = Array.from({ length: roots.count }, (_, root): Bend | undefined => {
    const onFaces = roots.sidesOf(root).map((side) => curves.get(side) ?? []);
    const cell = onFaces.some(({ length }) => length > 0) ? cellOf(root) : undefined;
    return cell && latticeBend(SHAPES[roots.shape[root]], cell.type.order, onFaces, shiftsOf(roots, root, cell).inner);
  });
  const curved = roots.with({ bends }, name);
  for (const [root, bend] of bends.entries()) if (bend) refuseInverted(curved, root, name);
  return curved;
}

/** How far the nodes lie off the straight map, in the root's own numbering. */
function shiftsOf(roots: Roots, root: number, { type: { corners, order }, points, isClockwise }: ListedCell) {
  const [map, lattice] = [roots.map(root), nodeLattice(corners, order)];
  const nodes = points.map(([x, y], k) => {
    const at = isClockwise ? lattice[k].toReversed() : lattice[k];
    const straight = map.point([at[0] / order, at[1] / order]);
    return { at, shift: [x - straight[0], y - straight[1]] };
  });
  const rim = nodes.slice(corners, corners * order).map(({ shift }): Coordinates => shift);
  if (isClockwise) rim.reverse();
  const onFaces = Array.from({ length: corners }, (_, face) => rim.slice(face * (order - 1), (face + 1) * (order - 1)));
  return { onFaces, inner: nodes.slice(corners * order) };
}

function mismatch(roots: Roots, side: number, name: CellName): InputError {
  const [own, other] = [side, roots.neighbours[side]].map((each) => name(cellOfSide(each)));
  const place = describePlace(...roots.curve(side).point(0.5));
  return new InputError(
    `nonmatching cells: ${own} and ${other} curve their common edge near ${place} differently; give them the same nodes on it`,
  );
}

function refuseInverted(roots: Roots, root: number, name: CellName): void {
  const shape = SHAPES[roots.shape[root]];
  const { determinant } = roots.map(root).polynomials();
  if (PROOF_LEVELS.some((levels) => determinant.least(shape, undefined, undefined, levels) > 0)) return;
  const advice = "mesh finer there, or run Gmsh with -optimize_ho";
  throw new InputError(
    `${name(root)} at ${describePlace(...centre(roots, root))} is inverted: its curved sides fold it over, or flatten it at a point; ${advice}`,
  );
}
