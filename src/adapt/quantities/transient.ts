// Takes ever finer passes of a transient run and of the adjoints of its quantities, and then the real pass, which is paired with them.

import { isTooWide } from "../../quantities/result.js";
import { goalOf, measureOf, ordersOf } from "../budget.js";
import type { Advance, Driver, Ending, Progress } from "../driver.js";
import type { MarkingStrategy } from "../marking.js";
import { limitInSight, type Outcome } from "../plan.js";
import type { LimitName, RunState } from "../state.js";
import type { Stepper } from "../stepper.js";
import type { AdjointRun } from "./adjoint-run.js";
import { type Goal, lastTotals, onePass, stateOf } from "./passes.js";
import { shareWork } from "./shares.js";
import { TransientQuantity } from "./transient-quantity.js";

/** What all adjoints together keep of their steps. */
export const KEPT_BYTES = 2 ** 28;
/** A pilot lessens the error by at most this factor, and the real pass by half as much again. */
const FALL = 5;
const [MOST_PILOTS, MOST_ATTEMPTS] = [200, 6];
const NO_GOAL: Goal = { goal: Infinity, relative: false };

type Steps = Generator<Advance | Progress | undefined, void>;

class Steering {
  private readonly all: TransientQuantity[];
  /** After the last step of the last pass, and the limit that keeps the run from a better one. */
  private last: RunState | undefined;
  private limit: LimitName | null = null;
  private pilots = 0;
  private attempt = 0;

  constructor(
    private readonly stepper: Stepper,
    private readonly strategy: MarkingStrategy,
    private readonly withError: boolean,
    keptBytes: number,
  ) {
    const { quantities } = stepper.context.problem;
    this.all = quantities.map((quantity) => new TransientQuantity(stepper, quantity, keptBytes / quantities.length));
  }

  *drive(state: RunState | undefined): Driver {
    const { all } = this;
    if (state?.quantities?.passes) {
      const { results, passes } = state.quantities;
      [this.last, this.limit, this.attempt] = [state, passes.limit, state.attempt];
      const areSame: boolean[] = [];
      for (const [k, own] of all.entries()) areSame.push(yield* own.recall(passes.memories[k], results[k]));
      // The identity holds for one y. A leap to another would count in the first order, and nothing bounds it.
      if (!this.isWhole) yield* this.pass(passes.goal, areSame.includes(false) ? undefined : state, true);
    } else {
      for (const { adjoint } of all) if (adjoint) yield* this.tighten(adjoint, 1);
      yield* this.pass(NO_GOAL, undefined, false);
    }
    for (;;) {
      const ending = this.attempt > 0 ? this.ending() : undefined;
      if (ending) return ending;
      const { pilots } = this;
      const needed = yield* this.plan();
      // Nothing has changed, so another real pass would end alike.
      if (this.attempt > 0 && this.pilots === pilots && !(this.isFree && needed > 1))
        return this.ending(true) as Ending;
      const { attempt } = this;
      if (this.isFree && needed > 1) yield* this.improve(needed, true);
      if (this.attempt === attempt) yield* this.repeat(Math.min(needed, 1));
    }
  }

  private get isWhole(): boolean {
    return this.last?.timeLevel.t === this.stepper.context.problem.endTime;
  }

  private get isFree(): boolean {
    return this.stepper.context.problem.control.kind === "adaptive" && this.limit === null && this.isWhole;
  }

  /** The total that the control bounds, and its goal if it has one that counts. */
  private get own(): { total: number; goal: number | null } {
    const [{ control }, last] = [this.stepper.context.problem, this.last as RunState];
    if (control.kind !== "adaptive") return { total: 0, goal: null };
    const counts = !control.isNominal || this.all.some(({ quantity, reason }) => quantity.within && reason);
    const totals = lastTotals(last);
    return { total: measureOf(control, totals), goal: counts ? goalOf(control, totals, last.timeLevel) : null };
  }

  /** After a real pass. Undefined if another should follow, unless this `isLast`. */
  private ending(isLast = this.attempt >= MOST_ATTEMPTS): Ending | undefined {
    const { total, goal } = this.own;
    if (!this.isWhole) return { limit: this.limit ?? "maxSteps", goal };
    const missed = !(total <= (goal ?? Infinity));
    if (!missed && !this.all.some(({ quantity, result }) => isTooWide(quantity, result))) return { limit: null, goal };
    return isLast ? { limit: this.limit ?? (missed ? "attempts" : "within"), goal } : undefined;
  }

  /** Takes pilots until one more pass of the run should do. Returns by what factor its error must fall in that. */
  private *plan(): Generator<Advance | Progress | undefined, number> {
    const { problem } = this.stepper.context;
    for (;;) {
      const [{ total, goal }, last] = [this.own, this.last as RunState];
      const own = goal === null ? 0 : total / goal || 0;
      const { planned, needed, adjoints, areCheaper } = shareWork(problem, last, this.all, own, this.isFree);
      const isFar = planned > 1.5 * FALL;
      if (this.pilots >= MOST_PILOTS || !(isFar || adjoints.length > 0)) return needed;
      if (isFar && problem.control.kind === "adaptive" && (adjoints.length === 0 || !areCheaper)) {
        this.limit = limitInSight(last as Outcome, problem.control, ordersOf(problem), planned);
        if (!this.limit) yield* this.improve(Math.min(FALL, Math.max(planned / FALL, 1.5)), false);
      } else for (const { adjoint, factor } of adjoints) yield* this.tighten(adjoint, factor);
    }
  }

  private *tighten(adjoint: AdjointRun, factor: number): Steps {
    const pilot = ++this.pilots;
    for (const next of adjoint.tighten(factor)) yield next && { pilot, t: next.t, cells: next.cells };
  }

  /** The goal that is below the last total by a factor, in the terms of the control. */
  private goalFor(factor: number): Goal {
    const [{ control }, { total, goal }] = [this.stepper.context.problem, this.own];
    const wanted = factor > 0 ? total / factor : Infinity;
    if (control.kind !== "adaptive" || goal === null) return { goal: wanted || Infinity, relative: false };
    return { goal: control.goal * (wanted > 0 && wanted < Infinity ? wanted / goal : 1), relative: control.relative };
  }

  /** A pass that is planned from the last. */
  private *improve(factor: number, isReal: boolean): Steps {
    const [before, { total }] = [this.last as RunState, this.own];
    for (const own of this.all) own.prepare(2 * before.timeLevel.count, factor, !isReal);
    yield* this.pass(this.goalFor(factor), before, isReal);
    if (this.own.total > total / factor) this.limit ??= this.last?.controller?.limit ?? null;
  }

  /** A real pass from the start, where the last pilot was as good as is needed or as can be. */
  private *repeat(factor: number): Steps {
    for (const own of this.all) own.prepare((this.last as RunState).timeLevel.count, factor, false);
    yield* this.pass(this.goalFor(factor), undefined, true);
  }

  private *pass(goal: Goal, from: RunState | undefined, isReal: boolean): Steps {
    const pilot = isReal ? this.pilots + 1 : ++this.pilots;
    const steps = onePass(this.stepper, goal, this.strategy, isReal && this.withError, from);
    let next = steps.next();
    for (; !next.done; next = steps.next()) {
      const step = next.value;
      if (!step || !("record" in step)) {
        yield step && { ...step, pilot };
        continue;
      }
      for (const own of this.all) yield* own.follow(step);
      this.last = stateOf(step);
      if (isReal && step.timeLevel.count === 1) this.attempt++;
      yield isReal ? this.withQuantities(step, goal) : { pilot, t: step.record.t, cells: step.record.cells };
    }
    this.limit ??= next.value;
  }

  private withQuantities(step: Advance, goal: Goal): Advance {
    const { all, limit, attempt } = this;
    const passes = { goal, limit, memories: all.map(({ memory }) => memory) };
    return { ...step, attempt, quantities: { results: all.map(({ result }) => result), passes } };
  }
}

export const driveTransientQuantities = (
  stepper: Stepper,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
  keptBytes = KEPT_BYTES,
): Driver => new Steering(stepper, strategy, withError, keptBytes).drive(state);
