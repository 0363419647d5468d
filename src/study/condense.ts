// Reduces a run to what a study keeps of it, which does not grow with the number of steps.
import type { StepRecord } from "../adapt/state.js";
import type { Summary } from "../adapt/summary.js";
import { INDICATOR_NAMES } from "../estimate/indicator.js";
import type { Problem } from "../problem/problem.js";
import type { FinishedCase } from "./case-result.js";
import { QUANTITIES } from "./quantities.js";
import { meshWidth } from "./step-law.js";

const MOST_SAMPLES = 160;
const SAMPLE_DIGITS = 7;
const KEPT = [...QUANTITIES, "inverseEffectivity"];

type Values = Record<string, number | null>;

const finite = (value: unknown): number | null => (typeof value === "number" && Number.isFinite(value) ? value : null);

const pick = (source: object, names: readonly string[]): Values =>
  Object.fromEntries(names.map((name) => [name, finite((source as Record<string, unknown>)[name])]));

/** The quantities from time 0 up to evenly spread steps, the first and the last among them. */
function sample(steps: readonly StepRecord[], steady: boolean): Values[] {
  const squares = INDICATOR_NAMES.map(() => 0);
  const slotOf = (index: number): number => Math.floor(((index + 1) * MOST_SAMPLES) / steps.length);
  const samples: Values[] = [];
  for (const [index, step] of steps.entries()) {
    for (const [k, name] of INDICATOR_NAMES.entries()) squares[k] += (steady ? 1 : step.tau) * step[name] ** 2;
    if (index > 0 && slotOf(index) === slotOf(index - 1)) continue;
    const norms = Object.fromEntries(INDICATOR_NAMES.map((name, k) => [name, Math.sqrt(squares[k])]));
    samples.push({ ...pick(step, ["t", "tau", "dofs"]), ...pick({ ...norms, ...step.totals }, KEPT) });
  }
  return samples;
}

function columnsOf(samples: readonly Values[]): FinishedCase["history"] {
  const rounded = (value: number | null): number | null => value && Number(value.toPrecision(SAMPLE_DIGITS));
  const names = Object.keys(samples[0]).filter((name) => samples.some((values) => values[name]));
  return Object.fromEntries(names.map((name) => [name, samples.map((values) => rounded(values[name]))]));
}

export function condense(problem: Problem, summary: Summary, cpuSeconds: number): FinishedCase {
  const { steps } = summary;
  const steady = problem.endTime === undefined;
  const samples = sample(steps, steady);
  const intervals = Object.entries(summary.quantities).map(
    ([name, { value, lower, upper, basis }]) => [name, { value, lower, upper, basis }] as const,
  );
  const most = (name: "cells" | "dofs"): number => steps.reduce((top, step) => Math.max(top, step[name]), 0);
  return {
    status: "finished",
    adaptive: problem.control.kind === "adaptive",
    steady,
    limit: summary.limit,
    warnings: [...summary.warnings],
    values: {
      h: meshWidth(problem),
      tau: steady ? null : steps[steps.length - 1].t / steps.length,
      steps: steps.length,
      cells: most("cells"),
      dofs: most("dofs"),
      ...pick(summary, ["work", "solves"]),
      ...pick({ ...samples.at(-1), ...summary }, KEPT),
      ...pick(summary, ["integral", "seconds"]),
      cpuSeconds,
    },
    probes: summary.probes.map(finite),
    ...(summary.probeErrors?.length && { probeErrors: summary.probeErrors.map(finite) }),
    ...(intervals.length > 0 && { intervals: Object.fromEntries(intervals) }),
    history: steady ? {} : columnsOf(samples),
  };
}
