// A study's results as rows of cells: rounded for people, or in full for a spreadsheet.

import { withBar } from "../base/figures.js";
import { intervalFigure } from "../quantities/result.js";
import { QUANTITIES } from "./quantities.js";
import { type CaseRow, hasValues, type SeriesTable, type StudyTable } from "./tabulate.js";

const COUNTS = ["steps", "dofs", "work"];

function rounded(name: string, value: number | null | undefined): string {
  if (value === null || value === undefined) return "";
  if (COUNTS.includes(name) || value === 0) return String(value);
  if (name === "cpuSeconds") return value.toFixed(2);
  return Math.abs(value) >= 1e-3 && Math.abs(value) < 9999 ? value.toPrecision(4) : value.toExponential(3);
}

const intervalNames = (rows: readonly CaseRow[]): string[] => [
  ...new Set(rows.flatMap(({ intervals = {} }) => Object.keys(intervals))),
];

const intervalOf = ({ intervals = {} }: CaseRow, name: string) =>
  Object.hasOwn(intervals, name) ? intervals[name] : undefined;

function intervalCell(interval: ReturnType<typeof intervalOf>): string {
  if (!interval || interval.value === null) return "";
  return `${intervalFigure(interval)}, ${interval.basis === "enclosed" ? "proved" : (interval.basis ?? "not proved")}`;
}

/** The rest are in the full table. */
const MOST_PROBES = 3;

function probeCell({ probes, probeErrors }: CaseRow, k: number): string {
  const value = probes[k];
  return typeof value === "number" ? withBar(value, probeErrors?.[k] ?? null, (own) => rounded("", own)) : "";
}

const INTERVAL_PARTS = ["value", "lower", "upper", "basis"] as const;

const HEADINGS: Readonly<Record<string, string>> = { inverseEffectivity: "inv. eff.", cpuSeconds: "CPU s" };

/** A heading row, then a row for each case. */
export function readableCells({ cases, against, show, steady }: SeriesTable): string[][] {
  const keys = Object.keys(cases[0].settings);
  const sizes = ["h", against === "tau" && "tau", !steady && "steps", "dofs", against === "work" && "work"];
  const hasAny = (name: string): boolean => cases.some(({ values }) => typeof values[name] === "number");
  const isNew = (name: string | false): name is string => name !== false && !keys.includes(name);
  type Column = [heading: string, cell: (row: CaseRow) => string];
  const columns = keys.map((key): Column => [key, ({ settings }) => String(settings[key])]);
  for (const name of [...sizes.filter(isNew), ...show, ...Object.keys(HEADINGS)].filter(hasAny)) {
    columns.push([HEADINGS[name] ?? name, ({ values }) => rounded(name, values[name])]);
    if (against && show.includes(name))
      columns.push(["order", ({ orders }) => orders[name]?.toFixed(3).replace(/^-(?=0.000)/, "") ?? ""]);
  }
  for (const k of (cases.find(({ probeErrors }) => probeErrors)?.probes.slice(0, MOST_PROBES) ?? []).keys())
    columns.push([`probe${k + 1} ± estimate`, (row) => probeCell(row, k)]);
  for (const name of intervalNames(cases)) columns.push([name, (row) => intervalCell(intervalOf(row, name))]);
  if (cases.some(({ status }) => status !== "done")) columns.push(["status", ({ status }) => status]);
  return [columns.map(([heading]) => heading), ...cases.map((row) => columns.map(([, cell]) => cell(row)))];
}

/** What a series' orders mean. */
export function describeOrders({ against, cases }: SeriesTable): string {
  if (against === "value") return `orders in ${Object.keys(cases[0].settings)[0]}`;
  if (against === "dofs" || against === "work") return `orders in 1/${against}`;
  return against ? `orders in ${against}` : "no orders";
}

type Cell = string | number | null;

/** A heading row, then a row for each case of every series. */
export function fullCells({ series }: StudyTable): Cell[][] {
  const rows = series.flatMap((one) =>
    one.cases.map((row) => ({ one, row, all: { ...one.settings, ...row.settings } })),
  );
  const keys = [...new Set(rows.flatMap(({ all }) => Object.keys(all)))];
  const names = Object.keys(rows.find(({ row }) => hasValues(row))?.row.values ?? {});
  const probes = Array.from({ length: Math.max(...rows.map(({ row }) => row.probes.length)) }, (_, k) => k);
  const barred = rows.some(({ row }) => row.probeErrors) ? probes : [];
  const intervals = intervalNames(rows.map(({ row }) => row));
  return [
    [
      "series",
      ...keys.map((key) => `vary.${key}`),
      "status",
      ...names,
      ...probes.map((k) => `probe${k + 1}`),
      ...barred.map((k) => `probeError${k + 1}`),
      ...intervals.flatMap((name) => INTERVAL_PARTS.map((part) => `quantities.${name}.${part}`)),
      "against",
      ...QUANTITIES.map((name) => `order.${name}`),
      "message",
    ],
    ...rows.map(({ one, row, all }) => [
      one.name,
      ...keys.map((key) => (Object.hasOwn(all, key) ? all[key] : null)),
      row.status,
      ...names.map((name) => row.values[name] ?? null),
      ...probes.map((k) => row.probes[k] ?? null),
      ...barred.map((k) => row.probeErrors?.[k] ?? null),
      ...intervals.flatMap((name) => INTERVAL_PARTS.map((part) => intervalOf(row, name)?.[part] ?? null)),
      one.against,
      ...QUANTITIES.map((name) => row.orders[name] ?? null),
      row.message,
    ]),
  ];
}
