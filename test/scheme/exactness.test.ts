import { describe, expect, test } from "vitest";
import { run } from "../../src/index.js";
import { randomDomain, rotated, seeded } from "../support/meshes.js";
import { finish, unitSquare } from "../support/runs.js";

/** Every pair of shapes in every rotation, as separate pieces. The cell below the common edge is y < 0. */
function allPairs() {
  const corners = [
    [0, 0],
    [1, 0],
    [1.1, 0.9],
    [0.2, 0.7],
    [-0.1, -0.8],
    [0.8, -1],
  ];
  const turnsOf = (cells) => cells.flatMap((cell) => cell.map((_, turns) => rotated(cell, turns)));
  const pairs = turnsOf([
    [0, 1, 2],
    [0, 1, 2, 3],
  ]).flatMap((upper) =>
    turnsOf([
      [1, 0, 4],
      [1, 0, 4, 5],
    ]).map((lower) => [upper, lower]),
  );
  return {
    vertices: pairs.flatMap((_, k) => corners.map(([x, y]) => [(x + 2 * k) / 50, y / 50])),
    cells: pairs.flatMap((pair, k) => pair.map((cell) => cell.map((vertex) => vertex + 6 * k))),
  };
}

test.each([1, 2, 3, 4, 5, 6])("degree %i is exact across hanging faces of all shapes in all rotations", (degree) => {
  const { error, solutionNorm, elliptic, steps } = finish({
    domain: allPairs(),
    diffusion: [
      [2, 0.5],
      [0.5, 1],
    ],
    // The same polynomial on every piece, so that each feels its highest terms.
    define: { s: "50*x - 2*floor(25*x + 0.25)" },
    exact: `(0.3 + s - 35*y)^${degree} + (s + 50*y)^${degree - 1}`,
    method: { degree },
    control: { level: "y < 0" },
  });
  expect(steps[0].cells).toBe(49 * 5);
  expect(error).toBeLessThan(1e-10 * solutionNorm);
  expect(elliptic).toBeLessThan(1e-9 * solutionNorm);
});

describe("a wall of two layers with contrast 10⁶", () => {
  const flux = 1 / (0.5 + 0.5e-6);
  const wall = (shape, degree, level) => ({
    domain: unitSquare(4, shape),
    exact: `${flux}*x`,
    regions: { metal: { where: "x > 0.5", diffusion: 1e6, exact: `1 - ${flux}*(1-x)/1e6` } },
    boundary: [
      { on: "left", dirichlet: 0 },
      { on: "right", dirichlet: 1 },
    ],
    method: { degree },
    control: { level: `${level} + (x > 0.25 && x < 0.5)` },
  });

  test.each(["triangle", "quad"])("is exact in few iterations on %ss", (shape) => {
    for (const [degree, level] of [
      [1, 0],
      [1, 3],
      [2, 2],
      [3, 1],
    ]) {
      const spec = wall(shape, degree, level);
      const { field, error, steps } = finish(spec);
      const plain = finish({ ...spec, regions: {} }).steps[0].iterations;
      expect(field.at(0.3, 0.4)).toBeCloseTo(0.3 * flux, 9);
      expect((1 - field.at(0.8, 0.4)) * 1e6).toBeCloseTo(0.2 * flux, 4);
      expect(error).toBeLessThan(1e-7);
      expect(steps[0].iterations).toBeLessThanOrEqual(plain + 3);
    }
  });
});

test("a tensor that jumps across root edges by formula gives the kinked solution", () => {
  // The flux across x = ½ is 2·3 + 1·1 on the left, and 8·1 − 1·1 on the right.
  const { error, elliptic } = finish({
    domain: unitSquare(2, "triangle"),
    diffusion: [
      ["x < 0.5 ? 2 : 8", "x < 0.5 ? 1 : -1"],
      ["x < 0.5 ? 1 : -1", "x < 0.5 ? 1 : 3"],
    ],
    exact: "y + (x < 0.5 ? 3*x : 1+x)",
    control: { level: "x < 0.5 ? 2 : 0" },
  });
  expect(error).toBeLessThan(1e-10);
  expect(elliptic).toBeLessThan(1e-8);
});

test("a jump by formula is seen from both sides far from the origin", () => {
  const { error } = finish({
    domain: { rectangle: [1e7, 0, 1e7 + 1, 1], divisions: 4 },
    define: { s: "x - 10000000.5", a: "s > 0 ? 10 : 1" },
    diffusion: "a",
    exact: "s/a",
    control: { level: 1 },
  });
  // The coordinates themselves are rounded to 2·10⁻⁹.
  expect(error).toBeLessThan(1e-6);
});

test("a mode decays by the factor of backward Euler with the capacity", () => {
  const spec = { domain: unitSquare(2), initial: "sin(pi*x)*sin(pi*y)", diffusion: 2, capacity: 30, endTime: 1 };
  const { field } = finish({ ...spec, method: { degree: 6 }, control: { steps: 5 } });
  expect(field.at(0.25, 0.25)).toBeCloseTo(0.5 / (1 + (0.2 * 4 * Math.PI ** 2) / 30) ** 5, 6);
});

test.each([
  ["mean", 1],
  ["endpoint", (0.25 * 3 * (1 + 4 + 9 + 16)) / 16],
])("the source as its %s puts in that much heat", (sourceInTime, heat) => {
  const spec = { domain: unitSquare(2), source: "6*x*t^2", boundary: [], capacity: 7, endTime: 1 };
  expect(finish({ ...spec, method: { sourceInTime }, control: { steps: 4 } }).integral).toBeCloseTo(heat, 12);
});

test.each(["symmetric", "nonsymmetric"])("insulated walls keep ∫cU over 200 changes of mesh, %s", (scheme) => {
  const steps = [
    ...run({
      domain: randomDomain(seeded(5), { n: 3, shake: 0.5 }),
      initial: "exp(-9*(x-0.3)^2) + y",
      diffusion: 0.02,
      regions: { metal: { where: "x > 0.6", diffusion: 5, capacity: 40 } },
      boundary: [],
      endTime: 1,
      method: { scheme },
      control: { steps: 200, level: "(x-0.5-0.3*cos(200*t))^2 + (y-0.5-0.3*sin(200*t))^2 < 0.05 ? 2 : 0" },
    }),
  ];
  const { roots } = steps[0].field.mesh;
  const centreX = (root) => {
    const corners = [...roots.corners.subarray(4 * root, 4 * root + roots.cornerCount(root))];
    return corners.reduce((sum, vertex) => sum + roots.vertices[2 * vertex], 0) / corners.length;
  };
  const heat = (field) => field.integral((cell) => (centreX(field.mesh.root[cell]) > 0.6 ? 40 : 1));
  const drift = Math.max(...steps.map(({ field }) => Math.abs(heat(field) / heat(steps[0].previous) - 1)));
  expect(steps.filter(({ refined, coarsened }) => refined > 0 && coarsened > 0).length).toBeGreaterThan(150);
  expect(drift).toBeLessThan(1e-10);
});

describe("a tensor is refused with place and time", () => {
  const solve = (diffusion) => () => finish({ domain: unitSquare(4), diffusion, endTime: 1, control: { steps: 4 } });
  const place = String.raw`at \(0\.[89]\d*, 0\.[01]\d*\), t = 0\.75`;
  const corner = "(x > 0.8 && y < 0.2 && t > 0.6)";

  test("where it is not positive definite", () => {
    const refusal = new RegExp(`^diffusion: not positive definite ${place}: its least eigenvalue is -1`);
    expect(
      solve([
        [1, `2*${corner}`],
        [`2*${corner}`, 1],
      ]),
    ).toThrow(refusal);
    expect(solve(`1 - 2*${corner}`)).toThrow(refusal);
  });

  test("where it is not symmetric", () => {
    expect(
      solve([
        [1, `0.1*${corner}`],
        [0, 1],
      ]),
    ).toThrow(new RegExp(`^diffusion: not symmetric ${place}`));
  });
});
