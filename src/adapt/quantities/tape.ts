/*
 * The steps of an adjoint, to be read from the last to the first in bounded memory. It keeps every so many, and takes the others
 * again from those, as in the checkpointing of Griewank (Optim. Methods Softw. 1, 1992). A run goes on from a state bit for bit.
 */

import type { Piece } from "../../bound/state.js";
import type { RunState } from "../state.js";

/** The steps after a state. Undefined stands for a solve that gave none. */
export type Replay = (from: RunState) => Iterable<RunState | undefined>;

/** It keeps this many steps, however large they are. */
const FEWEST = 4;

const pieceOf = ({ timeLevel }: RunState): Piece => timeLevel.bound?.course?.[0] as Piece;

/** A state has about this many fields beside those of its piece. */
const bytesOf = (state: RunState): number => {
  const { fields } = pieceOf(state);
  return (fields.length + 5) * fields[0].coefficients.byteLength;
};

export class Tape {
  private kept: RunState[] = [];
  private stride = 1;
  private bytes = 0;
  private length = 0;

  constructor(private readonly mostBytes: number) {}

  get first(): RunState {
    return this.kept[0];
  }

  add(state: RunState): void {
    if (this.length++ % this.stride > 0) return;
    this.kept.push(state);
    this.bytes += bytesOf(state);
    if (this.bytes <= this.mostBytes || this.kept.length < 2 * FEWEST) return;
    this.stride *= 2;
    this.kept = this.kept.filter((_, k) => k % 2 === 0);
    this.bytes = this.kept.reduce((sum, own) => sum + bytesOf(own), 0);
  }

  /** The pieces that start before a time, from the last on. Yields nothing after each solve. */
  *reversed(replay: Replay, before: number): Generator<Piece | undefined, void> {
    for (let k = this.kept.length - 1; k >= 0; k--) {
      const [start, count] = [this.kept[k], Math.min(this.stride, this.length - k * this.stride)];
      if (pieceOf(start).from >= before) continue;
      if (count === 1) {
        yield pieceOf(start);
        continue;
      }
      // The budgets of all depths together stay below twice the first.
      const stretch = new Tape(this.mostBytes / 2);
      stretch.add(start);
      for (const state of replay(start)) {
        if (state) stretch.add(state);
        if (stretch.length === count) break;
        yield;
      }
      yield* stretch.reversed(replay, before);
    }
  }
}
