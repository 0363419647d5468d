// The two fields that the guaranteed bound rests on, looked at in physical coordinates.

import { Matrix, solve as solveDense } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { cube, Dice } from "../../benchmarks/random-problems.js";
import { Stepper } from "../../src/adapt/stepper.js";
import { Heap } from "../../src/base/heap.js";
import { equilibrate } from "../../src/bound/flux/equilibration.js";
import { SchemeFlux } from "../../src/bound/flux/face-flux.js";
import { FluxCorrection } from "../../src/bound/flux/flux-correction.js";
import { FluxTables } from "../../src/bound/flux/flux-tables.js";
import { NaturalFlux } from "../../src/bound/flux/natural-flux.js";
import { RaviartThomas } from "../../src/bound/flux/raviart-thomas.js";
import { GapIntegrals } from "../../src/bound/gap-integrals.js";
import { potentialOf } from "../../src/bound/potential/potential.js";
import { costsAtStages, termsAtStages } from "../../src/bound/stage-terms.js";
import { weigh } from "../../src/linear/vectors.js";
import { Mesh3 } from "../../src/mesh/index.js";
import { uniformForest } from "../../src/mesh/mesh.js";
import { PLANE } from "../../src/mesh/shapes.js";
import { SOLID } from "../../src/mesh/solid-shapes.js";
import { CUBE } from "../../src/mesh/topology.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { RunContext } from "../../src/scheme/run-context.js";
import { basisOf } from "../../src/space/basis.js";
import { randomDomain, randomMesh, seeded } from "../support/meshes.js";

const source = ([x, y]) => 1 + 3 * x - 2 * y;
const held = ([x, y]) => 2 + x - y;
const INFLOW = 0.7;

/** A loosely solved steady problem on a random mesh with hanging faces, with its s and q. */
function fields(shape, degree, contrast, sizes) {
  const [random, isPlane] = [seeded(degree), shape === "both"];
  const counts = [2, 1, shape === "hexahedron" ? 2 : 1];
  const { vertices, cells } = isPlane
    ? randomDomain(random, { n: 2 })
    : cube(new Dice(degree), counts, { shape, shake: 0 });
  const problem = defineProblem({
    domain: { vertices: vertices.map((vertex) => vertex.map((x, axis) => x * sizes[axis])), cells },
    regions: { right: { where: "x > 0.5", diffusion: contrast } },
    source: "1 + 3*x - 2*y",
    boundary: [
      { on: "all", dirichlet: "2 + x - y" },
      { where: `y > ${0.999 * sizes[1]}`, neumann: INFLOW },
    ],
    method: { degree, solverTolerance: 1e-2, quadrature: 2 * degree + 2 },
    control: { level: 0 },
  });
  const { roots } = problem.domain;
  const mesh = isPlane
    ? randomMesh(random, roots, 2)
    : Mesh3.uniform(roots).adapt(Int8Array.from({ length: roots.count }, (_, root) => root % 7 === 0)).mesh;
  const context = new RunContext(new Heap(roots.dimension), problem);
  const { solve } = new Stepper(context, {}).attemptSteady(mesh, undefined, 0).trial;
  const { scope, discretisation, form, solution, boundaryValues } = solve;
  const [zero, none, a] = [
    scope.zeros(solution.length),
    new Float64Array(mesh.faces.boundaryCount),
    form.diffusion.lambdaMin,
  ];
  const given = {
    ...{ t: 0, weight: 1, lambdaMin: a, solution, nonconformity: zero, rate: zero },
    ...{ source: solve.source.values, boundaryValues, robin: form.robin },
    flux: SchemeFlux.at(scope, discretisation, 0, solution, mesh).coefficients(),
  };
  const correction = new FluxCorrection(scope, discretisation, form.diffusion, none);
  const natural = new NaturalFlux(discretisation, correction.firm, none);
  const effort = { negligible: 0, hints: { scope, potentials: [] } };
  const equilibrium = equilibrate(scope, discretisation, correction, natural, given, effort);
  const integrals = new GapIntegrals(scope, discretisation, { length: Infinity, instants: 1, lambdaMax: a });
  const gaps = integrals.add(scope, given, equilibrium, { a: form.diffusion.record });
  const U = discretisation.field(solution);
  const potential = () => discretisation.field(potentialOf(scope, discretisation, solution, 0));
  const { order, outflows } = FluxTables.of(context, discretisation.space.tables);

  /** The Piola map of the reference fields at some points: for each point and component, a row. */
  const mapped = (cell, points, reference = RaviartThomas.of(U.element(cell)).at(points)) => {
    const map = mesh.mapping.of(cell);
    return points.flatMap((point, q) => {
      const rows = reference.map((values) => values.getRow(q));
      return point.map((_, axis) => {
        const factors = point.map((_, along) => map.derivative(axis, along, point) / map.determinant(point));
        return rows[0].map((_, i) => factors.reduce((sum, factor, along) => sum + factor * rows[along][i], 0));
      });
    });
  };
  /** Of the fields that are no bubbles. */
  const prescribed = (cell) => [
    ...Array(RaviartThomas.of(U.element(cell)).bubbleCount).fill(0),
    ...equilibrium.loads.subarray(cell * U.stride, cell * U.stride + U.element(cell).size),
    ...equilibrium.outflows.subarray(cell * outflows, cell * outflows + mesh.referenceCell(cell).faces.length * order),
  ];
  return { mesh, potential, U, a, gaps, mapped, prescribed };
}

describe.each([
  ["both", 1, 1e3, [1, 1]],
  ["both", 2, 1, [1, 1]],
  ["both", 3, 1, [1, 0.05]],
  ["both", 4, 1e-6, [1, 1]],
  ["hexahedron", 1, 1e3, [1, 0.02, 0.03]],
  ["hexahedron", 2, 1, [1, 1, 0.02]],
  ["tetrahedron", 1, 1, [1, 1, 1]],
  ["tetrahedron", 2, 1e-6, [1, 1, 1]],
])("on %s at degree %d, contrast %d and sizes %j", (shape, degree, contrast, sizes) => {
  const { mesh, potential, U, a, gaps, mapped, prescribed } = fields(shape, degree, contrast, sizes);
  const { topology, faces } = mesh;
  const cells = [...Array(mesh.cellCount).keys()];
  const q = (cell, point) => mapped(cell, [point]).map((row) => weigh(row, prescribed(cell)));
  const placeOf = (cell, point) => mesh.mapping.of(cell).point(point);

  /** A point of every face, on either side, with the unit normal. */
  const facePoints = Array.from({ length: faces.count }, (_, face) => {
    const [left, right] = [faces.left[face], faces.right[face]];
    const on = (side, ...view) => {
      const cell = topology.cellOfSide(side);
      return [
        cell,
        mesh
          .referenceCell(cell)
          .facePoint(topology.faceOfSide(side), [0.37, 0.11].slice(0, mesh.dimension - 1), ...view),
      ];
    };
    const [cell, point] = on(left);
    const normal = mesh.mapping
      .of(cell)
      .gradient(point, mesh.referenceCell(cell).faceNormal(topology.faceOfSide(left)));
    return {
      own: [cell, point],
      across: right < 0 ? undefined : on(right, faces.orientation[face], faces.part[face]),
      unit: normal.map((entry) => entry / Math.hypot(...normal)),
    };
  });

  test("s is continuous and meets the Dirichlet data", () => {
    const s = potential();
    expect(faces.part).toContain(1);
    for (const { own, across, unit } of facePoints) {
      if (across) expect(placeOf(...across)).toEqual(placeOf(...own).map((x) => expect.closeTo(x, 12)));
      const other = across ? s.jetIn(...across, 0)[0] : held(placeOf(...own));
      if (across || unit[1] < 0.9) expect(s.jetIn(...own, 0)[0] / other).toBeCloseTo(1, 9);
    }
  });

  test("q·n is continuous and meets the Neumann data", () => {
    for (const { own, across, unit } of facePoints) {
      const other = across ? weigh(q(...across), unit) : -INFLOW;
      const gap = (weigh(q(...own), unit) - other) / (1 + Math.abs(other));
      if (across || unit[1] > 0.9) expect(gap).toBeCloseTo(0, 8);
    }
  });

  test("the divergence of q is the source, whatever the solver has left", () => {
    const step = 1e-5;
    // In the plane a twisted quad's density raises the degree of the source.
    for (const cell of cells.filter((own) => degree > 1 || mesh.mapping.of(own).isAffine)) {
      const point = [0.2, 0.3, 0.15].slice(0, mesh.dimension);
      const moved = (along, by) => q(cell, point.with(along, point[along] + by));
      const [ahead, behind] = [step, -step].map((by) => point.map((_, along) => moved(along, by)));
      const divergence = point.reduce((sum, _, axis) => {
        const slopes = point.map((_, along) => (ahead[along][axis] - behind[along][axis]) / (2 * step));
        return sum + mesh.mapping.of(cell).gradient(point, slopes)[axis];
      }, 0);
      expect((divergence - source(placeOf(cell, point))) / Math.max(1, contrast)).toBeCloseTo(0, 3);
    }
  });

  test("the kernel's ‖F‖ is not below the least of any such q, and near it", () => {
    const tabulated = new Map();
    let least = 0;
    for (const cell of cells) {
      const [element, map] = [U.element(cell), mesh.mapping.of(cell)];
      const [space, { points, weights }] = [RaviartThomas.of(element), basisOf(element.cell).rule(2 * degree + 2)];
      if (!tabulated.has(element)) tabulated.set(element, space.at(points));
      const scales = points.flatMap((point, i) =>
        point.map(() => Math.sqrt((weights[i] * map.determinant(point)) / a[cell])),
      );
      const rows = new Matrix(mapped(cell, points, tabulated.get(element))).mulColumnVector(scales);
      const wanted = points
        .flatMap((point) => U.gradientIn(cell, ...point))
        .map((slope, i) => scales[i] * a[cell] * slope);
      const gap = rows.mmul(Matrix.columnVector(prescribed(cell))).addColumnVector(wanted);
      const bubbles = space.bubbleCount > 0 ? rows.subMatrix(0, rows.rows - 1, 0, space.bubbleCount - 1) : undefined;
      least += (bubbles ? gap.sub(bubbles.mmul(solveDense(bubbles, gap))) : gap).norm() ** 2;
    }
    expect(gaps.flux / least).toBeGreaterThan(1 - 1e-8);
    // In a box the fields are the nearest.
    expect(gaps.flux / least).toBeLessThan(shape === "hexahedron" ? 1 + 1e-8 : 1.2);
  });
});

test.each([
  ["hexahedron", 2, "x^2 - y*z + 3*x*y + 2*z^2"],
  ["quad", 4, "x^4 - y^3*x + 3*x*y + 2*y^4"],
])("under the coarsest rule, the flux of a polynomial on a sheared %s has no gap", (shape, degree, exact) => {
  const { corners } = (shape === "quad" ? PLANE : SOLID).shapes[CUBE];
  const problem = defineProblem({
    domain: { vertices: corners.map((own) => own.with(0, own[0] + own[1] / 2)), cells: [[...corners.keys()]] },
    exact,
    method: { degree, quadrature: 2 * degree, solverTolerance: 1e-13 },
    control: { level: 0 },
  });
  const { roots } = problem.domain;
  const context = new RunContext(new Heap(roots.dimension), problem);
  const { trial } = new Stepper(context, {}).attemptSteady(uniformForest(roots), undefined, 0);
  const { space } = costsAtStages(termsAtStages(trial.solve.scope, trial, trial.solve.slab));
  expect(space[0]).toBeLessThan(1e-16);
});
