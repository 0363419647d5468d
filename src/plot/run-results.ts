// A run's numbers as markup, for the report and the playground.
import type { LimitName } from "../adapt/state.js";
import type { Summary } from "../adapt/summary.js";
import type { Problem } from "../problem/problem.js";
import { SERIES_COLOURS } from "./line-chart.js";
import { type Fact, facts, note, table } from "./page.js";
import { type ProbeRow, placeLabel, runCharts } from "./run-charts.js";
import { counted, formatCount, formatNumber, roundedUp, shorten } from "./text.js";

export interface RunResults {
  /** The leading numbers, and any warnings. */
  readonly headline: string;
  readonly budget: string;
  readonly charts: readonly string[];
  readonly tables: readonly string[];
}

const LIMITS: Record<LimitName, string> = {
  maxDofs: "it reached control.maxDofs",
  maxLevel: "it reached control.maxLevel",
  maxSteps: "it reached control.maxSteps",
  minStep: "its steps could get no shorter",
  marking: "the marking strategy chose no cell",
  attempts: "further attempts brought it no closer",
};
const MOST_ROWS = 50;
const NEGLIGIBLE = 1e-6;

export function runResults(problem: Problem, summary: Summary, probes: readonly ProbeRow[]): RunResults {
  const { limit, warnings } = summary;
  const missed = limit ? [`The run fell short of what was asked: ${LIMITS[limit]}.`] : [];
  const alarms = [...missed, ...warnings.slice(0, MOST_ROWS)].map((text) => note(shorten(text, 1000), "warning"));
  return {
    headline: facts(leadingFacts(problem, summary)) + alarms.join(""),
    budget: errorBudget(problem, summary),
    charts: runCharts(problem, summary.steps, probes),
    tables: finalTables(problem, summary),
  };
}

function leadingFacts({ endTime }: Problem, summary: Summary): Fact[] {
  const { guaranteed, estimate, error, solutionNorm, steps, seconds, solves } = summary;
  const norm = (label: string, value: number | null, round = (exact: number, _digits: number) => exact): Fact[] => {
    if (value === null) return [];
    const detail =
      solutionNorm > 0 ? `${formatNumber(round((100 * value) / solutionNorm, 2), 2)}% of the solution's norm` : "";
    return [{ label, value: formatNumber(round(value, 3)), detail }];
  };
  const most = (key: "dofs" | "cells" | "maxLevel") => steps.reduce((top, step) => Math.max(top, step[key]), 0);
  const reached = `to t = ${formatNumber(steps[steps.length - 1].t, 6)}`;
  return [
    ...norm("Guaranteed error bound", guaranteed, roundedUp),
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

function errorBudget({ control }: Problem, summary: Summary): string {
  const { guaranteed, guaranteedParts: parts, guaranteedReason, tolerance } = summary;
  const goal = (measure: string): string =>
    control.kind === "adaptive" && control.measure === measure && tolerance !== null
      ? ` The goal was ${formatNumber(tolerance)}.`
      : "";
  const bound =
    guaranteed !== null && parts
      ? bars("Guaranteed bound", roundedUp(guaranteed), [
          ["space", parts.space],
          ["time", parts.time],
          ["data", parts.data],
          ["jumps", parts.nonconforming],
        ]) + note(`The error in the energy norm cannot exceed this. The parts add in squares.${goal("guaranteed")}`)
      : "";
  const estimate = bars("Estimate", summary.estimate, [
    ["space", summary.elliptic],
    ["time, mesh change", summary.parabolic],
    ["data oscillation", summary.oscillation],
    ["initial values", summary.initial],
  ]);
  return `<div class="budget"><h2>Error budget</h2>${bound}${estimate}
${note(`It follows the error up to an unknown factor.${goal("estimate")}`)}
${guaranteedReason ? note(`No bound is guaranteed, because ${guaranteedReason}.`) : ""}</div>`;
}

function bars(title: string, total: number, parts: [string, number][]): string {
  const longest = Math.max(total, ...parts.map(([, value]) => value)) || 1;
  const rows = parts.map(([label, value], i) => {
    const bar = `<i style="width:${((100 * value) / longest).toFixed(1)}%;background:${SERIES_COLOURS[i]}"></i>`;
    return value > NEGLIGIBLE * total
      ? `<span>${label}</span><span class="bar">${bar}</span><span>${formatNumber(value, 2)}</span>`
      : "";
  });
  return `<h3>${title}<span>${formatNumber(total)}</span></h3><div class="bars">${rows.join("")}</div>`;
}

function finalTables({ output }: Problem, { probes, integral, heatFlow }: Summary): string[] {
  const listed = (head: string[], rows: [string, number][]): string => {
    const shown = rows.slice(0, MOST_ROWS).map(([label, value]) => [shorten(label, 200), formatNumber(value, 6)]);
    const rest = rows.length > MOST_ROWS ? [[`and ${formatCount(rows.length - MOST_ROWS)} more`, ""]] : [];
    return rows.length > 0 ? table(head, [...shown, ...rest]) : "";
  };
  const values = probes.map((value, i): [string, number] => [`u at ${placeLabel(output.probes[i])}`, value]);
  return [
    listed(["Quantity", "Value"], [...values, ["heat content ∫ c u", integral]]),
    listed(
      ["Boundary", "Heat flowing in"],
      Object.entries(heatFlow).sort(([a], [b]) => Number(b === "all") - Number(a === "all")),
    ),
  ];
}

export const RESULTS_STYLE = `
.budget h2 { margin: 0; }
.budget h3 { display: flex; justify-content: space-between; margin: 12px 0 6px; }
.bars { display: grid; grid-template-columns: 10em 1fr 5.4em; gap: 4px 8px; align-items: center; font-size: 13px; }
.bars span:nth-child(3n) { text-align: right; font-variant-numeric: tabular-nums; }
.bar { height: 10px; border-radius: 3px; background: var(--wash); overflow: hidden; }
.bar i { display: block; min-width: 2px; height: 100%; }
.figures > .scroll { align-self: start; max-height: 254px; }
.cursor { stroke: currentColor; stroke-dasharray: 3 3; opacity: .6; }
`;
