// A cell or a boundary face as the image of a reference shape. A face is a square that is mapped flat.
import type { Box } from "../formula/enclosure/enclosure.js";
import { jacobian, MAP_SIZE, mapPoint, writeRootMap } from "../mesh/geometry.js";
import type { Roots } from "../mesh/roots.js";
import { QUAD, SHAPES, TRIANGLE } from "../mesh/shapes.js";
import type { Point } from "../space/basis.js";

export const SEGMENT = SHAPES.length;

/** From a time to a later one, or to the same. */
export type Span = readonly [number, number];
/** Convex and counter-clockwise, in reference coordinates. */
export type Polygon = readonly Point[];

export const HALVES = [
  [0, 0, 0.5],
  [0.5, 0, 0.5],
] as const;

/** Places and times that differ by less than this share are the same, as far as the sides of a jump go. */
const ROUNDING = 16 * Number.EPSILON;

/** How far rounding can move a jump near a time. It stays above 0, so that a search ends. */
export const timeRounding = (t: number): number => ROUNDING * (t + 1e-100);

export class Frame {
  /** The greatest Jacobian determinant or the length, and by what share of that the determinant varies. */
  readonly greatestDensity: number;
  readonly twist: number;

  /** `rounding` is how far that can move a jump in space. */
  private constructor(
    readonly shape: number,
    readonly map: Float64Array,
    readonly rounding: number,
  ) {
    const origin = this.density(0, 0);
    const [along, up] = [this.density(1, 0) - origin, this.density(0, 1) - origin];
    this.greatestDensity = origin + Math.max(along, 0) + Math.max(up, 0);
    this.twist = (Math.abs(along) + Math.abs(up)) / this.greatestDensity || 0;
  }

  /** The one of a formula that does not vary in space. */
  static readonly NOWHERE = new Frame(SEGMENT, new Float64Array(MAP_SIZE), 0);

  static ofRoot(roots: Roots, root: number): Frame {
    const map = new Float64Array(MAP_SIZE);
    writeRootMap(roots, root, map);
    return new Frame(roots.shape[root], map, ROUNDING * Math.max(...roots.boundingBox(root, root + 1).map(Math.abs)));
  }

  static ofSide(roots: Roots, side: number): Frame {
    const { vertices } = roots;
    const [from, to] = [2 * roots.corners[side], 2 * roots.sideEnd(side)];
    const ends = [vertices[from], vertices[from + 1], vertices[to], vertices[to + 1]];
    const map = Float64Array.of(ends[0], ends[1], ends[2] - ends[0], ends[3] - ends[1], 0, 0, 0, 0);
    return new Frame(SEGMENT, map, ROUNDING * Math.max(...ends.map(Math.abs)));
  }

  static ofBox([x0, y0, x1, y1]: readonly number[]): Frame {
    const size = Math.max(-x0, -y0, x1, y1);
    return new Frame(QUAD, Float64Array.of(x0, y0, x1 - x0, 0, 0, y1 - y0, 0, 0), ROUNDING * size);
  }

  get dimension(): number {
    return this.shape === SEGMENT ? 1 : 2;
  }

  get outline(): Polygon {
    return SHAPES[this.shape === TRIANGLE ? TRIANGLE : QUAD].reference;
  }

  /** The middle of the square, which is collapsed for a triangle. */
  get centre(): Point {
    return [this.shape === TRIANGLE ? 0.25 : 0.5, 0.5];
  }

  /** That of the reference shape. */
  get area(): number {
    return this.shape === TRIANGLE ? 0.5 : 1;
  }

  get childCount(): number {
    return this.shape === SEGMENT ? 2 : 4;
  }

  child(k: number): Frame {
    const [xi, eta, scale] = this.shape === SEGMENT ? HALVES[k] : SHAPES[this.shape].children[k];
    const map = new Float64Array(MAP_SIZE);
    map.set(this.point(xi, eta));
    for (let axis = 0; axis < 2; axis++) {
      const twist = this.map[6 + axis];
      map[2 + axis] = scale * (this.map[2 + axis] + twist * eta);
      map[4 + axis] = scale * (this.map[4 + axis] + twist * xi);
      map[6 + axis] = scale * scale * twist;
    }
    return new Frame(this.shape, map, this.rounding);
  }

  point(xi: number, eta: number): [number, number] {
    return mapPoint(this.map, 0, xi, eta);
  }

  /** The Jacobian's determinant, or the length of a face. */
  density(xi: number, eta: number): number {
    return this.shape === SEGMENT ? Math.hypot(this.map[2], this.map[3]) : jacobian(this.map, 0, xi, eta);
  }

  /** A box that holds the image of a polygon over a span. */
  box(polygon: Polygon, [from, to]: Span): Box {
    const { map } = this;
    const [low, high] = [
      [Infinity, Infinity, from],
      [-Infinity, -Infinity, to],
    ];
    // A twist bends slanted edges, but not those of a rectangle.
    for (const [xi, eta] of map[6] === 0 && map[7] === 0 ? polygon : boundingRectangle(polygon)) {
      for (let axis = 0; axis < 2; axis++) {
        const coordinate = map[axis] + (map[2 + axis] * xi + (map[4 + axis] + map[6 + axis] * xi) * eta);
        if (coordinate < low[axis]) low[axis] = coordinate;
        if (coordinate > high[axis]) high[axis] = coordinate;
      }
    }
    return { low, high };
  }

  /** The directions in which a reference coordinate runs. `collapsed` takes a triangle as a square whose top is a point. */
  direction(axis: number, collapsed = false): Box {
    const { map } = this;
    const turn = collapsed && this.shape === TRIANGLE && axis === 1 ? [-map[2], -map[3]] : [map[6], map[7]];
    const [x, y] = [map[2 + 2 * axis], map[3 + 2 * axis]];
    return {
      low: [x + Math.min(turn[0], 0), y + Math.min(turn[1], 0), 0],
      high: [x + Math.max(turn[0], 0), y + Math.max(turn[1], 0), 0],
    };
  }
}

export function boundingRectangle(polygon: Polygon): Polygon {
  let [left, bottom, right, top] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const [xi, eta] of polygon) {
    left = Math.min(left, xi);
    right = Math.max(right, xi);
    bottom = Math.min(bottom, eta);
    top = Math.max(top, eta);
  }
  return [
    [left, bottom],
    [right, bottom],
    [right, top],
    [left, top],
  ];
}
