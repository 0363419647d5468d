// Which charts show a study.
import type { Measure } from "../study/quantities.js";
import { type CaseRow, hasValues, measureOf, orderOf, type SeriesTable, type StudyTable } from "../study/tabulate.js";
import { type Chart, SERIES_COLOURS } from "./line-chart.js";
import { type Line, referenceSlopes } from "./study-slopes.js";

export interface NamedChart extends Chart {
  /** Part of a file name, never a user's text. */
  readonly id: string;
}

const MEASURE_LABELS = { h: "h", tau: "τ", dofs: "unknowns", work: "work (unknowns summed over the steps)" };
const TIME = { label: "t", include: [0] };

const axisOf = ({ cases }: SeriesTable, against: Measure): Chart["x"] => ({
  label: against === "value" ? Object.keys(cases[0].settings)[0] : MEASURE_LABELS[against],
  log: cases.every((row) => (measureOf(row, against) ?? 1) > 0),
});

function lineOf({ cases }: SeriesTable, against: Measure, quantity: string, label: string): Line {
  const rows = cases.filter(hasValues);
  const x = rows.map((row) => measureOf(row, against) ?? Number.NaN);
  return { label, x, y: rows.map(({ values }) => values[quantity] ?? Number.NaN), markers: true };
}

function logChart(id: string, title: string, x: Chart["x"], series: Line[]): NamedChart {
  return { id, title, x, y: { label: "", log: true }, series, slopes: referenceSlopes(series) };
}

function convergence(series: SeriesTable, against: Measure): NamedChart {
  const lines = series.show.map((quantity) => lineOf(series, against, quantity, quantity));
  return logChart("convergence", series.name, axisOf(series, against), lines);
}

function overTime({ cases }: SeriesTable, column: string, title: string, log: boolean): NamedChart[] {
  const rows = cases.filter(({ history }) => history[column]);
  if (rows.length === 0) return [];
  const series = rows.map(({ name, history }) => ({ label: name, x: history.t ?? [], y: history[column] }));
  return [{ id: `time-${column}`, title, x: TIME, y: { label: "", log, include: log ? [] : [0] }, series }];
}

/** A column at time t, linear between its samples. */
function valueAt({ history }: CaseRow, column: string, t: number): number {
  const [times = [], values = []] = [history.t, history[column]];
  const k = times.findIndex((time) => (time ?? 0) >= t);
  const [t0, t1, v0, v1] = [times[k - 1], times[k], values[k - 1], values[k]].map((value) => value ?? Number.NaN);
  return t1 === t ? v1 : v0 + ((v1 - v0) * (t - t0)) / (t1 - t0);
}

function ordersOverTime({ cases, show, steady }: SeriesTable, against: Measure): NamedChart[] {
  const [from, to] = cases.filter(hasValues).slice(-2);
  // Work is counted up to the end, so it says nothing of earlier times.
  if (!to || steady || against === "work") return [];
  // Over the first few samples, a straight line is too poor a stand-in for what lies between them.
  const x = (from.history.t ?? []).filter((t) => (t ?? 0) >= (to.history.t?.[4] ?? 0));
  const series = show.map((label) => ({
    label,
    x,
    y: x.map((t) => orderOf(valueAt(from, label, t ?? 0), valueAt(to, label, t ?? 0), from, to, against) ?? null),
  }));
  const title = "Order up to time t, between the last two cases";
  return [{ id: "time-order", title, x: TIME, y: { label: "", include: [0] }, series }];
}

export function seriesCharts(series: SeriesTable): NamedChart[] {
  const { against, show, adaptive } = series;
  return [
    ...(against && series.cases.some(hasValues)
      ? [convergence(series, against), ...ordersOverTime(series, against)]
      : []),
    ...overTime(series, "inverseEffectivity", "Inverse effectivity up to time t", false),
    ...[...new Set(show)].flatMap((quantity) => overTime(series, quantity, `${quantity} up to time t`, true)),
    ...(adaptive ? [...overTime(series, "tau", "Step τ", true), ...overTime(series, "dofs", "Unknowns", true)] : []),
  ];
}

/** For each quantity, the series that share a measure in one chart, as long as colours can tell them apart. */
export function comparisonCharts({ series }: StudyTable): NamedChart[] {
  const measures = new Set(series.flatMap(({ against }) => against ?? []));
  return [...measures].flatMap((against) => {
    const peers = series.filter((one) => one.against === against);
    const axes = peers.map((one) => axisOf(one, against));
    if (peers.length < 2 || peers.length > SERIES_COLOURS.length) return [];
    if (axes.some(({ label }) => label !== axes[0].label)) return [];
    return [...new Set(peers.flatMap(({ show }) => show))].map((quantity) => {
      const lines = peers.map((one) => lineOf(one, against, quantity, one.name));
      return logChart(`${quantity}-by-${against}`, quantity, axes.find(({ log }) => !log) ?? axes[0], lines);
    });
  });
}
