import fc from "fast-check";
import { expect, test } from "vitest";
import { fitAxis, linearTicks, logTicks } from "../../src/plot/axis.js";
import { lineChart } from "../../src/plot/line-chart.js";
import { escapeHtml, formatNumber, roundedUp } from "../../src/plot/text.js";
import { MARKUP } from "../support/steps.js";

const labels = (ticks) => ticks.map(({ label }) => label).filter(Boolean);
const chart = (series, log = false, slopes = []) =>
  lineChart({ title: "", x: { label: "", log }, y: { label: "", log }, series, slopes });
const pointsIn = (svg, pattern) => [...pattern.exec(svg)[1].matchAll(/([\d.]+),([\d.]+)/g)].map(([, x, y]) => [+x, +y]);
const LINE = /<path d="([^"]*)" fill="none" stroke="#/;

test("numbers are short", () => {
  const values = [0, 0.1 + 0.2, -1234.5, 999_999.9, 2.5e-7, null];
  expect(values.map((value) => formatNumber(value))).toEqual(["0", "0.3", "−1230", "10⁶", "2.5×10⁻⁷", "–"]);
});

test("a bound is never rounded down", () => {
  const shown = [0, 0.16, 0.16004, 999.2, 1.001e-7].map((value) => formatNumber(roundedUp(value)));
  expect(shown).toEqual(["0", "0.16", "0.161", "1000", "1.01×10⁻⁷"]);
});

test("ticks are round", () => {
  expect(labels(linearTicks(-0.05, 0.65, 4))).toEqual(["0", "0.2", "0.4", "0.6"]);
  expect(labels(linearTicks(20, 20.000002, 2))).toEqual(["20", "20.000001", "20.000002"]);
  expect(labels(logTicks(0.015, 0.6, 5))).toEqual(["0.02", "0.05", "0.1", "0.2", "0.5"]);
  expect(labels(logTicks(1e-9, 3, 3))).toEqual(["10⁻⁹", "10⁻⁶", "10⁻³", "10⁰"]);
});

test("any range gets a few distinct labels", () => {
  const size = fc.double({ min: 1e-100, max: 1e100, noNaN: true });
  const property = fc.property(
    size,
    fc.oneof(size, fc.double({ min: 0, max: 40, noNaN: true })),
    fc.boolean(),
    (low, more, log) => {
      const shown = labels(fitAxis(low, low * (1 + more), log, 5, 0.05).ticks);
      return shown.length >= 2 && shown.length <= 8 && new Set(shown).size === shown.length;
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test("a slope triangle is parallel to data of that order", () => {
  const x = [0.4, 0.2, 0.1];
  const svg = chart([{ x, y: x.map((h) => 3 * h * h) }], true, [{ slope: 2 }]);
  const slope = ([a, b]) => (b[1] - a[1]) / (b[0] - a[0]);
  expect(slope(pointsIn(svg, /<path d="([^"]*)z" fill-opacity/))).toBeCloseTo(slope(pointsIn(svg, LINE)), 2);
});

test("a long series with gaps is thinned and keeps a peak of one point", () => {
  const x = Array.from({ length: 100_000 }, (_, i) => i);
  const svg = chart([{ x, y: x.map((i) => (i === 54_321 ? 50 : i % 7 === 3 ? null : Math.sin(i))) }]);
  expect(svg.length).toBeLessThan(30_000);
  expect(pointsIn(svg, LINE).filter(([, y]) => y < 100)).toHaveLength(1);
});

test("what an axis cannot show leaves a gap", () => {
  const svg = chart([{ x: [1, 2, 3, 4, 5, 6, 7], y: [1, 2, 0, Number.NaN, null, 3, 4] }], true);
  expect(LINE.exec(svg)[1].match(/M/g)).toHaveLength(2);
  expect(svg + chart([{ x: [], y: [] }], true) + chart([{ x: [0], y: [0] }])).not.toMatch(/NaN|Infinity/);
});

test("labels stay text", () => {
  const series = [{ label: MARKUP, x: [1], y: [1] }];
  expect(lineChart({ title: MARKUP, x: { label: MARKUP }, y: { label: MARKUP }, series })).not.toMatch(
    /<(img|\/?script)/,
  );
  expect(escapeHtml("a\u0000<\ud800")).toBe("a\ufffd&lt;\ufffd");
});
