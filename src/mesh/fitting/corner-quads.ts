// Rebuilds the roots around a vertex of the boundary as a few quads with about right angles there, so that layers can cross in them.

import type { Point } from "../polygon/frame.js";
import { between, separation, turn } from "../polygon/frame.js";
import { vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { cellOfSide, faceOfSide, sideOf } from "../sides.js";
import { isGoodQuad, triangulate } from "./cut.js";
import { endsOf } from "./features.js";
import { recurve } from "./recurve.js";

/** The new cells reach this share of the shortest edge at the vertex. */
const REACH = 0.45;

/** The sides that leave the start of a boundary side, in turn: itself, and then one of each further root around that vertex. */
export function fanFrom(roots: Roots, side: number): number[] {
  const fan = [side];
  for (
    let twin = roots.neighbours[sideBefore(roots, side)];
    twin >= 0;
    twin = roots.neighbours[sideBefore(roots, twin)]
  )
    fan.push(twin);
  return fan;
}

export function sideBefore(roots: Roots, side: number): number {
  const count = roots.cornerCount(cellOfSide(side));
  return sideOf(cellOfSide(side), (faceOfSide(side) + count - 1) % count);
}

/** The angle from the first side of a fan to the last side of each of its roots. */
export function anglesOf(roots: Roots, fan: readonly number[]): number[] {
  const angles = [0];
  for (const side of fan) {
    const [[vertex, next], [previous]] = [endsOf(roots, side), endsOf(roots, sideBefore(roots, side))];
    const along = (next[0] - vertex[0]) * (previous[0] - vertex[0]) + (next[1] - vertex[1]) * (previous[1] - vertex[1]);
    angles.push(angles[angles.length - 1] + Math.atan2(turn(vertex, next, previous), along));
  }
  return angles;
}

/** At the start of each of these boundary sides. Undefined if the roots there will do as they are. */
export function withCornerQuads(roots: Roots, sides: readonly number[]): Roots | undefined {
  const points: Point[] = Array.from({ length: roots.vertices.length / 2 }, (_, vertex) => vertexAt(roots, vertex));
  /** For the side that leaves a rebuilt vertex, the two points that take its place in that root. */
  const cutOff = new Map<number, number[]>();
  const cells: number[][] = [];
  for (const first of sides) {
    const fan = fanFrom(roots, first);
    const angles = anglesOf(roots, fan);
    const count = Math.max(1, Math.round(angles[fan.length] / (Math.PI / 2)));
    if (fan.length === count && (count === 1 || fan.every((side) => roots.cornerCount(cellOfSide(side)) === 4)))
      continue;
    const vertex = roots.corners[first];
    const ends = [roots.sideEnd(first), ...fan.map((side) => roots.corners[sideBefore(roots, side)])];
    const radius = REACH * Math.min(...ends.map((end) => separation(points[vertex], points[end])));
    const along = (end: number, length: number): number =>
      points.push(between(points[vertex], points[end], length / separation(points[vertex], points[end]))) - 1;
    const outer = ends.map((end) => along(end, radius));
    for (const [k, side] of fan.entries()) cutOff.set(side, [outer[k + 1], outer[k]]);
    // The quads stay inside the chords between those points, and triangles fill the gap.
    const step = angles[fan.length] / (2 * count);
    const reach = 0.75 * radius * Math.min(...fan.map((_, k) => Math.cos((angles[k + 1] - angles[k]) / 2)));
    const heading = Math.atan2(points[ends[0]][1] - points[vertex][1], points[ends[0]][0] - points[vertex][0]);
    const inner = Array.from({ length: 2 * count + 1 }, (_, k) => {
      const length = k % 2 ? reach : reach * Math.cos(step);
      if (k % (2 * count) === 0) return along(ends[k && fan.length], length);
      const [x, y] = points[vertex];
      return points.push([x + length * Math.cos(heading + k * step), y + length * Math.sin(heading + k * step)]) - 1;
    });
    for (let k = 0; k < 2 * count; k += 2) cells.push([vertex, inner[k], inner[k + 1], inner[k + 2]]);
    for (let i = 0, o = 0; i < 2 * count || o < fan.length; ) {
      const takesInner = o === fan.length || (i < 2 * count && (i + 0.5) * step < (angles[o] + angles[o + 1]) / 2);
      cells.push(takesInner ? [inner[i], outer[o], inner[++i]] : [inner[i], outer[o], outer[++o]]);
    }
  }
  if (cells.length === 0) return undefined;
  for (let root = 0; root < roots.count; root++) {
    const ring = roots.sidesOf(root).flatMap((side) => cutOff.get(side) ?? roots.corners[side]);
    cells.push(
      ...(ring.length > 4 || (ring.length > roots.cornerCount(root) && !isGoodQuad(ring.map((own) => points[own])))
        ? triangulate(ring, points)
        : [ring]),
    );
  }
  return recurve(roots, Roots.fromCells(points, cells));
}
