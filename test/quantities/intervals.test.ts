import { expect, test } from "vitest";
import { check, quantityProblem } from "../../benchmarks/quantities/problems.js";
import { type QuantityResult, run } from "../../src/index.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { finish, unitSquare } from "../support/runs.js";

const halfWidth = ({ lower, upper }: QuantityResult): number => ((upper as number) - (lower as number)) / 2;

function expectToHold(result: QuantityResult, truth: number): void {
  expect(result.basis).toBe("enclosed");
  expect(Math.abs((result.value as number) - truth)).toBeLessThanOrEqual(halfWidth(result));
}

test("a fin is its own adjoint, so its true errors take up most of the half-width", () => {
  for (const { share } of [12, 31, 69].flatMap((seed) => check(run, quantityProblem(seed)))) {
    expect(share).toBeGreaterThan(0.6);
    expect(share).toBeLessThanOrEqual(1);
  }
});

test.each([1, 2])("the width falls at twice the rate of the energy error, at degree %d", (degree) => {
  const runs = [1, 3].map((level) =>
    finish({
      domain: unitSquare(2),
      exact: "sin(pi*x)*sin(pi*y)",
      method: { degree },
      control: { level },
      quantities: { mean: { mean: "all" } },
    }),
  );
  for (const { quantities } of runs) expectToHold(quantities.mean, 4 / Math.PI ** 2);
  const [coarse, fine] = runs.map(({ error, quantities }) => [error as number, halfWidth(quantities.mean)]);
  expect(Math.log(coarse[1] / fine[1]) / Math.log(coarse[0] / fine[0])).toBeGreaterThan(1.8);
});

test("where the adjoint is exact, the interval is all from what the rules miss of the data", () => {
  const { quantities } = finish({
    domain: unitSquare(1),
    source: "(x - 0.4)^2 + (y - 0.5)^2 < 0.09 ? 1 : 0",
    boundary: [
      { on: "left", dirichlet: 0 },
      { on: "top", neumann: "1000*exp(-((x - 0.37)/1e-3)^2)" },
    ],
    control: { level: 0 },
    quantities: { out: { heatFlow: "left" } },
  });
  expectToHold(quantities.out, -0.09 * Math.PI - Math.sqrt(Math.PI));
  expect(halfWidth(quantities.out)).toBeLessThan(1e-3);
});

test("where the adjoint is exact, Dirichlet data that no node sees are paid for", () => {
  // The adjoint of the mean is a parabola. It weighs the data on the left evenly.
  const { quantities } = finish({
    domain: unitSquare(1),
    boundary: [{ on: "left", dirichlet: "sin(2*pi*y)^2" }],
    control: { level: 0 },
    quantities: { mean: { mean: "all" } },
  });
  expect(Math.abs(quantities.mean.value as number)).toBeLessThan(0.1);
  expectToHold(quantities.mean, 0.5);
});

test("a sensor at a corner reads the quarter of its ball that lies in the body", () => {
  const { quantities } = finish({
    domain: unitSquare(1),
    exact: "300 + x + 2*y",
    quantities: { corner: { at: [0, 0], radius: 0.2, within: 1e-6 } },
  });
  expectToHold(quantities.corner, 300 + (3 * 0.05) / Math.sqrt(Math.PI));
  expect(halfWidth(quantities.corner)).toBeLessThan(1e-6);
  expect(quantities.corner.radius).toBe(0.2);
});

test("an insulated body that is heated evenly has the mean of its heat, at the quantity's own time", () => {
  const { quantities, steps } = finish({
    domain: unitSquare(1),
    capacity: 2,
    source: "cos(9*t)",
    boundary: [{ on: "all", neumann: 0 }],
    endTime: 1,
    control: { steps: 2 },
    quantities: { mean: { mean: "all", time: 0.3 } },
  });
  expect(steps.map(({ t }) => t)).toEqual([0.3, 0.5, 1]);
  expectToHold(quantities.mean, Math.sin(2.7) / 18);
  expect(halfWidth(quantities.mean)).toBeLessThan(1e-6);
});

test("the heat of a brief pulse is allowed the rounding of its times", () => {
  const { quantities } = finish({
    domain: unitSquare(1),
    boundary: [{ on: "left", neumann: "t > 0.3 && t < 0.3001 ? 1e4*y : 0" }],
    endTime: 1,
    control: { steps: 1 },
    quantities: { heat: { heat: "left", time: 0.30005 } },
  });
  expectToHold(quantities.heat, 0.25);
  expect(halfWidth(quantities.heat)).toBeLessThan(1e-10);
});

test("a line within the body is no boundary, through which no heat would seem to flow", () => {
  const { domain } = defineProblem({ domain: unitSquare(2) });
  const inner = Int32Array.of(domain.roots.neighbours.findIndex((own) => own >= 0));
  const boundaries = new Map([["joint", inner]]);
  expect(() => run({ domain: { ...domain, boundaries }, quantities: { q: { heatFlow: "joint" } } })).toThrow(
    'quantities.q.heatFlow: no side of "joint" lies on the boundary',
  );
});

test("with no interval there is the value and the reason", () => {
  const { quantities, converged, warnings, heatFlow } = finish({
    domain: unitSquare(1),
    source: 1,
    quantities: { left: { heatFlow: "left", within: 1 }, all: { heatFlow: "all" } },
  });
  expect(quantities.left).toMatchObject({ value: heatFlow.left, lower: null, upper: null, basis: null });
  expect(quantities.left.reason).toMatch(/touches another at \(0, [01]\)/);
  expect([converged, warnings]).toEqual([true, [expect.stringMatching(/^quantities.left.within: cannot be proved/)]]);
  expectToHold(quantities.all, -1);
});

test("the basis is that of the data", () => {
  const basisWith = (more: object) =>
    finish({ domain: unitSquare(1), control: { maxError: "50%" }, quantities: { q: { mean: "all" } }, ...more })
      .quantities.q.basis;
  expect(basisWith({ source: () => 1 })).toBeNull();
  expect(
    basisWith({
      boundary: [
        { on: "all", dirichlet: 0 },
        { on: "top", dirichlet: 1 },
      ],
    }),
  ).toBe("smoothed");
});

test("a share of a value that is 0 ends the run, and says what to do", () => {
  const { limit, warnings } = finish({
    domain: unitSquare(1),
    boundary: [{ on: ["left", "right"], dirichlet: "x - 0.5" }],
    quantities: { q: { mean: "all", within: "1%" } },
  });
  expect([limit, warnings]).toEqual(["within", [expect.stringContaining("give a number in place of a share")]]);
});

test.each([
  [{ mean: "lft" }, {}, /quantities.q.mean: unknown region or boundary "lft"; did you mean "left"/],
  [{ heatFlow: "nowhere" }, {}, /quantities.q.heatFlow: unknown boundary/],
  [{ at: [2, 0.5] }, {}, /quantities.q.at: the sensor \(2, 0.5\) lies outside/],
  [{ at: [0.5, 0.5], radius: 1e-12 }, {}, /quantities.q.radius: .* too small/],
  [{ mean: "all", radius: 1 }, {}, /quantities.q.radius: belongs to a sensor/],
  [{ within: 1 }, {}, /needs one of/],
  [{ mean: "all", heatFlow: "left" }, {}, /conflict/],
  [{ mean: "all", within: "-1%" }, {}, /quantities.q.within: must be positive/],
  [{ heat: "left" }, {}, /a steady problem has a "heatFlow"/],
  [{ mean: "all", time: 1 }, {}, /quantities.q.time: a steady problem has no times/],
  [{ mean: "all", time: 2 }, { endTime: 1 }, /quantities.q.time: 2 lies outside the run/],
  [{ mean: "left" }, { regions: { left: { where: "x < 2" } } }, /names both a region and a boundary/],
])("%j is refused", (q, more, message) => {
  expect(() => run({ domain: unitSquare(1), quantities: { q }, ...more })).toThrow(message);
});

test("a barrier too thin to enclose leaves the value and a reason, but no interval", () => {
  const [outcome] = check(run, quantityProblem(93));
  expect(outcome).toMatchObject({ lower: null, upper: null, reason: expect.stringContaining("sampled") });
  expect(outcome.value).toBeCloseTo(0.217, 3);
});
