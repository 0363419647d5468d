import { describe, expect, test } from "vitest";
import { run, solve } from "../../src/index.js";
import { fixture } from "../support/problems.js";

const SQUARE = { rectangle: [0, 0, 1, 1], divisions: [1, 1] };
const SMOOTH = { domain: SQUARE, exact: "sin(pi*t)*sin(pi*x)^2*sin(pi*y)^2", endTime: 1 };
const most = (steps, key) => Math.max(...steps.map((step) => step[key]));
const levelAt = ({ mesh }, x, y) => mesh.level[mesh.locate(x, y).cell];
const withinTolerance = ({ converged, estimate, tolerance }) =>
  converged && estimate <= tolerance && estimate > 0.4 * tolerance;

test("the mesh follows the moving bump and coarsens behind it, mostly with one solve a step", () => {
  const steps = run(fixture("moving-bump"), { error: false });
  let solvesBefore = 0;
  for (const { t, field, index, coarsened, gamma } of steps) {
    const [dx, dy] = [0.25 * Math.cos(2 * Math.PI * t), 0.25 * Math.sin(2 * Math.PI * t)];
    expect(levelAt(field, 0.5 + dx, 0.5 + dy)).toBeGreaterThan(levelAt(field, 0.5 - dx, 0.5 - dy) + 1);
    expect(gamma > 0).toBe(coarsened > 0);
    if (index === 1) solvesBefore = steps.result().solves;
  }
  const result = steps.finish();
  expect(withinTolerance(result)).toBe(true);
  expect(most(result.steps, "gamma")).toBeGreaterThan(0);
  expect(result.solves - solvesBefore).toBeLessThan(1.2 * result.steps.length);
});

test("a quench starts with tiny steps on a fine mesh, and ends with long ones on a coarse mesh", () => {
  const [loose, tight] = [4, 2].map((tolerance) => run(fixture("quench", { control: { tolerance } })).finish());
  expect(withinTolerance(tight)).toBe(true);
  expect(most(tight.steps, "tau")).toBeGreaterThan(1e5 * tight.steps[0].tau);
  expect(tight.steps.at(-1).cells).toBeLessThan(tight.steps[0].cells / 50);
  expect(Math.abs(tight.probes[0] - 0.225138)).toBeLessThan(Math.min(0.02, Math.abs(loose.probes[0] - 0.225138)));
});

test("NAFEMS T3 is within 0.1 of the series solution", () => {
  expect(Math.abs(run(fixture("nafems-t3")).finish().probes[0] - 36.603)).toBeLessThan(0.1);
});

describe("narrow data are found", () => {
  const spot = "exp(-((x-0.37)^2 + (y-0.61)^2) / 0.004^2) / (pi*0.004^2)";
  const insulated = {
    domain: SQUARE,
    boundary: [{ on: "all", neumann: 0 }],
    endTime: 1,
    control: { tolerance: "40%" },
  };

  test.each([
    ["a source that switches off", { source: `t < 0.3 ? ${spot} : 0`, breakpoints: [0.3] }, 0.3],
    ["a short pulse with no breakpoints", { source: `t > 0.512 && t < 0.52 ? ${spot} : 0` }, 0.008],
    ["a smooth flash", { source: "exp(-((t-0.4321)/0.002)^2) * 2*x" }, 0.002 * Math.sqrt(Math.PI)],
    ["a spot in the initial data", { initial: spot }, 1],
  ])("%s leaves its heat, and the mesh falls back", (_, data, heat) => {
    const result = run({ ...insulated, ...data }).finish();
    expect(result.converged).toBe(true);
    expect(Math.abs(result.integral / heat - 1)).toBeLessThan(0.03);
    expect(result.steps.at(-1).cells).toBeLessThan(40);
  });
});

test("steps end on breakpoints and output times, with the data from before the jump", () => {
  const times = [0.1 + 0.2, 0.7001];
  for (const control of [{ tolerance: "10%" }, { steps: 7 }]) {
    const spec = { domain: SQUARE, source: "t < 0.3 ? 1 : 0", boundary: [{ on: "all", neumann: 0 }], endTime: 1 };
    const { steps, integral } = run({ ...spec, breakpoints: [0.3], output: { times }, control }).finish();
    expect(steps.map(({ t }) => t)).toEqual(expect.arrayContaining([...times, 1]));
    expect(Math.min(...steps.map(({ tau }) => tau))).toBeGreaterThan(1e-6);
    expect(integral).toBeCloseTo(0.3, 12);
  }
});

describe("marking", () => {
  test.each(["bulk", "maximum", "equidistribution"])("%s meets the tolerance", (marking) => {
    expect(
      withinTolerance(run(fixture("l-shape", { control: { tolerance: 2, marking } }), { error: false }).finish()),
    ).toBe(true);
  });

  test("a user's strategy decides what is split", () => {
    const everything = ({ indicators }) => indicators.keys();
    const [first] = run({ ...SMOOTH, exact: "(1+t)*x^4*y^4", control: { tolerance: 0.02 } }, { marking: everything });
    expect(first.maxLevel).toBeGreaterThan(2);
    expect(first.cells).toBe(4 ** first.maxLevel);
  });

  test("a strategy that marks nothing ends the run, and one that marks no cell is refused", () => {
    const spec = { ...SMOOTH, control: { tolerance: 0.3 } };
    expect(run(spec, { marking: () => [] }).finish()).toMatchObject({ converged: false, limit: "marking" });
    expect(() => run(spec, { marking: () => [-1] }).finish()).toThrow(/marking: returned -1/);
  });
});

describe("a limit ends the run with its name and the result so far", () => {
  test.each([
    ["maxDofs", 900, "dofs"],
    ["maxLevel", 3, "maxLevel"],
  ])("%s", (limit, value, key) => {
    for (const endTime of [1, undefined]) {
      const result = run({
        ...SMOOTH,
        exact: "(1+t)*sin(pi*x)^2*sin(pi*y)^2",
        endTime,
        control: { tolerance: 1e-4, [limit]: value },
      }).finish();
      expect(result).toMatchObject({ converged: false, limit });
      expect(most(result.steps, key)).toBeLessThanOrEqual(value);
      expect(most(result.steps, key)).toBeGreaterThan(value / 2);
      expect(result.steps.at(-1).t).toBe(endTime ?? 0);
    }
  });

  test.each([5, 40])("maxSteps = %i", (maxSteps) => {
    const result = run({ ...SMOOTH, control: { tolerance: 0.01, maxSteps } }).finish();
    expect(result).toMatchObject({ converged: false, limit: "maxSteps" });
    expect(result.steps.length).toBe(maxSteps);
  });

  test("a goal far beyond the default limits is given up early", () => {
    const result = run({ ...SMOOTH, control: { tolerance: 1e-12 } }, { error: false }).finish();
    expect(result.converged).toBe(false);
    expect(["maxDofs", "maxSteps"]).toContain(result.limit);
  });

  test("maxStep bounds every step", () => {
    expect(
      most(run({ ...SMOOTH, control: { tolerance: 2, maxStep: 0.013 } }).finish().steps, "tau"),
    ).toBeLessThanOrEqual(0.013 * (1 + 1e-9));
  });
});

test.each([
  ["zero", {}],
  ["constant", { exact: 300 }],
  ["polynomial", { exact: "x^2 + 2*t" }],
])("a %s solution needs no refinement under a relative tolerance", (_, data) => {
  const result = run({ domain: SQUARE, endTime: 1, control: { tolerance: "200%" }, ...data }).finish();
  expect(result.converged).toBe(true);
  expect(most(result.steps, "cells")).toBe(16);
});

test("a change of the units of length, time and u changes neither the work nor the relative error", () => {
  const inUnits = (length, time, u) => {
    const { work, error, solutionNorm, estimate } = run({
      domain: { rectangle: [0, 0, length, length], divisions: [2, 2], shape: "triangle" },
      define: { X: `x/${length}`, Y: `y/${length}`, s: `t/${time}` },
      diffusion: `(1 + s) * ${length ** 2 / time}`,
      exact: `${u} * exp(-30*((X-0.3-0.4*s)^2 + (Y-0.5)^2))`,
      endTime: time,
      control: { tolerance: "60%" },
    }).finish();
    return { work, error: error / solutionNorm, estimate: estimate / solutionNorm };
  };
  const { work, error, estimate } = inUnits(1, 1, 1);
  const expected = { work, error: expect.closeTo(error, 8), estimate: expect.closeTo(estimate, 6) };
  for (const units of [
    [1e-3, 1, 1],
    [1, 3600, 1],
    [1, 1, 1e-7],
    [25.4, 1e-6, 273],
  ])
    expect(inUnits(...units)).toEqual(expected);
  expect(work).toBeGreaterThan(1e4);
});

test("the default goal follows the mean temperature between insulated walls, which has no gradient", () => {
  const { integral, converged } = run({
    domain: SQUARE,
    source: "sin(5*t)",
    boundary: [{ on: "all", neumann: 0 }],
    endTime: 1,
  }).finish();
  expect(converged).toBe(true);
  // The mean swings over a range of 0.4.
  expect(Math.abs(integral - (1 - Math.cos(5)) / 5)).toBeLessThan(0.05 * 0.4);
});

test("an even flash between insulated walls leaves its heat, although no norm of the error sees it", () => {
  const source = "exp(-((t-0.4321)/1e-7)^2) * 1e7";
  const { integral, converged } = run({
    domain: SQUARE,
    source,
    boundary: [{ on: "all", neumann: 0 }],
    endTime: 1,
  }).finish();
  expect([converged, integral]).toEqual([true, expect.closeTo(Math.sqrt(Math.PI), 2)]);
});

test.each([
  ["a smooth solution at degree 1", { ...SMOOTH, method: { degree: 1 } }, 20],
  [
    "a wall that is suddenly heated",
    { domain: SQUARE, initial: 20, boundary: [{ on: "left", dirichlet: 100 }], endTime: 0.5 },
    10,
  ],
  ["Dirichlet data that bend in time", { domain: SQUARE, exact: "sin(4.45*t)*sin(6*x)*cos(3*y)", endTime: 0.3 }, 2],
  [
    "a strongly anisotropic tensor",
    {
      domain: SQUARE,
      source: 1,
      diffusion: [
        [100, 0],
        [0, 1],
      ],
      endTime: 1,
    },
    5,
  ],
  ["a run far longer than its transient", { domain: SQUARE, source: 1, endTime: 1e6 }, 5],
  ["a run far shorter than diffusion", { domain: SQUARE, source: 1, endTime: 1e-4 }, 10],
])("maxError lands between half its goal and all of it for %s", (_, spec, perCent) => {
  const { guaranteed, solutionNorm, work } = run(
    { ...spec, control: { maxError: `${perCent}%` } },
    { error: false },
  ).finish();
  expect((100 * guaranteed) / solutionNorm).toBeGreaterThan(perCent / 2);
  expect((100 * guaranteed) / solutionNorm).toBeLessThanOrEqual(perCent);
  expect(work).toBeLessThan(1e6);
});

test("a steady problem is refined at the optimal rate", () => {
  const { endTime: _, ...steady } = fixture("l-shape", { exact: "(x^2+y^2)^(1/3) * sin(2*phi/3)" });
  const [loose, tight] = [0.02, 0.002].map((tolerance) => run({ ...steady, control: { tolerance } }).finish());
  expect([loose, tight].map(withinTolerance)).toEqual([true, true]);
  expect(Math.log(tight.error / loose.error) / Math.log(tight.work / loose.work)).toBeLessThan(-0.9);
});

test("plain functions give what formulas give", () => {
  const spec = { domain: SQUARE, endTime: 0.5, control: { tolerance: "30%" }, output: { probes: [[0.3, 0.6]] } };
  const byFormula = run({ ...spec, source: "t*sin(3*x)*y" }).finish();
  const byFunction = run({ ...spec, source: (x, y, t) => t * Math.sin(3 * x) * y }).finish();
  expect(byFunction.work).toBe(byFormula.work);
  expect(byFunction.probes[0]).toBeCloseTo(byFormula.probes[0], 12);
});

test("a signal cancels a run during its pilots", async () => {
  const controller = new AbortController();
  const pilots = [];
  setTimeout(() => controller.abort(new Error("enough")));
  const solving = solve(fixture("quench"), {
    signal: controller.signal,
    onProgress: ({ pilot }) => pilots.push(pilot),
  });
  await expect(solving).rejects.toThrow("enough");
  expect(pilots).not.toContain(0);
});
