// Stands in for the arcs of a network with chords, so many that the polygons lie to each other as the curves do.
import RBush, { type BBox } from "rbush";
import { describePlace, InputError } from "../../base/errors.js";
import { Arc, alongArc, departure, WIDEST } from "./arc.js";
import { MAX_POLYGON_POINTS } from "./arrangement.js";
import { between, type Frame, footOn, type Point, separation, turn } from "./frame.js";
import { type Network, pointBox, type Span, sweepOf } from "./network.js";

/** Sides that leave a point within this angle of each other make a horn, in which no cell has good angles. */
const HORN = Math.PI / 9;
/** A `size` divides a span into at most this many chords, and the mesher does the rest. */
const MOST_FOR_SIZE = 4096;
/** In the frame's unit square and this far around it, no chord may be cut short by `Frame.clip`. */
const UNCLIPPED = 0.3;

export interface Chord {
  readonly from: number;
  readonly to: number;
  readonly sweep: number;
  halves?: readonly Chord[];
}

/** A ring as a polygon. For each of its points: the chord that leaves it, and the side of the ring that this is part of. */
export interface Traced {
  readonly points: Point[];
  readonly chords: Chord[];
  readonly sides: number[];
}

const leaves = (chord: Chord): Chord[] => chord.halves?.flatMap(leaves) ?? [chord];

export class Chords {
  readonly points: Point[];
  private readonly ofSpan = new Map<Span, Chord[]>();
  private readonly index = new RBush<BBox & { readonly vertex: number }>();

  /** Polygons tell points apart that are `resolution` from each other. */
  constructor(
    private readonly network: Network,
    private readonly frame: Frame,
    size: number,
    private readonly resolution: number,
    private readonly key: string,
  ) {
    this.points = [];
    for (const point of network.points) this.add(point);
    for (const { span } of network.legs.flat())
      if (!this.ofSpan.has(span)) this.ofSpan.set(span, this.divide(span, size));
    this.halve([]);
  }

  /** Halves these, and then all that stand in for their arcs too badly. */
  halve(chords: Iterable<Chord>): void {
    let pending = [...chords];
    do {
      for (const chord of pending) {
        const { from, to, sweep } = chord;
        const middle = alongArc(this.points[from], this.points[to], sweep, 0.5);
        if (separation(this.points[from], middle) < 2 * this.resolution) throw this.refusal(middle);
        const vertex = this.add(middle);
        chord.halves = [
          { from, to: vertex, sweep: sweep / 2 },
          { from: vertex, to, sweep: sweep / 2 },
        ];
      }
      const all = this.all();
      const keyOf = ({ from, to }: Chord): string => `${Math.min(from, to)} ${Math.max(from, to)}`;
      const counts = new Map<string, number>();
      for (const chord of all) counts.set(keyOf(chord), (counts.get(keyOf(chord)) ?? 0) + 1);
      pending = all.filter(
        (chord) =>
          chord.sweep !== 0 && (counts.get(keyOf(chord)) !== 1 || this.isClipped(chord) || this.isCrowded(chord)),
      );
    } while (pending.length > 0);
  }

  refusal(place: Point): InputError {
    const cause = `an arc comes too close to another side near ${describePlace(...place)} to be meshed`;
    return new InputError(`${cause}; let them cross clearly, or leave a gap`, this.key);
  }

  /** Each point is an object of its own. */
  trace(ring: number): Traced {
    const traced: Traced = { points: [], chords: [], sides: [] };
    for (const { span, isBackwards, side } of this.network.legs[ring]) {
      const chords = (this.ofSpan.get(span) ?? []).flatMap(leaves);
      for (const chord of isBackwards ? chords.reverse() : chords) {
        traced.points.push([...this.points[isBackwards ? chord.to : chord.from]]);
        traced.chords.push(chord);
        traced.sides.push(side);
      }
    }
    return traced;
  }

  /** Those that end in a horn. */
  horned(): Set<Chord> {
    const leaving = this.points.map((): { chord: Chord; heading: number }[] => []);
    for (const chord of this.all()) {
      const [from, to] = [this.points[chord.from], this.points[chord.to]];
      const headings = [departure(from, to, chord.sweep), departure(to, from, -chord.sweep)];
      for (const [k, [dx, dy]] of headings.entries())
        leaving[k ? chord.to : chord.from].push({ chord, heading: Math.atan2(dy, dx) });
    }
    const inHorns = leaving.flatMap((all) =>
      all.filter((a) => all.some((b) => a !== b && Math.cos(a.heading - b.heading) > Math.cos(HORN))),
    );
    return new Set(inHorns.map(({ chord }) => chord));
  }

  private all(): Chord[] {
    return [...this.ofSpan.values()].flat().flatMap(leaves);
  }

  private add(point: Point): number {
    if (this.points.length >= 2 * MAX_POLYGON_POINTS) {
      const cause = `the arcs near ${describePlace(...point)} need more than ${2 * MAX_POLYGON_POINTS} points`;
      throw new InputError(cause, this.key);
    }
    this.index.insert({ ...pointBox(point), vertex: this.points.length });
    return this.points.push(point) - 1;
  }

  private divide(span: Span, size: number): Chord[] {
    const [{ arc, from, to }, [start, end], sweep] = [span, span.places, sweepOf(span)];
    const forSize = sweep === 0 ? 0 : Math.min((end - start) / size, MOST_FOR_SIZE);
    const count = Math.max(1, Math.ceil(Math.max(Math.abs(sweep) / WIDEST, forSize) - 1e-6));
    const inner = Array.from({ length: count - 1 }, (_, k) =>
      this.add(arc.at(start + ((k + 1) * (end - start)) / count)),
    );
    return [from, ...inner].map((vertex, k) => ({ from: vertex, to: inner[k] ?? to, sweep: sweep / count }));
  }

  private isClipped({ from, to, sweep }: Chord): boolean {
    const [a, b] = [from, to].map((vertex) => this.frame.toUnit(this.points[vertex]));
    if ([...a, ...b].every((value) => Math.abs(value - 0.5) < 0.5 + UNCLIPPED)) return false;
    const { minX, minY, maxX, maxY } = Arc.between(a, b, sweep).box(UNCLIPPED / 3);
    return minX < 1 && minY < 1 && maxX > 0 && maxY > 0;
  }

  /**
   * Whether a point lies between it and its arc, or as near on its other side. If none does for any chord, then chords
   * cross no more than their arcs do.
   */
  private isCrowded({ from, to, sweep }: Chord): boolean {
    const [a, b] = [this.points[from], this.points[to]];
    const [arc, length] = [Arc.between(a, b, sweep), separation(a, b)];
    return this.index.search(arc.box((Math.abs(sweep) * length) / 8 + this.resolution)).some(({ vertex }) => {
      const point = this.points[vertex];
      const foot = footOn(a, b, point);
      if (vertex === from || vertex === to || foot <= 0 || foot >= 1) return false;
      const height = (-Math.sign(sweep) * turn(a, b, point)) / length;
      if (height > this.resolution) return Math.sign(sweep) * arc.offset(point) >= 0;
      return -height <= Math.abs(arc.offset(between(a, b, foot))) + this.resolution;
    });
  }
}
