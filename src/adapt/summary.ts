import type { Guarantee } from "../bound/state.js";
import { samplingWarnings } from "../bound/verdict.js";
import type { Totals } from "../estimate/totals.js";
import type { Forest } from "../mesh/forest.js";
import type { Problem } from "../problem/problem.js";
import { type QuantityResult, withoutSampled } from "../quantities/result.js";
import { quantityWarnings } from "../quantities/warnings.js";
import type { Field } from "../space/field.js";
import type { Ending } from "./driver.js";
import { type ErrorBars, errorBarsOf } from "./error-bars.js";
import type { Extremes } from "./extremes.js";
import { type LimitName, type StepRecord, totalsAt } from "./state.js";
import { type ProbePeak, type ProbeReading, readingsOf, type Watched, type WatchedState } from "./watch.js";

/** What a run found, in plain numbers: the object that `chronomesh run --json` prints. */
export interface Summary<M extends Forest = Forest> extends Totals, Guarantee, ErrorBars, Extremes<M> {
  /** Whether the run reached its end and met its tolerance. */
  readonly converged: boolean;
  /** What kept it from that. */
  readonly limit: LimitName | null;
  /** The tolerance in absolute terms; null for a prescribed run, and before the end. */
  readonly tolerance: number | null;
  /** In space. */
  readonly degree: number;
  /** The sum of `dofs` over the accepted steps. */
  readonly work: number;
  /** Linear solves, those of rejected steps and pilot passes included. */
  readonly solves: number;
  readonly seconds: number;
  /** At the last step: U at each of `output.probes`, and the integral of cU. */
  readonly probes: readonly number[];
  readonly integral: number;
  readonly heatFlow: StepRecord["heatFlow"];
  /** For each of the problem's `quantities`, its value and the interval that is proved to hold it. */
  readonly quantities: Readonly<Record<string, QuantityResult>>;
  /** For each probe. Like `minimum` and `maximum`, they cover the run from `watchedFrom` on. */
  readonly probePeaks: readonly ProbePeak[];
  /** The probes at each of `output.times` that the run has reached. */
  readonly probesAtTimes: readonly ProbeReading[];
  /** 0, unless the run went on from a checkpoint that held no extremes. */
  readonly watchedFrom: number;
  readonly warnings: readonly string[];
  readonly steps: readonly StepRecord[];
}

/** ∫ cU */
export function heatContent({ materials, materialOf }: Problem, field: Field): number {
  return field.integral((cell) => materials[materialOf[field.mesh.root[cell]]].capacity);
}

function unguaranteed({ control }: Problem, { guaranteedReason }: Guarantee): string[] {
  if (guaranteedReason === null || control.kind !== "adaptive" || control.measure !== "guaranteed" || control.isNominal)
    return [];
  return [
    `control.maxError: no bound can be guaranteed, because ${guaranteedReason}; the run was steered by the estimate instead`,
  ];
}

function unwatched({ since }: Watched): string[] {
  if (since === 0) return [];
  return [
    `the checkpoint is from a release that kept no extremes, so minimum, maximum, probePeaks and probesAtTimes cover only the time from t = ${since} on; run the problem again for all of it`,
  ];
}

export function summarise(problem: Problem, state: WatchedState, ending: Ending | undefined): Summary {
  const { timeLevel, records, solves, seconds, watched, quantities } = state;
  const totals = totalsAt(timeLevel);
  const results = quantities?.results.map(withoutSampled) ?? [];
  const steps = records.slice(0, timeLevel.count);
  return {
    converged: ending?.limit === null,
    limit: ending?.limit ?? null,
    tolerance: ending?.goal ?? null,
    ...totals,
    degree: timeLevel.field.degree,
    work: steps.reduce((work, { dofs }) => work + dofs, 0),
    solves,
    seconds,
    probes: watched.latest.values,
    integral: heatContent(problem, timeLevel.field),
    heatFlow: steps[steps.length - 1].heatFlow,
    ...errorBarsOf(problem, state),
    quantities: Object.fromEntries(results.map((result, k) => [problem.quantities[k].name, result])),
    minimum: watched.minimum,
    maximum: watched.maximum,
    probePeaks: watched.peaks,
    probesAtTimes: readingsOf(watched),
    watchedFrom: watched.since,
    warnings: [
      ...problem.warnings,
      ...unguaranteed(problem, totals),
      ...samplingWarnings(timeLevel.bound),
      ...quantityWarnings(problem, results),
      ...unwatched(watched),
    ],
    steps,
  };
}
