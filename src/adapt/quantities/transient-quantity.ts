// One quantity of a transient problem. It follows each pass of the run, and pairs the steps with those of its adjoint.

import type { BoundState, Piece } from "../../bound/state.js";
import type { Quantity } from "../../problem/problem.js";
import { adjointOf } from "../../quantities/adjoint.js";
import { isHopeless, RULE_SHARE, targetOf } from "../../quantities/demand.js";
import { type Functional, functionalOf } from "../../quantities/functional.js";
import { Pairing } from "../../quantities/pairing.js";
import { proved, type QuantityResult, reasonOf, unproved } from "../../quantities/result.js";
import { type Moment, nextSlice, type Slice } from "../../quantities/slices.js";
import { type Enclosed, emptyTally, enclose, errorProduct, type Tally } from "../../quantities/tally.js";
import type { Advance } from "../driver.js";
import type { QuantityMemory, RunState } from "../state.js";
import type { Stepper } from "../stepper.js";
import { BEFORE_JUMP } from "../timeline.js";
import { AdjointRun } from "./adjoint-run.js";
import { lastTotals } from "./passes.js";
import { flowOf, isFlow, piecesOf } from "./readings.js";

/** The pairing is not narrowed below this many times its rounding. */
const ABOVE_ROUNDING = 10;
/** It may leave this many times its allowance for want of trying. */
const OVERDRAWN = 3;

export class TransientQuantity {
  readonly adjoint: AdjointRun | undefined;
  result: QuantityResult;
  private readonly functional: Functional;
  private readonly pairing: Pairing;
  /** The sums of this pass. After one that was not paired, those of an earlier one. */
  private tally: Tally;
  /** The run's bound, once this pass has reached the quantity's time. */
  private bound: BoundState | undefined;
  /** What the pairing may leave in doubt, and over about how many slices. Null if this pass is not paired. */
  private effort: QuantityMemory["effort"] = { allowance: Infinity, slices: 1 };
  private pieces: Generator<Piece | undefined, void> | undefined;
  private piece: Piece | undefined;

  constructor(
    private readonly stepper: Stepper,
    readonly quantity: Quantity,
    mostBytes: number,
  ) {
    const { context } = stepper;
    this.functional = functionalOf(context, quantity);
    this.pairing = new Pairing(context, this.functional);
    const problem = this.functional.reason ? undefined : adjointOf(context.problem, this.functional);
    this.adjoint = problem && new AdjointRun(stepper, problem, mostBytes);
    [this.tally, this.result] = [emptyTally(!isFlow(quantity)), this.pending];
  }

  get memory(): QuantityMemory {
    const { tally, bound, effort } = this;
    return { tally, bound, effort, adjoint: this.adjoint?.memory };
  }

  /** Returns whether the sums so far belong to the adjoint as it is now. */
  *recall({ tally, bound, effort, adjoint }: QuantityMemory, result: QuantityResult): Generator<undefined, boolean> {
    [this.tally, this.bound, this.effort, this.result] = [tally, bound, effort, result];
    return adjoint && this.adjoint ? yield* this.adjoint.recall(adjoint) : true;
  }

  /** Why the last pass gave no interval. */
  get reason(): string | null {
    if (!this.bound) return this.pending.reason;
    return reasonOf(this.functional, this.bound, undefined) ?? this.adjoint?.failure ?? null;
  }

  /** From the last pass and the adjoint as it is now. Undefined if there is no interval. */
  get enclosed(): Enclosed | undefined {
    return this.bound && !this.reason ? enclose(this.tally, errorProduct(this.bound, this.adjoint?.bound)) : undefined;
  }

  /** What `within` asks for; undefined if nothing could be done for it. */
  demand(run: RunState): (Enclosed & { readonly target: number }) | undefined {
    const { enclosed, quantity, adjoint } = this;
    if (!enclosed || !quantity.within) return undefined;
    const norms = [run, adjoint?.last].map((own) => (own ? lastTotals(own).solutionNorm : 0));
    if (isHopeless(quantity, enclosed, (norms[0] * norms[1]) / this.tally.measure)) return undefined;
    return { ...enclosed, doubt: this.lasting(enclosed), target: targetOf(quantity, enclosed) };
  }

  /** Before a pass of about so many steps, whose error will be smaller by a factor. A pilot is paired only if that could change a plan. */
  prepare(steps: number, factor: number, isPilot: boolean): void {
    const { enclosed, quantity, tally } = this;
    const target = enclosed && quantity.within ? targetOf(quantity, enclosed) : 0;
    const width = enclosed ? Math.max(target, enclosed.product / Math.max(1, factor)) * tally.measure : Infinity;
    const slices = steps + (this.adjoint?.last?.timeLevel.count ?? 0);
    const isVague = enclosed && quantity.within?.relative && 4 * enclosed.halfWidth > Math.abs(enclosed.value);
    // The first pairing took no pains, and so cannot tell which doubts last.
    const doubt = enclosed && (this.effort?.allowance === Infinity ? enclosed.doubt : this.lasting(enclosed));
    const isDoubtful = doubt && target > 0 && 4 * doubt * tally.measure > width;
    const allowance = Math.max(RULE_SHARE * width, ABOVE_ROUNDING * tally.rounding);
    this.effort = !isPilot || isVague || isDoubtful ? { allowance, slices } : null;
    if (!this.effort) this.tally = { ...tally, doubt: 0 };
  }

  /** Takes in a step. Yields after each slice and each solve. */
  *follow(step: Advance): Generator<undefined, void> {
    const { quantity, functional, effort } = this;
    const { timeLevel, records } = step;
    if (timeLevel.count === 1) {
      this.pieces?.return();
      [this.bound, this.result, this.pieces, this.piece] = [undefined, this.pending, undefined, undefined];
      if (effort) this.tally = emptyTally(!isFlow(quantity));
    }
    if (this.bound) return;
    const { endTime = 0 } = this.stepper.context.problem;
    const bound = timeLevel.bound as BoundState;
    const ends = timeLevel.t >= (quantity.time ?? 0) - BEFORE_JUMP * endTime;
    const isRead = isFlow(quantity) && (functional.reason ?? bound.reason ?? this.adjoint?.failure ?? null) !== null;
    if (effort && !isRead) yield* this.pair(step, ends, effort.allowance / effort.slices);
    if (!ends) return;
    this.pairing.release();
    this.bound = { ...bound, potential: undefined, flux: undefined, course: undefined };
    const { reason, enclosed, tally } = this;
    const value =
      isRead && isFlow(quantity) ? flowOf(quantity, records.slice(0, timeLevel.count)) : enclose(tally, 0).value;
    this.result = enclosed
      ? proved(functional, enclosed, tally, [bound, this.adjoint?.bound])
      : unproved(functional, value, reason ?? "");
  }

  /** The part of the doubt that only a finer run would lessen, and not more work on the pairing. */
  private lasting({ doubt }: Enclosed): number {
    return Math.max(0, doubt - (OVERDRAWN * (this.effort?.allowance ?? 0)) / this.tally.measure);
  }

  private get pending(): QuantityResult {
    return unproved(this.functional, null, `the run has not reached t = ${this.quantity.time}`);
  }

  private *pair(step: Advance, ends: boolean, allowance: number): Generator<undefined, void> {
    const { pairing, functional } = this;
    const [{ time = 0 }, pieces] = [this.quantity, piecesOf(step)];
    let at: Moment = { t: pieces[0].from, back: time - pieces[0].from };
    let slice: Slice | undefined;
    this.pieces ??= this.adjoint?.reversed(at.back);
    for (const piece of pieces) {
      for (let endsPiece = false; !endsPiece; yield) {
        while (this.pieces && (!this.piece || (at.back > 0 && this.piece.from >= at.back))) {
          const next = this.pieces.next();
          if (next.done) throw new Error("the adjoint ends before the run");
          if (next.value) this.piece = next.value;
          else yield;
        }
        const isFirst = slice === undefined && step.timeLevel.count === 1;
        const isLast = ends && piece === pieces[pieces.length - 1];
        ({ slice, end: at, endsPiece } = nextSlice(at, time, piece, isLast, this.piece, functional.window));
        if (isFirst) this.tally = pairing.initial(this.tally, slice, allowance);
        this.tally = pairing.over(this.tally, slice, allowance);
      }
    }
    const { bound, field } = step.timeLevel;
    if (ends && slice) this.tally = pairing.terminal(this.tally, bound?.potential ?? field, slice, allowance);
  }
}
