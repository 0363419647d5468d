// A chart of any number of quantities over time. It shows as many as there are colours, and a menu turns to the rest.
import { lineChart, SERIES_COLOURS } from "./line-chart.js";
import { escapeHtml } from "./text.js";

export interface Histories {
  readonly title: string;
  readonly quantity: string;
  readonly endTime: number;
  readonly times: readonly number[];
  readonly series: readonly { label: string; colour: number; y: readonly (number | null)[] }[];
}

export const CHART_SIZE = { width: 400, height: 240 };
/** Of all series together, where they have to go into the page as numbers. */
export const MOST_VALUES = 60_000;
const PAGE = SERIES_COLOURS.length;

export function historyChart({ title, quantity, endTime, times, series }: Histories, page: number): string {
  return lineChart({
    title,
    x: { label: "time t", include: [0, endTime] },
    y: { label: quantity },
    series: series.slice(PAGE * page, PAGE * (page + 1)).map((one) => ({ ...one, x: times })),
    ...CHART_SIZE,
  });
}

/** The page's script draws the chart anew when the menu changes. */
export function historyFigure(histories: Histories): string {
  const { title, times, series } = histories;
  if (series.length <= PAGE) return historyChart(histories, 0);
  const stride = Math.ceil((times.length * series.length) / (2 * MOST_VALUES));
  const thinned = <T>(list: readonly T[]): T[] => list.filter((_, i) => i % stride === 0 || i === list.length - 1);
  const short = (value: number | null) => value && Number(value.toPrecision(8));
  const data = {
    ...histories,
    times: thinned(times),
    series: series.map((one) => ({ ...one, y: thinned(one.y).map(short) })),
  };
  const pages = Array.from({ length: Math.ceil(series.length / PAGE) }, (_, page) => {
    return `<option>${PAGE * page + 1} to ${Math.min(series.length, PAGE * (page + 1))}</option>`;
  });
  const menu = `<select class="pages" aria-label="${escapeHtml(title)}: which to show">${pages.join("")}</select>`;
  const script = `<script type="application/json">${JSON.stringify(data).replaceAll("<", "\\u003c")}</script>`;
  return historyChart(histories, 0) + menu + script;
}
