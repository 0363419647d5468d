// A run's errors and its cost, as markup for analysts.

import type { Summary } from "../adapt/summary.js";
import type { GuaranteedBasis } from "../bound/state.js";
import { shareOfSolution } from "../formats/results/answer.js";
import { type Noise, withoutNoise } from "../formats/results/noise.js";
import type { Problem } from "../problem/problem.js";
import { SERIES_COLOURS } from "./line-chart.js";
import { type Fact, facts, figures, note } from "./page.js";
import { runCharts } from "./run-charts.js";
import { counted, formatCount, formatNumber, roundedUp } from "./text.js";

/** Only a bound that is proved for the data as written is called guaranteed. */
const BOUNDS: Record<GuaranteedBasis, { title: string; claim: string }> = {
  enclosed: { title: "Guaranteed bound", claim: "The error in the energy norm cannot exceed this." },
  smoothed: {
    title: "Bound for ramped data",
    claim: "With the jump in the boundary temperature ramped, the error in the energy norm cannot exceed this.",
  },
  sampled: {
    title: "Bound for sampled data",
    claim: "If the sample points resolve the data, the error in the energy norm cannot exceed this.",
  },
};
const NEGLIGIBLE = 1e-6;

export function runAnalysis(problem: Problem, summary: Summary, noise: Noise): string {
  const bound = BOUNDS[summary.guaranteedBasis ?? "sampled"];
  const charts = runCharts(problem, summary.steps, bound.title.toLowerCase());
  return (
    facts(costAndErrors(problem, summary, noise, bound.title)) +
    figures([budget(problem, summary, noise, bound), ...charts])
  );
}

function costAndErrors({ endTime }: Problem, summary: Summary, noise: Noise, boundTitle: string): Fact[] {
  const { guaranteed, estimate, error, steps, seconds, solves } = summary;
  const norm = (label: string, value: number | null, round = (exact: number) => exact): Fact[] => {
    if (value === null) return [];
    const share = shareOfSolution(value, summary, noise);
    const detail = share ? `${share} of the solution's norm` : "";
    return [{ label, value: formatNumber(round(withoutNoise(value, noise.energy))), detail }];
  };
  const most = (key: "dofs" | "cells" | "maxLevel") => steps.reduce((top, step) => Math.max(top, step[key]), 0);
  const reached = `to t = ${formatNumber(steps[steps.length - 1].t, 6)}`;
  return [
    ...norm(boundTitle, guaranteed, roundedUp),
    ...norm("Error estimate", estimate),
    ...norm("True error", error),
    {
      label: endTime === undefined ? "Unknowns" : "Unknowns, at most",
      value: formatCount(most("dofs")),
      detail: `${counted(most("cells"), "cell")}, to level ${most("maxLevel")}`,
    },
    ...(endTime === undefined ? [] : [{ label: "Steps", value: formatCount(steps.length), detail: reached }]),
    { label: "Computing time", value: `${formatNumber(seconds, 2)} s`, detail: counted(solves, "linear solve") },
  ];
}

function budget(
  { control }: Problem,
  summary: Summary,
  noise: Noise,
  { title, claim }: (typeof BOUNDS)["sampled"],
): string {
  const { guaranteed, guaranteedParts: parts, guaranteedReason, tolerance } = summary;
  const goal = (measure: string): string =>
    control.kind === "adaptive" && control.measure === measure && tolerance !== null
      ? ` The goal was ${formatNumber(tolerance)}.`
      : "";
  const bound =
    guaranteed !== null && parts
      ? bars(title, roundedUp(withoutNoise(guaranteed, noise.energy)), [
          ["space", parts.space],
          ["time", parts.time],
          ["data", parts.data],
          ["jumps", parts.nonconforming],
        ]) + note(`${claim} The parts add in squares.${goal("guaranteed")}`)
      : "";
  const estimate = bars("Estimate", withoutNoise(summary.estimate, noise.energy), [
    ["space", summary.elliptic],
    ["time, mesh change", summary.parabolic],
    ["data oscillation", summary.oscillation],
    ["initial values", summary.initial],
  ]);
  return `<div class="budget"><h2>Error budget</h2>${bound}${estimate}
${note(`It follows the error up to an unknown factor.${goal("estimate")}`)}
${guaranteedReason ? note(`There is no bound, because ${guaranteedReason}.`) : ""}</div>`;
}

function bars(title: string, total: number, parts: [string, number][]): string {
  const longest = Math.max(total, ...parts.map(([, value]) => value)) || 1;
  const rows = parts.map(([label, value], i) => {
    const bar = `<i style="width:${((100 * value) / longest).toFixed(1)}%;background:${SERIES_COLOURS[i]}"></i>`;
    return total > 0 && value > NEGLIGIBLE * total
      ? `<span>${label}</span><span class="bar">${bar}</span><span>${formatNumber(value, 2)}</span>`
      : "";
  });
  return `<h3>${title}<span>${formatNumber(total)}</span></h3><div class="bars">${rows.join("")}</div>`;
}
