import { expect, test } from "vitest";
import { Tape } from "../../src/adapt/quantities/tape.js";
import type { RunState } from "../../src/adapt/state.js";
import { answerText } from "../../src/cli/answer-text.js";
import { answerOf } from "../../src/formats/results/answer.js";
import { quantityFiles } from "../../src/formats/results/quantity-answer.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { runResults } from "../../src/plot/run-results.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { intervalFigure } from "../../src/quantities/result.js";
import { RootSeries } from "../../src/quantities/root-series.js";
import { gauss } from "../../src/space/quadrature.js";
import { condense } from "../../src/study/condense.js";
import { finish, unitSquare } from "../support/runs.js";

test.each([1, 7, 8, 9, 100, 1000])("a tape gives %d steps back in turn, and holds few of them at once", (count) => {
  const fields = [{ coefficients: new Float64Array(1) }];
  const stateAt = (n: number) =>
    ({ timeLevel: { count: n, bound: { course: [{ from: n, fields }] } } }) as unknown as RunState;
  let replayed = 0;
  function* replay(from: RunState) {
    for (let n = from.timeLevel.count + 1; n < count; n++) {
      replayed++;
      yield* [undefined, stateAt(n)];
    }
  }
  const tape = new Tape(0);
  for (let n = 0; n < count; n++) tape.add(stateAt(n));
  expect((tape as unknown as { kept: unknown[] }).kept.length).toBeLessThan(8);
  const starts = (before: number) => [...tape.reversed(replay, before)].flatMap((piece) => piece?.from ?? []);
  const downFrom = (length: number) => Array.from({ length }, (_, k) => length - 1 - k);
  expect(starts(Infinity)).toEqual(downFrom(count));
  expect(replayed).toBeLessThanOrEqual((count * Math.log(count)) / Math.log(4));
  expect(starts(count / 3)).toEqual(downFrom(Math.ceil(count / 3)));
});

test("the series of a twisted root bound what a Gauss rule misses of its metric", () => {
  // biome-ignore format: a row of points
  const vertices = [[0, 0], [1, 0], [1, 3], [0, 1]];
  const { roots } = defineProblem({ domain: { vertices, cells: [[0, 1, 2, 3]] } }).domain;
  for (const [count, size] of [
    [1, 1],
    [2, 1],
    [3, 0.5],
    [5, 0.25],
  ]) {
    // det J is 1 + 2ξ, and the gradient of η has the square (1 + 4η²)/det J², here at η = 1.
    const { points, weights } = gauss(count);
    const rule = points.reduce((sum, s, q) => sum + (5 * weights[q]) / (1 + 2 * size * s), 0);
    const missed = Math.abs(rule - (5 * Math.log(1 + 2 * size)) / (2 * size));
    const mesh = uniformForest(roots, -Math.log2(size));
    const cell = mesh.find([0.01, 0.01])?.cell as number;
    const metric = RootSeries.of(roots)(0).metricOn(mesh.mapping.of(cell), mesh.level[cell]);
    const bound = (2 * (metric?.inSpace(2 * count) as number)) / size ** 2;
    expect([missed < bound, bound < 1e4 * missed]).toEqual([true, true]);
  }
});

test.each([
  [36.6031, 0.0413, Infinity, "36.60 ± 0.05"],
  [36.6049, 0.048, 0.05, "36.605 ± 0.049"],
  [-1, 1e-15, Infinity, "-1.00000000000 ± 1.0e-10"],
])("%d ± %d is shown so that it holds the interval, and keeps to %d", (value, half, asked, shown) => {
  expect(intervalFigure({ value, lower: value - half, upper: value + half }, asked)).toBe(shown);
});

test("the command, the pages, the table and a study show an interval, and a name stays text", () => {
  const name = "=<b>é";
  const spec = {
    domain: unitSquare(1),
    source: 1,
    boundary: [{ on: ["left", "top"], dirichlet: 0 }],
    quantities: { [name]: { mean: "all", within: 1e-3 }, left: { heatFlow: "left" } },
  };
  const [problem, summary] = [defineProblem(spec), finish(spec)];
  const [first, second] = answerOf(problem, summary).quantities;
  expect(answerText(answerOf(problem, summary))[0].join("\n")).toMatch(
    /=<b>é +0\.14\d+ ± 0\.000\d+, proved\n +the mean of u over the body\n +left +-0\.5, not proved, as its Dirichlet side/,
  );
  const { numbers } = runResults(problem, summary, []);
  expect(numbers).toContain(`${first.figure.replaceAll(" ", "\u00a0")}<small>proved</small>`);
  expect([numbers.includes("<b>"), numbers.includes(second.claim)]).toEqual([false, true]);
  const { value, lower, upper } = summary.quantities[name];
  const files = quantityFiles(summary);
  expect(Object.keys(files)).toEqual(["quantities.csv", "quantities.excel.csv"]);
  expect(files["quantities.csv"].split("\n")[1]).toBe(`quantities.${name},${value},${lower},${upper},enclosed,,,,`);
  expect(condense(problem, summary, 0).intervals?.[name]).toEqual({ value, lower, upper, basis: "enclosed" });
});
