/*
 * Finds cells that overlap or meet without matching, from the boundary alone. With counter-clockwise cells and matched
 * inner edges, the number of cells over a point is the boundary's winding number about it. So it is enough that
 * boundary edges do not cross, and that one point of each unbranched chain of them is covered once.
 */

import RBush, { type BBox } from "rbush";
import { describePlace, InputError } from "../base/errors.js";
import { type CellName, overlapError } from "./root-checks.js";
import type { RootCells } from "./root-geometry.js";
import { along, depth, distance, rounding, thickness, vertexAt } from "./root-geometry.js";
import { cellOfSide, sideOf } from "./sides.js";

/** Parts of the thinner cell's thickness: within the first, points coincide; within the second, a gap is suspect. */
export const TOUCHING = 1e-7;
export const NARROW = 1e-4;

interface Edge extends BBox {
  readonly side: number;
  readonly thickness: number;
  readonly rounding: number;
  /** Another boundary edge starts at the same place. */
  branches: boolean;
}

export interface Contacts {
  /** Pairs of boundary sides that lie against each other without sharing all vertices. */
  readonly slits: readonly (readonly [number, number])[];
  readonly warnings: readonly string[];
}

export function checkContacts(roots: RootCells, name: CellName): Contacts {
  const sides = roots.boundarySides();
  if (isStarShaped(roots, sides)) return { slits: [], warnings: [] };
  const edges = Array.from(sides, (side) => edgeOf(roots, side));
  const index = new RBush<Edge>().load(edges);
  const slits: [number, number][] = [];
  let gap: string | undefined;
  for (const edge of edges) {
    const [start, end] = [roots.corners[edge.side], roots.sideEnd(edge.side)];
    for (const other of index.search(edge)) {
      const [root, otherRoot] = [cellOfSide(edge.side), cellOfSide(other.side)];
      if (root === otherRoot) continue;
      const thinner = Math.min(edge.thickness, other.thickness);
      const slack = TOUCHING * thinner + edge.rounding + other.rounding;
      if (root < otherRoot && overlap(roots, root, otherRoot, slack)) throw overlapError(roots, root, otherRoot, name);
      const vertex = roots.corners[other.side];
      if (distance(roots, vertex, start) <= slack) edge.branches = true;
      else if (distance(roots, vertex, end) <= slack) {
        const closes = distance(roots, roots.sideEnd(other.side), start) <= slack;
        if (closes && root < otherRoot) slits.push([edge.side, other.side]);
      } else {
        const [x, y] = vertexAt(roots, vertex);
        const part = along(roots, edge.side, x, y);
        const width = Math.abs(depth(roots, edge.side, x, y));
        const isNarrow = width <= NARROW * thinner + slack && part > -NARROW && part < 1 + NARROW;
        if (!isNarrow) continue;
        const corner = `the corner ${describePlace(x, y)} of ${name(otherRoot)}`;
        if (width <= slack && part > 0 && part < 1) {
          throw new InputError(`nonmatching cells: ${corner} lies inside an edge of ${name(root)}`);
        }
        const outside = -depth(roots, edge.side, x, y) > slack;
        if (outside) gap ??= `${corner} misses ${name(root)} by ${width.toPrecision(2)}; no heat crosses this gap`;
      }
    }
  }
  checkCoveredOnce(roots, chainStarts(roots, edges), name);
  return { slits, warnings: [...describeSlits(roots, slits), ...(gap ? [gap] : [])] };
}

/** A boundary that goes once round a point, facing it all the way, touches itself nowhere. */
function isStarShaped(roots: RootCells, sides: Int32Array): boolean {
  const [x0, y0, x1, y1] = roots.boundingBox();
  const [x, y] = [(x0 + x1) / 2, (y0 + y1) / 2];
  const isAbove = (vertex: number): boolean => roots.vertices[2 * vertex + 1] > y;
  let laps = 0;
  for (const side of sides) {
    if (depth(roots, side, x, y) <= NARROW * thickness(roots, cellOfSide(side)) + rounding(roots, cellOfSide(side)))
      return false;
    if (!isAbove(roots.corners[side]) && isAbove(roots.sideEnd(side))) laps++;
  }
  return laps === 1;
}

function edgeOf(roots: RootCells, side: number): Edge {
  const [ax, ay] = vertexAt(roots, roots.corners[side]);
  const [bx, by] = vertexAt(roots, roots.sideEnd(side));
  const [thick, rounded] = [thickness(roots, cellOfSide(side)), rounding(roots, cellOfSide(side))];
  const margin = NARROW * thick + rounded;
  return {
    minX: Math.min(ax, bx) - margin,
    minY: Math.min(ay, by) - margin,
    maxX: Math.max(ax, bx) + margin,
    maxY: Math.max(ay, by) + margin,
    side,
    thickness: thick,
    rounding: rounded,
    branches: false,
  };
}

/** Convex cells overlap unless an edge of one has all of the other beyond it. */
function overlap(roots: RootCells, a: number, b: number, slack: number): boolean {
  return !hasBeyondAnEdge(roots, a, b, slack) && !hasBeyondAnEdge(roots, b, a, slack);
}

function hasBeyondAnEdge(roots: RootCells, root: number, other: number, slack: number): boolean {
  for (const side of roots.sidesOf(root)) {
    let beyond = true;
    for (let k = 0; beyond && k < roots.cornerCount(other); k++) {
      const at = 2 * roots.corners[sideOf(other, k)];
      beyond = depth(roots, side, roots.vertices[at], roots.vertices[at + 1]) <= slack;
    }
    if (beyond) return true;
  }
  return false;
}

/** One edge of each chain: those that leave a branch point, and one of each loop that has none. */
function chainStarts(roots: RootCells, edges: readonly Edge[]): Edge[] {
  const unvisited = new Map(edges.filter((edge) => !edge.branches).map((edge) => [roots.corners[edge.side], edge]));
  const starts = edges.filter((edge) => edge.branches);
  const walk = (start: Edge): void => {
    let vertex = roots.sideEnd(start.side);
    for (let edge = unvisited.get(vertex); edge; edge = unvisited.get(vertex)) {
      unvisited.delete(vertex);
      vertex = roots.sideEnd(edge.side);
    }
  };
  starts.forEach(walk);
  for (const edge of unvisited.values()) {
    starts.push(edge);
    walk(edge);
  }
  return starts;
}

function checkCoveredOnce(roots: RootCells, probes: readonly Edge[], name: CellName): void {
  // A single simple loop winds once about its inside.
  if (probes.length === 1) return;
  const index = new RBush<Edge>().load(probes);
  for (let root = 0; root < roots.count; root++) {
    const [minX, minY, maxX, maxY] = roots.boundingBox(root, root + 1);
    for (const probe of index.search({ minX, minY, maxX, maxY })) {
      const other = cellOfSide(probe.side);
      const slack =
        TOUCHING * Math.min(probe.thickness, thickness(roots, root)) + probe.rounding + rounding(roots, root);
      if (other !== root && overlap(roots, root, other, slack)) throw overlapError(roots, root, other, name);
    }
  }
}

function describeSlits(roots: RootCells, slits: Contacts["slits"]): string[] {
  if (slits.length === 0) return [];
  const [side] = slits[0];
  const [from, to] = [roots.corners[side], roots.sideEnd(side)].map((end) => describePlace(...vertexAt(roots, end)));
  const more = slits.length > 1 ? ` and along ${slits.length - 1} more edges` : "";
  return [slitWarning(`from ${from} to ${to}${more}`)];
}

export const slitWarning = (where: string): string =>
  `cells touch without sharing their vertices ${where}. This is taken as a slit: ` +
  "both faces are boundary and no heat crosses. To join the cells, give them the same vertices";
