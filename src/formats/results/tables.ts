// The CSV files of a run. Users' names only ever follow a prefix of ours, so a spreadsheet cannot take one for a formula.

import { PointReader } from "../../adapt/point-reader.js";
import type { Step } from "../../adapt/run.js";
import type { StepRecord } from "../../adapt/state.js";
import { heatContent } from "../../adapt/summary.js";
import type { Problem } from "../../problem/problem.js";
import { isGroup } from "../../problem/values.js";
import type { Field } from "../../space/field.js";
import { timesWithin } from "./series.js";

/** A row, as the heading and the value of each column. */
export type Row = readonly (readonly [string, number | null])[];

export const TABLE_NAMES = ["steps.csv", "probes.csv", "heat-flow.csv", "probe-history.csv"] as const;
export type TableName = (typeof TABLE_NAMES)[number];

/** The probes have a history between the steps only where U is more than a straight line there. */
export const tablesOf = ({ method, output }: Problem): TableName[] =>
  TABLE_NAMES.filter((name) => name !== "probe-history.csv" || (method.timeDegree > 0 && output.probes.length > 0));

const quoted = (text: string): string => (/[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);

export const csvLine = (cells: readonly string[]): string => `${cells.map(quoted).join(",")}\n`;

/** A row under these headings. What it lacks, or holds as null, is left empty. */
export function rowLine(headings: readonly string[], row: Row): string {
  const values = new Map(row);
  return `${headings.map((heading) => values.get(heading) ?? "").join(",")}\n`;
}

/** The numbers in a record, headed by their paths. */
function flatten(record: object, prefix = ""): Row {
  return Object.entries(record).flatMap(([key, value]: [string, unknown]): Row => {
    if (typeof value === "number" || value === null) return [[prefix + key, value]];
    return isGroup(value) && !ArrayBuffer.isView(value) ? flatten(value, `${prefix + key}.`) : [];
  });
}

function stepRow(index: number, { heatFlow: _, meanHeatFlow: __, ...record }: StepRecord): Row {
  return [["step", index], ...flatten(record)];
}

function probeRow({ output }: Problem, t: number, field: Field): Row {
  const values = new PointReader(output.probes).read(field);
  return [["t", t], ...output.probes.map((at, i) => [`u(${at.join(" ")})`, values[i]] as const)];
}

/** The rows that a step adds to each table. The first step of a transient run also brings the probes at t = 0. */
export function rowsOf(problem: Problem, step: Step): Record<TableName, Row[]> {
  const { index, field, previous, local: _, ...record } = step;
  const initial = index === 1 && problem.endTime !== undefined ? [probeRow(problem, 0, previous)] : [];
  const inner = problem.output.probes.length > 0 ? timesWithin(problem, step, "history") : [];
  const last = probeRow(problem, step.t, field);
  const heat = { t: step.t, integral: heatContent(problem, field), heatFlow: step.heatFlow };
  return {
    "steps.csv": [stepRow(index, record)],
    "probes.csv": [...initial, last],
    "probe-history.csv": [...initial, ...inner.map((t) => probeRow(problem, t, step.at(t))), last],
    "heat-flow.csv": [flatten(heat)],
  };
}
