// What was asked of a run, as the command and the pages show it first. Rounding noise is 0 here; the summary keeps it.

import type { Extreme, Extremes } from "../../adapt/extremes.js";
import type { Summary } from "../../adapt/summary.js";
import type { ProbePeak, ProbeReading } from "../../adapt/watch.js";
import { figureAbove } from "../../base/figures.js";
import type { GuaranteedBasis } from "../../bound/state.js";
import type { Problem } from "../../problem/problem.js";
import { type Noise, noiseOf, withoutNoise } from "./noise.js";
import { overshoots } from "./overshoot.js";
import { type QuantityAnswer, quantityAnswers } from "./quantity-answer.js";

export interface ProbeAnswer {
  readonly at: readonly number[];
  /** At the time reached. */
  readonly value: number;
  /** The estimated error of `value`, if the run has one. */
  readonly error: number | null;
  /** Null in a steady problem. */
  readonly peak: ProbePeak | null;
}

export interface FlowAnswer {
  /** The user's own text. `all`, the whole boundary, comes last. */
  readonly name: string;
  /** Into the domain, at the time reached. Null where it is unbounded; see `UNBOUNDED`. */
  readonly value: number | null;
  readonly error: number | null;
}

export interface Answer extends Extremes {
  /** The time reached; null in a steady problem. */
  readonly t: number | null;
  /** The time from which the extremes and peaks are known: the summary's `watchedFrom`. */
  readonly since: number;
  /** Digits of the extremes, peaks and histories below this say nothing. 0 if the run has no estimate. */
  readonly resolution: number;
  /** Sentences to show with the extremes, where the true temperature cannot reach one. */
  readonly overshoots: readonly string[];
  readonly quantities: readonly QuantityAnswer[];
  readonly probes: readonly ProbeAnswer[];
  readonly probesAtTimes: readonly ProbeReading[];
  readonly heatFlows: readonly FlowAnswer[];
  /** ∫ cU at the time reached; null in a steady problem, where the capacity means nothing. */
  readonly heatContent: number | null;
  /** What the flows and the content are those of. Null in the plane, where they are per unit of depth. */
  readonly body: "the whole body" | "the whole body of revolution" | null;
  /** Sentences to show with the heat flows. */
  readonly heatRemarks: readonly string[];
  /** One sentence: how large the error is, what that rests on, and what it covers. */
  readonly accuracy: string;
  /** For other figures of the same run, with `withoutNoise` and `shareOfSolution`. */
  readonly noise: Noise;
}

/** To show with the error bars of probes and heat flows. */
export const ESTIMATED =
  "The ± of a probe or heat flow is an estimate, not a proof; the key quantities gives proved intervals.";

/** What stands in place of a heat flow whose value is null. */
export const UNBOUNDED = "unbounded: the temperature jumps along this boundary or at its end";

/** An error as a percentage of the solution's norm, rounded up. Null if the solution has no gradient to compare with. */
export function shareOfSolution(error: number, { solutionNorm }: Summary, { energy }: Noise): string | null {
  return solutionNorm > energy ? `${figureAbove((100 * withoutNoise(error, energy)) / solutionNorm, 2)}%` : null;
}

const CLAIMS: Record<GuaranteedBasis | "estimated", (amount: string) => string> = {
  enclosed: (amount) => `The error is guaranteed to be ${amount}`,
  smoothed: (amount) => `With the jump in the boundary temperature ramped, the error is proved to be ${amount}`,
  sampled: (amount) => `If the sample points resolve the data, the error is ${amount}`,
  estimated: (amount) => `The error is estimated, not proved, to be ${amount}`,
};

const hasReaction = ({ materials }: Problem): boolean => materials.some(({ reaction }) => reaction);

const REACTION_REMARK =
  "The reaction exchanges heat too, at the rate of the integral of κu, which is in none of these flows.";

function accuracyOf(problem: Problem, summary: Summary, noise: Noise): string {
  const { endTime, domain } = problem;
  const { guaranteed, guaranteedBasis, estimate } = summary;
  const error = guaranteed ?? estimate;
  const share = shareOfSolution(error, summary, noise);
  const size = `${guaranteed === null ? "" : "at most "}${share ?? figureAbove(error)}`;
  const claim = CLAIMS[guaranteedBasis ?? "estimated"](error <= noise.energy ? "at the level of rounding" : size);
  const whole = endTime === undefined ? "the whole body" : "the whole body and run";
  const reacts = hasReaction(problem);
  const covers =
    share || reacts
      ? `the heat flux${reacts ? " and the reaction" : ""} over ${whole}, not single temperatures or heat flows`
      : "the heat flux, of which this solution has none, and not the level of its temperature";
  const meshed = domain.isMeshed && domain.roots.bends ? " on the domain as meshed" : "";
  return `${claim} in the energy norm${meshed}, which covers ${covers}.`;
}

function flowsOf({ ramps }: Problem, { heatFlow, heatFlowErrors }: Summary, noise: Noise): FlowAnswer[] {
  const unbounded = new Set(ramps.flatMap(({ boundaries }) => boundaries));
  return Object.entries(heatFlow)
    .map(([name, flow]) => ({
      name,
      value: unbounded.has(name) ? null : withoutNoise(flow, noise.heatFlow),
      error: heatFlowErrors && withoutNoise(heatFlowErrors[name], noise.heatFlow),
    }))
    .sort((a, b) => Number(a.name === "all") - Number(b.name === "all"));
}

/** To four or five digits of the domain's extent along each axis, however far it lies from the origin. */
function roundedPlace({ domain }: Problem, place: Extreme["at"]): Extreme["at"] {
  const extents = domain.roots.extents();
  const rounded = (coordinate: number, extent: number): number => {
    const unit = 10 ** (Math.floor(Math.log10(extent)) - 4);
    return Number((Math.round(coordinate / unit) * unit).toPrecision(14));
  };
  return place.map((own, axis) => rounded(own, extents[axis])) as unknown as Extreme["at"];
}

/** No single temperature of a run is known much better than the square of its relative error. */
function resolutionOf({ probeErrors, guaranteed, solutionNorm, minimum, maximum }: Summary): number {
  const share = probeErrors && guaranteed !== null ? Math.min(1, guaranteed / solutionNorm || 0) : 0;
  return (share ** 2 * (maximum.value - minimum.value)) / 10;
}

export function answerOf(problem: Problem, summary: Summary): Answer {
  const { steps, probes, probeErrors, probePeaks, probesAtTimes } = summary;
  const { axisymmetric, dimension } = problem.domain.roots;
  const steady = problem.endTime === undefined;
  const noise = noiseOf(problem, summary);
  const clean = (value: number): number => withoutNoise(value, noise.temperature);
  const extreme = ({ value, at, t }: Extreme): Extreme => ({
    value: clean(value),
    at: roundedPlace(problem, at),
    t,
  });
  const peak = (raw: ProbePeak): ProbePeak => ({ ...raw, minimum: clean(raw.minimum), maximum: clean(raw.maximum) });
  return {
    t: steady ? null : steps[steps.length - 1].t,
    minimum: extreme(summary.minimum),
    maximum: extreme(summary.maximum),
    since: summary.watchedFrom,
    resolution: clean(resolutionOf(summary)),
    overshoots: overshoots(problem, summary, noise.temperature),
    quantities: quantityAnswers(problem, summary),
    probes: problem.output.probes.map((at, i) => ({
      at,
      value: clean(probes[i]),
      error: probeErrors && clean(probeErrors[i]),
      peak: steady ? null : peak(probePeaks[i]),
    })),
    probesAtTimes: probesAtTimes.map(({ t, values }) => ({ t, values: values.map(clean) })),
    heatFlows: flowsOf(problem, summary, noise),
    heatContent: steady ? null : withoutNoise(summary.integral, noise.heatContent),
    body: axisymmetric ? "the whole body of revolution" : dimension === 3 ? "the whole body" : null,
    heatRemarks: hasReaction(problem) ? [REACTION_REMARK] : [],
    accuracy: accuracyOf(problem, summary, noise),
    noise,
  };
}
