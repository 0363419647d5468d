import type { StepRecord } from "../adapt/state.js";
import type { IndicatorName } from "../estimate/indicator.js";
import type { Problem } from "../problem/problem.js";
import { CHART_SIZE } from "./histories.js";
import { type AxisOptions, lineChart, type Series } from "./line-chart.js";

type Column = readonly [label: string, value: (step: StepRecord) => number | null];

const SPACE_INDICATORS: [IndicatorName, string][] = [
  ["epsilon", "ε residual"],
  ["epsilonForward", "ε⁺ carried solution"],
  ["oscillation", "data oscillation"],
  ["deltaTilde", "δ̃ jumps"],
  ["kappa", "κ change of jumps"],
];
const TIME_INDICATORS: [IndicatorName, string][] = [
  ["theta", "θ time"],
  ["beta", "β data"],
  ["gamma", "γ coarsening"],
  ["delta", "δ jumps"],
  ["zetaForward", "ζ′"],
  ["zetaBackward", "ζ″"],
  ["zetaMesh", "ζ°"],
];
/** A log axis shows this many decades. What lies below is rounding, or too small to matter. */
const DECADES = 8;
const FEW_STEPS = 30;

/** The history of a run's cost and errors. A steady run has none. */
export function runCharts(problem: Problem, steps: readonly StepRecord[], boundLabel: string): string[] {
  if (problem.endTime === undefined) return [];
  const x = { label: "time t", include: [0, problem.endTime] };
  const times = steps.map(({ t }) => t);
  const chart = (title: string, y: AxisOptions, columns: readonly Column[]): string => {
    const values = columns.map(([, value]) => steps.map((step) => value(step) ?? 0));
    const floor = y.log ? values.flat().reduce((a, b) => Math.max(a, b), 0) / 10 ** DECADES : -Infinity;
    const series = columns.flatMap(([label], colour): Series[] => {
      const shown = values[colour].map((value) => (value > floor ? value : null));
      const markers = steps.length <= FEW_STEPS;
      return shown.some((value) => value !== null) ? [{ label, colour, markers, x: times, y: shown }] : [];
    });
    return lineChart({ title, x, y, series, ...CHART_SIZE });
  };
  const indicators = (title: string, list: [IndicatorName, string][]): string =>
    chart(
      title,
      { label: "indicator", log: true },
      list.map(([name, label]) => [label, (step) => step[name]]),
    );
  return [
    chart("Unknowns", { label: "unknowns", include: [0] }, [["", ({ dofs }) => dofs]]),
    chart("Step size", { label: "τ", log: true }, [["", ({ tau }) => tau]]),
    chart("Mesh change", { label: "cells per step", include: [0, 5] }, [
      ["coarsened", ({ coarsened }) => coarsened],
      ["refined", ({ refined }) => refined],
    ]),
    chart("Error so far", { label: "energy norm", log: true }, [
      [boundLabel, ({ totals }) => totals.guaranteed],
      ["estimate", ({ totals }) => totals.estimate],
      ["true error", ({ totals }) => totals.error],
    ]),
    indicators("Space indicators", SPACE_INDICATORS),
    indicators("Time and mesh-change indicators", TIME_INDICATORS),
  ];
}
