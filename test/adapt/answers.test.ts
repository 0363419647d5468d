// What an adaptive run adds to its answer: the degree that it chose, and estimated error bars.
import { describe, expect, test } from "vitest";
import { plusMinus } from "../../src/base/figures.js";
import { run } from "../../src/index.js";
import { refusalOf } from "../problem/harness.js";
import { finish, unitSquare } from "../support/runs.js";

const WAVE = { exact: "exp(x)*sin(3*y + x)", method: { degree: "auto" } };

describe("degree: auto", () => {
  test("rises as the goal tightens, and meets it", () => {
    const runs = ["1%", "0.0001%"].map((maxError) => finish({ ...WAVE, domain: unitSquare(1), control: { maxError } }));
    expect(runs[1].degree).toBeGreaterThan(Math.max(4, runs[0].degree));
    for (const { converged, degree, field, error, guaranteed } of runs) {
      expect([converged, field.degree]).toEqual([true, degree]);
      expect(error).toBeLessThan(guaranteed);
    }
  });

  test("stays low on roots that are fine already, and within the limit of unknowns", () => {
    expect(finish({ ...WAVE, domain: unitSquare(24), control: { maxError: "0.2%" } }).degree).toBe(2);
    expect(finish({ ...WAVE, domain: unitSquare(4), control: { maxError: 1e-6, maxDofs: 260 } }).degree).toBe(3);
  });

  test("is 2 where nothing is chosen", () => {
    expect(finish({ ...WAVE, domain: unitSquare(2), control: { level: 0 } }).degree).toBe(2);
  });

  test("a slip names the word that was meant", () => {
    expect(refusalOf(() => run({ domain: unitSquare(1), method: { degree: "automatic" } })).message).toMatch(
      /method.degree.*"auto"/,
    );
  });
});

describe("error bars", () => {
  const probes = [
    [0.3, 0.41],
    [0.77, 0.9],
    [0.5, 0.5],
  ];

  test.each([
    ["a steady run", "1", {}, { maxError: "0.3%" }],
    ["a transient one", "cos(3*t)", { endTime: 0.4 }, { maxError: "2%" }],
    ["backward Euler", "cos(3*t)", { endTime: 0.4 }, { tolerance: "30%" }],
  ])("are of the size of the errors in %s", (_, factor, time, control) => {
    const result = finish({
      domain: unitSquare(1),
      exact: `${factor}*exp(x)*sin(3*y)`,
      ...time,
      control,
      output: { probes },
    });
    const scale = "endTime" in time ? Math.cos(1.2) : 1;
    const ratios = [
      ...probes.map(([x, y], i) => result.probeErrors[i] / (result.probes[i] - scale * Math.exp(x) * Math.sin(3 * y))),
      result.heatFlowErrors.bottom / (result.heatFlow.bottom + scale * 3 * (Math.E - 1)),
      result.heatFlowErrors.left / (result.heatFlow.left + (scale * (1 - Math.cos(3))) / 3),
    ].map(Math.abs);
    expect(Math.min(...ratios), `${ratios}`).toBeGreaterThan(1 / 3);
    expect(ratios.toSorted((a, b) => a - b)[2], `${ratios}`).toBeLessThan(10);
  });

  test("a flow that the data fix has none to speak of", () => {
    const boundary = [
      { on: "left", neumann: "y" },
      { on: "top", dirichlet: 0 },
    ];
    const { heatFlowErrors } = finish({ domain: unitSquare(1), boundary, control: { maxError: "2%" } });
    expect(Math.max(...Object.values(heatFlowErrors))).toBeLessThan(1e-9);
  });

  test("a prescribed run has none, and nor has one that is under way", () => {
    const problem = { domain: unitSquare(1), source: 1, endTime: 1, output: { probes } };
    expect(finish({ ...problem, control: { steps: 1 } })).toMatchObject({ probeErrors: null, heatFlowErrors: null });
    const steps = run(problem);
    steps[Symbol.iterator]().next();
    expect(steps.result().probeErrors).toBeNull();
  });

  test.each([
    [36.6031, 0.026, "36.60 ± 0.03"],
    [36.6049, 0.029, "36.60 ± 0.04"],
    [10287.95, 120, "10290 ± 130"],
    [-0.0001, 0.02, "0.00 ± 0.03"],
    [1.2341e-9, 3e-12, "1.234e-9 ± 4e-12"],
  ])("%f ± %f is printed so that it holds that interval", (value, error, text) => {
    expect(plusMinus(value, error)).toBe(text);
  });
});
