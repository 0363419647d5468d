// Circular arcs, of which a straight side is the one without curvature. No formula uses the centre, which may be far away.
import type { BBox } from "rbush";
import { between, type Point, separation, turn } from "./frame.js";

export type Circle = readonly [x: number, y: number, radius: number];

/** The most that one root edge takes of an arc. Its bend is then mild, and a polynomial of degree 11 to rounding. */
export const WIDEST = Math.PI / 6;
const SAMPLES = 12;

/** A sweep is the angle through which an arc turns, positive to the left. This is that of the arc through three points. */
export function sweepThrough(from: Point, via: Point, to: Point): number {
  const onward = (via[0] - from[0]) * (to[0] - via[0]) + (via[1] - from[1]) * (to[1] - via[1]);
  return 2 * Math.atan2(turn(from, via, to), onward);
}

/** The point at a share of the way along an arc. */
export function alongArc(from: Point, to: Point, sweep: number, share: number): Point {
  if (sweep === 0) return between(from, to, share);
  const [scale, angle] = [Math.sin((share * sweep) / 2) / Math.sin(sweep / 2), ((share - 1) * sweep) / 2];
  const [dx, dy] = rotated([scale * (to[0] - from[0]), scale * (to[1] - from[1])], angle);
  return [from[0] + dx, from[1] + dy];
}

/** The direction in which an arc leaves its start, as long as its chord. */
export const departure = (from: Point, to: Point, sweep: number): Point =>
  rotated([to[0] - from[0], to[1] - from[1]], -sweep / 2);

function rotated([x, y]: Point, angle: number): Point {
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return [cos * x - sin * y, sin * x + cos * y];
}

/** A place on it is the length from its middle. */
export class Arc {
  private constructor(
    private readonly middle: Point,
    private readonly tangent: Point,
    readonly curvature: number,
    readonly length: number,
    /** A whole circle has none. */
    readonly ends?: readonly [Point, Point],
    readonly circle?: Circle,
  ) {}

  static between(from: Point, to: Point, sweep = 0): Arc {
    const chord = separation(from, to);
    const length = sweep === 0 ? chord : (chord * sweep) / 2 / Math.sin(sweep / 2);
    const tangent: Point = [(to[0] - from[0]) / chord, (to[1] - from[1]) / chord];
    return new Arc(alongArc(from, to, sweep, 0.5), tangent, sweep / length, length, [from, to]);
  }

  /** Counter-clockwise, from its rightmost point. */
  static around([x, y, radius]: Circle): Arc {
    return new Arc([x - radius, y], [0, -1], 1 / radius, 2 * Math.PI * radius, undefined, [x, y, radius]);
  }

  at(place: number): Point {
    const { middle, tangent, curvature } = this;
    if (curvature === 0 && this.ends) return between(...this.ends, 0.5 + place / this.length);
    const [ahead, left] = [Math.sin(curvature * place), 2 * Math.sin((curvature * place) / 2) ** 2];
    return [
      middle[0] + (ahead * tangent[0] - left * tangent[1]) / curvature,
      middle[1] + (ahead * tangent[1] + left * tangent[0]) / curvature,
    ];
  }

  /** The unit normal, to the left. */
  normalAt(place: number): Point {
    return rotated([-this.tangent[1], this.tangent[0]], this.curvature * place);
  }

  /** Of the nearest point of its whole circle or line. */
  placeOf(point: Point): number {
    const [{ curvature }, [ahead, left]] = [this, this.local(point)];
    return curvature === 0 ? ahead : Math.atan2(curvature * ahead, 1 - curvature * left) / curvature;
  }

  /** The distance from its whole circle or line, positive on the left. */
  offset(point: Point): number {
    const level = this.level(point);
    return (2 * level) / (1 + Math.sqrt(Math.max(0, 1 - 2 * this.curvature * level)));
  }

  holds(place: number): boolean {
    return !this.ends || Math.abs(place) < this.length / 2;
  }

  /** Whether a point lies within `reach` of it, and not beyond an end. */
  passes(point: Point, reach: number): boolean {
    return Math.abs(this.offset(point)) <= reach && this.holds(this.placeOf(point));
  }

  /** The place halfway between two others, on a whole circle by the shorter way. */
  halfway(first: number, second: number): number {
    const wraps = !this.ends && Math.abs(second - first) > this.length / 2;
    return (first + second + (wraps ? this.length : 0)) / 2;
  }

  /** Evenly spaced points, with both ends. */
  samples(): readonly Point[] {
    if (this.curvature === 0 && this.ends) return this.ends;
    return Array.from({ length: SAMPLES + 1 }, (_, k) => this.at((k / SAMPLES - 0.5) * this.length));
  }

  box(margin: number): BBox {
    const room = margin + (Math.abs(this.curvature) * (this.length / SAMPLES) ** 2) / 8;
    const points = this.samples();
    const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
    const [minX, minY] = [Math.min(...xs) - room, Math.min(...ys) - room];
    return { minX, minY, maxX: Math.max(...xs) + room, maxY: Math.max(...ys) + room };
  }

  /** The places at which it crosses the whole circle or line of another, and those at which it runs parallel to that. */
  meetings(other: Arc): { crossings: number[]; parallels: number[] } {
    const { curvature, tangent } = this;
    // Along this arc the other's level is a quadratic in τ = 2 tan(φ/2) / curvature, over 1 + tan²(φ/2).
    const [ahead, left] = other.local(this.middle);
    const gradient = [-other.curvature * ahead, 1 - other.curvature * left];
    const cos = tangent[0] * other.tangent[0] + tangent[1] * other.tangent[1];
    const sin = tangent[1] * other.tangent[0] - tangent[0] * other.tangent[1];
    const [c, b] = [other.level(this.middle), gradient[0] * cos + gradient[1] * sin];
    const bending = curvature * (gradient[1] * cos - gradient[0] * sin) - other.curvature;
    const a = (c * curvature ** 2) / 4 + bending / 2;
    const q = -(b + (b < 0 ? -1 : 1) * Math.sqrt(b * b - 4 * a * c)) / 2;
    const placeAt = (tau: number): number =>
      curvature === 0 ? tau : (2 * Math.atan((curvature * tau) / 2)) / curvature;
    const angle = Math.atan((-b * curvature) / bending) || 0;
    const parallels =
      curvature === 0
        ? [-b / bending]
        : [angle, angle + (angle > 0 ? -Math.PI : Math.PI)].map((own) => own / curvature);
    const isOwn = (place: number): boolean => Number.isFinite(place) && this.holds(place);
    return { crossings: [q / a, c / q].map(placeAt).filter(isOwn), parallels: parallels.filter(isOwn) };
  }

  private local([x, y]: Point): Point {
    const [dx, dy, { tangent }] = [x - this.middle[0], y - this.middle[1], this];
    return [dx * tangent[0] + dy * tangent[1], dy * tangent[0] - dx * tangent[1]];
  }

  /** A quadratic that vanishes on it, with a unit gradient there. */
  private level(point: Point): number {
    const [ahead, left] = this.local(point);
    return left - (this.curvature * (ahead * ahead + left * left)) / 2;
  }
}
