// What a root mesh is asked to follow.
import type { Arc } from "../polygon/arc.js";
import type { Point } from "../polygon/frame.js";
import { centre, vertexAt } from "../root-geometry.js";
import type { RootMesh } from "../root-mesh.js";
import type { Roots } from "../roots.js";
import { SHAPES } from "../shapes.js";

export type Stretch = readonly [from: Point, to: Point];

export interface Features {
  /** These become edges. */
  readonly stretches: readonly Stretch[];
  /** So do these, where a mesh may be made anew. */
  readonly arcs?: readonly Arc[];
  /** These lie inside the chords of the given sides of the boundary, and become vertices. */
  readonly points: readonly { readonly side: number; readonly at: Point }[];
}

export const endsOf = (roots: Roots, side: number): Stretch => [
  vertexAt(roots, roots.corners[side]),
  vertexAt(roots, roots.sideEnd(side)),
];

/** The image of the reference cell's centre. The mean of the corners may lie outside a thin curved root. */
export const middleOf = (roots: Roots, root: number): Point =>
  roots.bends?.[root]
    ? (roots.map(root).point(SHAPES[roots.shape[root]].centre) as [number, number])
    : centre(roots, root);

/** The length that the rounding of a mesh's coordinates is relative to. */
export function magnitude(roots: RootMesh): number {
  return Math.max(...roots.extents(), ...roots.boundingBox().map(Math.abs));
}

/** Within this part of the magnitude, a point lies on a line but for rounding. */
export const COINCIDENT = 2 ** -46;

/** The mesher can grade towards nothing smaller than this part of the extent. */
export const FINEST = 2 ** -24;

/** 0 for a stretch on which x is constant, 1 for y, and −1 for a slanted one. */
export const constantAxis = ([from, to]: Stretch): number => from.findIndex((value, axis) => value === to[axis]);

/** The side of the boundary that starts where `side` ends. */
export function followingSide(roots: Roots, side: number): number {
  const next = (edge: number): number => roots.nextSide(edge);
  let found = next(side);
  while (roots.neighbours[found] >= 0) found = next(roots.neighbours[found]);
  return found;
}
