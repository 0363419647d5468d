import type { Problem } from "../problem/problem.js";
import type { Interval } from "../scheme/interval.js";
import type { TimeLevel } from "./state.js";

/** Times closer than this share of the run are one time. */
const SAME = 1e-12;
/** Data are read this share of the run before a jump, which is more than two spellings of its time can differ. */
export const BEFORE_JUMP = 2 * SAME;
/** A step may stretch by this factor to reach a stop. */
const STRETCH = 1.1;

/** The times at which a step must end. */
export class Timeline {
  readonly endTime: number;
  private readonly stops: { t: number; jump: boolean }[] = [];

  /** Besides the problem's own times, it takes more at which the data jump, and more to stop at. */
  constructor(
    { endTime = 0, breakpoints, output, quantities }: Problem,
    jumps: readonly number[] = [],
    pauses: readonly number[] = [],
  ) {
    this.endTime = endTime;
    const all = [
      ...[endTime, ...(output.times ?? []), ...quantities.flatMap(({ time }) => time ?? [])].map((t) => ({
        t,
        jump: false,
      })),
      ...[...breakpoints, ...jumps].map((t) => ({ t, jump: true })),
      ...pauses.map((t) => ({ t, jump: false })),
    ].map((stop, rank) => ({ ...stop, rank }));
    let bestRank = 0;
    for (const { t, jump, rank } of all.filter(({ t }) => t > 0).sort((a, b) => a.t - b.t)) {
      const last = this.stops.at(-1);
      if (!last || t - last.t > SAME * endTime) this.stops.push({ t, jump });
      else {
        // Of two spellings of one time, the one that the user will look for in the output stays.
        last.jump ||= jump;
        if (rank > bestRank) continue;
        last.t = t;
      }
      bestRank = rank;
    }
  }

  /** A step of about `tau` and no more than `longest`, fitted so that it leaves no sliver before the next stop. */
  step(from: TimeLevel, tau: number, longest: number): Interval {
    const stop = this.nextStop(from.t);
    const left = stop.t - from.t;
    if (left <= Math.min(STRETCH * tau, longest * (1 + 1e-9))) return this.interval(from, stop.t, left, stop.jump);
    const length = Math.min(tau, left / 2);
    return this.interval(from, from.t + length, length, false);
  }

  /** The step to the next of `steps` equally spaced times, or to a stop before it. */
  uniformStep(from: TimeLevel, steps: number): Interval {
    const tau = this.endTime / steps;
    const near = SAME * this.endTime;
    const stop = this.nextStop(from.t);
    const next = ((Math.floor((from.t + 2 * near) / tau) + 1) * this.endTime) / steps;
    const end = stop.t < next + 2 * near ? stop.t : next;
    // Equal steps get exactly the same length, so that they share one set-up of the solver.
    const length = Math.abs(end - from.t - tau) < 4 * near ? tau : end - from.t;
    return this.interval(from, end, length, end === stop.t && stop.jump);
  }

  private nextStop(t: number): { t: number; jump: boolean } {
    let [low, high] = [0, this.stops.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.stops[middle].t > t) high = middle;
      else low = middle + 1;
    }
    return this.stops[low];
  }

  private interval(from: TimeLevel, end: number, tau: number, jump: boolean): Interval {
    const endData = jump ? end - Math.min(BEFORE_JUMP * this.endTime, tau / 2) : end;
    return { start: from.t, end, tau, startData: from.dataTime, endData };
  }
}
