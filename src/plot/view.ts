// Where a frame's cells fall in a window. All is in doubles and relative to the window, so a zoom of 2⁴⁵ stays sharp.
import { PLANE, SHAPES } from "../mesh/shapes.js";
import { sideOf } from "../mesh/sides.js";
import { CUBE } from "../mesh/topology.js";
import { bendsOf } from "./curves.js";
import { deepestLeaf, subtreeSizes } from "./flags.js";
import { type Ground, shapeOf } from "./frame.js";
import { Patch } from "./patch.js";

/** A window in pixels, with y upwards. */
export interface View {
  readonly width: number;
  readonly height: number;
  /** The middle of the window, measured from the lower left corner of the ground's box. */
  readonly x: number;
  readonly y: number;
  /** Pixels per unit of length. */
  readonly scale: number;
}

export function wholeView({ box }: Pick<Ground, "box">, width: number, height: number, margin: number): View {
  const [wide, tall] = [box[2] - box[0], box[3] - box[1]];
  const scale = Math.min((width - 2 * margin) / wide, (height - 2 * margin) / tall);
  return { width, height, x: wide / 2, y: tall / 2, scale };
}

export type Point = readonly [number, number];

/** From the coordinates of the problem to those of a `View`. */
export const fromCorner = ({ box }: Ground, [x, y]: readonly number[]): Point => [x - box[0], y - box[1]];

/** From the coordinates of a `View` to pixels from the window's upper left corner. */
export const onScreen = (view: View, [x, y]: readonly number[]): Point => [
  view.width / 2 + (x - view.x) * view.scale,
  view.height / 2 - (y - view.y) * view.scale,
];

/** The shares of the way between which a segment lies in a convex polygon, given as x, y counter-clockwise. */
export function clip(from: Point, to: Point, corners: ArrayLike<number>, count: number, slack = 0): Point | undefined {
  let [first, last] = [0, 1];
  for (let k = 0; k < 2 * count; k += 2) {
    const next = (k + 2) % (2 * count);
    const [dx, dy] = [corners[next] - corners[k], corners[next + 1] - corners[k + 1]];
    const depth = ([x, y]: Point): number => (dx * (y - corners[k + 1]) - dy * (x - corners[k])) / Math.hypot(dx, dy);
    const [a, b] = [depth(from) + slack, depth(to) + slack];
    if (a < 0 && b < 0) return undefined;
    if (a < 0) first = Math.max(first, a / (a - b));
    if (b < 0) last = Math.min(last, a / (a - b));
  }
  return first < last ? [first, last] : undefined;
}

export const between = (from: Point, to: Point, share: number): Point => [
  from[0] + share * (to[0] - from[0]),
  from[1] + share * (to[1] - from[1]),
];

/** For each shape and child, its origin and its scale in the parent. */
const STEPS = SHAPES.map(({ childMaps }) => childMaps.map(({ origin, columns }) => [...origin, columns[0][0]]));

/** Which patches are wanted. */
export interface Sieve {
  /** How far, in pixels, a patch may stray from the curved cell that it is a piece of. */
  readonly tolerance: number;
  /** Where it fails, it must fail for all that lies within the patch and its slack. */
  wants(patch: Patch): boolean;
}

/** The patches that reach into the window, apart from those whose box lies between the centres of the pixels. */
function pixelSieve(ground: Ground, view: View): Sieve {
  const overlap = overlapOf(ground, view);
  return { tolerance: 0.2, wants: (patch) => holdsPixel(patch, view, overlap + patch.slack) };
}

/** Visits each straight leaf whole, and each curved one in pieces. */
export function forEachPatch(
  ground: Ground,
  flags: Uint8Array,
  view: View,
  visit: (patch: Patch) => void,
  sieve = pixelSieve(ground, view),
): void {
  const [sizes, patch] = [subtreeSizes(flags, PLANE.children), new Patch()];
  const descend = (node: number, xi: number, eta: number, scale: number): void => {
    patch.place(xi, eta, scale, scale);
    if (!sieve.wants(patch)) patch.leaf += (3 * sizes[node] + 1) / 4;
    else if (!flags[node]) {
      if (patch.slack > sieve.tolerance) forEachPiece(patch, sieve, visit);
      else visit(patch);
      patch.leaf++;
    } else {
      for (let k = 0, child = node + 1; k < PLANE.children; k++, child += sizes[child]) {
        const step = STEPS[patch.shape][k];
        descend(child, xi + scale * step[0], eta + scale * step[1], scale * step[2]);
      }
    }
  };
  for (let root = 0, node = 0; node < flags.length; root++, node += sizes[node]) {
    enterRoot(ground, root, view, patch);
    descend(node, 0, 0, 1);
  }
}

/** A quad is halved only the way that it bends most, so a thin layer along a curve takes one row of pieces. */
function forEachPiece(patch: Patch, sieve: Sieve, visit: (patch: Patch) => void): void {
  const { bend, inRoot, inLeaf, shape } = patch;
  const [leafXi, leafEta, size] = inRoot;
  const enter = (xi: number, eta: number, wide: number, tall: number): void => {
    patch.place(leafXi + size * xi, leafEta + size * eta, size * wide, size * tall);
    if (!sieve.wants(patch)) return;
    if (!bend || !(patch.slack > sieve.tolerance)) {
      inLeaf.set([xi, eta, wide, tall]);
      visit(patch);
    } else if (shape !== CUBE) {
      for (const [i, j, factor] of STEPS[shape]) enter(xi + wide * i, eta + tall * j, wide * factor, tall * factor);
    } else if (bend.deviation(0, wide) > bend.deviation(1, tall)) {
      for (const half of [0, 0.5]) enter(xi + half * wide, eta, wide / 2, tall);
    } else for (const half of [0, 0.5]) enter(xi, eta + half * tall, wide, tall / 2);
  };
  enter(0, 0, 1, 1);
  inLeaf.set([0, 0, 1, 1]);
}

/** The vertex, in the coordinates of `View`, that the deepest cell has clung to longest, and that cell's level and size. */
export function deepestPoint(ground: Ground, flags: Uint8Array): { x: number; y: number; level: number; size: number } {
  const patch = new Patch();
  const { root, level, corners, corner } = deepestLeaf(flags, (own) => SHAPES[shapeOf(ground, own)]);
  const [[xi, eta], [next]] = corners;
  enterRoot(ground, root, { width: 0, height: 0, x: 0, y: 0, scale: 1 }, patch);
  patch.place(xi, eta, next - xi, next - xi);
  const size = Math.hypot(...patch.map.subarray(2, 6));
  return { x: patch.corners[2 * corner], y: patch.corners[2 * corner + 1], level, size };
}

function enterRoot(ground: Ground, root: number, view: View, patch: Patch): void {
  const { vertices, corners, box, curves } = ground;
  patch.root = root;
  patch.shape = shapeOf(ground, root);
  patch.scale = view.scale;
  patch.bend = curves && bendsOf(ground).get(root);
  const [map, quad] = [patch.rootMap, patch.shape === CUBE];
  for (let axis = 0; axis < 2; axis++) {
    const origin = vertices[2 * corners[sideOf(root, 0)] + axis];
    const a = vertices[2 * corners[sideOf(root, 1)] + axis] - origin;
    const b = vertices[2 * corners[sideOf(root, quad ? 3 : 2)] + axis] - origin;
    const c = quad ? vertices[2 * corners[sideOf(root, 2)] + axis] - origin - a - b : 0;
    map[axis] = (origin - box[axis] - (axis ? view.y : view.x)) * view.scale + (axis ? view.height : view.width) / 2;
    map[2 + axis] = a * view.scale;
    map[4 + axis] = b * view.scale;
    map[6 + axis] = c * view.scale;
  }
}

/** How far, in pixels, a cell is taken to reach beyond its edges, so that rounding opens no crack between two. */
export const overlapOf = ({ box, curves }: Ground, { scale }: View): number =>
  Math.min(1, 2 * (curves?.error ?? 0) * scale) + 1e-9 + 2 ** -51 * scale * Math.max(box[2] - box[0], box[3] - box[1]);

/** The first and the last pixel of a row or column whose centre lies in a range. */
export const firstPixel = (from: number): number => Math.max(0, Math.ceil(from - 0.5));
export const lastPixel = (to: number, count: number): number => Math.min(count - 1, Math.floor(to - 0.5));

function holdsPixel({ corners: p }: Patch, { width, height }: View, overlap: number): boolean {
  for (let k = 0; k < 2; k++) {
    const first = firstPixel(Math.min(p[k], p[k + 2], p[k + 4], p[k + 6]) - overlap);
    if (first > lastPixel(Math.max(p[k], p[k + 2], p[k + 4], p[k + 6]) + overlap, k ? height : width)) return false;
  }
  return true;
}
