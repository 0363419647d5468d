import { Heap } from "../base/heap.js";
import type { EllipticEstimator } from "../estimate/elliptic.js";
import { INDICATOR_NAMES, type IndicatorName } from "../estimate/indicator.js";
import type { Forest } from "../mesh/forest.js";
import type { Problem } from "../problem/problem.js";
import { RunContext } from "../scheme/run-context.js";
import type { Field } from "../space/field.js";
import type { FieldSlab } from "../space/time-slab.js";
import { driveAdaptively } from "./adaptive.js";
import { ordersOf } from "./budget.js";
import type { Advance, Driver, Ending } from "./driver.js";
import { Forecast, type Progress } from "./forecast.js";
import { MARKING, type MarkingStrategy } from "./marking.js";
import { drivePrescribed } from "./prescribed.js";
import { driveSteadyQuantities } from "./quantities/steady.js";
import { driveTransientQuantities } from "./quantities/transient.js";
import type { Plan, RunState, StepRecord, TimeLevel } from "./state.js";
import { driveSteady } from "./steady.js";
import { Stepper, type TransferOperator } from "./stepper.js";
import { type Summary, summarise } from "./summary.js";
import { type Watched, type WatchedState, Watcher } from "./watch.js";

export interface RunOptions<M extends Forest = Forest> {
  /** False skips the comparison with `exact`. */
  readonly error?: boolean;
  /** Checked after every solve. The run then throws the signal's reason. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
  /** These take the place of `control.marking`, of the residual estimator and of `method.transfer`. */
  readonly marking?: MarkingStrategy<M>;
  readonly ellipticEstimator?: EllipticEstimator<M>;
  readonly transfer?: TransferOperator<M>;
  /** @internal The state to go on from. Its fields must lie on the problem's own roots. */
  readonly resume?: RunState & { readonly watched?: Watched };
  /** @internal A heap that worker threads are attached to. */
  readonly heap?: Heap;
  /** @internal False sends every cell down the general path. */
  readonly shareBlocks?: boolean;
  /** @internal How much the adjoints of quantities keep of their steps. */
  readonly keptBytes?: number;
}

/** An accepted step. It owns all that it holds. */
export interface Step<M extends Forest = Forest> extends StepRecord {
  /** From 1. It is 1 again if the run missed its tolerance and starts over; the earlier steps are then void. */
  readonly index: number;
  /** U at the step's end, and at its start, each on its own mesh. */
  readonly field: Field<M>;
  readonly previous: Field<M>;
  /** U at any time of the step, on the coarsest mesh that refines both. It is not enumerable. */
  at(t: number): Field<M>;
  /** For each indicator, its square on each cell of `field.mesh`. */
  readonly local: Readonly<Record<IndicatorName, Float64Array>>;
}

export interface Result<M extends Forest = Forest> extends Summary<M> {
  /** U at the last step. */
  readonly field: Field<M>;
}

/** How long the asynchronous iterator computes before it lets other tasks run, in milliseconds. */
const TIME_SLICE = 40;

/** A run is an iterator of accepted steps. `for await` also gives way to the event loop, pilot passes included. */
export class Run<M extends Forest = Forest> implements Iterable<Step<M>>, AsyncIterable<Step<M>> {
  /** @internal */
  readonly problem: Problem;
  /** @internal After the last accepted step. */
  state: WatchedState | undefined;
  private readonly options: RunOptions;
  private readonly stepper: Stepper;
  private readonly watcher: Watcher;
  private readonly driver: Driver;
  private readonly forecast: Forecast | undefined;
  /** When the last step was reported, or the work began. */
  private reportedAt: number | undefined;
  private ending: Ending | undefined;
  private failure: { error: unknown } | undefined;
  private seconds: number;

  /** @internal */
  constructor(problem: Problem, options: RunOptions = {}) {
    const { control, endTime } = problem;
    const { resume, error = true } = options;
    this.problem = problem;
    this.options = options;
    const heap = options.heap ?? new Heap(problem.domain.roots.dimension);
    this.watcher = new Watcher(heap, problem.output);
    this.state = resume && { ...resume, watched: this.watcher.resume(resume.timeLevel, resume.watched) };
    this.seconds = resume?.seconds ?? 0;
    this.stepper = new Stepper(new RunContext(heap, problem, options.shareBlocks), options);
    if (resume) this.stepper.setDegree(resume.timeLevel.field.degree);
    this.forecast =
      endTime === undefined
        ? undefined
        : new Forecast(endTime, () => ordersOf(this.stepper.context.problem), resume?.timeLevel.t ?? 0);
    this.stepper.solves = resume?.solves ?? 0;
    const strategy = options.marking ?? MARKING[control.kind === "adaptive" ? control.marking : "bulk"];
    if (problem.quantities.length > 0) {
      const drive = endTime === undefined ? driveSteadyQuantities : driveTransientQuantities;
      this.driver = drive(this.stepper, strategy, error, resume, options.keptBytes);
    } else if (control.kind === "prescribed") this.driver = drivePrescribed(this.stepper, control, error, resume);
    else {
      const drive = endTime === undefined ? driveSteady : driveAdaptively;
      this.driver = drive(this.stepper, control, strategy, error, resume);
    }
  }

  *[Symbol.iterator](): Iterator<Step<M>> {
    while (!this.ending) {
      const step = this.advance();
      if (step) yield step;
    }
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Step<M>> {
    for (let paused = performance.now(); !this.ending; ) {
      const step = this.advance();
      if (step) yield step;
      if (performance.now() - paused < TIME_SLICE) continue;
      await new Promise((resolve) => setTimeout(resolve));
      paused = performance.now();
    }
  }

  /** The result so far; undefined before the first step. */
  result(): Result<M> | undefined {
    return this.state && this.resultAt(this.state);
  }

  /** Takes the remaining steps. */
  finish(): Result<M> {
    while (!this.ending) this.advance();
    if (!this.state) throw new Error("the run ended without a step");
    return this.resultAt(this.state);
  }

  private resultAt(state: WatchedState): Result<M> {
    const summary = summarise(
      this.problem,
      { ...state, solves: this.stepper.solves, seconds: this.seconds },
      this.ending,
    );
    // Not enumerable, so that the result prints and serialises as the summary.
    return Object.defineProperty(summary, "field", { value: state.timeLevel.field }) as Result<M>;
  }

  /** Works up to the end of the next solve. */
  private advance(): Step<M> | undefined {
    if (this.failure) throw this.failure.error;
    this.options.signal?.throwIfAborted();
    const started = performance.now();
    this.reportedAt ??= started;
    let next: ReturnType<Driver["next"]>;
    try {
      next = this.driver.next();
    } catch (error) {
      this.failure = { error };
      throw error;
    }
    this.seconds += (performance.now() - started) / 1000;
    if (next.done) this.ending = next.value;
    if (next.done || !next.value) return undefined;
    if ("pilot" in next.value) {
      this.report(next.value);
      return undefined;
    }
    const step = this.record(next.value);
    this.report({ pilot: 0, t: step.t, cells: step.cells }, next.value.plan);
    return step;
  }

  /** The forecast goes by the clock, so that it includes what the caller does with each step. */
  private report(progress: Progress, plan?: Plan): void {
    const { onProgress } = this.options;
    if (!onProgress) return;
    const now = performance.now();
    const secondsLeft = this.forecast?.add(progress, (now - (this.reportedAt ?? now)) / 1000, plan);
    this.reportedAt = now;
    onProgress(secondsLeft === undefined ? progress : { ...progress, secondsLeft });
  }

  private record({
    timeLevel,
    record,
    records,
    indicators,
    previous,
    slab,
    plan,
    controller,
    pilots,
    quantities,
    attempt,
  }: Advance): Step<M> {
    const watched = this.watch(timeLevel, previous, slab);
    const { solves } = this.stepper;
    this.state = {
      timeLevel,
      records,
      plan,
      controller,
      pilots,
      attempt,
      solves,
      seconds: this.seconds,
      watched,
      ...(quantities && { quantities }),
    };
    const local = Object.fromEntries(INDICATOR_NAMES.map((name) => [name, indicators[name].local])) as Step["local"];
    const step = { ...record, index: timeLevel.count, field: timeLevel.field, previous, local };
    return Object.defineProperty(step, "at", { value: (t: number) => slab.at(t) }) as Step<M>;
  }

  private watch({ count, field, t }: TimeLevel, previous: Field, slab: FieldSlab): Watched {
    const { watcher, state } = this;
    if (this.problem.endTime === undefined) return watcher.begin(field, t);
    return watcher.advance(state && count > 1 ? state.watched : watcher.begin(previous, 0), slab);
  }
}
