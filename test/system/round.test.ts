// Bodies of revolution, curved cells and the reaction, against closed forms and invariants.

import { describe, expect, test } from "vitest";
import { Field, run, transfer } from "../../src/index.js";
import { Mesh } from "../../src/mesh/index.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { randomDomain, randomMesh, seeded } from "../support/meshes.js";
import { finish } from "../support/runs.js";

const HALF_DISC = { polygon: [[0, -1], { arc: [1, 0] }, [0, 1]] };
const square = (shape) => ({ rectangle: [0, 0, 1, 1], divisions: 2, shape });
const RESTLESS = { steps: 6, level: "sin(5*x + 9*t)*sin(4*y - 7*t) > 0 ? 2 : 0" };

describe.each(["symmetric", "incomplete", "nonsymmetric"])("the %s scheme", (scheme) => {
  test("reproduces a polynomial in a body of revolution with a reaction, across hanging faces", () => {
    const { error, guaranteed, solutionNorm } = finish({
      domain: randomDomain(seeded(3), { n: 2 }),
      axisymmetric: true,
      reaction: 7,
      exact: "(1 + t)*(x^2 - 3*y + y^2)",
      endTime: 1,
      method: { scheme, certify: true, solverTolerance: 1e-12 },
      control: RESTLESS,
    });
    expect(error).toBeLessThan(1e-9 * solutionNorm);
    // The bound also pays for what its rule may miss of a twisted cell's density.
    expect(guaranteed).toBeLessThan(1e-4 * solutionNorm);
  });
});

test.each([
  ["quads", square("quad")],
  ["triangles", square("triangle")],
  ["a sphere", HALF_DISC],
])("on %s, the error and its indicator fall at order p", (_, domain) => {
  for (const degree of [1, 2, 3]) {
    const [coarse, fine] = [2, 3].map((level) =>
      finish({
        domain,
        axisymmetric: true,
        reaction: "3 + x*y",
        exact: "cos(2*x^2)*sin(y + 1)",
        method: { degree },
        control: { level },
      }),
    );
    expect(Math.log2(coarse.error / fine.error)).toBeCloseTo(degree, 0);
    expect(Math.log2(coarse.estimate / fine.estimate)).toBeCloseTo(degree, 0);
  }
});

test.each([
  ["twisted quads and triangles", randomDomain(seeded(5), { n: 2 }), 1e-12],
  ["a sphere", HALF_DISC, 1e-8],
])("on %s, the heat of the whole body balances through every change of mesh", (_, domain, share) => {
  const problem = { domain, axisymmetric: true, capacity: 3, initial: "2 + sin(3*y)", endTime: 1, control: RESTLESS };
  const steps = [
    ...run({
      ...problem,
      boundary: [{ on: "all", robin: { coefficient: 2, ambient: "t" } }],
      method: { timeDegree: 1 },
    }),
  ];
  const entered = steps.reduce((sum, { tau, meanHeatFlow }) => sum + tau * meanHeatFlow.all, 0);
  expect(Math.abs((3 * (steps.at(-1).field.integral() - steps[0].previous.integral())) / entered - 1)).toBeLessThan(
    share,
  );
});

test("a sphere has its volume and its surface, and with an even source its closed form", () => {
  const problem = {
    domain: HALF_DISC,
    axisymmetric: true,
    source: 6,
    boundary: [{ on: "all", robin: { coefficient: 2, ambient: 0 } }],
  };
  const { heatFlow, field } = finish({ ...problem, control: { maxError: "0.1%" }, method: { degree: 3 } });
  expect(heatFlow.all / (-8 * Math.PI)).toBeCloseTo(1, 10);
  expect([field.at(0, 0), field.at(0.6, 0.8)]).toEqual([expect.closeTo(2, 3), expect.closeTo(1, 3)]);
});

test("merging curved and revolved cells keeps the integral, and the polynomials of the coarse mesh", () => {
  const { roots } = defineProblem({ domain: HALF_DISC, axisymmetric: true }).domain;
  const [coarse, fine] = [Mesh.uniform(roots), randomMesh(seeded(1), roots, 3)];
  const wave = Field.project(fine, 2, (x, y) => 2 + Math.sin(5 * x + 3 * y));
  const merged = transfer(wave, coarse);
  expect(merged.integral() / wave.integral()).toBeCloseTo(1, 10);
  expect(transfer(transfer(merged, fine), coarse).at(0.5, 0.6)).toBeCloseTo(merged.at(0.5, 0.6), 8);
  expect(Field.project(coarse, 1, () => 1).integral() / ((4 * Math.PI) / 3)).toBeCloseTo(1, 10);
});

test("between insulated walls a reaction makes the steady solution unique, and a transient one decay", () => {
  const insulated = { domain: square("quad"), reaction: 4, boundary: [{ on: "all", neumann: 0 }] };
  expect(finish({ ...insulated, source: 10 }).integral).toBeCloseTo(2.5, 6);
  const decayed = finish({ ...insulated, reaction: "8*t", initial: 1, endTime: 0.5, control: { maxError: "0.1%" } });
  expect(decayed.integral).toBeCloseTo(Math.exp(-1), 3);
});

test("a fin loses what its closed form says, also under the paper's indicators", () => {
  const fin = { domain: { rectangle: [0, 0, 1, 0.25] }, reaction: 25, boundary: [{ on: "left", dirichlet: 1 }] };
  for (const control of [{ maxError: "0.1%" }, { tolerance: 0.01 }])
    expect(finish({ ...fin, control }).heatFlow.left).toBeCloseTo(1.25 * Math.tanh(5), 4);
});

test("a reaction in a thin strip is found, although no point of the first mesh meets it", () => {
  const { heatFlow, guaranteedBasis } = finish({
    domain: { rectangle: [0, 0, 1, 0.1] },
    reaction: "1e3*exp(-((x - 0.537)/1e-3)^2)",
    boundary: [{ on: "left", dirichlet: 1 }],
    control: { maxError: "2%" },
  });
  // The strip acts as a sink of the strength √π.
  expect([guaranteedBasis, heatFlow.left]).toEqual([
    "enclosed",
    expect.closeTo(0.1 / (0.537 + 1 / Math.sqrt(Math.PI)), 3),
  ]);
});

test.each([1, 1e3, 1e6])("with κ = %d the bound stays within half of the error", (reaction) => {
  for (const endTime of [undefined, 1]) {
    const exact = `${endTime ? "cos(2*t)" : 1}*sin(pi*x)*sin(2*pi*y)`;
    const { guaranteed, error } = finish({
      domain: square("quad"),
      reaction,
      exact,
      endTime,
      control: { maxError: "1%" },
    });
    expect(guaranteed / error).toBeGreaterThan(1);
    expect(guaranteed / error).toBeLessThan(1.5);
  }
});

test.each([
  [{ reaction: -1 }, /reaction: must not be negative, but is -1/],
  [{ reaction: "x - 0.5" }, /reaction: must not be negative, and is -0\.\d+ at \(0\.\d+, 0\.\d+\)/],
  [
    { axisymmetric: true, domain: { rectangle: [-1, 0, 1, 1] } },
    /axisymmetric: the domain reaches \(-1, \d\), beyond the axis/,
  ],
  [{ axisymmetric: true, domain: { polygon: { circle: [0.99, 0, 1] } } }, /beyond the axis/],
  [{ axisymmetric: true, boundary: [{ on: "left", dirichlet: 1 }] }, /boundary\[0\]: selects the axis/],
  [{ axisymmetric: true, boundary: [{ on: ["top", "Left"], neumann: 1 }] }, /boundary\[0\]: selects the axis/],
  [
    {
      axisymmetric: true,
      boundary: [
        { on: "top", dirichlet: 1 },
        { where: "x < 1e-9", dirichlet: 1 },
      ],
    },
    /boundary\[1\]: selects the axis/,
  ],
])("%j is refused", (spec, message) => {
  expect(() => finish({ domain: square("quad"), source: 1, ...spec })).toThrow(message);
});

test("the axis takes no condition from `all`, nor from the default, and may be called insulated", () => {
  const cylinder = { domain: square("quad"), axisymmetric: true, source: 4, output: { probes: [[0, 0.5]] } };
  const ends = { on: ["top", "bottom"], neumann: 0 };
  for (const boundary of [
    [{ on: "all", dirichlet: 0 }, ends],
    [
      { on: "right", dirichlet: 0 },
      { on: "left", neumann: 0 },
    ],
  ])
    expect(finish({ ...cylinder, boundary }).probes[0]).toBeCloseTo(1, 3);
  expect(finish(cylinder).heatFlow.left).toBe(0);
});

test("a spot of a ten-millionth of a disc is no rounding of its roots", () => {
  const source = "hypot(x - 0.3, y - 0.2) < 1e-7 ? 1e14 : 0";
  const { heatFlow } = finish({ domain: { polygon: { circle: [0, 0, 1] } }, source, control: { maxError: "20%" } });
  expect(heatFlow.all / -Math.PI).toBeCloseTo(1, 2);
});

test("a comparison that fails only on a line through a curved root's middle holds on the rest of it", () => {
  const polygon = [[-1, 0], [1, 0], { arc: [0.6, 0.8] }, [0, 1.5], { arc: [-0.6, 0.8] }];
  const [guarded, plain] = ["x^2 > 0 ? 1 : 0", 1].map((source) => finish({ domain: { polygon }, source }));
  expect(guarded.heatFlow.all / plain.heatFlow.all).toBeCloseTo(1, 3);
});
