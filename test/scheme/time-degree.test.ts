import { describe, expect, test } from "vitest";
import { Field, run } from "../../src/index.js";
import { finish, MOVING_PATCH, order, unitSquare } from "../support/runs.js";

const DEGREES = [0, 1, 2, 3];
const factorial = (n) => (n > 1 ? n * factorial(n - 1) : 1);

/** The (q, q + 1) Padé approximant of exp. */
function pade(q, z) {
  const part = (k, j, x) =>
    Array.from(
      { length: k + 1 },
      (_, i) => (factorial(k) * factorial(k + j - i) * x ** i) / (factorial(k - i) * factorial(k + j) * factorial(i)),
    ).reduce((a, b) => a + b);
  return part(q, q + 1, z) / part(q + 1, q, -z);
}

test.each(DEGREES)("an eigenmode decays by the Padé factor at q = %i", (timeDegree) => {
  for (const tau of [0.02, 0.3]) {
    const { probes } = finish({
      domain: { rectangle: [0, 0, 1, 0.25], divisions: [4, 1] },
      initial: "cos(pi*x)",
      boundary: [{ on: "all", neumann: 0 }],
      endTime: 2 * tau,
      method: { degree: 6, timeDegree, solverTolerance: 1e-13 },
      control: { steps: 2 },
      output: { probes: [[0.2, 0.1]] },
    });
    expect(probes[0] / Math.cos(0.2 * Math.PI)).toBeCloseTo(pade(timeDegree, -(Math.PI ** 2) * tau) ** 2, 7);
  }
});

test.each(DEGREES)(
  "the orders at q = %i are q + 2 within the steps, or 1 for backward Euler, and 2q + 1 at their ends",
  (timeDegree) => {
    // The space holds the solution, and diffusion is slow enough for no mode to be stiff.
    const spec = {
      domain: unitSquare(1),
      diffusion: 1e-3,
      exact: "sin(3*t)*x*(1-x)*y*(1-y)",
      endTime: 1,
      output: { probes: [[0.5, 0.5]] },
    };
    const runs = [timeDegree < 2 ? 32 : 6, timeDegree < 2 ? 64 : 12].map((steps) => {
      const result = finish({ ...spec, method: { timeDegree, solverTolerance: 1e-14 }, control: { steps } });
      return { ...result, atEnd: Math.abs(result.probes[0] - Math.sin(3) / 16) };
    });
    expect(Math.abs(order(runs, "error") - (timeDegree ? timeDegree + 2 : 1))).toBeLessThan(0.15);
    expect(Math.abs(order(runs, "atEnd") - (2 * timeDegree + 1))).toBeLessThan(0.25);
    expect(Math.abs(order(runs, "parabolic") - (timeDegree + 1))).toBeLessThan(0.15);
  },
);

describe.each([1, 2, 3])("at q = %i", (timeDegree) => {
  const exact = `(1 + t)^${timeDegree + 1} * (1 + x*y - x^2)`;
  const spec = {
    domain: unitSquare(2, timeDegree === 2 ? "quad" : "triangle"),
    diffusion: "1 + t*x",
    capacity: 3,
    exact,
    boundary: [
      { on: "all", dirichlet: "exact" },
      { on: "bottom", neumann: `-(1 + t*x) * (1 + t)^${timeDegree + 1} * x` },
      {
        on: "top",
        robin: { coefficient: "2 + t", ambient: `${exact} + (1 + t*x) * (1 + t)^${timeDegree + 1} * x / (2 + t)` },
      },
    ],
    endTime: 1,
    control: { steps: 3, level: MOVING_PATCH },
  };

  test.each(["symmetric", "incomplete", "nonsymmetric"])(
    "the %s scheme is exact for degree q + 1 in time, between the steps too",
    (scheme) => {
      const steps = run({ ...spec, method: { timeDegree, scheme, solverTolerance: 1e-13 } });
      for (const step of steps) {
        const t = step.t - 0.37 * step.tau;
        expect(step.at(t).at(0.3, 0.6)).toBeCloseTo((1 + t) ** (timeDegree + 1) * 1.09, 8);
      }
      expect(steps.finish().error).toBeLessThan(1e-8);
    },
  );

  test("the heat balances exactly under a loose solver", () => {
    const { steps, integral } = finish({
      domain: unitSquare(2),
      capacity: 2,
      initial: "x",
      source: "3*t^2",
      boundary: [
        { on: "left", dirichlet: "sin(9*t)" },
        { on: "top", robin: { coefficient: 4, ambient: "t" } },
      ],
      endTime: 1,
      method: { timeDegree, solverTolerance: 0.1 },
      control: { steps: 5, level: MOVING_PATCH },
    });
    const entered = steps.reduce((sum, { tau, meanHeatFlow }) => sum + tau * meanHeatFlow.all, 0);
    expect(integral).toBeCloseTo(1 + 1 + entered, 11);
  });
});

test.each([0, 2])(
  "step.at meets both ends of a step whose mesh changes, and refuses other times (q = %i)",
  (timeDegree) => {
    const spec = {
      domain: unitSquare(2),
      exact: "sin(3*x + t)*y",
      endTime: 1,
      method: { timeDegree },
      control: { steps: 2, level: "(x < 0.5) == (t < 0.7) ? 1 : 0" },
    };
    const [, step] = run(spec);
    expect(step.coarsened * step.refined).toBeGreaterThan(0);
    for (const [t, field] of [
      [0.5, step.previous],
      [1, step.field],
    ]) {
      expect(step.at(t)).toBeInstanceOf(Field);
      for (const x of [0.11, 0.52, 0.83]) expect(step.at(t).at(x, 0.4)).toBeCloseTo(field.at(x, 0.4), 13);
    }
    for (const t of [0.49, 1.01, Number.NaN])
      expect(() => step.at(t)).toThrow(/outside the step, which runs from 0.5 to 1/);
    expect(Object.keys(step)).not.toContain("at");
  },
);

test.each([
  ["maxError", {}, 3],
  ["tolerance", { control: { tolerance: 1 } }, 0],
  ["steps", { control: { steps: 4 } }, 0],
  ["an option of backward Euler", { method: { timeIndicator: "operator" } }, 0],
  ["a jump that moves", { source: "x < t ? 1 : 0" }, 0],
  ["a steady problem", { endTime: undefined, method: { timeDegree: 3 } }, 0],
])("the default under %s", (_, keys, expected) => {
  expect(run({ domain: unitSquare(1), endTime: 1, ...keys }).problem.method.timeDegree).toBe(expected);
});

test("in a poor conductor the bound follows the error's order in time, and not the residual's", () => {
  const spec = { domain: unitSquare(1), diffusion: 1e-4, exact: "sin(t)*x*(1-x)*y*(1-y)", endTime: 6 };
  const runs = [16, 32].map((steps) =>
    finish({ ...spec, method: { timeDegree: 2, certify: true }, control: { steps } }),
  );
  expect(order(runs, "guaranteed")).toBeGreaterThan(3.7);
  expect(runs[1].guaranteed).toBeGreaterThan(runs[1].error);
});
