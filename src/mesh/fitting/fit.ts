// Chooses how a root mesh comes to follow some features: as a grid, by meshing anew, or by cutting its cells.

import { InputError } from "../../base/errors.js";
import { type Point, RESOLUTION, separation } from "../polygon/frame.js";
import type { Drawing } from "../polygon/mesher.js";
import { arcsOf } from "../polygon/network.js";
import { vertexAt } from "../root-geometry.js";
import { Roots } from "../roots.js";
import { cellOfSide } from "../sides.js";
import { CUBE, SIMPLEX } from "../topology.js";
import { cutRoots } from "./cut.js";
import { COINCIDENT, constantAxis, endsOf, type Features, followingSide, magnitude } from "./features.js";
import { distinctLines, spaceLines } from "./grid.js";
import { type Lineage, traceLineage } from "./lineage.js";
import { findLayers, remesh, sidesHolding } from "./remesh.js";
import { SidePath } from "./side-path.js";

export interface Grid {
  readonly box: readonly number[];
  readonly divisions: readonly [number, number];
  readonly shape: "triangle" | "quad";
}

/** What a mesh was made from, if it may be made again. */
export type Blueprint = Grid | Drawing;

/** Numbers that are equal where the roots, or the sides of the boundary, need not be told apart. */
export interface Labels {
  readonly ofRoot: Int32Array;
  readonly ofSide: Int32Array;
}

/** Fitting may double the roots, and add this many. */
export const MOST_ADDED = 20_000;
const AREA_ROUNDING = 1e-9;

/** A mesh that follows `features` and keeps the borders between labels. Undefined if none is found at a fair cost. */
export function fitRoots(
  roots: Roots,
  blueprint: Blueprint | undefined,
  features: Features,
  labels: Labels,
): Lineage | "unchanged" | undefined {
  const most = 2 * roots.count + MOST_ADDED;
  for (const attempt of attempts(roots, blueprint, features, labels, most)) {
    const fitted = unlessRefused(attempt);
    if (fitted === roots) return "unchanged";
    const lineage = fitted && fitted.count <= most ? traceLineage(roots, fitted) : undefined;
    if (lineage && keepsAreas(roots, lineage, labels)) return lineage;
  }
  return undefined;
}

function unlessRefused(make: () => Roots | undefined): Roots | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The best first. */
function* attempts(
  roots: Roots,
  blueprint: Blueprint | undefined,
  features: Features,
  labels: Labels,
  most: number,
): Generator<() => Roots | undefined> {
  const cut = () => cutRoots(roots, features);
  if (!blueprint) return yield cut;
  const tolerance = COINCIDENT * magnitude(roots);
  const drawing = "box" in blueprint ? drawingOf(blueprint) : blueprint;
  const borders = bordersOf(roots, labels);
  const drawnArcs = [drawing.outline, ...drawing.holes, ...drawing.regions].flatMap(
    roots.bends || features.arcs?.length ? arcsOf : () => [],
  );
  const isDrawn = (reach: number, ...places: readonly Point[]): boolean =>
    places.every((place) =>
      drawnArcs.some((arc) => arc.passes(place, reach) || arc.ends?.some((end) => separation(end, place) <= reach)),
    );
  // The chords of a region's arcs are no lines to follow.
  if (roots.bends) {
    const reach = RESOLUTION * magnitude(roots);
    borders.stretches = borders.stretches.filter(
      (_, k) => !isDrawn(reach, new SidePath(roots, borders.sides[k]).at(0.5)),
    );
  }
  const arcs = features.arcs?.filter((arc) => !isDrawn(tolerance, ...arc.samples())) ?? [];
  const stretches = [...features.stretches, ...borders.stretches];
  const drawn = new Set([drawing.outline, ...drawing.holes].flatMap((ring) => ring.points.map(String)));
  const points = [
    ...features.points.map(({ side, at }) => new SidePath(roots, side).lift(at)),
    ...borders.points.filter((point) => !drawn.has(`${point}`)),
  ];
  const layers = () => findLayers(drawing, borders.stretches, features.stretches, tolerance);
  const triangles = (): Roots => {
    const { roomy, stations } = layers();
    const mesh = remesh(drawing, [...borders.stretches, ...roomy], arcs, [...points, ...stations], most);
    return cutRoots(mesh, { stretches: features.stretches, points: sidesHolding(mesh, points) });
  };
  if (arcs.length > 0) return yield triangles;
  if ("box" in blueprint && stretches.every((stretch) => constantAxis(stretch) >= 0)) {
    const { box, divisions, shape } = blueprint;
    const required = [0, 1].map((axis) => {
      const along = stretches.filter((stretch) => constantAxis(stretch) === axis).map(([from]) => from[axis]);
      return distinctLines([...along, ...points.map((point) => point[axis])], box[axis], box[axis + 2], tolerance);
    });
    const cell = [(box[2] - box[0]) / divisions[0], (box[3] - box[1]) / divisions[1]] as const;
    const isOnGrid = (line: number, axis: number): boolean => {
      const nearest = Math.round((line - box[axis]) / cell[axis]);
      const vertex = axis === 0 ? nearest : nearest * (divisions[0] + 1);
      return Math.abs(roots.vertices[2 * vertex + axis] - line) <= 2 * Number.EPSILON * Math.abs(line);
    };
    if (required.every((lines, axis) => lines.every((line) => isOnGrid(line, axis)))) return yield () => roots;
    const { lines, stretched } = spaceLines([required[0], required[1]], cell);
    // Something small is better graded towards than drawn out into slivers across the domain.
    if (stretched && layers().stations.length === 0) yield triangles;
    if ((lines[0].length - 1) * (lines[1].length - 1) <= most)
      yield () => Roots.grid(lines, shape === "quad" ? CUBE : SIMPLEX);
    return;
  }
  // A line may pass between an arc and its chord, where a cut does not see it.
  const isVertex = (point: Point): boolean =>
    roots.corners.some((vertex) => vertex >= 0 && separation(vertexAt(roots, vertex), point) <= tolerance);
  const isFollowed = (): boolean =>
    unlessRefused(cut) === roots && (!roots.bends || features.stretches.flat().every(isVertex));
  yield () => (isFollowed() ? roots : triangles());
  yield cut;
}

function drawingOf({ box: [x0, y0, x1, y1], divisions: [nx, ny] }: Grid): Drawing {
  // biome-ignore format: corners read best in a row
  const points: Point[] = [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
  const size = { value: separation([0, 0], [(x1 - x0) / nx, (y1 - y0) / ny]), key: "domain" };
  return { outline: { points, key: "domain" }, holes: [], regions: [], size };
}

/** The edges and the vertices of the boundary at which a label changes. */
function bordersOf(roots: Roots, { ofRoot, ofSide }: Labels) {
  const sides = [];
  for (const [side, across] of roots.neighbours.entries()) {
    if (across > side && ofRoot[cellOfSide(side)] !== ofRoot[cellOfSide(across)]) sides.push(side);
  }
  const changing = [...roots.boundarySides()].filter((side) => ofSide[side] !== ofSide[followingSide(roots, side)]);
  const stretches = sides.map((side) => endsOf(roots, side));
  return { sides, stretches, points: changing.map((side): Point => vertexAt(roots, roots.sideEnd(side))) };
}

function keepsAreas(earlier: Roots, { roots, parentOf }: Lineage, { ofRoot }: Labels): boolean {
  const areas = new Map<number, [number, number]>();
  const add = (label: number, which: number, area: number): void => {
    const both = areas.get(label) ?? [0, 0];
    both[which] += area;
    areas.set(label, both);
  };
  for (const [root, label] of ofRoot.entries()) add(label, 0, earlier.area(root));
  for (const [root, parent] of parentOf.entries()) add(ofRoot[parent], 1, roots.area(root));
  return [...areas.values()].every(([before, after]) => Math.abs(after - before) <= AREA_ROUNDING * before);
}
