// The common refinement in time of a run's pieces and of its adjoint's, which run the other way.

import type { Piece } from "../bound/state.js";
import type { Span } from "../data/frame.js";

/** From one share of a piece to another. */
export interface Part {
  readonly piece: Piece;
  readonly shares: Span;
}

export interface Slice {
  readonly span: Span;
  /** How long before the quantity's time it starts and ends. Near that time, this clock has more digits. */
  readonly back: Span;
  readonly length: number;
  readonly potential: Part;
  readonly adjoint: Part | undefined;
}

/** One moment on both clocks. */
export type Moment = Readonly<Record<"t" | "back", number>>;

/** The stretch from a moment to the next end of either piece, or of the window. `ends` says that the first piece ends at `time`. */
export function nextSlice(
  start: Moment,
  time: number,
  potential: Piece,
  ends: boolean,
  adjoint: Piece | undefined,
  window: number,
): { slice: Slice; end: Moment; endsPiece: boolean } {
  const own = { t: potential.to, back: ends ? 0 : time - potential.to };
  const back = Math.max(adjoint?.from ?? 0, window < start.back ? window : 0);
  const isLate = back < time / 2;
  const endsPiece = isLate ? own.back >= back : own.t <= time - back;
  const end = endsPiece ? own : { t: Math.min(own.t, Math.max(start.t, time - back)), back };
  const sharesOf = ({ from, to }: Piece, clock: keyof Moment): Span => [
    (start[clock] - from) / (to - from),
    (end[clock] - from) / (to - from),
  ];
  const slice = {
    span: [start.t, end.t],
    back: [start.back, end.back],
    length: start.back < time / 2 ? start.back - end.back : end.t - start.t,
    potential: { piece: potential, shares: sharesOf(potential, "t") },
    adjoint: adjoint && { piece: adjoint, shares: sharesOf(adjoint, "back") },
  } as const;
  return { slice, end, endsPiece };
}
