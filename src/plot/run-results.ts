// A run's numbers as markup, for the report and the playground.
import type { LimitName } from "../adapt/state.js";
import type { Summary } from "../adapt/summary.js";
import { answerOf } from "../formats/results/answer.js";
import type { Problem } from "../problem/problem.js";
import { escapeHtml, grid, note, section } from "./page.js";
import { runAnalysis } from "./run-analysis.js";
import {
  answerCharts,
  extremeFacts,
  flowTable,
  type ProbeRow,
  probeTable,
  quantityTable,
  readingsTable,
} from "./run-answer.js";
import { formatNumber, shorten } from "./text.js";

/** In the order in which a page shows them. */
export interface RunResults {
  /** Empty unless the run is unfinished or missed its goal. */
  readonly shortfall: string;
  readonly extremes: string;
  /** The tables of the quantities, the probes and the heat flows. */
  readonly numbers: string;
  /** With the warnings. */
  readonly accuracy: string;
  /** The histories, and then all that is for analysts. */
  readonly details: string;
}

const LIMITS: Record<LimitName, string> = {
  maxDofs: "it reached control.maxDofs",
  maxLevel: "it reached control.maxLevel",
  maxSteps: "it reached control.maxSteps",
  minStep: "its steps could get no shorter",
  within: "an interval could not be made as narrow as its within",
  marking: "the marking strategy chose no cell",
  attempts: "further attempts brought it no closer",
};
const MOST_WARNINGS = 50;

export function runResults(problem: Problem, summary: Summary, probes: readonly ProbeRow[]): RunResults {
  const answer = answerOf(problem, summary);
  const { limit, converged, warnings } = summary;
  const unfinished = `These results reach t = ${formatNumber(answer.t, 5)} of ${formatNumber(problem.endTime, 5)}.`;
  const shortfall = [
    limit && `The run fell short of what was asked: ${LIMITS[limit]}.`,
    !converged && answer.t !== null && answer.t !== problem.endTime && unfinished,
  ].filter(Boolean);
  const alarms = warnings.slice(0, MOST_WARNINGS).map((text) => note(shorten(text, 1000), "warning"));
  const charts = answerCharts(problem, summary, answer, probes).map((html) => `<figure class="card">${html}</figure>`);
  const histories = [...charts, readingsTable(answer)].filter(Boolean);
  return {
    shortfall: shortfall.length > 0 ? note(shortfall.join(" "), "warning") : "",
    extremes: extremeFacts(answer),
    numbers: quantityTable(answer) + probeTable(answer) + flowTable(problem, answer),
    accuracy: `<div class="card accuracy"><h3>Accuracy</h3><p>${escapeHtml(answer.accuracy)}</p>${alarms.join("")}</div>`,
    details:
      (histories.length > 0 ? section("Over time", `<div class="histories">${grid(histories)}</div>`) : "") +
      section("For analysts", note(methodOf(problem, summary)) + runAnalysis(problem, summary, answer.noise)),
  };
}

const methodOf = ({ control }: Problem, { degree }: Summary): string =>
  `Polynomials of degree ${degree} on ${control.kind} meshes. Errors are in the energy norm.`;

export const RESULTS_STYLE = `
.budget h2 { margin: 0; }
.budget h3 { display: flex; justify-content: space-between; margin: 12px 0 6px; }
.bars { display: grid; grid-template-columns: 10em 1fr 5.4em; gap: 4px 8px; align-items: center; font-size: 13px; }
.bars span:nth-child(3n) { text-align: right; font-variant-numeric: tabular-nums; }
.bar { height: 10px; border-radius: 3px; background: var(--wash); overflow: hidden; }
.bar i { display: block; min-width: 2px; height: 100%; }
.overview .scroll, .answer .scroll, .figures > .scroll { align-self: start; max-height: 330px; }
.overview :is(th, td), .answer :is(th, td) { padding-inline: 5px 0; }
:is(.overview, .answer) td:first-child { white-space: normal; overflow-wrap: anywhere; }
.quantities { display: contents; }
.quantities td small { white-space: normal; }
.scroll .note { margin-bottom: 0; }
.extremes .note { margin-top: -4px; }
.accuracy p { margin: 0; font-size: 14px; }
.accuracy .warning { margin-top: 10px; font-size: 13px; }
@media (min-width: 900px) { .histories .figures:not(:has(> :nth-child(3))) { grid-template-columns: 1fr 1fr; } }
figure.card { position: relative; }
.pages { position: absolute; top: 6px; right: 8px; }
.cursor { stroke: currentColor; stroke-dasharray: 3 3; opacity: .6; }
`;
