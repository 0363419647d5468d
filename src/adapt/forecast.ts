// How long a pass has still to go. The pass before it shows where in time the work lies, and its own steps how much that is.

import type { Orders } from "./budget.js";
import { STEP_LOAD } from "./budget.js";
import type { Progress as Passage } from "./driver.js";
import type { Plan } from "./state.js";

export interface Progress extends Passage {
  /** A forecast of the seconds until the end. Absent in pilots and steady problems, and until there is something to go by. */
  readonly secondsLeft?: number;
}

/** What the plan leads one to expect counts as much as this share of the pass, and as this many steps of the pilot at least. */
const TRUST = { share: 0.01, steps: 2 };
/** The machine's speed is taken from about this last share of the time, since the code is slow until it is compiled. */
const RECENT = 0.2;
/** Without a pilot, a pass must have run this many seconds to speak for itself. */
const LEAST_SECONDS = 5;

/** The steps of a pass: where each ends, and its cells. */
interface Course {
  readonly pilot: number;
  readonly times: number[];
  readonly cells: number[];
}

/** Compares a pass, as it goes, with a whole one before it. */
class Comparison {
  /** The step of the earlier pass that has been reached, and the cells of that and all later ones. */
  private step = 0;
  private cellsAhead: number;
  /** In steps of the earlier pass. */
  private reached = 0;
  /** Over `weight` steps of the earlier pass: the steps of this one, and the sum of log(its cells over the earlier's). */
  private weight: number;
  private steps: number;
  private logCells: number;

  /** `more` is the expected ratio of steps. The orders give that of cells. */
  constructor(
    private readonly earlier: Course,
    more: number,
    orders: Orders,
  ) {
    this.cellsAhead = earlier.cells.reduce((sum, cells) => sum + cells, 0);
    this.weight = Math.max(TRUST.steps, TRUST.share * earlier.cells.length);
    this.steps = this.weight * more;
    this.logCells = (this.weight * orders.time * Math.log(more)) / orders.space;
  }

  /** Takes in a step, and returns the load of those to come. */
  loadAfter(t: number, cells: number): number {
    const { times, cells: before } = this.earlier;
    for (; this.step < before.length - 1 && times[this.step + 1] < t; this.step++) this.cellsAhead -= before[this.step];
    const { step } = this;
    const share = Math.min(1, (t - times[step]) / (times[step + 1] - times[step]));
    const gained = step + share - this.reached;
    this.reached += gained;
    this.weight += gained;
    this.steps++;
    this.logCells += gained * Math.log(cells / before[step]);
    const cellsLeft = Math.exp(this.logCells / this.weight) * (this.cellsAhead - share * before[step]);
    return (this.steps / this.weight) * Math.max(0, cellsLeft + STEP_LOAD * (before.length - this.reached));
  }
}

/** How far time t lies through the steps that the pilot took, or through the run if there was none. */
function shareDone(t: number, times: readonly number[]): number {
  const next = times.findIndex((time) => time > t);
  return next < 0 ? 1 : (next - (times[next] - t) / (times[next] - times[next - 1])) / (times.length - 1);
}

/** Seconds for each unit of work, with the latest counting most. */
class RecentPace {
  elapsed = 0;
  private seconds = 0;
  private work = 0;

  after(seconds: number, work: number): number {
    this.elapsed += seconds;
    const kept = Math.exp(-seconds / (RECENT * this.elapsed)) || 0;
    this.seconds = kept * this.seconds + seconds;
    this.work = kept * this.work + work;
    return this.seconds / this.work;
  }
}

export class Forecast {
  private course: Course;
  private earlier: Course | undefined;
  private comparison: Comparison | undefined;
  private readonly perLoad = new RecentPace();
  private readonly perShare = new RecentPace();

  /** `start` is the time that the run goes on from. */
  constructor(
    private readonly endTime: number,
    private readonly orders: () => Orders,
    start: number,
  ) {
    this.course = { pilot: 0, times: [start], cells: [] };
  }

  /** Takes in a step that took `seconds`, and returns the seconds left. `plan` is that of a real pass. */
  add({ pilot, t, cells }: Passage, seconds: number, plan?: Plan): number | undefined {
    const { times } = this.course;
    if (pilot !== this.course.pilot || t <= times[times.length - 1]) {
      this.earlier = times[0] === 0 && times.length > 1 ? this.course : undefined;
      [this.course, this.comparison] = [{ pilot, times: [0], cells: [] }, undefined];
    }
    const from = this.course.times[this.course.cells.length];
    this.course.times.push(t);
    this.course.cells.push(cells);
    const pace = this.perLoad.after(seconds, cells + STEP_LOAD);
    if (pilot > 0) return undefined;
    if (!this.earlier) return this.extrapolate(from, t, seconds, plan);
    const planned = plan?.steps ?? 0;
    this.comparison ??= new Comparison(this.earlier, Math.max(1, planned / this.earlier.cells.length), this.orders());
    return this.comparison.loadAfter(t, cells) * pace;
  }

  /** For a prescribed run, and one that goes on from a checkpoint. */
  private extrapolate(from: number, to: number, seconds: number, plan: Plan | undefined): number | undefined {
    const times = plan?.times.length ? plan.times : [0, this.endTime];
    const done = shareDone(to, times);
    const pace = this.perShare.after(seconds, done - shareDone(from, times));
    return this.perShare.elapsed >= LEAST_SECONDS && Number.isFinite(pace) ? (1 - done) * pace : undefined;
  }
}
