// Turns polygons that may touch and cross each other into segments that meet only at their ends.
import RBush, { type BBox } from "rbush";
import { describePlace, InputError } from "../../base/errors.js";
import { between, footOn, nearestOn, type Point, separation, turn } from "./frame.js";

export const MAX_POLYGON_POINTS = 100_000;
/** Each round bends segments by at most the tolerance, which may make new contacts. Two or three are usual. */
const MAX_ROUNDS = 30;

export interface Ring {
  readonly points: readonly Point[];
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
  private readonly pointIndex = new RBush<Indexed>();

  /** Where rings come within `tolerance` of each other, the later one gives way. */
  constructor(
    private readonly rings: readonly Ring[],
    private readonly tolerance: number,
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
      const vertices = points.map((point) => {
        const known = this.pointNear(point);
        if (known !== undefined) return known;
        const feet = found(sideIndex, this.box(point)).map((side) =>
          nearestOn(...this.ends(this.segments[side]), point),
        );
        return this.addPoint(feet.find((foot) => separation(foot, point) <= this.tolerance) ?? point);
      });
      const first = this.segments.length;
      vertices.forEach((from, side) => {
        const to = vertices[(side + 1) % vertices.length];
        if (from !== to) this.segments.push({ from, to, owners: [{ ring, side, direction: 1 }] });
      });
      sideIndex.load(this.segments.slice(first).map((side, k) => this.box(...this.ends(side), first + k)));
    });
  }

  private ends({ from, to }: Segment): [Point, Point] {
    return [this.points[from], this.points[to]];
  }

  private box(a: Point, b = a, index = -1): Indexed {
    const { tolerance } = this;
    const [minX, maxX] = [Math.min(a[0], b[0]) - tolerance, Math.max(a[0], b[0]) + tolerance];
    return { minX, maxX, minY: Math.min(a[1], b[1]) - tolerance, maxY: Math.max(a[1], b[1]) + tolerance, index };
  }

  private pointNear(point: Point): number | undefined {
    return found(this.pointIndex, this.box(point)).find((k) => separation(this.points[k], point) <= this.tolerance);
  }

  private addPoint(point: Point): number {
    const known = this.pointNear(point);
    if (known !== undefined) return known;
    if (this.points.length >= 2 * MAX_POLYGON_POINTS) {
      throw new InputError(`the polygons cross each other more than ${MAX_POLYGON_POINTS} times`, this.rings[0].key);
    }
    this.pointIndex.insert(this.box(point, point, this.points.length));
    return this.points.push(point) - 1;
  }

  private pointsOn(segment: Segment): number[] {
    const [a, b] = this.ends(segment);
    const reach = this.tolerance * separation(a, b);
    return found(this.pointIndex, this.box(a, b), (index) => {
      const point = this.points[index];
      if (index === segment.from || index === segment.to || Math.abs(turn(a, b, point)) > reach) return false;
      const foot = footOn(a, b, point);
      return foot > 0 && foot < 1;
    });
  }

  /** Adds the points where segments cross, and lists them for each segment. */
  private crossings(): number[][] {
    const { segments, points } = this;
    const boxes = segments.map((segment, index) => this.box(...this.ends(segment), index));
    const index = new RBush<Indexed>().load(boxes);
    const cuts = segments.map((): number[] => []);
    segments.forEach((segment, k) => {
      const [a, b] = this.ends(segment);
      const crosses = (other: number): boolean => {
        const [c, d] = [points[segments[other].from], points[segments[other].to]];
        return other > k && turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0;
      };
      for (const other of found(index, boxes[k], crosses)) {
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

/** Ascending, because the tree's own order changes with the units. */
function found(tree: RBush<Indexed>, box: BBox, accept: (index: number) => boolean = () => true): number[] {
  const indices: number[] = [];
  for (const { index } of tree.search(box)) if (accept(index)) indices.push(index);
  return indices.sort((a, b) => a - b);
}
