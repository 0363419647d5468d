import { describePlace } from "../../base/errors.js";

export type Point = readonly [number, number];

/** Points closer than this part of the outline's extent are one point. */
export const RESOLUTION = 2 ** -20;
/** Unit coordinates are rounded to this grid, so that rounding in the user's units cannot break a tie differently. */
export const GRID = 2 ** -32;

/** Takes the outline's bounding box into the unit square, where every choice of the mesher is made. */
export class Frame {
  readonly origin: Point;
  readonly extent: number;

  constructor(outline: readonly Point[]) {
    const least = (axis: number): number => outline.reduce((low, point) => Math.min(low, point[axis]), Infinity);
    const [x0, y0] = [least(0), least(1)];
    this.origin = [x0, y0];
    this.extent = outline.reduce((most, [x, y]) => Math.max(most, x - x0, y - y0), 0);
  }

  toUnit([x, y]: Point): Point {
    return [this.unitLength(x - this.origin[0]), this.unitLength(y - this.origin[1])];
  }

  unitLength(length: number): number {
    return Math.round(length / this.extent / GRID) * GRID;
  }

  fromUnit(x: number, y: number): Point {
    return [this.origin[0] + x * this.extent, this.origin[1] + y * this.extent];
  }

  describe(x: number, y: number): string {
    return describePlace(...this.fromUnit(x, y));
  }

  isNear(point: Point): boolean {
    return this.toUnit(point).every((value) => value >= -0.5 && value <= 1.5);
  }

  /** Cuts off what lies far outside the outline, which would cost digits. */
  clip(ring: readonly Point[]): readonly Point[] {
    let kept = ring;
    for (const axis of [0, 1]) {
      for (const sign of [-1, 1]) {
        const wall = this.origin[axis] + (0.5 + 0.8137 * sign) * this.extent;
        kept = kept.flatMap((from, i, all): Point[] => {
          const to = all[(i + 1) % all.length];
          const [fromOut, toOut] = [sign * (from[axis] - wall) > 0, sign * (to[axis] - wall) > 0];
          if (fromOut === toOut) return fromOut ? [] : [from];
          const [inner, outer] = fromOut ? [to, from] : [from, to];
          const height = between(inner, outer, (wall - inner[axis]) / (outer[axis] - inner[axis]))[1 - axis];
          const cut: Point = axis === 0 ? [wall, height] : [height, wall];
          return fromOut ? [cut] : [from, cut];
        });
      }
    }
    return kept;
  }
}

export function between(a: Point, b: Point, part: number): Point {
  return [a[0] + part * (b[0] - a[0]), a[1] + part * (b[1] - a[1])];
}

export function separation(a: Point, b: Point): number {
  return Math.sqrt((b[0] - a[0]) ** 2 + (b[1] - a[1]) ** 2);
}

/** Twice the area of a, b, c; positive if they run counter-clockwise. */
export function turn(a: Point, b: Point, c: Point): number {
  return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
}

/** Where the foot of a point lies on the line from a (0) to b (1). */
export function footOn(a: Point, b: Point, [x, y]: Point): number {
  const [dx, dy] = [b[0] - a[0], b[1] - a[1]];
  return ((x - a[0]) * dx + (y - a[1]) * dy) / (dx * dx + dy * dy);
}

export function nearestOn(a: Point, b: Point, point: Point): Point {
  return between(a, b, Math.max(0, Math.min(1, footOn(a, b, point))));
}
