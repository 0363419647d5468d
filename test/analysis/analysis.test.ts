import { describe, expect, test } from "vitest";
import { analyse, Field, run } from "../../src/index.js";
import { Mesh, Roots } from "../../src/mesh/index.js";
import { randomDomain, randomMesh, seeded } from "../support/meshes.js";
import { facesOf, integrate, jumpAt, meshPoints, overFaces, roughField, total, valueAt } from "../support/plain.js";

const square = { rectangle: [0, 0, 1, 1], divisions: 2, shape: "triangle" };
const largest = (values) => Math.max(...values.map(Math.abs));
const lastStep = (spec) => [...run(spec)].at(-1);

function hangingMesh(seed) {
  const random = seeded(seed);
  const domain = randomDomain(random, { n: 2 });
  return { random, domain, mesh: randomMesh(random, Roots.fromCells(domain.vertices, domain.cells), 2) };
}

describe("split", () => {
  test.each([1, 2, 3, 4, 5, 6])("gives a continuous part that meets the data at degree %i", (degree) => {
    const { random, domain, mesh } = hangingMesh(degree);
    expect(mesh.faces.part.some((part) => part > 0)).toBe(true);
    const boundary = [{ where: "x < 1e-9 || y < 1e-9", dirichlet: `t + (x - y)^${degree}` }];
    const field = roughField(random, mesh, degree);
    const { conforming, nonconforming } = analyse({ domain, boundary, endTime: 3 }).split(field, 2);
    const points = facesOf(mesh, 2).flatMap((face) => face.points);
    const inner = points.filter(({ sides }) => sides.length === 2);
    const held = points.filter(({ x, y }) => Math.min(x, y) < 1e-9);
    expect(largest(inner.map((p) => jumpAt(field, p)))).toBeGreaterThan(1);
    expect(largest(inner.map((p) => jumpAt(conforming, p)))).toBeLessThan(1e-11);
    expect(largest(held.map((p) => jumpAt(conforming, p) - 2 - (p.x - p.y) ** degree))).toBeLessThan(1e-11);
    const gaps = meshPoints(mesh, 1).map((p) => valueAt(conforming, p) + valueAt(nonconforming, p) - valueAt(field, p));
    expect(largest(gaps)).toBeLessThan(1e-11);
  });

  test("leaves a continuous field whole", () => {
    const { domain, mesh } = hangingMesh(7);
    const analysis = analyse({ domain, exact: "x^2*y - y^3 + 1" });
    const { nonconforming } = analysis.split(Field.project(mesh, 3, (x, y) => x * x * y - y ** 3 + 1));
    expect(analysis.norms(nonconforming).energy).toBeLessThan(1e-10);
  });

  test("closes a jump on the side of the poorer conductor", () => {
    const spec = { domain: square, regions: { metal: { where: "x > 0.5", diffusion: 1e6 } }, boundary: [], endTime: 1 };
    const field = Field.project(lastStep({ ...spec, control: { steps: 1 } }).field.mesh, 1, (x) => (x > 0.5 ? 1 : 0));
    expect(analyse(spec).split(field, 0).conforming.at(0.499999, 0.3)).toBeCloseTo(1, 4);
  });
});

test("norms equal their integrals", () => {
  const { random, domain, mesh } = hangingMesh(8);
  const field = roughField(random, mesh, 2);
  const found = analyse({
    domain,
    diffusion: "1+t",
    capacity: 5,
    endTime: 2,
    method: { penalty: 70, quadrature: 15 },
  }).norms(field, 2);
  const gradient = integrate(mesh, (p) => 3 * Math.hypot(...field.gradientIn(p.cell, p.xi, p.eta)) ** 2, 8);
  const jumps = overFaces(
    facesOf(mesh, 3),
    ({ h }) => 210 / h,
    (p) => jumpAt(field, p),
  );
  const l2 = integrate(mesh, (p) => 5 * valueAt(field, p) ** 2, 4);
  for (const [key, expected] of Object.entries({ gradient, jumps, l2, energy: gradient + jumps }))
    expect(found[key] ** 2 / expected).toBeCloseTo(1, 10);
});

describe("operator", () => {
  test("is −∇·(a∇u) on a polynomial that meets the boundary data", () => {
    const { domain, mesh } = hangingMesh(9);
    const analysis = analyse({
      domain,
      diffusion: [
        ["2+x", 1],
        [1, "t"],
      ],
      exact: "x^2*y",
      endTime: 4,
      method: { degree: 3 },
    });
    const image = analysis.operator(
      Field.project(mesh, 3, (x, y) => x * x * y),
      3,
    );
    const gaps = meshPoints(mesh, 2).map((p) => valueAt(image, p) + 4 * p.y + 4 * p.x * p.y + 4 * p.x);
    expect(largest(gaps)).toBeLessThan(1e-5);
  });

  test("completes a step's equation, with the data from before a breakpoint", () => {
    const method = { scheme: "nonsymmetric", solverTolerance: 1e-13 };
    const spec = {
      domain: square,
      diffusion: "t < 0.5 ? 1 : 9",
      source: "x",
      capacity: 3,
      breakpoints: [0.5],
      endTime: 1,
      method,
    };
    const [{ field, previous, t, tau }] = run({ ...spec, control: { steps: 2, level: "x < 0.5 ? 1 : 0" } });
    const image = analyse(spec).operator(field, t);
    const rate = (p) => (valueAt(field, p) - valueAt(previous, p)) / tau;
    expect(largest(meshPoints(field.mesh, 2).map((p) => 3 * rate(p) + valueAt(image, p) - p.x))).toBeLessThan(1e-9);
  });
});

describe("reconstruct", () => {
  const wave = { domain: square, exact: "sin(pi*t)*sin(pi*x)*sin(pi*y)", endTime: 0.5 };
  const parts = (spec, finer) => {
    const step = lastStep(spec);
    return { step, ...analyse(spec).reconstruct(step.field, step.t, finer) };
  };

  test("finds the exact solution of a steady problem, whose error is all elliptic", () => {
    const boundary = [
      { on: "all", dirichlet: "exact" },
      { on: "right", robin: { coefficient: 2, ambient: "1.5*exp(x)*sin(3*y)" } },
    ];
    const spec = { domain: square, exact: "exp(x)*sin(3*y)", boundary, control: { level: "x < 0.5 ? 1 : 0" } };
    const { step, field, elliptic, parabolic, error } = parts(spec, { degree: 5 });
    expect(error.value / step.totals.error).toBeCloseTo(1, 4);
    expect(elliptic.value / error.value).toBeCloseTo(1, 3);
    expect(parabolic.value).toBeLessThan(1e-3 * error.value);
    expect(field.at(0.3, 0.6)).toBeCloseTo(Math.exp(0.3) * Math.sin(1.8), 5);
    expect(elliptic.local.length).toBe(step.cells);
    expect(total(elliptic.local) / elliptic.value ** 2).toBeCloseTo(1, 12);
  });

  test("leaves the error of backward Euler alone in the parabolic part", () => {
    // The one mode of the solution follows (y − y₀)/τ + λy = u′ + λu.
    const [lambda, tau] = [2 * Math.PI ** 2, 0.125];
    let y = 0;
    for (let t = tau; t <= 0.5; t += tau)
      y = (y / tau + Math.PI * Math.cos(Math.PI * t) + lambda * Math.sin(Math.PI * t)) / (1 / tau + lambda);
    const [coarse, fine] = [1, 2].map((level) => parts({ ...wave, control: { steps: 4, level } }, { degree: 4 }));
    expect(fine.parabolic.value / (Math.abs(y - 1) * Math.sqrt(lambda / 4))).toBeCloseTo(1, 2);
    expect(Math.log2(coarse.elliptic.value / fine.elliptic.value)).toBeCloseTo(2, 1);
    expect(fine.elliptic.value).toBeLessThan(fine.step.epsilon + fine.step.oscillation);
  });

  test("keeps the field's mean between insulated walls", () => {
    const spec = { ...wave, exact: "(1+t)*exp(cos(pi*x))", boundary: [], control: { steps: 2, level: 1 } };
    const { step, field, elliptic, parabolic, error } = parts(spec, { degree: 4 });
    expect(field.integral()).toBeCloseTo(step.field.integral(), 5);
    expect(elliptic.value / error.value).toBeCloseTo(1, 1);
    expect(parabolic.value).toBeLessThan(0.05 * error.value);
  });

  test("has only the elliptic part without an exact solution", () => {
    const { elliptic, parabolic, error } = parts({ domain: square, source: 1, control: { level: 1 } });
    expect([elliptic.value > 0, parabolic, error]).toEqual([true, null, null]);
  });
});

test("a wrong argument is refused by name", () => {
  const analysis = analyse({ domain: square, endTime: 1 });
  const field = Field.project(Mesh.uniform(Roots.rectangle([0, 0, 1, 1], 2, 2, "triangle")), 2, (x) => x);
  const foreign = Field.project(Mesh.uniform(Roots.rectangle([0, 0, 2, 1], 2, 2, "triangle")), 2, (x) => x);
  expect(() => analysis.split({ field }, 0)).toThrow(/^field: must be a Field/);
  expect(() => analysis.split(foreign, 0)).toThrow(/^field: lies on another root mesh/);
  for (const t of [undefined, 2, Number.NaN]) expect(() => analysis.norms(field, t)).toThrow(/^t: must be/);
  expect(() => analysis.reconstruct(field, 0, { degree: 1 })).toThrow(/^degree: .* from 2 to 6/);
  expect(() => analysis.reconstruct(field, 0, { levels: 0.5 })).toThrow(/^levels: must be a whole/);
  expect(() => analysis.reconstruct(field, 0, { levels: 12 })).toThrow(/^levels: .*maxDofs/);
});

test("a field may lie on the roots as given, or on those fitted to the data", () => {
  const spec = { domain: square, source: "x < 0.3" };
  for (const control of [{ level: 2 }, { maxError: "5%" }]) {
    const { field, solutionNorm } = run({ ...spec, control }).finish();
    expect(analyse(spec).norms(field).energy / solutionNorm).toBeCloseTo(1, 1);
  }
});
