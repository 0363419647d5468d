// Meshes a drawing again with good angles, with lines added that bound nothing.
import type { Arc } from "../polygon/arc.js";
import { between, Frame, footOn, nearestOn, type Point, RESOLUTION, separation, turn } from "../polygon/frame.js";
import { type Drawing, meshPolygon, roughly } from "../polygon/mesher.js";
import { Roots } from "../roots.js";
import { COINCIDENT, constantAxis, endsOf, FINEST, magnitude, type Stretch } from "./features.js";
import { ALONG_LAYER } from "./grid.js";

/** Good angles in a layer take a few cells for each thickness of its length. A longer one is left to be cut. */
const LONGEST_LAYER = 64;

/** Whether `stretch` runs close beside `other` for long. */
function hugs([from, to]: Stretch, [a, b]: Stretch, tolerance: number): boolean {
  const [first, last] = [from, to].map((point) => footOn(a, b, point));
  const [low, high] = [Math.max(0, Math.min(first, last)), Math.min(1, Math.max(first, last))];
  if (high <= low) return false;
  const length = separation(a, b);
  const gaps = [low, high].map((foot) => Math.abs(turn(a, b, between(from, to, (foot - first) / (last - first)))));
  const gap = Math.max(...gaps) / length;
  return gap > tolerance && (high - low) * length > LONGEST_LAYER * gap;
}

/**
 * `roomy` has the stretches that make no thin layer with the drawing, the `borders` or one before them. `stations` are points
 * that divide the other face of each such layer.
 */
export function findLayers(
  drawing: Drawing,
  borders: readonly Stretch[],
  stretches: readonly Stretch[],
  tolerance: number,
) {
  const drawn = [drawing.outline, ...drawing.holes, ...drawing.regions].flatMap(({ points, sweeps }) =>
    points.map((point, k): Stretch => [point, points[(k + 1) % points.length]]).filter((_, k) => !sweeps?.[k]),
  );
  const sides = [...drawn, ...borders].filter(([a, b]) => separation(a, b) > 0);
  const roomy: Stretch[] = [];
  const faces = new Map<Stretch, Point[]>();
  for (const stretch of stretches) {
    const isClose = (other: Stretch): boolean => hugs(stretch, other, tolerance);
    const face = sides.find(isClose) ?? roomy.find(isClose);
    if (!face) roomy.push(stretch);
    else if (!faces.has(face)) {
      const [a, b] = stretch.map((end) => nearestOn(...face, end));
      faces.set(
        face,
        Array.from({ length: ALONG_LAYER - 1 }, (_, k) => between(a, b, (k + 1) / ALONG_LAYER)),
      );
    }
  }
  return { roomy, stations: [...faces.values()].flat() };
}

/**
 * Takes at most `most` cells, or throws an `InputError`. The mesher merges what lies within its resolution,
 * so `cutRoots` has the last word.
 */
export function remesh(
  drawing: Drawing,
  stretches: readonly Stretch[],
  arcs: readonly Arc[],
  points: readonly Point[],
  most: number,
): Roots {
  const near = 4 * RESOLUTION * new Frame(roughly(drawing.outline).points).extent;
  const gaps = [...stretches, ...points.slice(1).map((point, k): Stretch => [points[k], point])];
  const isFine = gaps.some(([a, b]) => separation(a, b) > 0 && separation(a, b) < near);
  const marks = [...stretches, ...points.map((point) => [point])];
  const { roots } = meshPolygon(drawing, { marks, arcs, most, resolution: isFine ? FINEST : RESOLUTION });
  const tolerance = COINCIDENT * magnitude(roots);
  // Crossings were computed, and may miss a line along an axis by some bits. The outline has the first claim.
  const outline = drawing.outline.points;
  const exact = [0, 1].map((axis) => [
    ...new Set([
      ...outline
        .filter((point, k) => point[axis] === outline[(k + 1) % outline.length][axis])
        .map((point) => point[axis]),
      ...stretches.filter((stretch) => constantAxis(stretch) === axis).map(([from]) => from[axis]),
      ...points.map((point) => point[axis]),
    ]),
  ]);
  const bucketOf = (value: number): number => Math.round(value / tolerance);
  const nearby = exact.map(
    (values) =>
      new Map(values.reverse().flatMap((value) => [-1, 0, 1].map((k) => [bucketOf(value) + k, value] as const))),
  );
  const vertices = roots.vertices.map((value, k) => nearby[k & 1].get(bucketOf(value)) ?? value);
  const straight = Roots.fromArrays(vertices, roots.corners);
  return roots.bends ? straight.with({ bends: roots.bends }) : straight;
}

/** The straight side of the boundary in which a point lies, if it is no vertex. */
export function sidesHolding(roots: Roots, points: readonly Point[]): { side: number; at: Point }[] {
  const tolerance = COINCIDENT * magnitude(roots);
  const sides = roots.boundarySides().filter((side) => !roots.isCurved(side));
  return points.flatMap((at) =>
    [...sides].flatMap((side) => {
      const [a, b] = endsOf(roots, side);
      const foot = footOn(a, b, at);
      return foot > 0 && foot < 1 && Math.abs(turn(a, b, at)) <= tolerance * separation(a, b) ? [{ side, at }] : [];
    }),
  );
}
