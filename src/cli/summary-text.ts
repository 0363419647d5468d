// A run's summary for people.
import type { LimitName } from "../adapt/state.js";
import type { Summary } from "../adapt/summary.js";
import { figure, figureAbove } from "../base/figures.js";
import { counted, formatCount } from "../plot/text.js";
import type { Problem } from "../problem/problem.js";
import { table } from "./text.js";

/** Longer lists are cut short; --json has them whole. */
const MOST_ROWS = 20;

export function summaryText(problem: Problem, summary: Summary): string {
  const sections = [
    verdict(problem, summary),
    errorTable(summary),
    findings(problem, summary),
    [effort(problem, summary)],
  ];
  return sections.map((lines) => lines.join("\n")).join("\n\n");
}

/** Rounded up, with its share of the solution's norm. */
function amount(value: number, { solutionNorm }: Summary): string {
  const share = solutionNorm > 0 ? ` (${figureAbove((100 * value) / solutionNorm, 2)}% of the solution)` : "";
  return figureAbove(value) + share;
}

function verdict(problem: Problem, summary: Summary): string[] {
  const { guaranteed, guaranteedReason, estimate, limit, tolerance } = summary;
  const norm =
    problem.endTime === undefined ? "the energy norm, |||u − U|||" : "the energy norm over time, (∫ |||u − U|||² dt)^½";
  const lines: string[] = [];
  if (guaranteed !== null)
    lines.push(`The error is guaranteed to be at most ${amount(guaranteed, summary)},`, `in ${norm}.`);
  else {
    lines.push(`The error is estimated at ${amount(estimate, summary)},`, `in ${norm}.`);
    if (guaranteedReason) lines.push(`There is no guaranteed bound: ${guaranteedReason}.`);
    else lines.push("That usually overstates it many times; --set method.certify=true adds a guaranteed bound.");
  }
  if (limit) lines.push("", ...shortfall(problem, summary, limit));
  else if (tolerance !== null) lines.push(`The tolerance of ${figure(tolerance)} is met.`);
  return lines;
}

function shortfall({ control, endTime = 0 }: Problem, { steps, tolerance }: Summary, limit: LimitName): string[] {
  const reached = steps[steps.length - 1].t;
  const raise = (key: "maxDofs" | "maxLevel" | "maxSteps", other = "ask for less accuracy"): string =>
    `The limit ${key} = ${formatCount(control[key])} was reached. Raise it with --set control.${key}=…, or ${other}.`;
  const advice: Record<LimitName, string> = {
    maxDofs: raise("maxDofs"),
    maxLevel: raise("maxLevel", "smooth the data where the mesh is finest"),
    maxSteps: raise("maxSteps"),
    minStep:
      "The limit minStep was reached: a step cannot get shorter. List the times at which the data jump under breakpoints.",
    marking: "The marking strategy chose no cell to refine.",
    attempts: "The limit attempts was reached: every new try missed. Ask for less accuracy, or look for singular data.",
  };
  const missed =
    reached < endTime
      ? `NOT FINISHED: the run ended at t = ${figure(reached, 6)} of ${figure(endTime, 6)}.`
      : `NOT CONVERGED: the tolerance of ${figure(tolerance ?? 0)} is not met.`;
  return [missed, advice[limit]];
}

const parts = (values: object): string =>
  Object.entries(values)
    .filter(([, value]) => value > 0)
    .map(([name, value]) => `${name} ${figure(value, 2)}`)
    .join(", ");

function errorTable(summary: Summary): string[] {
  const { guaranteed, guaranteedParts, estimate, initial, parabolic, elliptic, oscillation, error } = summary;
  const rows = [["estimate", figureAbove(estimate), parts({ initial, parabolic, elliptic, oscillation })]];
  if (guaranteed !== null) rows.unshift(["guaranteed", figureAbove(guaranteed), parts(guaranteedParts ?? {})]);
  if (error !== null) rows.push(["error", figure(error), "against the exact solution"]);
  return table([...rows, ["solutionNorm", figure(summary.solutionNorm, 6)]]);
}

function cutShort(rows: string[][]): string[][] {
  return rows.length > MOST_ROWS
    ? [...rows.slice(0, MOST_ROWS), [`and ${formatCount(rows.length - MOST_ROWS)} more`]]
    : rows;
}

function findings({ output, endTime }: Problem, { probes, integral, heatFlow, steps }: Summary): string[] {
  const values = output.probes.map(([x, y], i) => [`u(${figure(x, 6)}, ${figure(y, 6)})`, figure(probes[i], 6)]);
  const flows = Object.entries(heatFlow).map(([name, flow]) => [`heat flow in through ${name}`, figure(flow)]);
  return [
    endTime === undefined ? "The steady solution:" : `At t = ${figure(steps[steps.length - 1].t, 6)}:`,
    ...table([...cutShort(values), ["integral of cu", figure(integral, 6)], ...cutShort(flows)]),
  ];
}

function effort({ endTime }: Problem, { steps, solves, seconds }: Summary): string {
  const most = (key: "cells" | "dofs" | "maxLevel"): number => steps.reduce((top, step) => Math.max(top, step[key]), 0);
  const mesh = `${counted(most("cells"), "cell")} (${counted(most("dofs"), "unknown")}, level ${most("maxLevel")})`;
  const extent = endTime === undefined ? mesh : `${counted(steps.length, "step")} on up to ${mesh}`;
  return `${extent}; ${counted(solves, "linear solve")} in ${figure(seconds, 2)} s.`;
}
