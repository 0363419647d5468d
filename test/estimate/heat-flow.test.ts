import { expect, test } from "vitest";
import { type ProblemSpec, run } from "../../src/index.js";
import { randomDomain, seeded } from "../support/meshes.js";

const method = { degree: 2, solverTolerance: 1e-13 };

test.each(["triangle", "quad"] as const)("gives the exact flow through each kind of boundary on %ss", (shape) => {
  // a∇u = (2(2x + y) + (x + 3), (2x + y) + 3(x + 3)) on [0, 2] × [0, 1]
  const { heatFlow } = run({
    domain: { rectangle: [0, 0, 2, 1], divisions: [2, 3], shape },
    diffusion: [
      [2, 1],
      [1, 3],
    ],
    exact: "x^2 + x*y + 3*y",
    boundary: [
      { on: ["left", "bottom"], dirichlet: "exact" },
      { on: "right", neumann: "13 + 2*y" },
      { on: "top", robin: { coefficient: 5, ambient: "x^2 + x + 3 + (5*x + 10)/5" } },
    ],
    method,
    control: { level: "x + y < 0.9 ? 2 : 0" },
  }).finish();
  const exact = { left: -4, right: 14, bottom: -28, top: 30, all: 12 };
  expect(Object.keys(heatFlow).sort()).toEqual(Object.keys(exact).sort());
  for (const [name, flow] of Object.entries(exact)) expect(heatFlow[name]).toBeCloseTo(flow, 8);
});

test.each(["symmetric", "incomplete", "nonsymmetric"] as const)(
  "balances the heat content at every step of the %s scheme, however coarse the mesh",
  (scheme) => {
    const spec: ProblemSpec = {
      domain: randomDomain(seeded(3)),
      diffusion: "1 + x*y + t",
      capacity: 3,
      source: 7,
      initial: "sin(5*x)",
      boundary: [
        { on: "all", dirichlet: "y > 0.5 ? 1 + t : 0" },
        { where: "x > 0.999", robin: { coefficient: "2 + t", ambient: "y" } },
        { where: "y > 0.999", neumann: "x*t" },
      ],
      endTime: 0.5,
      method: { ...method, scheme },
      control: { steps: 5, level: "abs(x - 2*t) < 0.3 ? 2 : 0" },
    };
    const steps = [...run(spec)];
    expect(steps).toHaveLength(5);
    for (const { field, previous, tau, heatFlow } of steps) {
      expect((3 * (field.integral() - previous.integral())) / tau).toBeCloseTo(heatFlow.all + 7, 8);
    }
  },
);

test("an adaptive run at the default solver tolerance finds the flow of a cooling slab", () => {
  const { heatFlow } = run({
    domain: { rectangle: [0, 0, 1, 1] },
    initial: "sin(pi*x)",
    boundary: [{ on: ["left", "right"], dirichlet: 0 }],
    endTime: 0.05,
    control: { tolerance: "2%" },
  }).finish();
  expect(heatFlow.left / (-Math.PI * Math.exp(-0.05 * Math.PI ** 2))).toBeCloseTo(1, 2);
  expect(heatFlow.top).toBe(0);
});
