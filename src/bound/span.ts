import type { EnclosedData } from "../scheme/enclosed-data.js";
import type { Interval } from "../scheme/interval.js";
import type { ReactionSample } from "../scheme/reaction.js";
import type { LineRule } from "../space/quadrature.js";

/** The data at a share l of the step. */
export interface Sample {
  readonly l: number;
  readonly t: number;
  /** Undefined where f is zero. */
  readonly source: Float64Array | undefined;
  readonly boundaryValues: Float64Array;
  readonly robin: Float64Array;
  readonly reaction: ReactionSample | undefined;
}

/** A part of a step on which the data are smooth in time. */
export interface Span {
  readonly rule: LineRule;
  /** Its ends as shares of the step, and its length in time, which is 1 in a steady problem. */
  readonly start: number;
  readonly end: number;
  readonly length: number;
  readonly data: EnclosedData;
  readonly samples: readonly Sample[];
}

/** When to read sampled data for a share l of a step: at its start, just after a jump. */
export function dataTime({ start, startData, endData, tau }: Interval, l: number): number {
  if (l > 0) return l === 1 ? endData : start + l * tau;
  return start === 0 ? 1e-14 * tau : start + Math.min(start - startData, 1e-6 * tau);
}
