// The regions and the named boundaries of a domain, as lines to draw.

import type { Roots } from "../mesh/roots.js";
import { planeRoots } from "../mesh/roots.js";
import { cellOfSide } from "../mesh/sides.js";
import type { Problem } from "../problem/problem.js";
import { rootCentre } from "../problem/regions.js";
import { shorten } from "./text.js";
import type { Point } from "./view.js";

export interface Outline {
  readonly name: string;
  /** Each has the domain or the region on its left. A closed one repeats its first point. */
  readonly paths: readonly (readonly Point[])[];
}

export interface BoundaryOutline extends Outline {
  /** How many others lie between it and the domain, since names may overlap. */
  readonly layer: number;
  /** Its place in `boundaryNames`. */
  readonly colour: number;
}

/** Without the sides that lie on the boundary. */
export interface RegionOutline extends Outline {
  /** Places within it for its name, the best first. */
  readonly spots: readonly Point[];
  /** Its width and height. */
  readonly size: Point;
}

/** The names of a solid, which are placed where a picture shows most of them. Numbers count from 1, and 0 is no name. */
export interface Tags {
  readonly boundaries: readonly string[];
  readonly regions: readonly string[];
  /** For each face of the ground's skin, in their order. */
  readonly boundaryOf: Uint8Array;
  /** For each of its cells; empty if there are no regions. */
  readonly regionOf: Uint8Array;
}

export interface Outlines {
  readonly tags?: Tags;
  readonly boundaries: readonly BoundaryOutline[];
  readonly regions: readonly RegionOutline[];
  /** True if some were left out to save room. */
  readonly sketched: boolean;
}

export const MOST_NAMES = 200;
const MOST_POINTS = 6000;
export const LONGEST_NAME = 32;
/** A line may miss its corners by one of these shares of the domain: the first that leaves few enough points. */
const TOLERANCES = [1e-12, 1e-5, 1e-4, 1e-3];
/** A curved side is drawn to within this share of its length. */
const CURVE_TOLERANCE = 2e-5;

/** From a region's centroid, in shares of its size. The first leaves the middle to a cut or a probe. */
// biome-ignore format: coordinates read best in a row
const SHIFTS = [[0, 0.15], [0, -0.15], [-0.25, 0], [0.25, 0], [0, 0.35], [0, -0.35], [-0.4, 0], [0.4, 0]];

/** In the order that gives each its colour, on the picture and in the charts. */
export const boundaryNames = ({ boundaries }: Problem["domain"]): string[] =>
  [...boundaries.keys()].filter((n) => n !== "all");

/** A polygon names its `outer` and its `holes` unasked. They only clutter where other names cover all that lets heat through. */
function isRedundant({ domain: { boundaries }, conditions, conditionOf }: Problem, name: string): boolean {
  if (name !== "outer" && name !== "holes") return false;
  const named = new Set(
    [...boundaries].flatMap(([other, sides]) => (other === name || other === "all" ? [] : [...sides])),
  );
  const sides = [...(boundaries.get(name) ?? [])];
  const insulated = (side: number): boolean => {
    const { kind, value } = conditions[conditionOf[side]];
    return kind === "neumann" && value.constant === 0;
  };
  return sides.some((side) => named.has(side)) && sides.every((side) => named.has(side) || insulated(side));
}

export function outlinesOf(problem: Problem): Outlines {
  const { domain } = problem;
  const roots = planeRoots(domain.roots);
  const layers = new Map<number, number>();
  const names = boundaryNames(domain);
  const boundaries = names.slice(0, MOST_NAMES).flatMap((name, colour) => {
    if (isRedundant(problem, name)) return [];
    const sides = [...(domain.boundaries.get(name) ?? [])];
    const layer = sides.reduce((most, side) => Math.max(most, layers.get(side) ?? 0), 0);
    for (const side of sides) layers.set(side, layer + 1);
    return [{ name, layer, colour, paths: chains(roots, sides) }];
  });
  const regions = [...domain.regions].slice(0, MOST_NAMES).flatMap(([name, members]) => {
    const own = new Set(members);
    const sides = [...own].flatMap((root) => roots.sidesOf(root));
    const rim = sides.filter((side) => roots.neighbours[side] >= 0 && !own.has(cellOfSide(roots.neighbours[side])));
    return own.size > 0 ? [{ name, ...roomIn(roots, own), paths: chains(roots, rim) }] : [];
  });
  const [x0, y0, x1, y1] = roots.boundingBox();
  for (let attempt = 0; ; attempt++) {
    let room = MOST_POINTS;
    const fitted = <Own extends Outline>(outline: Own): Own => {
      const paths = outline.paths.map((path) => simplified(path, TOLERANCES[attempt] * Math.hypot(x1 - x0, y1 - y0)));
      room -= paths.reduce((sum, path) => sum + path.length, 0);
      return { ...outline, name: shorten(outline.name, LONGEST_NAME), paths: room >= 0 ? paths : [] };
    };
    const outlines = { boundaries: boundaries.map(fitted), regions: regions.map(fitted) };
    const sketched = room < 0 || Math.max(names.length, domain.regions.size) > MOST_NAMES;
    if (room >= 0 || attempt === TOLERANCES.length - 1) return { ...outlines, sketched };
  }
}

/** Joins sides end to start, those with a loose start first. */
function chains(roots: Roots, sides: readonly number[]): Point[][] {
  const { corners, vertices } = roots;
  const pointOf = (vertex: number): Point => [vertices[2 * vertex], vertices[2 * vertex + 1]];
  const leaving = new Map(sides.map((side) => [corners[side], side]));
  const ends = new Set(sides.map((side) => roots.sideEnd(side)));
  const left = new Set(sides);
  return [...sides.filter((side) => !ends.has(corners[side])), ...sides].flatMap((first) => {
    const path = [pointOf(corners[first])];
    for (let side = first; left.delete(side); side = leaving.get(roots.sideEnd(side)) ?? -1) {
      path.push(...pointsWithin(roots, side), pointOf(roots.sideEnd(side)));
    }
    return path.length > 1 ? [path] : [];
  });
}

function pointsWithin(roots: Roots, side: number): Point[] {
  if (!roots.isCurved(side)) return [];
  const curve = roots.curve(side);
  const pieces = Math.ceil(Math.sqrt(curve.bending / (8 * CURVE_TOLERANCE * Math.hypot(...curve.tangent(0.5)))));
  return Array.from({ length: pieces - 1 }, (_, k) => curve.point((k + 1) / pieces));
}

/** After Douglas and Peucker. */
function simplified(path: readonly Point[], tolerance: number): Point[] {
  const kept = new Set([0, path.length - 1]);
  const stretches = [[0, path.length - 1]];
  for (const [first, last] of stretches) {
    const [[x, y], [dx, dy]] = [path[first], [path[last][0] - path[first][0], path[last][1] - path[first][1]]];
    let [farthest, most] = [0, tolerance];
    for (let i = first + 1; i < last; i++) {
      const [px, py] = [path[i][0] - x, path[i][1] - y];
      const share = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy) || 0));
      const distance = Math.hypot(px - share * dx, py - share * dy);
      if (distance > most) [farthest, most] = [i, distance];
    }
    if (farthest === 0) continue;
    // Far from an end at the least, or a saw's edge would take a time that grows with the square of its teeth.
    const lopsided = last - first > 1000 && Math.min(farthest - first, last - farthest) < (last - first) / 100;
    const split = lopsided ? (first + last) >> 1 : farthest;
    kept.add(split);
    stretches.push([first, split], [split, last]);
  }
  return path.filter((_, i) => kept.has(i));
}

/** A ring may hold none of the places around its centroid, so the centre of the largest root comes last. */
function roomIn(roots: Roots, members: ReadonlySet<number>): Pick<RegionOutline, "spots" | "size"> {
  let [x, y, total, largest] = [0, 0, 0, -1];
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const root of members) {
    const [area, centre, own] = [roots.area(root), rootCentre(roots, root), roots.boundingBox(root, root + 1)];
    [x, y, total] = [x + area * centre[0], y + area * centre[1], total + area];
    box = box.map((side, k) => (k < 2 ? Math.min : Math.max)(side, own[k]));
    if (largest < 0 || area > roots.area(largest)) largest = root;
  }
  const size: Point = [box[2] - box[0], box[3] - box[1]];
  const around = SHIFTS.map(([dx, dy]): Point => [x / total + dx * size[0], y / total + dy * size[1]]);
  const within = around.filter((spot) => members.has(roots.find([...spot])?.root ?? -1));
  return { spots: [...within, rootCentre(roots, largest) as [number, number]], size };
}
