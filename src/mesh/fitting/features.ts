// What a root mesh is asked to follow.
import type { Point } from "../polygon/frame.js";
import { vertexAt } from "../root-geometry.js";
import type { Roots } from "../roots.js";

export type Stretch = readonly [from: Point, to: Point];

export interface Features {
  /** These become edges. */
  readonly stretches: readonly Stretch[];
  /** These lie inside the given sides of the boundary, and become vertices. */
  readonly points: readonly { readonly side: number; readonly at: Point }[];
}

export const endsOf = (roots: Roots, side: number): Stretch => [
  vertexAt(roots, roots.corners[side]),
  vertexAt(roots, roots.sideEnd(side)),
];

/** The length that the rounding of a mesh's coordinates is relative to. */
export function magnitude(roots: Roots): number {
  const box = roots.boundingBox();
  return Math.max(box[2] - box[0], box[3] - box[1], ...box.map(Math.abs));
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
