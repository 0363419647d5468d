// What was asked of a run, as markup: its extremes, probes and heat flows.
import type { Extreme } from "../adapt/extremes.js";
import type { Summary } from "../adapt/summary.js";
import { figureTo, withBar } from "../base/figures.js";
import { type Answer, ESTIMATED, UNBOUNDED } from "../formats/results/answer.js";
import { withoutNoise } from "../formats/results/noise.js";
import type { Problem } from "../problem/problem.js";
import { historyFigure } from "./histories.js";
import { boundaryNames } from "./outlines.js";
import { facts, note, table } from "./page.js";
import { formatCount, formatNumber, shorten } from "./text.js";

/** From a checkpoint of release 0.1, it holds the first eight probes only. */
export interface ProbeRow {
  readonly index: number;
  readonly t: number;
  readonly values: readonly number[];
}

const MOST_FLOWS = 1000;
const [MOST_TIMES, MOST_READINGS] = [200, 5000];

const placeLabel = (point: readonly number[], digits: number): string =>
  `(${point.map((value) => formatNumber(value, digits)).join(", ")})`;
const timeLabel = (t: number): string => `t\u00a0=\u00a0${formatNumber(t, 5)}`;
const unbroken = (figure: string): string => figure.replaceAll(" ", "\u00a0").replaceAll("-", "−");
const barred = (value: number, error: number | null, format: (value: number) => string): string =>
  unbroken(withBar(value, error, format));
const rest = (count: number, what: string): string =>
  count > 0 ? note(`${formatCount(count)} more ${what} are in summary.json.`) : "";

/** Four digits, or more where the range is small beside the level, as in kelvin; but none that the run does not resolve. */
function temperatureFormat({ minimum, maximum, resolution, noise }: Answer): (value: number) => string {
  const range = maximum.value - minimum.value;
  const hidden = range > noise.temperature ? Math.log10(Math.max(-minimum.value, maximum.value) / range) : 0;
  return (value) =>
    formatNumber(
      resolution > 0 ? Number(figureTo(value, resolution)) : value,
      Math.min(10, Math.max(4, 3 + Math.ceil(hidden))),
    );
}

export function extremeFacts(answer: Answer): string {
  const format = temperatureFormat(answer);
  const fact = (label: string, { value, at, t }: Extreme) => ({
    label,
    value: format(value),
    detail: `at ${placeLabel(at, 14)}${answer.t === null ? "" : `, ${timeLabel(t)}`}`,
  });
  const remarks = [
    ...answer.overshoots,
    ...(answer.since > 0 ? [`The extremes and peaks cover only the time from ${timeLabel(answer.since)} on.`] : []),
  ];
  const both = facts([fact("Greatest temperature", answer.maximum), fact("Least temperature", answer.minimum)]);
  return `<div class="extremes">${both}${remarks.map((text) => note(text)).join("")}</div>`;
}

export function quantityTable({ quantities }: Answer): string {
  const rows = quantities.map(({ name, figure, claim, subject }) => [
    [shorten(name, 120), shorten(subject, 300)] as const,
    [unbroken(figure), claim] as const,
  ]);
  return rows.length > 0 ? `<div class="quantities">${table(["Quantity", "Value"], rows)}</div>` : "";
}

export function probeTable(answer: Answer): string {
  const format = temperatureFormat(answer);
  const rows = answer.probes.map(({ at, value, error, peak }, i) => [
    [`Probe ${i + 1}`, placeLabel(at, 6)] as const,
    ...(peak
      ? [
          [format(peak.minimum), timeLabel(peak.minimumTime)] as const,
          [format(peak.maximum), timeLabel(peak.maximumTime)] as const,
        ]
      : []),
    barred(value, error, format),
  ]);
  const head = answer.t === null ? ["Place", "Temperature"] : ["Place", "Least", "Greatest", "Last"];
  return rows.length > 0 ? table(head, rows) : "";
}

export function readingsTable(answer: Answer): string {
  const { probes, probesAtTimes } = answer;
  if (probes.length === 0 || probesAtTimes.length === 0) return "";
  const format = temperatureFormat(answer);
  const readings = probesAtTimes.slice(0, MOST_TIMES);
  const count = Math.min(probes.length, Math.floor(MOST_READINGS / readings.length));
  return table(
    ["Time", ...Array.from({ length: count }, (_, i) => `Probe ${i + 1}`)],
    readings.map(({ t, values }) => [formatNumber(t, 6), ...values.slice(0, count).map(format)]),
    rest(probesAtTimes.length - readings.length, "times") + rest(probes.length - count, "probes"),
  );
}

/** A name for the whole boundary takes the place of `all`. */
function flowsOf({ domain: { roots, boundaries } }: Problem, { heatFlows }: Answer) {
  const count = roots.boundarySides().length;
  const whole = heatFlows.find(({ name }) => name === "all" || boundaries.get(name)?.length === count);
  const parts = heatFlows.filter((flow) => flow !== whole && flow.name !== "all");
  const shown = parts.slice(0, MOST_FLOWS).map((flow) => ({ ...flow, label: shorten(flow.name, 120) }));
  const alias = whole?.name === "all" ? "" : ` (${shorten(whole?.name ?? "", 20)})`;
  return {
    flows: whole ? [...shown, { ...whole, label: `whole boundary${alias}` }] : shown,
    more: parts.length - shown.length,
  };
}

export function flowTable(problem: Problem, answer: Answer): string {
  const { flows, more } = flowsOf(problem, answer);
  const { t, heatContent, body, heatRemarks } = answer;
  const rows = flows.map(({ label, value, error }) => [
    label,
    value === null ? "unbounded" : barred(value, error, (own) => formatNumber(own, 4)),
  ]);
  const content = heatContent === null ? "" : ` The heat content is then ${formatNumber(heatContent, 6)}.`;
  const extent = body ? `For ${body}` : "Per unit of depth";
  const remarks = [
    note(`${extent}${t === null ? "" : `, at ${timeLabel(t)}`}.${content}`),
    ...heatRemarks.map((text) => note(text)),
    flows.some(({ value }) => value === null) ? note(`${UNBOUNDED[0].toUpperCase()}${UNBOUNDED.slice(1)}.`) : "",
    [...answer.probes, ...flows].some(({ error }) => error) ? note(ESTIMATED) : "",
    rest(more, "boundaries"),
  ];
  return table(["Boundary", "Heat flowing in"], rows, remarks.join(""));
}

/** The probes and the heat flows against time. A steady run has none. */
export function answerCharts(
  problem: Problem,
  { steps }: Summary,
  answer: Answer,
  rows: readonly ProbeRow[],
): string[] {
  const { endTime, domain } = problem;
  if (endTime === undefined) return [];
  const { noise } = answer;
  const probes = answer.probes.map(({ at }, i) => ({
    label: `${i + 1} ${placeLabel(at, 6)}`,
    colour: i,
    y: rows.map(({ values }) => (i < values.length ? withoutNoise(values[i], noise.temperature) : null)),
  }));
  const names = boundaryNames(domain);
  const colours = new Map(names.map((name, i) => [name, i]));
  const flows = flowsOf(problem, answer)
    .flows.filter(({ value }) => value !== null)
    .map(({ name, label }) => ({
      label,
      colour: colours.get(name) ?? names.length,
      y: steps.map(({ heatFlow }) =>
        Object.hasOwn(heatFlow, name) ? withoutNoise(heatFlow[name], noise.heatFlow) : null,
      ),
    }));
  return [
    { title: "Probes", quantity: "temperature", times: rows.map(({ t }) => t), series: probes },
    { title: "Heat flows", quantity: "into the body", times: steps.map(({ t }) => t), series: flows },
  ].flatMap((histories) => (histories.series.length > 0 ? [historyFigure({ ...histories, endTime })] : []));
}
