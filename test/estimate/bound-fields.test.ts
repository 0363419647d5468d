// The two fields that the guaranteed bound rests on, looked at in physical coordinates.

import { describe, expect, test } from "vitest";
import { Stepper } from "../../src/adapt/stepper.js";
import { Heap } from "../../src/base/heap.js";
import { equilibrate } from "../../src/bound/flux/equilibration.js";
import { SchemeFlux } from "../../src/bound/flux/face-flux.js";
import { FluxCorrection } from "../../src/bound/flux/flux-correction.js";
import { NaturalFlux } from "../../src/bound/flux/natural-flux.js";
import { RaviartThomas } from "../../src/bound/flux/raviart-thomas.js";
import { GapIntegrals } from "../../src/bound/gap-integrals.js";
import { potentialOf } from "../../src/bound/potential/potential.js";
import { SHAPES } from "../../src/mesh/shapes.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { RunContext } from "../../src/scheme/run-context.js";
import { BASES } from "../../src/space/basis.js";
import { gauss } from "../../src/space/quadrature.js";
import { randomDomain, randomMesh, seeded } from "../support/meshes.js";

const edgePoint = (shape, edge, s) => SHAPES[shape].facePoint(edge, [s]);
function ruleOf(shape, exactness) {
  const { points, weights } = BASES[shape].rule(exactness);
  return { xi: points.map(([x]) => x), eta: points.map(([, y]) => y), weights };
}
const source = (x, y) => 1 + 3 * x - 2 * y;
const held = (x, y) => 2 + x - y;
const INFLOW = 0.7;

/** A loosely solved steady problem on a random mesh, with its s and q. */
function fields(degree, contrast) {
  const random = seeded(degree);
  const problem = defineProblem({
    domain: randomDomain(random, { n: 2 }),
    regions: { right: { where: "x > 0.5", diffusion: contrast } },
    source: "1 + 3*x - 2*y",
    boundary: [
      { on: "all", dirichlet: "2 + x - y" },
      { where: "y > 0.999", neumann: INFLOW },
    ],
    method: { degree, solverTolerance: 1e-2 },
    control: { level: 0 },
  });
  const mesh = randomMesh(random, problem.domain.roots, 2);
  const { solve } = new Stepper(new RunContext(new Heap(), problem), {}).attemptSteady(mesh, undefined, 0).trial;
  const { scope, discretisation, form, solution, boundaryValues } = solve;
  const zero = scope.zeros(solution.length);
  const flux = new SchemeFlux(scope, discretisation, 0, solution, mesh).coefficients();
  const data = { source: solve.source.values, boundaryValues, robin: form.robin };
  const given = {
    t: 0,
    weight: 1,
    lambdaMin: form.diffusion.lambdaMin,
    solution,
    nonconformity: zero,
    rate: zero,
    flux,
    ...data,
  };
  const correction = new FluxCorrection(
    scope,
    discretisation,
    form.diffusion,
    new Float64Array(mesh.faces.boundaryCount),
  );
  const natural = new NaturalFlux(discretisation, correction.firm, new Float64Array(mesh.faces.boundaryCount));
  const { loads, outflows, ...rest } = equilibrate(scope, discretisation, correction, natural, given, {
    negligible: 0,
    hints: { scope, potentials: [] },
  });
  const s = discretisation.field(potentialOf(scope, discretisation, solution, 0));
  const U = discretisation.field(solution);
  const a = form.diffusion.lambdaMin;
  const columns = (cell, xi, eta) => {
    return [0, 1].flatMap((along) => [0, 1].map((axis) => mesh.mapping.of(cell).derivative(axis, along, [xi, eta])));
  };
  const coefficients = Array.from({ length: mesh.cellCount }, (_, cell) => {
    const element = s.element(cell);
    const space = RaviartThomas.of(element);
    const bubbles = new Float64Array(space.bubbleCount);
    const { xi, eta, weights } = ruleOf(element.shape, discretisation.space.tables.exactness);
    for (const [i, weight] of weights.entries()) {
      const [[x, y], [ax, ay, bx, by]] = [U.gradientIn(cell, xi[i], eta[i]), columns(cell, xi[i], eta[i])];
      const [first, second] = space.dualBubbles([xi[i], eta[i]]);
      for (const k of bubbles.keys())
        bubbles[k] -= weight * a[cell] * (first[k] * (by * x - bx * y) + second[k] * (ax * y - ay * x));
    }
    return [
      ...bubbles,
      ...loads.subarray(cell * s.stride, cell * s.stride + element.size),
      ...outflows.subarray(4 * cell * (degree + 1), (4 * cell + SHAPES[element.shape].faces.length) * (degree + 1)),
    ];
  });
  /** The Piola map of the reference field. */
  const q = (cell, xi, eta) => {
    const rows = RaviartThomas.of(s.element(cell)).at([xi, eta]);
    const [u, v] = rows.map((row) => row.reduce((sum, value, i) => sum + value * coefficients[cell][i], 0));
    const [ax, ay, bx, by] = columns(cell, xi, eta);
    const det = mesh.mapping.of(cell).determinant([xi, eta]);
    return [(ax * u + bx * v) / det, (ay * u + by * v) / det];
  };
  const gaps = new GapIntegrals(scope, discretisation, { length: Infinity, instants: 1, lambdaMax: a }).add(
    scope,
    given,
    { loads, outflows, ...rest },
    { a: form.diffusion.record },
  );
  return { mesh, s, q, gaps, U, a, exactness: discretisation.space.tables.exactness };
}

/** The outward normal of an edge, as long as the edge. */
function normalOf(mesh, cell, edge) {
  const corners = mesh.corners(cell);
  const [from, to] = [corners[edge], corners[(edge + 1) % corners.length]];
  return [to[1] - from[1], from[0] - to[0]];
}

/** Points of every face, as [cell, ξ, η] on either side. */
function* facePoints(mesh) {
  const { count, left, right, part } = mesh.faces;
  const on = (side, s) => [side >> 2, ...edgePoint(mesh.shape[side >> 2], side & 3, s)];
  for (let face = 0; face < count; face++) {
    const normal = normalOf(mesh, left[face] >> 2, left[face] & 3);
    const unit = normal.map((entry) => entry / Math.hypot(...normal));
    for (const s of [0, 0.37, 0.81]) {
      const across = right[face] < 0 ? undefined : on(right[face], [1 - s, (1 - s) / 2, 1 - s / 2][part[face]]);
      yield { own: on(left[face], s), across, unit };
    }
  }
}

const inner = (u, v) => u[0] * v[0] + u[1] * v[1];

describe.each([
  [1, 1e3],
  [2, 1],
  [3, 1e-6],
])("at degree %d and contrast %d", (degree, contrast) => {
  const { mesh, s, q, gaps, U, a, exactness } = fields(degree, contrast);

  test("s is continuous and meets the Dirichlet data", () => {
    expect([0, 1].every((shape) => mesh.shape.includes(shape)) && mesh.faces.part.includes(1)).toBe(true);
    for (const { own, across, unit } of facePoints(mesh)) {
      if (across) expect(mesh.point(...across)).toEqual(mesh.point(...own).map((x) => expect.closeTo(x, 12)));
      const other = across ? s.valueIn(...across) : held(...mesh.point(...own));
      if (across || unit[1] < 0.9) expect(s.valueIn(...own) / other).toBeCloseTo(1, 9);
    }
  });

  test("q·n is continuous and meets the Neumann data", () => {
    for (const { own, across, unit } of facePoints(mesh)) {
      const other = across ? inner(q(...across), unit) : -INFLOW;
      const gap = (inner(q(...own), unit) - other) / (1 + Math.abs(other));
      if (across || unit[1] > 0.9) expect(gap).toBeCloseTo(0, 8);
    }
  });

  test("q carries off the source of every cell, whatever the solver has left", () => {
    const line = gauss(degree + 1);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const shape = mesh.shape[cell];
      let balance = 0;
      for (let edge = 0; edge < SHAPES[shape].faces.length; edge++) {
        for (const [i, s] of line.points.entries())
          balance += line.weights[i] * inner(q(cell, ...edgePoint(shape, edge, s)), normalOf(mesh, cell, edge));
      }
      const { xi, eta, weights } = ruleOf(shape, 3);
      for (const [i, weight] of weights.entries())
        balance -=
          weight * mesh.mapping.of(cell).determinant([xi[i], eta[i]]) * source(...mesh.point(cell, xi[i], eta[i]));
      expect(balance).toBeCloseTo(0, 8);
    }
  });

  test("the kernel's ‖F‖ is that of this q", () => {
    let square = 0;
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const { xi, eta, weights } = ruleOf(mesh.shape[cell], exactness);
      for (const [i, weight] of weights.entries()) {
        const gradient = U.gradientIn(cell, xi[i], eta[i]);
        const gap = q(cell, xi[i], eta[i]).map((entry, axis) => entry + a[cell] * gradient[axis]);
        square += (weight * mesh.mapping.of(cell).determinant([xi[i], eta[i]]) * inner(gap, gap)) / a[cell];
      }
    }
    expect(gaps.flux / square).toBeCloseTo(1, 8);
  });
});
