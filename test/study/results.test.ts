import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { Run } from "../../src/adapt/run.js";
import { referenceSlopes } from "../../src/plot/study-slopes.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { type FinishedCase, readResult, writeResult } from "../../src/study/case-result.js";
import { condense } from "../../src/study/condense.js";
import { planStudy } from "../../src/study/plan.js";
import { tabulate } from "../../src/study/tabulate.js";

describe("stored results", () => {
  const text = readFileSync("fixtures/versions/study-case-1.json", "utf8");
  const { id } = JSON.parse(text);

  test("version 1 opens", () => {
    const result = readResult(text, id) as FinishedCase;
    // The value that FEniCS gives for u₁ on 4 × 4 squares with 40 steps.
    expect(result.values.error).toBeCloseTo(0.731385, 5);
    expect(result.history.t).toHaveLength(40);
  });

  test("another case, another version or a broken shape does not", () => {
    expect(readResult(text, "other")).toBeUndefined();
    expect(readResult(text.replace('"version":1', '"version":2'), id)).toBeUndefined();
    expect(readResult(text.replace('"history"', '"story"'), id)).toBeUndefined();
  });

  test("stay small for 10,000 steps, and count every one of them", () => {
    const domain = { rectangle: [0, 0, 1, 1] };
    const problem = defineProblem({ domain, exact: "t*x*y", endTime: 1, control: { steps: 1 } });
    const summary = new Run(problem).finish();
    const steps = Array.from({ length: 1e4 }, (_, k) => ({
      ...summary.steps[0],
      t: (k + 1) / 1e4,
      tau: 1e-4,
      gamma: k % 2,
    }));
    const result = condense(problem, { ...summary, steps }, 1);
    expect(result.values.gamma).toBeCloseTo(Math.SQRT1_2, 10);
    expect([result.history.t[0], result.history.t.at(-1)]).toEqual([1e-4, 1]);
    expect(writeResult("a", "", result).length).toBeLessThan(50_000);
    expect(readResult(writeResult("a", "", result), "a")).toEqual(result);
  });
});

describe("orders", () => {
  function seriesFor(
    key: string,
    settings: number[],
    adaptive: boolean,
    valuesAt: (v: number) => FinishedCase["values"],
  ) {
    const rest = {
      status: "finished" as const,
      adaptive,
      steady: false,
      limit: null,
      warnings: [],
      probes: [],
      history: {},
    };
    const plan = planStudy({ problem: "smooth", vary: { [key]: settings } }, "s");
    return tabulate(plan, ({ choices }) => ({ ...rest, values: valuesAt(Number(choices[0].value)) })).series[0];
  }

  test.each<[string, string, boolean, (v: number) => FinishedCase["values"], number]>([
    ["h", "divisions", false, (n) => ({ h: 1 / n, tau: 1 / n ** 2, error: 7 / n ** 3 }), 3],
    ["tau", "steps", false, (n) => ({ h: 1, tau: 1 / n, error: 2 / n }), 1],
    ["work", "tolerance", true, (e) => ({ tau: e, work: 5 / e ** 2, error: e }), 0.5],
    ["value", "penalty", false, (c) => ({ h: 1, tau: 1, error: 1 / c }), -1],
  ])("are taken against %s when %s varies", (against, key, adaptive, valuesAt, order) => {
    const series = seriesFor(key, [2, 3, 7], adaptive, (v) => ({ ...valuesAt(v), gamma: 0 }));
    expect(series.against).toBe(against);
    expect(series.cases[0].orders).toEqual({});
    for (const { orders } of series.cases.slice(1)) expect(orders).toEqual({ error: expect.closeTo(order, 12) });
  });

  test("are not taken between kinds", () => {
    const plan = planStudy({ problem: "smooth", vary: { shape: ["quad", "triangle"] } }, "s");
    const stored = JSON.parse(readFileSync("fixtures/versions/study-case-1.json", "utf8")).result;
    const table = tabulate(plan, ({ choices }) => ({ ...stored, values: { dofs: String(choices[0].value).length } }));
    expect(table.series[0].against).toBeNull();
  });

  test("a reference slope is tidied, shown once, and kept off other lines", () => {
    const line = (size: number, slope: number) => ({ x: [2, 1], y: [size * 2 ** slope, size] });
    expect(referenceSlopes([line(1, 1.97), line(100, 0.544), line(1e4, 2), line(180, 0.9), line(0, 1)])).toEqual([
      { slope: 2, series: 0 },
      { slope: 0.54, series: 1 },
    ]);
  });
});

test("an adaptive case keeps its probes' estimated errors through storing", () => {
  const problem = defineProblem({
    domain: { rectangle: [0, 0, 1, 1] },
    source: 1,
    control: { maxError: "2%" },
    output: { probes: [[0.5, 0.5]] },
  });
  const stored = writeResult("id", "name", condense(problem, new Run(problem).finish(), 1));
  const { probes, probeErrors } = readResult(stored, "id") as FinishedCase;
  // By the series for the torsion of a square.
  expect(Math.abs(probes[0] - 0.0736713533)).toBeLessThan(probeErrors[0]);
  expect(probeErrors[0]).toBeLessThan(1e-3);
});
