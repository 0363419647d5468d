import { describe, expect, test } from "vitest";
import { randomProblem } from "../../benchmarks/random-problems.js";
import { exampleSpec } from "../../src/problem/examples/index.js";
import { finish, unitSquare } from "../support/runs.js";

const certified = (spec) => finish({ ...spec, method: { ...spec.method, certify: true } });
const coarse = (spec) => certified({ domain: unitSquare(2), control: { steps: 2, level: 1 }, ...spec });

describe("the guaranteed bound", () => {
  // In the last three the jumps dominate, and the rule that integrates them decides.
  test.each([1, 4, 6, 8, 9, 10, 11, 12, 13, 14, 15, 23, 24, 86, 211, 289, 358])(
    "holds in random problem %d",
    (seed) => {
      const { steps, solutionNorm } = finish(randomProblem(seed));
      let before = 0;
      for (const { totals } of steps) {
        expect(totals.guaranteed).toBeGreaterThanOrEqual(Math.max(before, totals.error - 1e-9 * solutionNorm));
        before = totals.guaranteed;
      }
    },
  );

  test.each([
    ["smooth", 1, "20%", 1.6],
    ["smooth", 3, "5%", 1.6],
    ["l-shape-corner", 2, "10%", 1.8],
    ["moving-bump", 2, "20%", 1.5],
  ])("is tight on %s at degree %d, and meets maxError", (name, degree, maxError, most) => {
    const result = finish({ ...exampleSpec(name), method: { degree }, control: { maxError } });
    expect(result.guaranteed).toBeLessThanOrEqual(result.tolerance);
    expect(result.guaranteed / result.error).toBeGreaterThan(1);
    expect(result.guaranteed / result.error).toBeLessThan(most);
    expect(Math.hypot(...Object.values(result.guaranteedParts)) / result.guaranteed).toBeCloseTo(1, 12);
  });

  test.each(["triangle", "quad"])("vanishes where the scheme is exact, on changing meshes of %ss", (shape) => {
    const { guaranteed } = certified({
      domain: unitSquare(2, shape),
      exact: "(1 + t)*(x^2 + x*y)",
      capacity: 3,
      boundary: [
        { on: "all", dirichlet: "exact" },
        { on: "top", neumann: "(1 + t)*x" },
        { on: "right", robin: { coefficient: 2, ambient: "(1 + t)*(2 + 1.5*y)" } },
      ],
      endTime: 1,
      method: { solverTolerance: 1e-14 },
      control: { steps: 3, level: "x < t ? 0 : 2" },
    });
    expect(guaranteed).toBeLessThan(1e-8);
  });

  test("stays tight on quads 100 times longer than wide", () => {
    const domain = { rectangle: [0, 0, 100, 1], divisions: 2 };
    const { guaranteed, error } = certified({ domain, exact: "sin(pi*x/100)*sin(pi*y)", control: { level: 2 } });
    expect(guaranteed / error).toBeGreaterThan(1);
    expect(guaranteed / error).toBeLessThan(2);
  });

  test("puts the error down to time or to space, whichever is coarse", () => {
    const parts = (degree, steps) => certified({ ...exampleSpec("smooth"), method: { degree }, control: { steps } });
    const [inTime, inSpace] = [parts(5, 4).guaranteedParts, parts(1, 100).guaranteedParts];
    expect(inTime.time).toBeGreaterThan(3 * inTime.space);
    expect(inSpace.space).toBeGreaterThan(3 * inSpace.time);
  });

  test("covers a source that the ends of the steps do not see", () => {
    const exact = "(1 - cos(32*pi*t))*sin(pi*x)*sin(pi*y)";
    const { guaranteed } = coarse({ exact, endTime: 1, method: { sourceInTime: "mean" } });
    // U stays near the mean of u, and the swing about that has the norm π/2.
    expect(guaranteed).toBeGreaterThan(Math.PI / 2);
  });

  test("follows data that turn from convex to concave within one step", () => {
    const exact = "(t - 0.5 + (t - 0.5)^3)*x*(1 - x)*y*(1 - y)";
    const { guaranteed, error } = coarse({ exact, capacity: 1e-6, endTime: 1, control: { steps: 1, level: 3 } });
    expect(guaranteed / error).toBeGreaterThan(1);
  });

  test("stays near the jumps while the penalty cools a quenched edge", () => {
    const { guaranteed, nonconforming } = certified({
      ...exampleSpec("quench"),
      endTime: 2e-4,
      control: { steps: 20, level: 2 },
    });
    expect(guaranteed).toBeLessThan(3 * nonconforming);
  });

  test("is absent unless asked for", () => {
    const result = finish({ domain: unitSquare(2), source: 1, control: { level: 0 } });
    expect(result).toMatchObject({ guaranteed: null, guaranteedParts: null, guaranteedReason: null });
  });
});

describe("a failed assumption", () => {
  const cold = { on: "all", dirichlet: 0 };
  test.each([
    [{ source: "1/sqrt(x^2 + y^2)" }, /not square-integrable near \(0, 0\)/],
    [{ source: "((x - 0.3)^2 + (y - 0.6)^2)^(-0.6)" }, /not square-integrable near \(0.3, 0.6\)/],
    [{ source: "abs(x - 0.3)^(-0.6)" }, /not square-integrable near \(0.3,/],
    [{ boundary: [cold, { on: "top", dirichlet: 1 }] }, /Dirichlet data jump at \([01], 1\)/],
    [{ boundary: [{ on: "top", dirichlet: "5*x^2 + (x > 0.3 ? 0.1 : 0)" }] }, /Dirichlet data jump at \(0.3, 1\)/],
  ])("gives no bound for %j", (spec, reason) => {
    expect(coarse(spec)).toMatchObject({ guaranteed: null, guaranteedReason: expect.stringMatching(reason) });
  });

  test.each([
    { source: "(x^2 + y^2)^(-0.4)" },
    { source: "sin(1e6*t)", endTime: 1 },
    { source: "((x - 0.3)^2 + (y - 0.6)^2)^(-0.35)" },
    { source: "exp(-1e4*((x - 0.3)^2 + (y - 0.6)^2))" },
    { source: "x > 0.3 && t > 0.4 ? 1 : 0", endTime: 1 },
    { source: "(x - t)^2 + (y - 0.5)^2 < 0.1 ? 1 : 0", endTime: 1, control: { steps: 4, level: 3 } },
    { exact: "(x^2 + y^2)^(1/3) * sin(2*atan2(y, x)/3)" },
    { exact: "exp(-2*pi^2*t)*sin(pi*x)*sin(pi*y)", endTime: 0.1 },
    { boundary: [{ on: "all", dirichlet: "tanh(200*(x - 0.3))" }] },
    { boundary: [{ on: "left", dirichlet: "t > 0.5 ? y : 0" }], endTime: 1, breakpoints: [0.5] },
  ])("is not seen in %j", (spec) => {
    expect(coarse(spec)).toMatchObject({ guaranteed: expect.any(Number), guaranteedReason: null });
  });

  test("leaves maxError to the estimate, and says so", () => {
    const result = finish({ ...exampleSpec("l-shape"), control: { maxError: 8 } });
    expect(result.guaranteed).toBeNull();
    expect(result.estimate).toBeLessThanOrEqual(8);
    expect(result.warnings.join()).toMatch(/no bound can be guaranteed.*square-integrable.*steered by the estimate/);
  });
});

test.each(["10*y", "sin(pi*y)"])(
  "a Robin coefficient %s that touches 0 keeps its bound where the bound steers",
  (coefficient) => {
    const { guaranteed, guaranteedReason } = finish({
      domain: { rectangle: [0, 0, 1, 1] },
      source: 1,
      boundary: [
        { on: "left", dirichlet: 0 },
        { on: "right", robin: { coefficient, ambient: 0 } },
      ],
    });
    expect([guaranteedReason, guaranteed < 0.03]).toEqual([null, true]);
  },
);

test("the error of a step that spans three swings is integrated well enough not to refute the bound", () => {
  const { error, guaranteed } = finish({
    domain: { rectangle: [0, 0, 1, 1] },
    diffusion: 1000,
    exact: "sin(20*t)*sin(pi*x)*sin(pi*y)",
    endTime: 1,
    method: { certify: true, timeDegree: 2 },
    control: { steps: 1, level: 2 },
  });
  expect(error).toBeCloseTo(57.19, 1);
  expect(guaranteed).toBeGreaterThan(error);
});
