// What a run notes of U as it passes. U is linear in time within a step, so its extremes lie at the ends of steps.
import type { Heap } from "../base/heap.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "../space/field.js";
import { type Extreme, type Extremes, extremesOf } from "./extremes.js";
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

function peakAfter(peak: ProbePeak, value: number, t: number): ProbePeak {
  if (value > peak.maximum) return { ...peak, maximum: value, maximumTime: t };
  return value < peak.minimum ? { ...peak, minimum: value, minimumTime: t } : peak;
}

function between(start: ProbeReading, end: ProbeReading, t: number): ProbeReading {
  if (t === end.t) return end;
  const share = (t - start.t) / (end.t - start.t);
  return { t, values: start.values.map((value, i) => value + share * (end.values[i] - value)) };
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
    return {
      ...this.extremes(field, latest),
      since: t,
      latest,
      peaks: latest.values.map((value) => ({ minimum: value, maximum: value, minimumTime: t, maximumTime: t })),
      readings: this.times.includes(t) ? [latest] : [],
    };
  }

  /** A checkpoint of the first release holds nothing watched, so the watch then starts where it stands. */
  resume({ field, t }: TimeLevel, saved: Watched | undefined): Watched {
    return saved ? { ...saved, readings: readingsOf(saved) } : this.begin(field, t);
  }

  /** Takes in the step that ends with this field. */
  advance(before: Watched, field: Field, t: number): Watched {
    const { times } = this;
    const { since, readings } = before;
    const latest = { t, values: this.reader.read(field) };
    const skipped = times.findIndex((time) => time >= since);
    for (let k = skipped + readings.length; times[k] <= t; k++) readings.push(between(before.latest, latest, times[k]));
    const peaks = before.peaks.map((peak, i) => peakAfter(peak, latest.values[i], t));
    return { ...this.extremes(field, latest, before), since, latest, peaks, readings };
  }

  /** The probes take part, so that none lies beyond the extremes by the search's slack. */
  private extremes(field: Field, { t, values }: ProbeReading, before?: Extremes): Extremes {
    let { minimum, maximum } = extremesOf(this.heap, field, t, before);
    const probe = (i: number): Extreme => ({ value: values[i], at: this.output.probes[i], t });
    for (let i = 0; i < values.length; i++) {
      if (values[i] < minimum.value) minimum = probe(i);
      if (values[i] > maximum.value) maximum = probe(i);
    }
    return { minimum, maximum };
  }
}
