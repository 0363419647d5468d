// Line charts as SVG text. They need no DOM and no style sheet, and take their ink from the text around them.
import { type Axis, fitAxis } from "./axis.js";
import { escapeHtml, formatNumber, pixels, shorten } from "./text.js";

export interface Series {
  /** Series without a label stay out of the legend. */
  readonly label?: string;
  /** A point that the axes cannot show (null, not finite, or not positive on a log axis) leaves a gap. */
  readonly x: ArrayLike<number | null>;
  readonly y: ArrayLike<number | null>;
  readonly markers?: boolean;
  readonly dashed?: boolean;
  /** An index into `SERIES_COLOURS`; the series' position by default. */
  readonly colour?: number;
}

export interface AxisOptions {
  readonly label: string;
  readonly log?: boolean;
  /** Values that the axis must reach, such as 0. */
  readonly include?: readonly number[];
}

/** On log-log axes: a triangle of this slope under the last two points of a series (by its index; the first by default). */
export interface Slope {
  readonly slope: number;
  readonly label?: string;
  readonly series?: number;
}

export interface Chart {
  readonly title: string;
  readonly x: AxisOptions;
  readonly y: AxisOptions;
  readonly series: readonly Series[];
  readonly slopes?: readonly Slope[];
  /** 440 by 280. The legend adds to the height. */
  readonly width?: number;
  readonly height?: number;
}

/** After Okabe and Ito, with grey and indigo in place of black and yellow, so that all show on light and dark pages. */
export const SERIES_COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7f7f7f", "#7a5fd0"];
export const SVG_FONT = 'font-family="system-ui,Helvetica,Arial,sans-serif" font-size="12" fill="currentColor"';

/** Shapes and dashes repeat what the colours say. */
const MARKERS = [
  "m-3.2 0a3.2 3.2 0 1 0 6.4 0a3.2 3.2 0 1 0-6.4 0",
  "m-3-3h6v6h-6z",
  "m0-4l4 7h-8z",
  "m0-4l4 4-4 4-4-4z",
  "m0 4l4-7h-8z",
];
const DASHES = ["none", "none", "none", "7 2", "2 2", "7 2 2 2", "4 4"];
const LETTER_WIDTH = 6.8;
const MOST_MARKERS = 100;

type Point = readonly [number, number];

export function lineChart(chart: Chart): string {
  const { title, series, width = 440, height = 280 } = chart;
  const runs = series.map((one) => runsOf(one, chart));
  const slopes = (chart.x.log && chart.y.log ? (chart.slopes ?? []) : []).flatMap((slope) =>
    slopeTriangle(slope, runs[slope.series ?? 0]?.flat() ?? []),
  );
  const points = [...runs.flat(2), ...slopes.flatMap(({ corners }) => corners)];
  const marked = slopes.length > 0 || series.some(({ markers }) => markers);
  const x = axisThrough(points, 0, chart.x, Math.round(width / 75), marked ? 0.06 : 0);
  const y = axisThrough(points, 1, chart.y, Math.round(height / 45), 0.05);
  const left = 28 + 1.1 * LETTER_WIDTH * Math.max(3, ...y.ticks.map(({ label }) => label.length));
  const [right, top, bottom] = [width - 18, 30, height - 40];
  const place = ([a, b]: Point): Point => [
    pixels(left + (right - left) * x.share(a)),
    pixels(bottom + (top - bottom) * y.share(b)),
  ];
  const key = legend(series, left, right, height + 8);
  const total = height + key.height;
  const parts = [
    `<text x="4" y="16" font-size="13.5" font-weight="600">${escapeHtml(shorten(title, Math.floor(width / 7)))}</text>`,
    ...x.ticks.map(({ value, label }) => {
      const [at] = place([value, y.low]);
      return gridLine(`M${at} ${top}V${bottom}`, label) + text(at, bottom + 16, label, "middle");
    }),
    ...y.ticks.map(({ value, label }) => {
      const [, at] = place([x.low, value]);
      return gridLine(`M${pixels(left)} ${at}H${right}`, label) + text(left - 6, at + 4, label, "end");
    }),
    `<path class="plot-area" d="M${pixels(left)} ${top}V${bottom}H${right}" fill="none" stroke="currentColor" opacity=".5"/>`,
    text((left + right) / 2, height - 7, chart.x.label, "middle"),
    `<g transform="rotate(-90)">${text(-(top + bottom) / 2, 14, chart.y.label, "middle")}</g>`,
    ...slopes.map(({ corners, label }) => drawTriangle(corners.map(place), label)),
    ...series.map((one, i) => drawSeries(one, i, bridged(runs[i].map((run) => run.map(place))).map(thinned))),
    points.length === 0 ? text((left + right) / 2, (top + bottom) / 2, "nothing to show", "middle") : "",
    key.svg,
  ];
  const size = `width="${width}" height="${total}" viewBox="0 0 ${width} ${total}"`;
  const about = `class="chart" role="img" aria-label="${escapeHtml(title)}" data-low="${x.low}" data-high="${x.high}"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${size} ${about} ${SVG_FONT}>${parts.join("")}</svg>`;
}

/** The stretches between gaps. */
function runsOf({ x, y }: Series, chart: Chart): Point[][] {
  const shows = (value: number | null, { log }: AxisOptions): value is number =>
    value !== null && Number.isFinite(value) && (!log || value > 0);
  const runs: Point[][] = [[]];
  for (let i = 0; i < x.length; i++) {
    const [a, b] = [x[i], y[i]];
    if (shows(a, chart.x) && shows(b, chart.y)) runs[runs.length - 1].push([a, b]);
    else if (runs[runs.length - 1].length > 0) runs.push([]);
  }
  return runs.filter((run) => run.length > 0);
}

function axisThrough(points: Point[], k: 0 | 1, options: AxisOptions, ticks: number, margin: number): Axis {
  const { log = false, include = [] } = options;
  const least = points.reduce((low, point) => Math.min(low, point[k]), Math.min(...include));
  const most = points.reduce((high, point) => Math.max(high, point[k]), Math.max(...include));
  return fitAxis(least, most, log, ticks, margin);
}

/** Closes the gaps that are too narrow to see. */
function bridged(runs: Point[][]): Point[][] {
  const joined: Point[][] = [];
  for (const run of runs) {
    const last = joined.at(-1);
    if (last && Math.abs(run[0][0] - last[last.length - 1][0]) < 1) for (const point of run) last.push(point);
    else joined.push(run);
  }
  return joined;
}

/** Of the points in one column of pixels, the lowest and the highest: a long series keeps its peaks and a bounded size. */
function thinned(points: Point[]): Point[] {
  const kept: Point[] = [];
  for (let first = 0, end = 0; first < points.length; first = end) {
    let [low, high] = [first, first];
    for (; end < points.length && Math.floor(points[end][0]) === Math.floor(points[first][0]); end++) {
      if (points[end][1] < points[low][1]) low = end;
      if (points[end][1] > points[high][1]) high = end;
    }
    const chosen = end - first > 4 ? [...new Set([first, low, high, end - 1])].sort((a, b) => a - b) : undefined;
    kept.push(...(chosen ? chosen.map((i) => points[i]) : points.slice(first, end)));
  }
  return kept;
}

function drawSeries({ markers, dashed, colour }: Series, index: number, runs: Point[][], all = runs.flat()): string {
  const style = colour ?? index;
  const ink = SERIES_COLOURS[style % SERIES_COLOURS.length];
  const dashes = dashed ? "5 4" : markers ? "none" : DASHES[style % DASHES.length];
  const lines = runs.filter((run) => run.length > 1).map((run) => `M${run.join(" ")}`);
  const lone = runs.filter((run) => run.length === 1).map(([point]) => `M${point}h.1`);
  const marked = markers && all.length <= MOST_MARKERS ? all : [];
  const stroke = `fill="none" stroke="${ink}" stroke-linejoin="round"`;
  return [
    lines.length > 0 && `<path d="${lines.join("")}" ${stroke} stroke-width="1.7" stroke-dasharray="${dashes}"/>`,
    lone.length > 0 && `<path d="${lone.join("")}" ${stroke} stroke-width="3.4" stroke-linecap="round"/>`,
    marked.length > 0 &&
      `<path d="${marked.map((point) => `M${point}${MARKERS[style % MARKERS.length]}`).join("")}" fill="${ink}"/>`,
  ]
    .filter(Boolean)
    .join("");
}

/** The two ends of the hypotenuse, then the right angle below them. */
function slopeTriangle({ slope, label }: Slope, points: Point[]): { corners: Point[]; label: string }[] {
  if (points.length < 2 || !Number.isFinite(slope)) return [];
  const [[x0, y0], [x1, y1]] = points.slice(-2);
  if (x0 === x1) return [];
  const lowered = 0.6 * Math.min(y0, y1 * (x0 / x1) ** slope);
  const ends = [0.15, 0.85].map((s): Point => [x0 * (x1 / x0) ** s, lowered * (x1 / x0) ** (s * slope)]);
  const [lower, upper] = ends.sort((a, b) => a[1] - b[1]);
  return [{ corners: [lower, upper, [upper[0], lower[1]]], label: label ?? formatNumber(slope) }];
}

function drawTriangle(corners: Point[], label: string): string {
  const [lower, upper] = corners;
  const side = upper[0] > lower[0] ? 1 : -1;
  const path = `<path d="M${corners.join(" ")}z" fill-opacity=".06" stroke="currentColor" stroke-opacity=".55"/>`;
  return path + text(upper[0] + 4 * side, (lower[1] + upper[1]) / 2 + 4, label, side > 0 ? "start" : "end");
}

function legend(series: readonly Series[], left: number, right: number, top: number): { svg: string; height: number } {
  let [x, y, svg] = [left, top, ""];
  for (const [i, one] of series.entries()) {
    if (!one.label) continue;
    const label = shorten(one.label, Math.floor((right - left - 26) / LETTER_WIDTH));
    const length = 26 + LETTER_WIDTH * label.length;
    if (x > left && x + length > right) [x, y] = [left, y + 18];
    const at = (shift: number): Point => [pixels(x + shift), y];
    svg += drawSeries(one, i, [[at(0), at(21)]], [at(10.5)]);
    svg += text(x + 26, y + 4, label, "start");
    x += length + 10;
  }
  return { svg, height: svg ? y - top + 20 : 0 };
}

function gridLine(path: string, label: string): string {
  return `<path d="${path}" stroke="currentColor" opacity="${label ? 0.13 : 0.05}"/>`;
}

function text(x: number, y: number, content: string, anchor: string): string {
  if (!content) return "";
  return `<text x="${pixels(x)}" y="${pixels(y)}" text-anchor="${anchor}" opacity=".8">${escapeHtml(content)}</text>`;
}
