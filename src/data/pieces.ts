// Cuts a cell or face into convex pieces on which a formula has a narrow range: along its jumps, and around its peaks.
import FastPriorityQueue from "fastpriorityqueue";
import type { Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { isUndecided, threshold } from "../formula/enclosure/switches.js";
import { type Decision, decide, excessOver, isPlanar, type Planes } from "./branches.js";
import type { Frame, Span } from "./frame.js";
import { boundsOf, centreOf, clip, type Polytope, volumeOf } from "./polytope.js";

export interface Piece extends Decision {
  readonly polytope: Polytope;
  readonly volume: number;
  readonly low: number;
  readonly high: number;
  /** Whether a switch is undecided on it. */
  readonly cut: boolean;
  /** Its volume times half its range. */
  readonly doubt: number;
}

/** A piece stays whole once its doubt is this share of the certain part of ∫ |f|. Along a jump, doubt falls much faster. */
const SETTLED = { smooth: 1e-2, cut: 1e-4, movingCut: 3e-3 };
export const MOST_SPLITS = 300;
/** A moving jump is straight enough on a piece once its motion makes this share of the strip. */
const SWEPT = 0.9;
/** Clipping is of use if it leaves at most this share of a piece in doubt. */
const WIDEST_STRIP = 0.7;

export type Part = readonly [Polytope, readonly Hold[]];

/** The branch above a switch's middle threshold. */
export const middleBranch = ({ first, last }: Planes): number => Math.ceil((first + last) / 2);

/** What lies below and above the planes around that threshold. */
export function sidesOf([polytope, holds]: Part, planes: Planes): [Part, Part] {
  const [{ slot, first, last, width }, branch] = [planes, middleBranch(planes)];
  const excess = excessOver(planes, threshold(slot, branch));
  return [
    [clip(polytope, (point) => excess(point) + width), [...holds, { slot, first, last: branch - 1 }]],
    [clip(polytope, (point) => width - excess(point)), [...holds, { slot, first: branch, last }]],
  ];
}

/** Those two sides, and the strip between them. */
function across({ polytope, volume, holds }: Piece, planes: Planes): Part[] | undefined {
  const [{ width }, level] = [planes, threshold(planes.slot, middleBranch(planes))];
  if (!isPlanar(planes) || !Number.isFinite(level + width)) return undefined;
  if (width === 0) return sidesOf([polytope, holds], planes);
  const excess = excessOver(planes, level);
  const strip = [1, -1].reduce((rest, sign) => clip(rest, (point) => sign * excess(point) - width), polytope);
  return volumeOf(strip) > WIDEST_STRIP * volume ? undefined : [...sidesOf([polytope, holds], planes), [strip, holds]];
}

class Partition {
  constructor(
    private readonly enclosure: Enclosure,
    private readonly frame: Frame,
    private readonly span: Span,
  ) {}

  pieces(parts: readonly Part[]): Piece[] {
    const { enclosure, frame, span } = this;
    return parts.flatMap(([polytope, holds]) => {
      const volume = volumeOf(polytope);
      if (!(volume > 0)) return [];
      const decision = decide(enclosure, frame, polytope, span, holds);
      const { low, high } = enclosure.result;
      const cut = enclosure.switches.some(isUndecided);
      return [
        {
          holds: decision.holds,
          open: decision.open,
          polytope,
          volume,
          low,
          high,
          cut,
          doubt: (volume * (high - low)) / 2,
        },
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
    const { low, high } = boundsOf(piece.polytope.corners);
    const halves = (axis: number): Piece[] => {
      const middle = (low[axis] + high[axis]) / 2;
      return this.pieces([1, -1].map((sign) => [clip(piece.polytope, (p) => sign * (p[axis] - middle)), piece.holds]));
    };
    const axes = [...this.frame.shape.axes.keys()];
    // A surface may be straight along one axis, as a cylinder is. No halving lessens the doubt until a strip can be cut.
    const bent = axes.length === 3 ? piece.open.find(({ width }) => width < Infinity) : undefined;
    const blurs = bent?.spreads.map((spread, axis) => spread * (high[axis] - low[axis])) ?? [];
    if (Math.max(...blurs) > 0) return halves(blurs.indexOf(Math.max(...blurs)));
    axes.sort((a, b) => high[b] - low[b] - (high[a] - low[a]));
    // A ridge is closed in from its two sides only.
    const doubtOf = (parts: readonly Piece[]): number => parts.reduce((sum, { doubt }) => sum + doubt, 0);
    return axes.map(halves).reduce((longer, shorter) => (doubtOf(shorter) < 0.9 * doubtOf(longer) ? shorter : longer));
  }

  private movesMost({ polytope, holds, open, low, high }: Piece): boolean {
    const { enclosure, frame, span } = this;
    if (span[0] === span[1] || high - low === Infinity) return false;
    enclosure.evaluate(frame.box([centreOf(polytope)], span), holds);
    const swept = open.every(({ rate, width }) => Math.abs(rate) / 2 > SWEPT * width);
    return swept && enclosure.result.high - enclosure.result.low > (high - low) / 2;
  }
}

/** Pieces that tile the frame, with ranges that hold over the whole span; and whether more splits were wanted. */
export function partition(
  enclosure: Enclosure,
  frame: Frame,
  span: Span,
  moves: boolean,
  mostSplits = MOST_SPLITS,
): { pieces: Piece[]; exhausted: boolean } {
  const cutter = new Partition(enclosure, frame, span);
  const weight = ({ doubt, cut }: Piece): number => doubt / SETTLED[cut ? (moves ? "movingCut" : "cut") : "smooth"];
  const queue = new FastPriorityQueue<Piece>((a, b) => weight(a) > weight(b));
  const certain = ({ volume, low, high }: Piece): number => volume * Math.max(low, -high, 0);
  const done: Piece[] = [];
  let [mass, exhausted] = [0, false];
  const add = (pieces: readonly Piece[]): void => {
    for (const piece of pieces) {
      mass += certain(piece);
      queue.add(piece);
    }
  };
  add(cutter.pieces([[frame.outline, []]]));
  for (let splits = 0, piece = queue.poll(); piece; piece = queue.poll()) {
    // A straight jump is followed however little it weighs, since that costs one clip.
    const isStraight = piece.doubt > 0 && piece.open.some(({ width }) => width === 0);
    const wanted = isStraight || weight(piece) > mass;
    const allowed = wanted && splits++ < (isStraight ? MOST_SPLITS : mostSplits);
    exhausted ||= wanted && !allowed;
    const parts = allowed ? cutter.split(piece) : undefined;
    if (parts) mass -= certain(piece);
    else done.push(piece);
    add(parts ?? []);
  }
  return { pieces: done, exhausted };
}
