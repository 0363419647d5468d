// A study's pictures, as files of their own and as one page that works offline.
import { describeOrders, readableCells } from "../study/cells.js";
import type { SeriesTable, StudyTable } from "../study/tabulate.js";
import { lineChart } from "./line-chart.js";
import { figures, note, page, section, table } from "./page.js";
import { comparisonCharts, seriesCharts } from "./study-charts.js";

const LEGEND =
  "Errors and estimates are norms over the whole run. The inverse effectivity is error / (parabolic + elliptic). " +
  "Each order is taken from the case before. A triangle shows the last slope, rounded if it is near a multiple of ½.";

/** A file has no page to give it ink and paper. */
const onPaper = (svg: string): string =>
  `${svg.replace(/^<svg([^>]*)>/, '<svg$1 color="#1c2630"><rect width="100%" height="100%" fill="#fff"/>')}\n`;

/** SVG texts by file name. A series' charts start with its number. */
export function studyPlots(study: StudyTable): Map<string, string> {
  const named = [
    ...comparisonCharts(study).map((chart) => ["compare", chart] as const),
    ...study.series.flatMap((series, k) => seriesCharts(series).map((chart) => [k + 1, chart] as const)),
  ];
  return new Map(named.map(([prefix, chart]) => [`${prefix}-${chart.id}.svg`, onPaper(lineChart(chart))]));
}

function seriesSection(series: SeriesTable): string {
  const [head, ...rows] = readableCells(series);
  const faults = series.cases.filter(({ message }) => message).map(({ name, message }) => `${name}: ${message}`);
  const warnings = new Set([...faults, ...series.cases.flatMap((row) => row.warnings)]);
  const parts = [
    note([series.description, describeOrders(series)].filter(Boolean).join("; ")),
    table(head, rows),
    ...[...warnings].map((text) => note(text, "warning")),
    figures(seriesCharts(series).map(lineChart)),
  ];
  return section(series.name, parts.join(""));
}

export function studyReport(study: StudyTable): string {
  const comparisons = comparisonCharts(study).map(lineChart);
  const body = [
    note(LEGEND),
    comparisons.length > 0 ? section("All series", figures(comparisons)) : "",
    ...study.series.map(seriesSection),
  ];
  return page({ title: study.name, subtitle: study.description ?? undefined, body: body.join("\n") });
}
