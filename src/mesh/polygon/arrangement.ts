// Turns polygons that may touch and cross each other into segments that meet only at their ends.
import RBush, { type BBox } from "rbush";
import { describePlace, InputError } from "../../base/errors.js";
import type { Circle } from "./arc.js";
import { between, footOn, nearestOn, type Point, separation, turn } from "./frame.js";

export const MAX_POLYGON_POINTS = 100_000;
/** Each round bends segments by at most the tolerance, which may make new contacts. Two or three are usual. */
const MAX_ROUNDS = 30;
/** Boxes tell long slanted sides apart badly, so thousands of them would take quadratic time. */
const MAX_COMPARISONS = 50_000_000;

export interface Ring {
  readonly points: readonly Point[];
  /** For each side, the angle through which it turns to the left. `Arrangement` takes only straight ones. */
  readonly sweeps?: readonly number[];
  /** In place of the points. It is one side. */
  readonly circle?: Circle;
  /** The key that messages name. */
  readonly key: string;
}

/** A side of a ring that runs along a segment: with it (1) or against it (−1). */
export interface Owner {
  readonly ring: number;
  readonly side: number;
  readonly direction: number;
}

export interface Segment {
  readonly from: number;
  readonly to: number;
  readonly owners: Owner[];
}

type Indexed = BBox & { readonly index: number };

export class Arrangement {
  readonly points: Point[] = [];
  segments: Segment[] = [];
  /** The first place where a ring gave way by more than the tolerance. */
  snap: { readonly ring: number; readonly point: Point; readonly distance: number } | undefined;
  private readonly pointIndex = new RBush<Indexed>();
  /** For each ring, how many points came before it. */
  private readonly earlierPoints: number[] = [];
  private comparisons = 0;

  /** Points within `tolerance` are one. A ring gives way to earlier ones that come within its `reach`, which is no less. */
  constructor(
    private readonly rings: readonly Ring[],
    private readonly tolerance: number,
    private readonly reach: (ring: number) => number,
  ) {
    this.addRings();
    for (let round = 0; ; round++) {
      const touching = this.segments.map((segment) => this.pointsOn(segment));
      const cuts = touching.some((points) => points.length > 0) ? touching : this.crossings();
      const cut = cuts.find((points) => points.length > 0);
      this.split(cuts);
      if (!cut && round > 0) return;
      if (cut && round >= MAX_ROUNDS) {
        throw new InputError(`too many sides nearly meet at ${describePlace(...this.points[cut[0]])}`, rings[0].key);
      }
    }
  }

  private addRings(): void {
    const sideIndex = new RBush<Indexed>();
    this.rings.forEach(({ points }, ring) => {
      this.earlierPoints.push(this.points.length);
      const vertices = points.map((point) => {
        const near = this.found(sideIndex, box(point, point, this.reach(ring))).map((side) =>
          this.ends(this.segments[side]),
        );
        const feet = near.map(([a, b]) => nearestOn(a, b, point));
        const target = nearest(near.flat(), point, this.reach(ring)) ?? nearest(feet, point, this.reach(ring)) ?? point;
        this.noteSnap(ring, target, separation(target, point));
        return this.addPoint(target);
      });
      const first = this.segments.length;
      vertices.forEach((from, side) => {
        const to = vertices[(side + 1) % vertices.length];
        if (from !== to) this.segments.push({ from, to, owners: [{ ring, side, direction: 1 }] });
      });
      sideIndex.load(this.segments.slice(first).map((side, k) => box(...this.ends(side), 0, first + k)));
    });
  }

  private ends({ from, to }: Segment): [Point, Point] {
    return [this.points[from], this.points[to]];
  }

  /** Ascending, because the tree's own order changes with the units. */
  private found(tree: RBush<Indexed>, within: BBox, accept: (index: number) => boolean = () => true): number[] {
    const candidates = tree.search(within);
    this.comparisons += candidates.length;
    if (this.comparisons > MAX_COMPARISONS) {
      throw new InputError("too many long sides lie side by side; mesh this domain with Gmsh", this.rings[0].key);
    }
    const indices: number[] = [];
    for (const { index } of candidates) if (accept(index)) indices.push(index);
    return indices.sort((a, b) => a - b);
  }

  private noteSnap(ring: number, point: Point, distance: number): void {
    if (distance > this.tolerance) this.snap ??= { ring, point, distance };
  }

  private addPoint(point: Point): number {
    const isSame = (index: number): boolean => separation(this.points[index], point) <= this.tolerance;
    const [known] = this.found(this.pointIndex, box(point, point, this.tolerance), isSame);
    if (known !== undefined) return known;
    if (this.points.length >= 2 * MAX_POLYGON_POINTS) {
      throw new InputError(`the polygons cross each other more than ${MAX_POLYGON_POINTS} times`, this.rings[0].key);
    }
    this.pointIndex.insert(box(point, point, 0, this.points.length));
    return this.points.push(point) - 1;
  }

  private pointsOn(segment: Segment): number[] {
    const [a, b] = this.ends(segment);
    const ring = segment.owners.reduce((first, owner) => Math.min(first, owner.ring), Infinity);
    const length = separation(a, b);
    return this.found(this.pointIndex, box(a, b, this.reach(ring)), (index) => {
      const point = this.points[index];
      const distance = Math.abs(turn(a, b, point)) / length;
      if (distance > (index < this.earlierPoints[ring] ? this.reach(ring) : this.tolerance)) return false;
      const foot = footOn(a, b, point);
      if (index === segment.from || index === segment.to || foot <= 0 || foot >= 1) return false;
      this.noteSnap(ring, point, distance);
      return true;
    });
  }

  /** Adds the points where segments cross, and lists them for each segment. */
  private crossings(): number[][] {
    const { segments, points } = this;
    const boxes = segments.map((segment, index) => box(...this.ends(segment), this.tolerance, index));
    const index = new RBush<Indexed>().load(boxes);
    const cuts = segments.map((): number[] => []);
    segments.forEach((segment, k) => {
      const [a, b] = this.ends(segment);
      const crosses = (other: number): boolean => {
        const [c, d] = [points[segments[other].from], points[segments[other].to]];
        return other > k && turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
      };
      for (const other of this.found(index, boxes[k], crosses)) {
        const [c, d] = this.ends(segments[other]);
        const point = between(a, b, turn(c, d, a) / (turn(c, d, a) - turn(c, d, b)));
        this.refuseOwnCrossing(segment, segments[other], point);
        const vertex = this.addPoint(point);
        cuts[k].push(vertex);
        cuts[other].push(vertex);
      }
    });
    return cuts;
  }

  private refuseOwnCrossing(first: Segment, second: Segment, point: Point): void {
    const own = first.owners.find(({ ring }) => second.owners.some((owner) => owner.ring === ring));
    if (!own) return;
    const cause = `the polygon crosses itself at ${describePlace(...point)}; list its points in order around it`;
    throw new InputError(cause, this.rings[own.ring].key);
  }

  /** Leads each segment through its cuts, and makes one of the pieces that coincide. */
  private split(cuts: readonly number[][]): void {
    const pieces = new Map<number, Segment>();
    this.segments.forEach((segment, k) => {
      const foot = (index: number): number => footOn(...this.ends(segment), this.points[index]);
      const stops = new Set([segment.from, ...cuts[k].sort((a, b) => foot(a) - foot(b))]);
      stops.delete(segment.to);
      const path = [...stops, segment.to];
      for (let i = 1; i < path.length; i++) {
        const [from, to] = [path[i - 1], path[i]];
        const key = Math.min(from, to) * this.points.length + Math.max(from, to);
        const piece = pieces.get(key) ?? { from, to, owners: [] };
        const sign = piece.from === from ? 1 : -1;
        for (const owner of segment.owners) piece.owners.push({ ...owner, direction: sign * owner.direction });
        pieces.set(key, piece);
      }
    });
    this.segments = [...pieces.values()];
  }
}

function box(a: Point, b: Point, margin: number, index = -1): Indexed {
  const [minX, maxX] = [Math.min(a[0], b[0]) - margin, Math.max(a[0], b[0]) + margin];
  return { minX, maxX, minY: Math.min(a[1], b[1]) - margin, maxY: Math.max(a[1], b[1]) + margin, index };
}

function nearest(candidates: readonly Point[], point: Point, reach: number): Point | undefined {
  const close = candidates.filter((candidate) => separation(candidate, point) <= reach);
  return close.sort((a, b) => separation(a, point) - separation(b, point))[0];
}
