import { describe, expect, test } from "vitest";
import { Field, run, transfer } from "../../src/index.js";
import { integrate, total } from "../support/plain.js";
import { finish, MOVING_PATCH, unitSquare } from "../support/runs.js";

const base = {
  domain: unitSquare(3, "triangle"),
  exact: "cos(2*t)*sin(pi*x)*sin(pi*y)",
  endTime: 1,
  control: { steps: 4, level: MOVING_PATCH },
};
const ZETAS = ["zetaForward", "zetaBackward", "zetaMesh"];

test.each(["projection", "interpolation"])("γ is positive just where cells merge, under %s", (kind) => {
  const control = { steps: 4, level: "x < 0.5 ? (t < 0.3 ? 0 : t < 0.6 ? 2 : 1) : 0" };
  const steps = [...run({ ...base, method: { transfer: kind }, control })];
  expect(steps.map(({ refined, coarsened }) => [refined > 0, coarsened > 0])).toEqual([
    [false, false],
    [true, false],
    [false, true],
    [false, false],
  ]);
  expect(steps.map(({ gamma }) => Math.sign(gamma))).toEqual([0, 0, 1, 0]);
  const { local, field, previous } = steps[2];
  local.gamma.forEach((square, cell) => {
    const old = previous.mesh.locate(...field.mesh.point(cell, 0.3, 0.3)).cell;
    expect(square > 1e-24).toBe(previous.mesh.level[old] > field.mesh.level[cell]);
  });
});

test("the ζ vanish just when a is constant in time, and ζ° with the operator θ", () => {
  const signs = (changes) => [
    ...new Set(finish({ ...base, ...changes }).steps.map((step) => ZETAS.map((name) => Math.sign(step[name])).join())),
  ];
  expect(signs({ diffusion: "1+x" })).toEqual(["0,0,0"]);
  expect(signs({ diffusion: "1+t" })).toEqual(["1,1,1"]);
  expect(signs({ diffusion: "1+x*t", method: { timeIndicator: "operator" } })).toEqual(["1,1,0"]);
});

test.each(["l2", "discrete"])("local terms add up to their indicator under %s", (dualNorm) => {
  // A sum of n norms lies between the root of the sum of their squares and √n times that.
  const dual = dualNorm === "discrete" ? 2 : 1;
  const terms = { epsilon: 3, epsilonForward: 3, beta: dual, gamma: dual };
  const method = { dualNorm, transfer: "interpolation" };
  for (const step of run({
    ...base,
    diffusion: [
      ["2+t", "x/2"],
      ["x/2", 1],
    ],
    method,
  })) {
    for (const [name, local] of Object.entries(step.local)) {
      expect(local.length).toBe(step.cells);
      expect(Math.min(...local)).toBeGreaterThanOrEqual(0);
      expect(step[name] ** 2, name).toBeGreaterThanOrEqual(total(local) * (1 - 1e-12));
      expect(step[name] ** 2, name).toBeLessThanOrEqual((terms[name] ?? 1) * total(local) * (1 + 1e-12));
    }
  }
});

test("the source as a mean halves β for a source linear in time", () => {
  const spec = { domain: base.domain, source: "t*x", endTime: 1, control: { steps: 2 } };
  const [atEnd, asMean] = ["endpoint", "mean"].map((sourceInTime) => finish({ ...spec, method: { sourceInTime } }));
  expect(asMean.steps[1].beta / atEnd.steps[1].beta).toBeCloseTo(0.5, 10);
});

describe("the bounds", () => {
  test("on a fixed mesh follow from the steps' indicators at every time", () => {
    const { steps } = finish({ ...base, control: { steps: 4 } });
    steps.forEach(({ totals }, m) => {
      const sum = (term) => total(steps.slice(0, m + 1).map((step) => step.tau * term(step)));
      const norm = (name) => Math.sqrt(sum((step) => step[name] ** 2));
      const elliptic = Math.hypot(norm("epsilon"), norm("epsilonForward")) / Math.SQRT2 + norm("oscillation");
      const rough = norm("deltaTilde") / Math.SQRT2;
      const long = 3 * elliptic + 2 * rough + 2 * norm("delta") + 2 * totals.initial;
      const short =
        Math.sqrt(1.5) * (elliptic + rough) + elliptic + 2 * sum(({ kappa }) => kappa) + Math.SQRT2 * totals.initial;
      expect(totals.semidiscreteLongTimeBound).toBeCloseTo(long, 10);
      expect(totals.semidiscreteShortTimeBound).toBeCloseTo(short, 10);
      expect(Math.min(long, short, totals.shortTimeBound, totals.theoremBound)).toBeGreaterThan(totals.error);
    });
  });

  test("for the semidiscrete scheme end with the first change of mesh, and are absent when steady", () => {
    for (const level of ["t > 0.3 && t < 0.6", "t < 0.3"]) {
      const { steps } = finish({ ...base, control: { steps: 4, level } });
      for (const key of ["semidiscreteLongTimeBound", "semidiscreteShortTimeBound"])
        expect(steps.map(({ totals }) => totals[key] === null)).toEqual([false, true, true, true]);
    }
    expect(finish({ domain: base.domain, source: 1, control: { level: 0 } }).semidiscreteLongTimeBound).toBeNull();
  });

  test("in L¹ are the smaller for short times, and the larger for long ones", () => {
    const [short, long] = [1e-3, 100].map((endTime) =>
      finish({ domain: base.domain, source: `sin(3*t/${endTime})*x`, endTime, control: { steps: 4, level: 1 } }),
    );
    expect(short.shortTimeBound).toBeLessThan(short.theoremBound);
    expect(long.shortTimeBound).toBeGreaterThan(long.theoremBound);
  });

  test("keep β in the dual norm where boundary data vary", () => {
    const boundary = [
      { on: "left", dirichlet: 0 },
      { on: "right", neumann: "t" },
    ];
    const {
      steps: [step],
      ...totals
    } = finish({ domain: base.domain, boundary, endTime: 1, control: { steps: 1 } });
    expect(step.beta).toBeGreaterThan(0.1);
    expect(totals.shortTimeBound - totals.theoremBound).toBeCloseTo(2 * step.kappa - 3 * step.delta, 12);
  });
});

describe("the estimate keeps its ratio to the error", () => {
  const expectSteadyRatio = (specs) => {
    const ratios = specs.map((spec) => finish(spec)).map(({ estimate, error }) => estimate / error);
    expect(Math.min(...ratios)).toBeGreaterThan(1);
    expect(Math.max(...ratios) / Math.min(...ratios)).toBeLessThan(1.25);
  };

  test("at any contrast of diffusion and capacity", () => {
    const exact = "cos(9*t)*sin(2*pi*x)*sin(pi*y)";
    const regions = (k) => ({ metal: { where: "x > 0.5", diffusion: k, capacity: k, exact: `${exact}/${k}` } });
    expectSteadyRatio(
      [1, 1e3, 1e6].map((k) => ({
        domain: unitSquare(4),
        exact,
        regions: regions(k),
        endTime: 0.1,
        control: { steps: 10 },
      })),
    );
  });

  test("from weak to strong cooling", () => {
    const exact = "exp(x+t)*sin(3*y)";
    const boundary = (k) => [
      { on: "all", dirichlet: "exact" },
      { on: "right", robin: { coefficient: k, ambient: `${exact}*(1+1/${k})` } },
    ];
    expectSteadyRatio(
      [0.01, 1, 100, 1e4].map((k) => ({
        domain: unitSquare(4),
        exact,
        boundary: boundary(k),
        endTime: 1,
        control: { steps: 20 },
      })),
    );
  });

  test.each(["poincare", "discrete"])("in any units under %s", (dualNorm) => {
    const inUnits = (L, T, H) => ({
      domain: { rectangle: [0, 0, L, L], divisions: 2 },
      define: { X: `x/${L}`, Y: `y/${L}`, S: `t/${T}`, u: "exp(X+S)*sin(3*Y)" },
      exact: "u",
      diffusion: `(1+S)*${(H * L * L) / T}`,
      capacity: H,
      boundary: [
        { on: "all", dirichlet: "exact" },
        { on: "left", neumann: `-(1+S)*u*${(H * L) / T}` },
        { on: "right", robin: { coefficient: `(1+S)*${(H * L) / T}`, ambient: "2*u" } },
      ],
      endTime: T,
      method: { dualNorm },
      control: { steps: 3, level: "X < S" },
    });
    const [plain, scaled] = [finish(inUnits(1, 1, 1)), finish(inUnits(1e-3, 3600, 4e6))];
    for (const key of ["estimate", "theoremBound", "shortTimeBound", "error"])
      expect(scaled[key] / plain[key] / (1e-3 * Math.sqrt(4e6)), key).toBeCloseTo(1, 5);
  });
});

describe("a user's elliptic estimator", () => {
  test("gets Z and AZ, and its answer becomes ε and ε⁺", () => {
    const ellipticEstimator = ({ field, load, t, residual }) => {
      // Zero boundary data and a smooth Z leave AZ near 2π²Z.
      expect(load.integral() / field.integral() / (2 * Math.PI ** 2)).toBeCloseTo(1, 0);
      return { value: 1 + t, local: residual().local.map((square) => 2 * square) };
    };
    const spec = { ...base, endTime: 0.5, method: { degree: 4 } };
    const [plain, own] = [[...run(spec)], [...run(spec, { ellipticEstimator })]];
    own.forEach(({ epsilon, epsilonForward, t, tau, local }, n) => {
      expect([epsilon, epsilonForward]).toEqual([1 + t, 1 + t - tau]);
      expect(total(local.epsilon) / total(plain[n].local.epsilon)).toBeCloseTo(2, 1);
    });
  });

  test.each([undefined, { value: 1, local: [1] }, { value: Number.NaN, local: Array(18).fill(0) }])(
    "is refused if it returns %j",
    (answer) => {
      expect(() => finish({ ...base, control: { steps: 1 } }, { ellipticEstimator: () => answer })).toThrow(
        /^ellipticEstimator: must return/,
      );
    },
  );
});

describe("a user's transfer operator", () => {
  test("that interpolates equals the built-in one", () => {
    const own = finish(base, { transfer: (field, mesh) => transfer(field, mesh, "interpolation") });
    const builtIn = finish({ ...base, method: { transfer: "interpolation" } });
    for (const key of ["error", "parabolic", "elliptic", "nonconforming"])
      expect(own[key] / builtIn[key]).toBeCloseTo(1, 6);
    expect(own.parabolic).not.toBeCloseTo(finish(base).parabolic, 4);
  });

  test("that loses heat on a fixed mesh is seen by γ", () => {
    const halve = (field, mesh) => Field.project(mesh, field.degree, (x, y) => field.at(x, y) / 2);
    const [{ gamma, previous }] = run(
      { ...base, method: { dualNorm: "l2" }, control: { steps: 1 } },
      { transfer: halve },
    );
    expect(gamma).toBeCloseTo(Math.sqrt(integrate(previous.mesh, ({ x, y }) => previous.at(x, y) ** 2, 3)) / 2, 10);
  });

  test("is refused if it stays on the old mesh", () => {
    expect(() => finish(base, { transfer: (field) => field })).toThrow(/^transfer: must return/);
  });
});
