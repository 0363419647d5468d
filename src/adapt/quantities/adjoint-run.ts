// The adjoint of a transient quantity: its last whole pass, which can be read backwards.

import type { BoundState, Piece } from "../../bound/state.js";
import type { AdjointProblem } from "../../quantities/adjoint.js";
import { RunContext } from "../../scheme/run-context.js";
import type { Progress } from "../driver.js";
import { MARKING } from "../marking.js";
import type { AdjointMemory, RunState } from "../state.js";
import { Stepper } from "../stepper.js";
import { lastTotals, onePass, stateOf, workOf } from "./passes.js";
import { Tape } from "./tape.js";

export class AdjointRun {
  /** After its last step. Undefined if it has no whole pass with a bound. */
  last: RunState | undefined;
  /** Why it has none. */
  failure: string | null = null;
  /** Whether a limit keeps it from a smaller error. */
  isStuck = false;
  private readonly stepper: Stepper;
  private tape: Tape | undefined;

  /** Its solves count with those of `run`. It keeps about `mostBytes` of its steps. */
  constructor(
    private readonly run: Stepper,
    readonly problem: AdjointProblem,
    private readonly mostBytes: number,
  ) {
    this.stepper = new Stepper(new RunContext(run.context.heap, problem), {});
  }

  get bound(): BoundState | undefined {
    return this.last?.timeLevel.bound;
  }

  get error(): number {
    return (this.last && lastTotals(this.last).guaranteed) ?? Infinity;
  }

  get work(): number {
    return this.last ? workOf(this.last, this.problem.method.timeDegree) : 0;
  }

  /** A pass can be taken again from its first step. */
  get memory(): AdjointMemory {
    return { first: this.tape?.first, radius: this.bound?.sums.radius, failure: this.failure, isStuck: this.isStuck };
  }

  /** Returns whether it is the same adjoint again. Another release, or another `Math.exp`, may take other steps. */
  *recall({ first, radius, failure, isStuck }: AdjointMemory): Generator<undefined, boolean> {
    [this.failure, this.isStuck] = [failure, isStuck];
    if (!first) return true;
    [this.tape, this.last] = [new Tape(this.mostBytes), first];
    this.tape.add(first);
    for (const state of this.replay(first)) {
      this.last = state ?? this.last;
      if (this.bound?.reason) break;
      if (state) this.tape.add(state);
      yield;
    }
    if (!this.bound?.reason && this.last.timeLevel.t === this.problem.endTime)
      return this.bound?.sums.radius === radius;
    [this.tape, this.last] = [undefined, undefined];
    for (const _ of this.tighten(1)) yield;
    return false;
  }

  /** Takes a pass whose error is smaller by about this factor; or the first, which is the coarsest. */
  *tighten(factor: number): Generator<Omit<Progress, "pilot"> | undefined, void> {
    const goal = { goal: this.error / factor, relative: false };
    let [tape, last]: [Tape | undefined, RunState | undefined] = [undefined, undefined];
    for (const next of onePass(this.stepper, goal, MARKING.bulk, false, this.last)) {
      if (next && "record" in next) {
        last = stateOf(next);
        if (last.timeLevel.bound?.reason) break;
        if (last.timeLevel.count === 1) tape = new Tape(this.mostBytes);
        tape?.add(last);
      }
      yield next && ("record" in next ? next.record : next);
    }
    this.stepper.handOver(this.run);
    const reason = last?.timeLevel.bound?.reason;
    if (last && !reason && last.timeLevel.t === this.problem.endTime) {
      [this.tape, this.last] = [tape, last];
      this.isStuck = this.error > goal.goal && (last.controller?.limit ?? null) !== null;
    } else if (this.last) this.isStuck = true;
    else this.failure = `its adjoint has no bound, since ${reason ?? "it takes too many steps"}`;
  }

  reversed(before: number): Generator<Piece | undefined, void> | undefined {
    return this.tape?.reversed((from) => this.retake(from), before);
  }

  /** Steps other than the first time would not join those that were kept. */
  private *retake(from: RunState): Generator<RunState | undefined, void> {
    for (const state of this.replay(from)) {
      const before = state && this.last?.records[state.timeLevel.count - 1];
      if (state && lastTotals(state).guaranteed !== before?.totals.guaranteed)
        throw new Error("an adjoint took other steps when it was repeated");
      yield state;
    }
  }

  /** These solves are not counted, so that the count is the same whatever was kept. */
  private *replay(from: RunState): Generator<RunState | undefined, void> {
    if (from.timeLevel.t === this.problem.endTime) return;
    try {
      for (const next of onePass(this.stepper, this.problem.control, MARKING.bulk, false, from))
        yield next && "record" in next ? stateOf(next) : undefined;
    } finally {
      this.stepper.handOver(undefined);
    }
  }
}
