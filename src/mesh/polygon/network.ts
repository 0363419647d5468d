// Turns rings with arcs, which may touch and cross each other, into spans that meet only at their ends.
import RBush, { type BBox } from "rbush";
import { describePlace, InputError } from "../../base/errors.js";
import { Arc } from "./arc.js";
import { type Arrangement, MAX_POLYGON_POINTS, type Ring } from "./arrangement.js";
import { between, type Point, separation } from "./frame.js";

/** Within this share of the tolerance, a point misses a side only by rounding and stays where it is. */
const ROUNDING = 2 ** -24;
const MAX_COMPARISONS = 5_000_000;

/** The part of an arc between two places, at which lie two points of the network. */
export interface Span {
  readonly arc: Arc;
  readonly places: readonly [number, number];
  readonly from: number;
  readonly to: number;
}

/** One step of a ring's way round. Rings that run together share the span. */
export interface Leg {
  readonly span: Span;
  readonly isBackwards: boolean;
  readonly side: number;
}

interface Side extends BBox {
  readonly index: number;
  readonly arc: Arc;
  readonly ring: number;
  readonly side: number;
  /** The points on it, with their places. */
  readonly stops: Map<number, number>;
}

export const pointBox = ([x, y]: Point, margin = 0): BBox => ({
  minX: x - margin,
  minY: y - margin,
  maxX: x + margin,
  maxY: y + margin,
});

export const sweepOf = ({ arc, places }: Span): number => arc.curvature * (places[1] - places[0]);

export function arcsOf({ points, sweeps, circle }: Ring): Arc[] {
  if (circle) return [Arc.around(circle)];
  return points
    .map((point, k) => Arc.between(point, points[(k + 1) % points.length], sweeps?.[k]))
    .filter(({ length }) => length > 0);
}

const byIndex = (a: { index: number }, b: { index: number }): number => a.index - b.index;

export class Network {
  readonly points: Point[] = [];
  /** For each ring. */
  readonly legs: Leg[][];
  snap: Arrangement["snap"];
  private readonly sides: Side[] = [];
  private readonly sideIndex = new RBush<Side>();
  private readonly pointIndex = new RBush<BBox & { readonly index: number }>();
  /** For each ring, how many points came before it. */
  private readonly earlierPoints: number[] = [];

  /** Takes what `Arrangement` takes. */
  constructor(
    private readonly rings: readonly Ring[],
    private readonly tolerance: number,
    private readonly reach: (ring: number) => number,
  ) {
    for (const ring of rings.keys()) this.addRing(ring);
    for (const side of this.sides) this.stopAtPoints(side);
    let comparisons = 0;
    for (const later of this.sides) {
      const near = this.sideIndex.search(later).filter(({ index }) => index < later.index);
      for (const earlier of near.sort(byIndex)) this.meet(earlier, later);
      comparisons += near.length;
      if (comparisons > MAX_COMPARISONS || this.points.length > 2 * MAX_POLYGON_POINTS) {
        const place = describePlace(...later.arc.at(0));
        throw new InputError(`too many sides crowd near ${place}; mesh this domain with Gmsh`, rings[later.ring].key);
      }
    }
    this.legs = this.walk();
  }

  private addRing(ring: number): void {
    const { points, sweeps, circle } = this.rings[ring];
    this.earlierPoints.push(this.points.length);
    const vertices = points.map((point) => this.addPoint(this.givenWay(point, ring)));
    const first = this.sides.length;
    const add = (arc: Arc, side: number, ends: readonly number[]): void => {
      const stops = new Map(ends.map((vertex, k) => [vertex, (k - 0.5) * arc.length]));
      this.sides.push({ ...arc.box(this.reach(ring)), index: this.sides.length, arc, ring, side, stops });
    };
    if (circle && circle[2] > this.tolerance) add(Arc.around(circle), 0, []);
    vertices.forEach((from, side) => {
      const to = vertices[(side + 1) % vertices.length];
      if (from !== to) add(Arc.between(this.points[from], this.points[to], sweeps?.[side]), side, [from, to]);
    });
    this.sideIndex.load(this.sides.slice(first));
  }

  /** Where a ring's point goes so as to meet the earlier rings. */
  private givenWay(point: Point, ring: number): Point {
    const reach = this.reach(ring);
    const near = this.sideIndex.search(pointBox(point, reach)).sort(byIndex);
    const nearest = (candidates: Point[]): Point | undefined =>
      candidates
        .filter((own) => separation(own, point) <= reach)
        .sort((a, b) => separation(a, point) - separation(b, point))[0];
    const feet = near.filter(({ arc }) => arc.passes(point, reach)).map(({ arc }) => arc.at(arc.placeOf(point)));
    const target = nearest(near.flatMap(({ arc }) => arc.ends ?? [])) ?? nearest(feet) ?? point;
    this.noteSnap(ring, target, separation(target, point));
    return separation(target, point) > ROUNDING * this.tolerance ? target : point;
  }

  private noteSnap(ring: number, point: Point, distance: number): void {
    if (distance > this.tolerance) this.snap ??= { ring, point, distance };
  }

  private addPoint(point: Point): number {
    const near = this.pointIndex.search(pointBox(point, this.tolerance)).sort(byIndex);
    const known = near.find(({ index }) => separation(this.points[index], point) <= this.tolerance);
    if (known) return known.index;
    this.pointIndex.insert({ ...pointBox(point), index: this.points.length });
    return this.points.push(point) - 1;
  }

  private stop({ arc, ring, stops }: Side, vertex: number): void {
    if (stops.has(vertex)) return;
    const point = this.points[vertex];
    const place = arc.placeOf(point);
    if (!arc.holds(place)) return;
    stops.set(vertex, place);
    this.noteSnap(ring, point, Math.abs(arc.offset(point)));
  }

  private stopAtPoints(side: Side): void {
    for (const { index } of this.pointIndex.search(side).sort(byIndex)) {
      const reach = index < this.earlierPoints[side.ring] ? this.reach(side.ring) : this.tolerance;
      if (side.arc.passes(this.points[index], reach)) this.stop(side, index);
    }
  }

  /** Gives two sides a common point wherever they touch or cross. */
  private meet(earlier: Side, later: Side): void {
    const reach = Math.max(this.reach(earlier.ring), this.reach(later.ring));
    const [firm, yielding] = this.reach(earlier.ring) > this.reach(later.ring) ? [later, earlier] : [earlier, later];
    const { crossings, parallels } = firm.arc.meetings(yielding.arc);
    // Touching comes first, since rounding may turn it into two crossings.
    for (const place of [...parallels, ...crossings]) {
      const found = firm.arc.at(place);
      if (!yielding.arc.passes(found, reach)) continue;
      const runsInto = (vertex: number): boolean => {
        const other = firm.stops.get(vertex);
        return (
          other !== undefined && Math.abs(yielding.arc.offset(firm.arc.at(firm.arc.halfway(place, other)))) <= reach
        );
      };
      if ([...yielding.stops.keys()].some(runsInto)) continue;
      // A straight side keeps its line to the last bit.
      const { ends, curvature, length } = yielding.arc;
      const isOnLine = ends && curvature === 0 && yielding.arc.passes(found, ROUNDING * this.tolerance);
      const point = isOnLine ? between(...ends, 0.5 + yielding.arc.placeOf(found) / length) : found;
      const known = [...firm.stops.keys()].find((vertex) => separation(this.points[vertex], point) <= reach);
      const vertex = known ?? this.addPoint(point);
      for (const side of [firm, yielding]) this.stop(side, vertex);
    }
  }

  private walk(): Leg[][] {
    const legs = this.rings.map((): Leg[] => []);
    const known = new Map<string, { span: Span; reach: number }[]>();
    const middleOf = ({ arc, places }: Span): Point => arc.at((places[0] + places[1]) / 2);
    for (const { arc, ring, side, stops } of this.sides) {
      if (stops.size === 0) stops.set(this.addPoint(arc.at(-arc.length / 2)), -arc.length / 2);
      const path = [...stops].sort((a, b) => a[1] - b[1]);
      if (!arc.ends) path.push([path[0][0], path[0][1] + arc.length]);
      for (let k = 1; k < path.length; k++) {
        const [[from, start], [to, end]] = [path[k - 1], path[k]];
        const own: Span = { arc, places: [start, end], from, to };
        const key = `${Math.min(from, to)} ${Math.max(from, to)}`;
        const others = known.get(key) ?? [];
        const same = others.find(
          ({ span, reach }) => separation(middleOf(span), middleOf(own)) <= 2 * Math.max(reach, this.reach(ring)),
        )?.span;
        if (!same) known.set(key, [...others, { span: own, reach: this.reach(ring) }]);
        const span = same ?? own;
        legs[ring].push({
          span,
          side,
          isBackwards: from === to ? sweepOf(span) * sweepOf(own) < 0 : span.from !== from,
        });
      }
    }
    return legs;
  }
}
