// Grades roots towards some of their sides, in layers that thin out geometrically (Schötzau and Schwab, SIAM J. Numer. Anal. 38, 2000).

import { InputError } from "../../base/errors.js";
import type { Point } from "../polygon/frame.js";
import { between, separation, turn } from "../polygon/frame.js";
import { vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { PLANE, SHAPES } from "../shapes.js";
import { cellOfSide } from "../sides.js";
import { anglesOf, fanFrom, sideBefore, withCornerQuads } from "./corner-quads.js";
import { triangulate } from "./cut.js";
import { endsOf, magnitude } from "./features.js";
import type { Lineage } from "./lineage.js";
import { traceLineage } from "./lineage.js";
import { recurve } from "./recurve.js";
import { SidePath } from "./side-path.js";

/** A cut that may meet another from the far end of its edge takes less than half. */
export const SHARE = 0.45;
/** No layer is thinner than this share of its length, nor of the coordinates, so that rounding leaves it a shape. */
export const THINNEST = 2 ** -26;

/** From this turn on, the flux could not follow layers that meet in a mitre. */
const CORNER = 0.55;
/** An edge is cut at most this many times nearer the wall than the others, so that the layers level out within a few rounds. */
const LEVELLING = 1.6;
const LEAST_SINE = 0.2;
const UPRIGHT = 1e-3;

interface Cell {
  readonly ring: readonly number[];
  readonly parent: number;
}

const keyOf = (from: number, to: number): string => `${from} ${to}`;
const edgesOf = (ring: readonly number[]): number[][] => ring.map((from, k) => [from, ring[(k + 1) % ring.length]]);

/** For a side: the share of the cells on it that the next cut should leave, at this thickness; undefined if they are thin enough. */
export type Grading = (thickness: number) => number | undefined;

/** What the boundary sides are to the layers. */
export interface Walls {
  readonly gradingOf: (side: number) => Grading | undefined;
  /** Whether the solution is even across the side. */
  readonly isMirror: (side: number) => boolean;
  /** How often all roots are split first, where the solution varies along a wall. */
  readonly splits: number;
  /** Roots may be rebuilt together only if their labels agree. */
  readonly labelOf: (root: number) => string;
}

/** The angle from a side's chord to its tangent at a share of the way. */
function veering(roots: Roots, side: number, share: number): number {
  const {
    curve,
    chord: [from, to],
  } = new SidePath(roots, side);
  if (!curve) return 0;
  const [[dx, dy], [tx, ty]] = [[to[0] - from[0], to[1] - from[1]], curve.tangent(share)];
  return Math.atan2(dx * ty - dy * tx, dx * tx + dy * ty);
}

/** The boundary sides at whose start a wall turns or ends, other than upright on a mirror. The solution may be singular there. */
function cornersOf(roots: Roots, { gradingOf, isMirror }: Pick<Walls, "gradingOf" | "isMirror">): number[] {
  return [...roots.boundarySides()].filter((side) => {
    const fan = fanFrom(roots, side);
    const both = [side, sideBefore(roots, fan[fan.length - 1])];
    const angle = anglesOf(roots, fan)[fan.length] - veering(roots, both[0], 0) + veering(roots, both[1], 1);
    const others = both.filter((own) => !gradingOf(own));
    if (others.length === 0) return Math.abs(angle - Math.PI) > CORNER;
    return others.length === 1 && !(isMirror(others[0]) && Math.abs(angle - Math.PI / 2) < UPRIGHT);
  });
}

/**
 * Every edge that leaves a wall is cut, again and again. Walls take turns, so that at a corner their layers cross. Undefined if no cut
 * is needed, if there would be too many, or if rounding would leave a cell no shape.
 */
export function gradeRoots(given: Roots, walls: Walls, mostRoots: number): Lineage | undefined {
  const isOfOneKind = (side: number): boolean =>
    new Set(fanFrom(given, side).map((own) => walls.labelOf(cellOfSide(own)))).size === 1;
  try {
    let roots = withCornerQuads(given, cornersOf(given, walls).filter(isOfOneKind)) ?? given;
    for (let k = 0; k < walls.splits && PLANE.children * roots.count <= mostRoots / 16; k++) roots = splitAll(roots);
    const first = traceLineage(given, roots);
    if (!first) return undefined;
    const { parentOf, parentSideOf } = first;
    const own = {
      gradingOf: (side: number) => walls.gradingOf(parentSideOf[side]),
      isMirror: (side: number) => walls.isMirror(parentSideOf[side]),
    };
    const graded = (roots.bends ? withCurvedWalls : withWalls)(roots, wallsOf(roots, own), mostRoots);
    return (
      graded && {
        roots: graded.roots,
        parentOf: graded.parentOf.map((root) => parentOf[root]),
        parentSideOf: graded.parentSideOf.map((side) => parentSideOf[side] ?? -1),
      }
    );
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

function splitAll(roots: Roots): Roots {
  const points: Point[] = Array.from({ length: roots.vertices.length / 2 }, (_, vertex) => vertexAt(roots, vertex));
  const middles = new Map<string, number>();
  const middleOf = (ends: readonly number[]): number => {
    const key = ends.toSorted().join();
    const [x, y] = [0, 1].map((axis) => ends.reduce((sum, end) => sum + points[end][axis], 0) / ends.length);
    if (!middles.has(key)) middles.set(key, points.push([x, y]) - 1);
    return middles.get(key) as number;
  };
  const cells = Array.from(roots.shape).flatMap((shape, root) => {
    const corners = [...roots.cornersOf(root)];
    const all = [...corners, ...SHAPES[shape].midpoints.map((ends) => middleOf(ends.map((k) => corners[k])))];
    return SHAPES[shape].children.map((child) => child.map((k) => all[k]));
  });
  return recurve(roots, Roots.fromCells(points, cells));
}

/** One wall at a time, so that each finds whole curved sides to run parallel to. */
function withCurvedWalls(
  roots: Roots,
  walls: readonly ReadonlyMap<number, Grading>[],
  mostRoots: number,
): Lineage | undefined {
  let all: Lineage = {
    roots,
    parentOf: Int32Array.from(roots.shape.keys()),
    parentSideOf: Int32Array.from(roots.corners.keys()),
  };
  for (const wall of walls) {
    const { parentOf, parentSideOf } = all;
    const pieces = [...parentSideOf.entries()].filter(([, parent]) => wall.has(parent));
    const own = new Map(pieces.map(([side, parent]) => [side, wall.get(parent) as Grading]));
    const graded = withWalls(all.roots, [own], mostRoots);
    if (!graded) continue;
    all = {
      roots: curvedLike(all.roots, graded.roots),
      parentOf: graded.parentOf.map((root) => parentOf[root]),
      parentSideOf: graded.parentSideOf.map((side) => parentSideOf[side] ?? -1),
    };
  }
  return all.roots === roots ? undefined : all;
}

function curvedLike(earlier: Roots, straight: Roots): Roots {
  try {
    return recurve(earlier, straight, true);
  } catch (error) {
    if (error instanceof InputError) return recurve(earlier, straight);
    throw error;
  }
}

/** The roots that it returns are straight. Their inner sides have a parent too, if they are pieces of one. */
function withWalls(
  roots: Roots,
  walls: readonly ReadonlyMap<number, Grading>[],
  mostRoots: number,
): Lineage | undefined {
  const points = Array.from({ length: roots.vertices.length / 2 }, (_, vertex) => vertexAt(roots, vertex));
  /** The side of a root that each edge is a piece of. */
  const sideOfEdge = new Map<string, number>();
  for (let root = 0; root < roots.count; root++)
    for (const side of roots.sidesOf(root)) sideOfEdge.set(keyOf(roots.corners[side], roots.sideEnd(side)), side);
  const least = THINNEST * magnitude(roots);
  let cells: Cell[] = Array.from({ length: roots.count }, (_, parent) => ({
    ring: [...roots.cornersOf(parent)],
    parent,
  }));
  for (const wall of walls) {
    for (let round = 0; ; round++) {
      const edges = new Set<string>();
      let share = 0;
      for (const { ring } of cells) {
        for (const [from, to] of edgesOf(ring)) {
          const grading = wall.get(sideOfEdge.get(keyOf(from, to)) ?? -1);
          if (!grading) continue;
          const length = separation(points[from], points[to]);
          const depth = Math.max(...ring.map((vertex) => turn(points[from], points[to], points[vertex]))) / length;
          if (depth < least) continue;
          // A wall's edges get their layers together, so that these run on from one to the next.
          edges.add(keyOf(from, to));
          share = Math.max(share, grading(depth) ?? 0);
        }
      }
      if (share === 0) break;
      const walled = new Set([...edges].flatMap((key) => key.split(" ").map(Number)));
      const isTight =
        round === 0 &&
        cells.some(
          ({ ring }) =>
            ring.filter((vertex) => walled.has(vertex)).length > 2 ||
            edgesOf(ring).some(([a, b]) => walled.has(a) && walled.has(b) && !edges.has(keyOf(a, b))),
        );
      const most = isTight ? Math.min(share, SHARE) : share;
      const level = levelShares(cells, points, edges, most);
      // Rounding must not bend a grid.
      const shareOf = (from: number, to: number): number =>
        round === 0 || level(from, to) > (1 - 1e-6) * most ? most : Math.max(most / LEVELLING, level(from, to));
      cells = withLayer(cells, points, edges, sideOfEdge, shareOf);
      if (cells.length > mostRoots) throw new InputError(`the layers would take more than ${mostRoots} roots`);
    }
  }
  if (cells.length === roots.count) return undefined;
  const graded = Roots.fromCells(
    points,
    cells.map(({ ring }) => ring),
  );
  const parentSideOf = new Int32Array(graded.corners.length).fill(-1);
  for (const side of cells.flatMap((_, root) => graded.sidesOf(root)))
    parentSideOf[side] = sideOfEdge.get(keyOf(graded.corners[side], graded.sideEnd(side))) ?? -1;
  return { roots: graded, parentOf: Int32Array.from(cells, ({ parent }) => parent), parentSideOf };
}

/** Groups the sides that get their layers together. At a corner, the edges from it belong to two walls in turn. */
function wallsOf(roots: Roots, walls: Pick<Walls, "gradingOf" | "isMirror">): Map<number, Grading>[] {
  const wallOf = new Map<number, Map<number, Grading>>();
  const join = (sides: readonly number[], grading: Grading): void => {
    const wall = sides.map((side) => wallOf.get(side)).find(Boolean) ?? new Map<number, Grading>();
    for (const side of sides.flatMap((own) => [own, roots.neighbours[own]]).filter((own) => own >= 0)) {
      const other = wallOf.get(side) ?? new Map([[side, walls.gradingOf(side) ?? grading]]);
      if (other !== wall) for (const [member, own] of other) wallOf.set(member, wall.set(member, own));
    }
  };
  const corners = new Set(cornersOf(roots, walls));
  for (const side of roots.boundarySides()) {
    const fan = fanFrom(roots, side);
    const spokes = [...fan, sideBefore(roots, fan[fan.length - 1])];
    const ends = [side, spokes[fan.length]].filter((own) => walls.gradingOf(own));
    const grading = walls.gradingOf(ends[0] ?? side);
    if (!grading) continue;
    if (!corners.has(side)) join(ends, grading);
    else
      for (const parity of [0, 1])
        join(
          spokes.filter((_, k) => k % 2 === parity),
          grading,
        );
  }
  // A straight wall goes on through the roots that lie in line with it, which keeps a grid a grid.
  const sidesAt = new Map<number, number[]>();
  for (let root = 0; root < roots.count; root++) {
    for (const side of roots.sidesOf(root))
      for (const vertex of [roots.corners[side], roots.sideEnd(side)])
        if (!sidesAt.get(vertex)?.push(side)) sidesAt.set(vertex, [side]);
  }
  for (const side of wallOf.keys()) {
    const [from, to] = endsOf(roots, side);
    const isInLine = (other: number): boolean =>
      endsOf(roots, other).every((point) => Math.abs(turn(from, to, point)) <= 1e-9 * separation(from, to) ** 2);
    for (const other of [roots.corners[side], roots.sideEnd(side)].flatMap((vertex) => sidesAt.get(vertex) ?? [])) {
      if (wallOf.get(other) !== wallOf.get(side) && roots.cornerCount(cellOfSide(other)) === 4 && isInLine(other))
        join([side, other], wallOf.get(side)?.get(side) as Grading);
    }
  }
  return [...new Set(wallOf.values())];
}

/** For each edge that leaves a wall, the share at which all reach the same height above it. Layers that taper would cost the bound dearly. */
function levelShares(
  cells: readonly Cell[],
  points: readonly Point[],
  walls: ReadonlySet<string>,
  most: number,
): (from: number, to: number) => number {
  const wallsAt = new Map<number, number[][]>();
  for (const wall of Array.from(walls, (key) => key.split(" ").map(Number)))
    for (const vertex of wall) if (!wallsAt.get(vertex)?.push(wall)) wallsAt.set(vertex, [wall]);
  const heightOf = (from: number, to: number): number =>
    Math.max(
      LEAST_SINE * separation(points[from], points[to]),
      ...(wallsAt.get(from) ?? []).map(
        ([a, b]) => Math.abs(turn(points[a], points[b], points[to])) / separation(points[a], points[b]),
      ),
    );
  let height = Infinity;
  for (const { ring } of cells) {
    for (const [from, to] of edgesOf(ring)) {
      if (walls.has(keyOf(from, to))) continue;
      for (const [a, b] of [
        [from, to],
        [to, from],
      ])
        if (wallsAt.has(a)) height = Math.min(height, most * heightOf(a, b));
    }
  }
  return (from, to) => height / heightOf(from, to);
}

/** Adds to `points`, and to `sideOfEdge` the pieces of the edges that it cuts. */
function withLayer(
  cells: readonly Cell[],
  points: Point[],
  walls: ReadonlySet<string>,
  sideOfEdge: Map<string, number>,
  shareOf: (from: number, to: number) => number,
): Cell[] {
  const onWall = new Set([...walls].flatMap((key) => key.split(" ").map(Number)));
  const cuts = new Map<string, number>();
  const cutNear = (from: number, to: number): number => {
    if (!cuts.has(keyOf(from, to)))
      cuts.set(keyOf(from, to), points.push(between(points[from], points[to], shareOf(from, to))) - 1);
    return cuts.get(keyOf(from, to)) as number;
  };
  return cells.flatMap((cell) => {
    const { ring, parent } = cell;
    if (!ring.some((vertex) => onWall.has(vertex))) return [cell];
    const edges = edgesOf(ring);
    const isWall = edges.map(([from, to]) => walls.has(keyOf(from, to)));
    const pieces: number[][] = [];
    /** For each corner, what takes its place in the cell that is left. */
    const inner = ring.map((vertex, k) => {
      if (!onWall.has(vertex)) return [vertex];
      const before = (k + ring.length - 1) % ring.length;
      const [previous, next] = [ring[before], edges[k][1]];
      if (isWall[before] && isWall[k]) {
        const middle = [0, 1].map((axis) => ring.reduce((sum, other) => sum + points[other][axis], 0) / ring.length);
        return [points.push(between(points[vertex], [middle[0], middle[1]], SHARE)) - 1];
      }
      if (isWall[before] || isWall[k]) return [cutNear(vertex, isWall[k] ? previous : next)];
      pieces.push([vertex, cutNear(vertex, next), cutNear(vertex, previous)]);
      return [cutNear(vertex, previous), cutNear(vertex, next)];
    });
    for (const [k, [from, to]] of edges.entries()) {
      const [start, end] = [inner[k][inner[k].length - 1], inner[(k + 1) % ring.length][0]];
      const side = sideOfEdge.get(keyOf(from, to));
      if (isWall[k]) pieces.push([from, to, end, start]);
      else if (side !== undefined)
        for (const [a, b] of [
          [from, start],
          [start, end],
          [end, to],
        ])
          sideOfEdge.set(keyOf(a, b), side);
    }
    const rest = inner.flat();
    return [...pieces, ...(rest.length > 4 ? triangulate(rest, points) : [rest])].map((own) => ({ ring: own, parent }));
  });
}
