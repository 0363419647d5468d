// Indicators against their definitions, evaluated with dense matrices and point by point.
import { Matrix, solve } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { run, transfer } from "../../src/index.js";
import { commonRefinement } from "../../src/mesh/index.js";
import { diameter, facesOf, integrate, jumpAt, line, overFaces, PlainSpace, total, valueAt } from "../support/plain.js";
import { unitSquare } from "../support/runs.js";

const mean = (g) => total(line(5).map(([l, weight]) => weight * g(l)));
const dot = (x, y) => x.transpose().mmul(y).get(0, 0);
const expectSame = (found, expected, name) => expect(found / expected, name).toBeCloseTo(1, 6);

describe.each(["l2", "poincare", "discrete"])("the %s norm", (dualNorm) => {
  const [c, tau, penalty] = [5, 0.25, 60];
  const a = (t) => 2 + 4 * t;
  const shape = ({ x, y }) => x ** 3 + y;
  const firstStep = (method) =>
    run({
      domain: { rectangle: [0, 0, 2, 1], divisions: [2, 1], shape: "triangle" },
      diffusion: "2+4*t",
      capacity: c,
      source: "t*(x^3+y)",
      initial: "x*(2-x)*y^2",
      endTime: tau,
      method: { degree: 1, penalty, dualNorm, quadrature: 9, solverTolerance: 1e-13, ...method },
      control: { steps: 1, level: "t > 0 ? x > 1 : x < 1" },
    })
      [Symbol.iterator]()
      .next().value;

  const constant = dualNorm === "poincare" ? 2 / (Math.PI * Math.sqrt(5)) : 1;
  const overAlpha = (l) => (dualNorm === "discrete" ? 1 : 1 / a(l * tau));

  function workbench(step) {
    const { mesh } = step.field;
    const space = new PlainSpace(mesh, 1, 5);
    const common = commonRefinement(step.previous.mesh, mesh).mesh;
    const form = (t) => space.form({ a: () => [a(t), 0, a(t)], sigma: ({ h }) => (penalty * a(tau)) / h }).matrix;
    const seen = (moments) =>
      constant * Math.sqrt(dot(moments, solve(dualNorm === "discrete" ? form(tau) : space.mass(), moments)));
    const unseenSquare = (on, v) =>
      integrate(
        on,
        (p) => {
          const h = diameter(mesh, mesh.locate(p.x, p.y).cell);
          return (dualNorm === "discrete" ? (h / Math.PI) ** 2 / a(tau) : constant ** 2) * v(p) ** 2;
        },
        4,
      );
    const dual = (moments, square) =>
      dualNorm === "discrete" ? seen(moments) + Math.sqrt(square) : Math.hypot(seen(moments), Math.sqrt(square));
    return {
      space,
      common,
      form,
      seen,
      unseenSquare,
      dual,
      vectorOf: (field) => space.project((p) => valueAt(field, p)),
    };
  }

  test("gives β, γ, δ, κ and the short-time bound", () => {
    const step = firstStep();
    const { field, previous, totals } = step;
    const { space, common, unseenSquare, dual } = workbench(step);
    const projected = space.project(shape);
    const rest = (p) => shape(p) - space.value(projected, p);
    const lateness = Math.sqrt(mean((l) => (tau * (1 - l)) ** 2 * overAlpha(l)));
    expectSame(step.beta, lateness * dual(space.moments(shape), unseenSquare(field.mesh, rest)), "β");

    const carried = transfer(previous, field.mesh);
    const lost = ({ x, y }) => carried.at(x, y) - previous.at(x, y);
    const rate = Math.sqrt(mean(overAlpha)) / tau;
    expectSame(step.gamma, c * rate * Math.sqrt(unseenSquare(common, lost)), "γ");

    const [now, before] = [field, previous].map((end) => transfer(end, common));
    const jumps = (weight) => Math.sqrt(overFaces(facesOf(common), weight, (p) => jumpAt(now, p) - jumpAt(before, p)));
    const deltaWeight = ({ h }) => (dualNorm === "discrete" ? h ** 3 / (Math.PI ** 2 * a(tau)) : h * constant ** 2);
    expectSame(step.kappa, jumps(({ h }) => c * h) / tau, "κ");
    expectSame(step.delta, c * rate * jumps(deltaWeight), "δ");

    const plainBeta = (tau / 2) * Math.sqrt(integrate(common, (p) => shape(p) ** 2) / c);
    const plainGamma = Math.sqrt(c * integrate(common, (p) => lost(p) ** 2)) / tau;
    const operator = step.theta + step.zetaForward + step.zetaBackward + step.zetaMesh;
    const ownPart =
      3 * Math.sqrt(tau) * operator + 2 * tau * (plainBeta + plainGamma + step.kappa) + totals.oscillation;
    expectSame(totals.shortTimeBound - totals.theoremBound + 3 * totals.parabolic, ownPart, "short time");
  });

  test("gives the three ζ and the operator θ", () => {
    const [step, other] = [firstStep(), firstStep({ timeIndicator: "operator" })];
    const { space, form, seen, vectorOf } = workbench(step);
    const carried = transfer(step.previous, step.field.mesh);
    const [now, before] = [step.field, carried].map(vectorOf);
    const early = Math.sqrt(mean((l) => (1 - l) ** 2 * overAlpha(l)));
    expectSame(step.zetaMesh, early * seen(Matrix.sub(form(0), form(tau)).mmul(before)), "ζ°");
    expectSame(other.theta, early * seen(form(0).mmul(before).sub(form(tau).mmul(now))), "θ");
    expect(other.zetaMesh).toBe(0);

    const energy = (field, t) =>
      Math.sqrt(
        integrate(field.mesh, (p) => a(t) * Math.hypot(...field.gradientIn(p.cell, p.xi, p.eta)) ** 2, 1) +
          overFaces(
            space.faces,
            ({ h }) => (penalty * a(tau)) / h,
            (p) => jumpAt(field, p),
          ),
      );
    const zeta = (field, t, ramp) => {
      const size = dualNorm === "discrete" ? energy(field, t) : seen(form(t).mmul(vectorOf(field))) / Math.sqrt(a(t));
      return size * Math.sqrt(mean((l) => ramp(l) ** 2 * (a(l * tau) / a(t) + a(t) / a(l * tau) - 2)));
    };
    expectSame(
      step.zetaForward,
      zeta(step.field, tau, (l) => l),
      "ζ′",
    );
    expectSame(
      step.zetaBackward,
      zeta(carried, 0, (l) => 1 - l),
      "ζ″",
    );
  });

  test("gives γ under interpolation", () => {
    const step = firstStep({ transfer: "interpolation" });
    const { field, previous } = step;
    const { space, common, unseenSquare, dual } = workbench(step);
    const [projected, interpolated] = ["projection", "interpolation"].map((kind) =>
      transfer(previous, field.mesh, kind),
    );
    const moments = space.moments((p) => valueAt(interpolated, p) - valueAt(projected, p));
    const unseen = unseenSquare(common, ({ x, y }) => projected.at(x, y) - previous.at(x, y));
    expectSame(step.gamma, (c * Math.sqrt(mean(overAlpha)) * dual(moments, unseen)) / tau, "γ");
  });
});

describe("β equals a dual norm known in closed form", () => {
  // With data t·v and one step of length T, β is T/√3 times the norm of v.
  const normOf = (spec, method, endTime = 1) => {
    const [step] = run({ domain: unitSquare(4), diffusion: 3, endTime, method, control: { steps: 1 }, ...spec });
    return (Math.sqrt(3) * step.beta) / endTime;
  };
  const solved = { degree: 5, solverTolerance: 1e-10 };

  test("of the first eigenfunction, for which Poincaré's inequality is sharp", () => {
    const spec = { source: "t*sin(pi*x)*sin(pi*y)" };
    const exact = 0.5 / Math.sqrt(6 * Math.PI ** 2);
    expectSame(normOf(spec, { degree: 5, dualNorm: "poincare" }), exact);
    expectSame(normOf(spec, solved), exact);
    for (const degree of [1, 2, 3]) expect(Math.abs(normOf(spec, { degree }) / exact - 1)).toBeLessThan(0.15);
  });

  test("of a uniform source between insulated walls", () => {
    for (const dualNorm of ["poincare", "discrete"])
      expectSame(normOf({ source: "t", capacity: 2, boundary: [] }, { ...solved, dualNorm }, 50), Math.sqrt(50 / 2));
  });

  test("of a flux through one side", () => {
    const boundary = [
      { on: "left", dirichlet: 0 },
      { on: "right", neumann: "t" },
    ];
    expectSame(normOf({ boundary }, solved), Math.sqrt(1 / 3));
  });

  test("of a Robin inflow, while U is linear in x", () => {
    // Without capacity U(1) = k g/(a + k), so the inflow is a k g/(a + k), and a unit flux has norm 1/√(a + k).
    for (const k of [0.01, 1e4]) {
      const boundary = [
        { on: "left", dirichlet: 0 },
        { on: "right", robin: { coefficient: k, ambient: "t" } },
      ];
      expectSame(normOf({ boundary, capacity: 1e-9 }, { ...solved, solverTolerance: 1e-13 }), (3 * k) / (3 + k) ** 1.5);
    }
  });
});

test("ε holds the residuals of Neumann and Robin faces", () => {
  const boundary = [
    { on: "left", dirichlet: "y^2" },
    { on: "top", neumann: "x^2" },
    { on: "right", robin: { coefficient: 2, ambient: "y" } },
    { on: "bottom", robin: { coefficient: 500, ambient: "x^2" } },
  ];
  const spec = { domain: unitSquare(2, "triangle"), diffusion: 3, source: 1, boundary, method: { degree: 1 } };
  const [{ field, epsilon }] = run({ ...spec, control: { level: "x < 0.5" } });
  const faces = facesOf(field.mesh);
  const outflow = (side, [nx, ny]) => {
    const [dx, dy] = field.gradientIn(side.cell, side.xi, side.eta);
    return 3 * (dx * nx + dy * ny);
  };
  const kink = (p, { normal }) => {
    const own = outflow(p.sides[0], normal);
    if (p.sides[1]) return own - outflow(p.sides[1], normal);
    if (normal[1] > 0.5) return own - p.x ** 2;
    return own - (normal[0] > 0.5 ? 2 * (p.y - jumpAt(field, p)) : 500 * (p.x ** 2 - jumpAt(field, p)));
  };
  const held = ({ middle }) => middle[0] < 1e-9;
  const squares = [
    integrate(field.mesh, ({ cell }) => diameter(field.mesh, cell) ** 2 / 3, 1),
    overFaces(
      faces.filter((face) => !held(face)),
      ({ h, middle }) => (middle[1] < 1e-9 ? 1 / 500 : h / 3),
      kink,
    ),
    overFaces(
      faces.filter((face) => held(face) || face.cells.length === 2),
      ({ h }) => 120 / h,
      (p) => jumpAt(field, p) - (p.sides[1] ? 0 : p.y ** 2),
    ),
  ];
  expectSame(epsilon, total(squares.map(Math.sqrt)));
});
