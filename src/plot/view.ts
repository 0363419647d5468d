// Where a frame's cells fall in a window. All is in doubles and relative to the window, so a zoom of 2⁴⁵ stays sharp.
import { CHILDREN, QUAD, SHAPES } from "../mesh/shapes.js";
import { sideOf } from "../mesh/sides.js";
import { type Ground, shapeOf } from "./frame.js";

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

export function wholeView({ box }: Ground, width: number, height: number, margin: number): View {
  const [wide, tall] = [box[2] - box[0], box[3] - box[1]];
  const scale = Math.min((width - 2 * margin) / wide, (height - 2 * margin) / tall);
  return { width, height, x: wide / 2, y: tall / 2, scale };
}

export type Point = readonly [number, number];

/** From the coordinates of the problem to those of a `View`. */
export const fromCorner = ({ box }: Ground, [x, y]: Point): Point => [x - box[0], y - box[1]];

/** From the coordinates of a `View` to pixels from the window's upper left corner. */
export const onScreen = (view: View, [x, y]: Point): Point => [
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

/** A leaf in the window. One object serves all calls. */
export interface Patch {
  leaf: number;
  root: number;
  shape: number;
  /** In pixels, as in `geometry.ts`. */
  readonly map: Float64Array;
  /** x, y of each corner, counter-clockwise. */
  readonly corners: Float64Array;
}

/** A patch's map is that of the engine, in pixels: x = o + aξ + bη + cξη, as ox, oy, ax, ay, bx, by, cx, cy. */
const MAP_SIZE = 8;
/** For each shape and child, its origin and its scale in the parent. */
const STEPS = SHAPES.map(({ childMaps }) => childMaps.map(({ origin, columns }) => [...origin, columns[0][0]]));

const blankPatch = (): Patch => ({
  leaf: 0,
  root: 0,
  shape: 0,
  map: new Float64Array(MAP_SIZE),
  corners: new Float64Array(8),
});

/** Visits the leaves that reach into the window, apart from those whose box lies between the centres of the pixels. */
export function forEachPatch(ground: Ground, flags: Uint8Array, view: View, visit: (patch: Patch) => void): void {
  const [sizes, overlap] = [subtreeSizes(flags), overlapOf(ground, view)];
  const patch: Patch = blankPatch();
  const rootMap = new Float64Array(MAP_SIZE);
  const descend = (node: number, xi: number, eta: number, scale: number): void => {
    place(rootMap, xi, eta, scale, patch);
    if (!holdsPixel(patch, view, overlap)) patch.leaf += (3 * sizes[node] + 1) / 4;
    else if (!flags[node]) {
      visit(patch);
      patch.leaf++;
    } else {
      for (let k = 0, child = node + 1; k < CHILDREN; k++, child += sizes[child]) {
        const step = STEPS[patch.shape][k];
        descend(child, xi + scale * step[0], eta + scale * step[1], scale * step[2]);
      }
    }
  };
  for (let root = 0, node = 0; node < flags.length; root++, node += sizes[node]) {
    patch.root = root;
    patch.shape = shapeOf(ground, root);
    placeRoot(ground, root, view, rootMap);
    descend(node, 0, 0, 1);
  }
}

/** The vertex, in the coordinates of `View`, that the deepest cell has clung to longest, and that cell's level and size. */
export function deepestPoint(ground: Ground, flags: Uint8Array): { x: number; y: number; level: number; size: number } {
  const rootMap = new Float64Array(MAP_SIZE);
  const patch: Patch = blankPatch();
  let [node, best, found] = [0, -Infinity, { x: 0, y: 0, level: 0, size: 1 }];
  const descend = (xi: number, eta: number, scale: number, level: number, corner: number, clung: number): void => {
    const [children, corners] = [STEPS[patch.shape], SHAPES[patch.shape].corners.length];
    if (flags[node++]) {
      children.forEach(([dXi, dEta, factor], k) => {
        const run = k < corners ? (k === corner ? clung + 1 : 1) : 0;
        descend(xi + scale * dXi, eta + scale * dEta, scale * factor, level + 1, k % corners, run);
      });
    } else if (level + clung / 64 > best) {
      best = level + clung / 64;
      place(rootMap, xi, eta, scale, patch);
      const size = Math.hypot(...patch.map.subarray(2, 6));
      found = { x: patch.corners[2 * corner], y: patch.corners[2 * corner + 1], level, size };
    }
  };
  for (let root = 0; node < flags.length; root++) {
    patch.shape = shapeOf(ground, root);
    placeRoot(ground, root, { width: 0, height: 0, x: 0, y: 0, scale: 1 }, rootMap);
    descend(0, 0, 1, 0, 0, 0);
  }
  return found;
}

function subtreeSizes(flags: Uint8Array): Int32Array {
  const sizes = new Int32Array(flags.length);
  for (let node = flags.length - 1; node >= 0; node--) {
    let end = node + 1;
    if (flags[node]) for (let k = 0; k < CHILDREN; k++) end += sizes[end];
    sizes[node] = end - node;
  }
  return sizes;
}

function placeRoot(ground: Ground, root: number, view: View, map: Float64Array): void {
  const { vertices, corners, box } = ground;
  const quad = shapeOf(ground, root) === QUAD;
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

function place(root: Float64Array, xi: number, eta: number, scale: number, { map, corners, shape }: Patch): void {
  for (let axis = 0; axis < 2; axis++) {
    const twist = root[6 + axis];
    const origin = root[axis] + root[2 + axis] * xi + (root[4 + axis] + twist * xi) * eta;
    const a = scale * (root[2 + axis] + twist * eta);
    const b = scale * (root[4 + axis] + twist * xi);
    const c = scale * scale * twist;
    map[axis] = origin;
    map[2 + axis] = a;
    map[4 + axis] = b;
    map[6 + axis] = c;
    corners[axis] = origin;
    corners[2 + axis] = origin + a;
    corners[4 + axis] = shape === QUAD ? origin + a + b + c : origin + b;
    corners[6 + axis] = origin + b;
  }
}

/** How far, in pixels, a cell is taken to reach beyond its edges, so that rounding opens no crack between two. */
export const overlapOf = ({ box }: Ground, { scale }: View): number =>
  1e-9 + 2 ** -51 * scale * Math.max(box[2] - box[0], box[3] - box[1]);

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
