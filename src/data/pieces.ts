// Cuts a cell or face into convex pieces on which a formula has a narrow range: along its jumps, and around its peaks.
import FastPriorityQueue from "fastpriorityqueue";
import type { Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { isUndecided, threshold } from "../formula/enclosure/switches.js";
import type { Point } from "../space/basis.js";
import { centreOf, type Decision, decide, type Planes } from "./branches.js";
import { boundingRectangle, type Frame, type Polygon, type Span } from "./frame.js";

export interface Piece extends Decision {
  readonly polygon: Polygon;
  readonly area: number;
  readonly low: number;
  readonly high: number;
  /** Whether a switch is undecided on it. */
  readonly cut: boolean;
  /** Its area times half its range. */
  readonly doubt: number;
}

/** A piece stays whole once its doubt is this share of the certain part of ∫ |f|. Along a jump, doubt falls much faster. */
const SETTLED = { smooth: 1e-2, cut: 1e-4, movingCut: 3e-3 };
const MOST_SPLITS = 300;
/** A moving jump is straight enough on a piece once its motion makes this share of the strip. */
const SWEPT = 0.9;
/** Clipping is of use if it leaves at most this share of a piece in doubt. */
const WIDEST_STRIP = 0.7;

function areaOf(polygon: Polygon): number {
  const [x, y] = polygon[0] ?? [0, 0];
  let twice = 0;
  for (let i = 2; i < polygon.length; i++) {
    const [p, q] = [polygon[i - 1], polygon[i]];
    twice += (p[0] - x) * (q[1] - y) - (p[1] - y) * (q[0] - x);
  }
  return twice / 2;
}

/** The part where an affine function is not positive. */
export function clip(polygon: Polygon, excess: (point: Point) => number): Polygon {
  const values = polygon.map(excess);
  const kept: Point[] = [];
  for (const [i, from] of polygon.entries()) {
    const next = (i + 1) % polygon.length;
    if (values[i] <= 0) kept.push(from);
    if (Math.sign(values[i]) * Math.sign(values[next]) >= 0) continue;
    const [share, to] = [values[i] / (values[i] - values[next]), polygon[next]];
    kept.push([from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])]);
  }
  return kept;
}

type Part = readonly [Polygon, readonly Hold[]];

/** The two sides of a switch's middle threshold, and the strip between the planes. */
function across({ polygon, area, holds }: Piece, planes: Planes): Part[] | undefined {
  const { slot, first, last, centre, value, gradient, width } = planes;
  const branch = Math.ceil((first + last) / 2);
  const offset = value - threshold(slot, branch);
  if (!Number.isFinite(offset + width + gradient[0] + gradient[1])) return undefined;
  const excess = ([xi, eta]: Point): number =>
    offset + gradient[0] * (xi - centre[0]) + gradient[1] * (eta - centre[1]);
  const [below, above] = [1, -1].map((sign) => clip(polygon, (point) => sign * excess(point) + width));
  const strip = [1, -1].reduce((rest, sign) => clip(rest, (point) => sign * excess(point) - width), polygon);
  if (areaOf(strip) > WIDEST_STRIP * area) return undefined;
  const sides: Part[] = [
    [below, [...holds, { slot, first, last: branch - 1 }]],
    [above, [...holds, { slot, first: branch, last }]],
  ];
  return width > 0 ? [...sides, [strip, holds]] : sides;
}

class Partition {
  constructor(
    private readonly enclosure: Enclosure,
    private readonly frame: Frame,
    private readonly span: Span,
  ) {}

  pieces(parts: readonly Part[]): Piece[] {
    const { enclosure, frame, span } = this;
    return parts.flatMap(([polygon, holds]) => {
      const area = areaOf(polygon);
      if (!(area > 0)) return [];
      const decision = decide(enclosure, frame, polygon, span, holds);
      const { low, high } = enclosure.result;
      const cut = enclosure.switches.some(isUndecided);
      return [
        { holds: decision.holds, open: decision.open, polygon, area, low, high, cut, doubt: (area * (high - low)) / 2 },
      ];
    });
  }

  /** Undefined if smaller pieces would gain little, since the range comes from the change in time. */
  split(piece: Piece): Piece[] | undefined {
    for (const planes of piece.open) {
      const parts = across(piece, planes);
      if (parts) return this.pieces(parts);
    }
    if (this.movesMost(piece)) return undefined;
    const [corner, , opposite] = boundingRectangle(piece.polygon);
    const axes = [0, 1].slice(0, this.frame.dimension);
    axes.sort((a, b) => opposite[b] - corner[b] - (opposite[a] - corner[a]));
    const [longer, shorter = longer] = axes.map((axis) => {
      const middle = (corner[axis] + opposite[axis]) / 2;
      return this.pieces([1, -1].map((sign) => [clip(piece.polygon, (p) => sign * (p[axis] - middle)), piece.holds]));
    });
    // A ridge is closed in from its two sides only.
    const doubtOf = (halves: readonly Piece[]): number => halves.reduce((sum, { doubt }) => sum + doubt, 0);
    return doubtOf(shorter) < 0.9 * doubtOf(longer) ? shorter : longer;
  }

  private movesMost({ polygon, holds, open, low, high }: Piece): boolean {
    const { enclosure, frame, span } = this;
    if (span[0] === span[1] || high - low === Infinity) return false;
    enclosure.evaluate(frame.box([centreOf(polygon)], span), holds);
    const swept = open.every(({ rate, width }) => Math.abs(rate) / 2 > SWEPT * width);
    return swept && enclosure.result.high - enclosure.result.low > (high - low) / 2;
  }
}

/** Pieces that tile the frame. Their ranges hold over the whole span. */
export function partition(enclosure: Enclosure, frame: Frame, span: Span, moves: boolean): Piece[] {
  const cutter = new Partition(enclosure, frame, span);
  const weight = ({ doubt, cut }: Piece): number => doubt / SETTLED[cut ? (moves ? "movingCut" : "cut") : "smooth"];
  const queue = new FastPriorityQueue<Piece>((a, b) => weight(a) > weight(b));
  const certain = ({ area, low, high }: Piece): number => area * Math.max(low, -high, 0);
  const done: Piece[] = [];
  let mass = 0;
  const add = (pieces: readonly Piece[]): void => {
    for (const piece of pieces) {
      mass += certain(piece);
      queue.add(piece);
    }
  };
  add(cutter.pieces([[frame.outline, []]]));
  for (let splits = 0, piece = queue.poll(); piece; piece = queue.poll()) {
    // A straight jump is followed however little it weighs, since that costs one clip.
    const wanted = weight(piece) > mass || (piece.doubt > 0 && piece.open.some(({ width }) => width === 0));
    const parts = wanted && splits++ < MOST_SPLITS ? cutter.split(piece) : undefined;
    if (parts) mass -= certain(piece);
    else done.push(piece);
    add(parts ?? []);
  }
  return done;
}
