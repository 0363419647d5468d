// The answer of a run, as the command prints it.
import type { Extreme } from "../adapt/extremes.js";
import { figure, figureTo, withBar } from "../base/figures.js";
import { type Answer, ESTIMATED, UNBOUNDED } from "../formats/results/answer.js";
import { formatCount } from "../plot/text.js";
import { table } from "./text.js";

/** Longer lists are cut short; --json has them whole. */
const MOST_ROWS = 20;
/** Of the probes at `output.times`. More are set out in further tables. */
const MOST_COLUMNS = 4;

const value = (number: number): string => figure(number, 6);
/** To six digits, or fewer where an error makes the rest meaningless. */
const rounded = (number: number, error: number): string => value(error > 0 ? Number(figureTo(number, error)) : number);
const time = (t: number): string => `t = ${figure(t, 6)}`;
const point = (at: readonly number[]): string => `(${at.map((own) => figure(own, 12)).join(", ")})`;
const probeName = (at: readonly number[]): string => `u${point(at)}`;

function cutShort<Item>(items: readonly Item[], row: (item: Item) => string[]): string[][] {
  const rest = items.length - MOST_ROWS;
  return [...items.slice(0, MOST_ROWS).map(row), ...(rest > 0 ? [[`and ${formatCount(rest)} more`]] : [])];
}

function temperatures({ t, since, minimum, maximum, resolution, overshoots, probes }: Answer): string[] {
  const extreme = (label: string, found: Extreme): string[] => [
    label,
    rounded(found.value, resolution),
    `at ${point(found.at)}${t === null ? "" : `, ${time(found.t)}`}`,
  ];
  return [
    t === null ? "The steady temperature:" : `The temperature from ${time(since)} to ${figure(t, 6)}:`,
    ...table([
      extreme("greatest", maximum),
      extreme("least", minimum),
      ...(t === null
        ? cutShort(probes, (probe) => [probeName(probe.at), withBar(probe.value, probe.error, value)])
        : []),
    ]),
    ...overshoots,
  ];
}

function probePeaks({ t, resolution, probes }: Answer): string[] {
  if (t === null || probes.length === 0) return [];
  const rows = cutShort(probes, ({ at, value: last, error, peak }) => [
    probeName(at),
    withBar(last, error, value),
    ...(peak ? [`${rounded(peak.maximum, Math.max(resolution, error ?? 0))} at ${time(peak.maximumTime)}`] : []),
    ...(peak ? [`${rounded(peak.minimum, Math.max(resolution, error ?? 0))} at ${time(peak.minimumTime)}`] : []),
  ]);
  return table([["probe", `at ${time(t)}`, "greatest", "least"], ...rows]);
}

function probeHistories({ resolution, probes, probesAtTimes }: Answer): string[][] {
  const shown = probesAtTimes.length > 0 ? probes.slice(0, MOST_ROWS) : [];
  return Array.from({ length: Math.ceil(shown.length / MOST_COLUMNS) }, (_, k) => {
    const columns = <Item>(items: readonly Item[]): Item[] => items.slice(k * MOST_COLUMNS, (k + 1) * MOST_COLUMNS);
    const rows = cutShort(probesAtTimes, ({ t, values }) => [
      figure(t, 6),
      ...columns(values.map((own, i) => rounded(own, Math.max(resolution, probes[i].error ?? 0)))),
    ]);
    return table([["t", ...columns(shown).map(({ at }) => probeName(at))], ...rows]);
  });
}

function heat({ t, probes, heatFlows, heatContent, body, heatRemarks }: Answer): string[] {
  const row = ({ name, value, error }: Answer["heatFlows"][number]): string[] => [
    name,
    value === null ? UNBOUNDED : withBar(value, error, figure),
  ];
  return [
    `The heat that flows in through each boundary${body ? ` of ${body}` : ""}${t === null ? "" : `, at ${time(t)}`}:`,
    ...table([...cutShort(heatFlows.slice(0, -1), row), ...heatFlows.slice(-1).map(row)]),
    ...(heatContent === null ? [] : [`The heat content, the integral of cu, is then ${value(heatContent)}.`]),
    ...heatRemarks,
    ...([...probes, ...heatFlows].some(({ error }) => error) ? [ESTIMATED] : []),
  ];
}

/** All of them, since each was asked for by name. */
function quantities(answer: Answer): string[] {
  const rows = answer.quantities.flatMap(({ name, figure, claim, subject }) => [
    [name, [figure, claim].filter(Boolean).join(", ")],
    ["", subject],
  ]);
  return rows.length > 0 ? ["The quantities:", ...table(rows)] : [];
}

/** Paragraphs, as lists of lines. Some may be empty. */
export function answerText(answer: Answer): string[][] {
  return [quantities(answer), temperatures(answer), probePeaks(answer), ...probeHistories(answer), heat(answer)];
}
