// Cuts a cell or face into convex pieces on which a formula has a narrow range: along its jumps, and around its peaks.
import FastPriorityQueue from "fastpriorityqueue";
import type { Enclosure, Hold } from "../formula/enclosure/enclosure.js";
import { isUndecided, jumpsBetween, threshold } from "../formula/enclosure/switches.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { type AffineModel, excessOver, isPlanar, modelsOf } from "./affine-model.js";
import { type Decision, decide, type Planes } from "./branches.js";
import type { Frame, Span } from "./frame.js";
import { boundsOf, centreOf, clip, type Polytope, volumeOf } from "./polytope.js";

export interface Piece extends Decision {
  readonly polytope: Polytope;
  readonly volume: number;
  readonly low: number;
  readonly high: number;
  /** Whether a switch is undecided on it. */
  readonly cut: boolean;
  /** In a solid, where that is closer than the middle of the range: planes that hold the formula. */
  readonly model: AffineModel | undefined;
  /** How far the formula is at most from its model or that middle, and the same times the volume. */
  readonly radius: number;
  readonly doubt: number;
}

/** A piece stays whole once its doubt is this share of the certain part of ∫ |f|. Along a jump, doubt falls much faster. A solid is held back by its splits. */
const SETTLED = { smooth: 1e-2, cut: 1e-4, movingCut: 3e-3, solid: 1e-7 };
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
    const pieces: Piece[] = [];
    for (const [polytope, given] of parts) {
      const volume = volumeOf(polytope);
      if (!(volume > 0)) continue;
      const { holds, open } = decide(enclosure, frame, polytope, span, given);
      const { low, high, partial } = enclosure.result;
      const cut = enclosure.switches.some(isUndecided);
      const mayJump = partial || open.some(({ slot, first, last }) => jumpsBetween(slot, first, last));
      const tries = this.isSolid && low < high && !mayJump;
      const [found] = tries ? modelsOf(enclosure, [enclosure.result], frame, polytope, span, holds) : [];
      const model = found && isPlanar(found) && found.width < (high - low) / 2 ? found : undefined;
      const radius = model?.width ?? (high - low) / 2;
      pieces.push({ holds, open, polytope, volume, low, high, cut, model, radius, doubt: volume * radius });
    }
    return pieces;
  }

  get isSolid(): boolean {
    return this.frame.map.dimension === 3;
  }

  /** Undefined if smaller pieces would gain little, since the range comes from the change in time. */
  split(piece: Piece): Piece[] | undefined {
    for (const planes of piece.open) {
      const parts = across(piece, planes);
      if (parts) return this.pieces(parts);
    }
    if (this.movesMost(piece)) return undefined;
    const halves = (excess: (point: Coordinates) => number): Piece[] =>
      this.pieces([1, -1].map((sign) => [clip(piece.polytope, (point) => sign * excess(point)), piece.holds]));
    const plane = this.isSolid ? this.sharpestCut(piece) : undefined;
    if (plane) return halves(plane);
    const { low, high } = boundsOf(piece.polytope.corners);
    const axes = [...this.frame.shape.axes.keys()];
    axes.sort((a, b) => high[b] - low[b] - (high[a] - low[a]));
    // A ridge is closed in from its two sides only.
    const doubtOf = (parts: readonly Piece[]): number => parts.reduce((sum, { doubt }) => sum + doubt, 0);
    return axes
      .map((axis) => halves((point) => point[axis] - (low[axis] + high[axis]) / 2))
      .reduce((longer, shorter) => (doubtOf(shorter) < 0.9 * doubtOf(longer) ? shorter : longer));
  }

  /**
   * In a solid no halving lessens the doubt until a strip can be cut, so trying them does not help. This one is across the axis
   * of the domain along which the slope is least known: intervals fit such pieces best, and a cylinder stays whole along its own.
   */
  private sharpestCut({ polytope, holds, open, model }: Piece): ((point: Coordinates) => number) | undefined {
    const { enclosure, frame, span } = this;
    const slot = open.find(({ width }) => width < Infinity)?.slot.a ?? (model && enclosure.result);
    if (!slot) return undefined;
    const centre = centreOf(polytope);
    const tangents = frame.shape.axes.map((axis) => frame.tangent(axis, centre));
    enclosure.evaluate(frame.box(polytope.corners, span), holds);
    let [most, plane]: [number, ReturnType<typeof excessOver>?] = [0];
    for (let axis = 0; axis < centre.length; axis++) {
      const height = excessOver({ centre, value: 0, gradient: tangents.map((own) => own[axis]), width: 0 }, 0);
      const heights = polytope.corners.map(height);
      const [low, high] = [Math.min(...heights), Math.max(...heights)];
      const direction = [0, 0, 0, 0].with(axis, high - low);
      enclosure.expand({ low: direction, high: direction }, 1);
      const blur = slot.degree > 0 ? slot.radius[1] : 0;
      if (blur > most) [most, plane] = [blur, (point) => height(point) - (low + high) / 2];
    }
    return plane;
  }

  private movesMost({ polytope, holds, open, radius }: Piece): boolean {
    const { enclosure, frame, span } = this;
    if (span[0] === span[1] || radius === Infinity) return false;
    enclosure.evaluate(frame.box([centreOf(polytope)], span), holds);
    const swept = open.every(({ rate, width }) => Math.abs(rate) / 2 > SWEPT * width);
    return swept && enclosure.result.high - enclosure.result.low > radius;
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
  const kindOf = (cut: boolean): keyof typeof SETTLED => {
    if (cutter.isSolid) return moves ? "movingCut" : "solid";
    return !cut ? "smooth" : moves ? "movingCut" : "cut";
  };
  const weight = ({ doubt, cut }: Piece): number => doubt / SETTLED[kindOf(cut)];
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
