// Steady problems with a part that no side holds or cools.
import { expect, test } from "vitest";
import { Run } from "../../src/adapt/run.js";
import { decodeCheckpoint, encodeCheckpoint } from "../../src/formats/checkpoint/index.js";
import { problemFromSource } from "../../src/formats/problem-source.js";
import { analyse, run } from "../../src/index.js";
import { refusalOf } from "../problem/harness.js";
import { finish, order, unitSquare } from "../support/runs.js";

const certify = true;
const WAVE = { exact: "7 + cos(pi*x)*cos(2*pi*y)", boundary: [] };
/** u = 2/3 − x²/2 */
const BAR = { domain: { rectangle: [0, 0, 2, 1] }, source: 1, boundary: [{ on: "right", neumann: -2 }] };
/** Three unit squares, at x = 0, 2 and 4. The last is two triangles. */
const ISLANDS = {
  vertices: [0, 2, 4].flatMap((x) => [0, 1, 1, 0].map((dx, k) => [x + dx, k >> 1])),
  // biome-ignore format: cells read best in a row
  cells: [[0, 1, 2, 3], [4, 5, 6, 7], [8, 9, 10], [8, 10, 11]],
};
const probing = (...probes: number[][]) => ({ output: { probes } });
const near = (values: number[], digits = 8) => values.map((value) => expect.closeTo(value, digits));

test.each([
  ["symmetric", "quad", 2, undefined],
  ["incomplete", "triangle", 3, 1e-12],
  ["nonsymmetric", "quad", 6, undefined],
])("a parabola is exact: %s, on a %s of degree %i", (scheme, shape, degree, solverTolerance) => {
  const result = finish({
    ...BAR,
    ...probing([0, 0.5], [1.5, 0.2]),
    domain: { ...BAR.domain, divisions: 1, shape },
    method: { scheme, degree, solverTolerance, certify },
    control: { level: 0 },
  });
  expect(result.probes).toEqual(near([2 / 3, 2 / 3 - 1.125]));
  expect(result.steps[0].heatFlow).toMatchObject({ left: 0, right: expect.closeTo(-2, 12) });
  expect(result.guaranteed).toBeLessThan(1e-8);
});

test.each([
  [1, "triangle", "symmetric"],
  [2, "quad", "nonsymmetric"],
  [3, "triangle", "incomplete"],
])("degree %i converges with mean zero and a tight bound, whatever the mean of exact", (degree, shape, scheme) => {
  const results = [8, 16].map((n) =>
    finish({ ...WAVE, domain: unitSquare(n, shape), method: { degree, scheme, certify }, control: { level: 0 } }),
  );
  expect(order(results, "error")).toBeCloseTo(degree, 0.7);
  for (const { integral, error, guaranteed, guaranteedBasis, steps } of results) {
    expect(integral).toBeCloseTo(0, 13);
    expect(guaranteedBasis).toBe("enclosed");
    expect(guaranteed / error).toBeGreaterThanOrEqual(1);
    expect(guaranteed / error).toBeLessThan(1.3);
    expect(steps[0].iterations).toBeLessThan(40);
  }
});

test("each floating part has its own mean, beside a held one", () => {
  const result = finish({
    domain: ISLANDS,
    source: "x < 1.5 ? 2 : x < 3.5 ? 0 : 6",
    boundary: [
      // It is 0 on the other two.
      { on: "all", robin: { coefficient: "x > 0.9 ? 0 : 1", ambient: 5 } },
      { where: "x < 1.5", neumann: 0 },
      { where: "x == 0", dirichlet: 10 },
      { where: "x == 2", neumann: 1 },
      { where: "x == 3", neumann: -1 },
      { where: "x == 5", neumann: -6 },
    ],
    ...probing([1, 0.5], [2, 0.5], [4, 0.5]),
    method: { degree: 2, certify },
    control: { level: 0 },
  });
  expect(result.probes).toEqual(near([11, 0.5, 1]));
  expect(result.guaranteed).toBeLessThan(1e-8);
});

test("the bound holds on twisted quads with hanging nodes, a contrast and a loose solver", () => {
  const vertices = [0, 1, 2].flatMap((j) => [0, 1, 2].map((i) => [i / 2, i === 1 && j === 1 ? 0.8 : j / 2]));
  const cells = [0, 1, 3, 4].map((k) => [k, k + 1, k + 4, k + 3]);
  for (const solverTolerance of [undefined, 0.3]) {
    const { error, guaranteed, integral } = finish({
      domain: { vertices, cells },
      // The flux is continuous at x = 1/2.
      regions: { good: { where: "x > 0.5", diffusion: 1e4, exact: "cos(3*pi*x)/1e4" } },
      exact: "cos(3*pi*x)",
      boundary: [],
      method: { degree: 2, solverTolerance, certify },
      control: { level: "x + y < 0.7 ? 2 : 1" },
    });
    expect(integral).toBeCloseTo(0, 13);
    expect(guaranteed / error).toBeGreaterThanOrEqual(1);
    expect(guaranteed / error).toBeLessThan(4);
  }
});

test("heat that the quadrature misses is paid for", () => {
  // One cell sees next to nothing of the strip's flux. The solution's energy is above that of its mean along y.
  const strip = "exp(-(y-0.41)^2/1e-6)/sqrt(pi*1e-6)";
  const { guaranteed, solutionNorm } = finish({
    domain: unitSquare(1),
    boundary: [
      { on: "left", neumann: strip },
      { on: "right", neumann: `-${strip}` },
    ],
    method: { degree: 1, certify },
    control: { level: 0 },
  });
  expect(solutionNorm).toBeLessThan(1e-3);
  expect(guaranteed).toBeGreaterThan(1);
});

test.each(["maxError", "tolerance"])("%s is met for a narrow bump", (key) => {
  const result = finish({
    domain: unitSquare(1),
    exact: "exp(-((x-0.4)^2 + (y-0.55)^2)/1e-3)",
    boundary: [],
    ...probing([0.4, 0.55], [0.9, 0.1]),
    method: { certify },
    control: { [key]: key === "maxError" ? "3%" : "30%" },
  });
  expect(result.limit).toBeNull();
  expect(result.error).toBeLessThan(0.03 * result.solutionNorm);
  expect(result.guaranteed / result.error).toBeGreaterThanOrEqual(1);
  expect(result.guaranteed / result.error).toBeLessThan(1.5);
  expect(result.probes).toEqual(near([1 - Math.PI / 1000, -Math.PI / 1000], 2));
});

const inDisc = (x: number, y: number): number => ((x - 0.4) ** 2 + (y - 0.5) ** 2 < 0.04 ? 1 : 0);

test.each([
  ["a wave", "1 + 9*cos(7*pi*x)^3", 1, 1.004],
  ["a box", "x > 0.2 && x < 0.5 && y > 0.3 && y < 0.7 ? 1 : 0", 0.12, 1.001],
  ["a narrow peak", "exp(-((x-0.31)^2 + (y-0.43)^2)/1e-8)/1e-8", Math.PI, 0.999],
  ["a disc", "(x-0.4)^2 + (y-0.5)^2 < 0.04 ? 1 : 0", 0.04 * Math.PI, 1.001],
  ["a plain function", inDisc, 0.04 * Math.PI, 1.002],
  ["a singularity", "(x^2 + y^2)^(-1/2)", 2 * Math.asinh(1), 1.001],
])("%s against a flux is solved on one cell, and a slight imbalance is refused", (_, source, heat, factor) => {
  const solve = (neumann: number) =>
    finish({ domain: unitSquare(1), source, boundary: [{ on: "right", neumann }], control: { level: 0 } });
  expect(solve(-heat).integral).toBeCloseTo(0, 13);
  expect(refusalOf(() => solve(-heat * factor)).message).toContain("do not balance");
});

/** Its heat is 1. */
const ridge = (width: number, neumann: number) => ({
  domain: unitSquare(1),
  source: `exp(-((x - 0.3 - 0.3*y)/${width})^2)/(sqrt(pi)*${width})`,
  boundary: [{ on: "right", neumann }],
  method: { degree: 1, certify },
  control: { level: 0 },
});

test("a slanted ridge is weighed", () => {
  expect(refusalOf(() => finish(ridge(1e-3, -1.001))).message).toContain("Heat in is 1, heat out 1.001");
});

test("a peak is weighed beside a ridge of no heat that could use up all splits", () => {
  const source = "exp(-((x - 0.81)^2 + (y - 0.43)^2)/1e-10)/(pi*1e-10) + 1e-3*exp(-((x - 0.1 - 0.3*y)/1e-6)^2)";
  expect(refusalOf(() => finish({ ...ridge(1, -1.01), source })).message).toContain("Heat in is 1, heat out 1.01");
});

test("a ridge too narrow to weigh is solved, and the bound pays for it", { timeout: 30_000 }, () => {
  const { guaranteed, guaranteedBasis, solutionNorm } = finish(ridge(1e-6, -1));
  expect(guaranteedBasis).toBe("enclosed");
  // All the heat crosses the strip from x = 0.61 to 1, which gives u at least that width as its energy.
  expect(guaranteed + solutionNorm).toBeGreaterThan(Math.sqrt(0.39));
});

test("a refusal gives the heat in, the heat out and the net, and names the part", () => {
  const error = refusalOf(() => finish({ ...BAR, boundary: [{ on: "right", neumann: -1.9 }] }));
  expect(error.key).toBe("boundary");
  expect(error.message).toContain("Heat in is 2, heat out 1.9, and the net +0.1 (5%)");
  // The whole balances, but its parts do not.
  const { message } = refusalOf(() =>
    finish({ domain: ISLANDS, source: "x < 1.5 ? 0 : x < 3.5 ? -3 : 3", boundary: [] }),
  );
  expect(message).toMatch(/part around \(2.5, 0.5\).*Heat in is 0, heat out 3, and the net -3 /);
  const uncooled = { ...BAR, boundary: [{ on: "all", robin: { coefficient: 0, ambient: 1 } }] };
  expect(refusalOf(() => finish(uncooled)).message).toContain("Heat in is 2, heat out 0");
});

test("an imbalance of rounded data is taken off the source, and does not hold up the bound", () => {
  const result = finish({ ...BAR, source: 1.0004, ...probing([0, 0]), control: { maxError: 1e-7 } });
  expect(result.probes).toEqual(near([2 / 3]));
  expect(result.guaranteed).toBeLessThan(1e-7);
});

test("with no load at all the solution is 0", () => {
  expect(finish({ domain: unitSquare(1), boundary: [] })).toMatchObject({
    solutionNorm: 0,
    guaranteed: 0,
    limit: null,
  });
});

test("a penalty is still tested for stability", () => {
  const solve = (penalty: number) =>
    finish({ ...WAVE, domain: unitSquare(4), method: { degree: 1, penalty }, control: { level: 0 } });
  expect(solve(2.5).integral).toBeCloseTo(0, 13);
  expect(refusalOf(() => solve(0.3)).key).toBe("method.penalty");
});

test("the reconstruction and the checkpoint work", () => {
  const document = { ...WAVE, domain: unitSquare(4), method: { degree: 2 }, control: { level: 0 } };
  const { field, error } = run(document).finish();
  expect(analyse(document).reconstruct(field).elliptic.value / error).toBeCloseTo(1, 1);

  const source = { document };
  const problem = problemFromSource(source);
  const first = new Run(problem);
  const { seconds: _, ...expected } = first.finish();
  const saved = encodeCheckpoint({ source, problem, options: {}, state: first.state, output: {} });
  const read = decodeCheckpoint(Buffer.concat(saved));
  expect(new Run(read.problem, { resume: read.state }).finish()).toMatchObject(expected);
});
