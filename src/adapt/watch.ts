// What a run notes of U as it passes. Within a step U is a polynomial in time, whose extremes may lie anywhere.

import type { Heap } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { weigh } from "../linear/vectors.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "../space/field.js";
import type { TimeElement } from "../space/time-element.js";
import type { FieldSlab } from "../space/time-slab.js";
import { type Extremes, extremesOf } from "./extremes.js";
import { PointReader } from "./point-reader.js";
import type { RunState, TimeLevel } from "./state.js";

/** The least and greatest value at a probe, and when each was first reached. */
export interface ProbePeak {
  readonly minimum: number;
  readonly maximum: number;
  readonly minimumTime: number;
  readonly maximumTime: number;
}

/** U at each probe, at one time. */
export interface ProbeReading {
  readonly t: number;
  readonly values: readonly number[];
}

/** Plain data, so that a checkpoint can hold it. */
export interface Watched extends Extremes {
  /** The time from which U was watched. */
  readonly since: number;
  readonly latest: ProbeReading;
  readonly peaks: readonly ProbePeak[];
  /** At `output.times`. The list grows as the run goes on; see `readingsOf`. */
  readonly readings: ProbeReading[];
}

export interface WatchedState extends RunState {
  readonly watched: Watched;
}

export const readingsOf = ({ readings, latest }: Watched): ProbeReading[] => readings.filter(({ t }) => t <= latest.t);

/** The share of a step's range by which the polynomial through its stages may miss its start. */
const LEAP = 0.5;
const ROUNDING = 1e-12;
/** A slope of degree q has at most q zeros. Two within one of these pieces hide next to nothing. */
const slopesOnGrid = memo((element: TimeElement) =>
  Array.from({ length: 8 * element.degree + 1 }, (_, k) => element.slopes(k / (8 * element.degree) || 0)),
);

function peakAfter(peak: ProbePeak, value: number, t: number): ProbePeak {
  if (value > peak.maximum) return { ...peak, maximum: value, maximumTime: t };
  return value < peak.minimum ? { ...peak, minimum: value, minimumTime: t } : peak;
}

/** The shares of a step at which the polynomial through these values at the nodes turns, and its end. */
function turnsOf(element: TimeElement, values: Float64Array): number[] {
  const slope = (l: number): number => weigh(element.slopes(l), values);
  const [grid, turns] = [slopesOnGrid(element), [] as number[]];
  const noise = ROUNDING * values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  for (let k = 1, before = weigh(grid[0], values); k < grid.length; k++) {
    const after = weigh(grid[k], values);
    if (before * after < 0 && Math.abs(after - before) > noise) {
      let [low, high] = [(k - 1) / (grid.length - 1), k / (grid.length - 1)];
      for (let halvings = 0; halvings < 20; halvings++) {
        if (slope((low + high) / 2) * before > 0) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      turns.push((low + high) / 2);
    }
    before = after || before;
  }
  return [...turns, 1];
}

export class Watcher {
  private readonly reader: PointReader;
  private readonly times: readonly number[];

  constructor(
    private readonly heap: Heap,
    private readonly output: Problem["output"],
  ) {
    this.reader = new PointReader(output.probes);
    this.times = output.probes.length > 0 ? (output.times ?? []) : [];
  }

  /** Starts with U at time t. */
  begin(field: Field, t: number): Watched {
    const latest = { t, values: this.reader.read(field) };
    const peaks = latest.values.map((value) => ({ minimum: value, maximum: value, minimumTime: t, maximumTime: t }));
    return {
      ...this.withProbes(extremesOf(this.heap, field, t), peaks),
      since: t,
      latest,
      peaks,
      readings: this.times.includes(t) ? [latest] : [],
    };
  }

  /** A checkpoint of the first release holds nothing watched, so the watch then starts where it stands. */
  resume({ field, t }: TimeLevel, saved: Watched | undefined): Watched {
    return saved ? { ...saved, readings: readingsOf(saved) } : this.begin(field, t);
  }

  /** Takes in a step. */
  advance(before: Watched, slab: FieldSlab): Watched {
    const [{ times }, { since, readings }, { element, fields }] = [this, before, slab];
    const atNodes = [before.latest.values, ...fields.slice(1).map((field) => this.reader.read(field))];
    const courses = before.peaks.map((_, i) => Float64Array.from(atNodes, (values) => values[i]));
    const latest = { t: slab.end, values: atNodes[atNodes.length - 1] };
    const readingAt = (t: number): ProbeReading => {
      const weights = element.values((t - slab.start) / (slab.end - slab.start));
      return t === slab.end ? latest : { t, values: courses.map((course) => weigh(weights, course)) };
    };
    const skipped = times.findIndex((time) => time >= since);
    for (let k = skipped + readings.length; times[k] <= slab.end; k++) readings.push(readingAt(times[k]));
    const peaks = courses.map((course, i) =>
      turnsOf(element, course).reduce(
        (peak, l) => peakAfter(peak, weigh(element.values(l), course), slab.timeAt(l)),
        before.peaks[i],
      ),
    );
    return { ...this.withProbes(this.extremesOver(slab, before), peaks), since, latest, peaks, readings };
  }

  /** Searches the stages, and then the times at which U turns at the places that they have found. */
  private extremesOver(slab: FieldSlab, { minimum, maximum }: Extremes): Extremes {
    const { element, fields } = slab;
    let found = { minimum, maximum };
    for (const [i, l] of element.stages.points.entries())
      found = extremesOf(this.heap, fields[i + 1], slab.timeAt(l), found);
    const places = element.degree > 0 ? [found.minimum, found.maximum].filter(({ t }) => t >= slab.start) : [];
    for (const { at } of places) {
      const course = Float64Array.from(fields, (field) => field.at(...at));
      // Where the data leap, the polynomial swings between the stages in a way that says nothing of u.
      const leaps =
        Math.abs(weigh(element.stageValues(0), course, 1) - course[0]) >
        LEAP * (Math.max(...course) - Math.min(...course));
      const turns = leaps ? [] : turnsOf(element, course).slice(0, -1);
      for (const l of turns) found = extremesOf(this.heap, slab.at(slab.timeAt(l)), slab.timeAt(l), found);
    }
    return found;
  }

  /** The probes take part, so that none lies beyond the extremes by the search's slack. */
  private withProbes({ minimum, maximum }: Extremes, peaks: readonly ProbePeak[]): Extremes {
    const found = { minimum, maximum };
    for (const [i, peak] of peaks.entries()) {
      const at = this.output.probes[i];
      if (peak.minimum < found.minimum.value) found.minimum = { value: peak.minimum, at, t: peak.minimumTime };
      if (peak.maximum > found.maximum.value) found.maximum = { value: peak.maximum, at, t: peak.maximumTime };
    }
    return found;
  }
}
