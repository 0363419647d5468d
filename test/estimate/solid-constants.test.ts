// The constants of the bound on single solids, against the extremes of their quotients among polynomials.

import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { cube, Dice } from "../../benchmarks/random-problems.js";
import { Heap } from "../../src/base/heap.js";
import { geometryOf } from "../../src/bound/geometry.js";
import { run } from "../../src/index.js";
import { Mesh3, Roots3 } from "../../src/mesh/index.js";
import { SOLID } from "../../src/mesh/solid-shapes.js";
import { basisOf, faceRule } from "../../src/space/basis.js";
import { Space } from "../../src/space/space.js";
import { Tables } from "../../src/space/tables.js";

const [TETRAHEDRON, HEXAHEDRON] = SOLID.shapes;
const TRIAL_DEGREE = 3;

const gram = (rows) => new Matrix(rows).transpose().mmul(new Matrix(rows));

/** The functions' values less their projections onto the `lower` ones, each row times the root of its weight. */
function remainders(weights, values, lower) {
  const [all, few] = [values, lower].map((rows) => new Matrix(rows).mulColumnVector(weights.map(Math.sqrt)));
  return all.sub(few.mmul(inverse(gram(few))).mmul(few.transpose().mmul(all)));
}

describe.each([
  ["a brick", HEXAHEDRON, ([x, y, z]) => [7 * x, 3 * y, 0.2 * z], 0.999],
  ["a sheared plate", HEXAHEDRON, ([x, y, z]) => [0.1 * x + 0.08 * y, 0.05 * y + 0.01 * z, 0.004 * z], 0.7],
  ["a twisted hexahedron", HEXAHEDRON, ([x, y, z]) => [9 * x + 3 * y * z, 8 * y, 9 * z + 4 * x * y * z], 0.1],
  ["a tetrahedron", TETRAHEDRON, ([x, y, z]) => [5 * x + 2 * y, 4 * y + 2 * z, 5 * z], 0.2],
  ["a needle", TETRAHEDRON, ([x, y, z]) => [0.1 * x, 0.002 * y, 0.003 * z], 0.3],
])("on %s", (_, shape, place, sharpness) => {
  const roots = Roots3.fromCells(shape.corners.map(place), [[...shape.corners.keys()]]);
  const scope = new Heap(3).scope();
  const space = new Space(scope, new Tables(scope, roots, 1, 4), Mesh3.uniform(roots));
  const [{ poincare, trace, liftings, stretches }, map, basis] = [
    geometryOf(space),
    space.mapping.of(0),
    basisOf(shape),
  ];
  const { points, weights } = basis.rule(2 * TRIAL_DEGREE + 2);
  const valuesAt = (degree) => (point) => basis.jets(degree, point, 0).map(([value]) => value);
  const values = points.map(valuesAt(TRIAL_DEGREE));
  const slopes = points.flatMap((point, q) => {
    const gradients = basis.jets(TRIAL_DEGREE, point, 1).map(([, ...own]) => map.gradient(point, own));
    const root = Math.sqrt(weights[q] * map.determinant(point));
    return point.map((_, axis) => gradients.map((own) => root * own[axis]));
  });
  // The square of the mean makes the energy definite, and no form below sees a constant.
  const energy = gram(slopes).add(gram(new Matrix([weights]).mmul(new Matrix(values))).mul(liftings[0] / stretches[0]));
  const whitening = inverse(new CholeskyDecomposition(energy.add(energy.transpose()).div(2)).lowerTriangularMatrix);
  const greatestQuotient = (rows) =>
    Math.max(
      ...new EigenvalueDecomposition(gram(rows.mmul(whitening.transpose())), { assumeSymmetric: true }).realEigenvalues,
    );

  test("the constant of v − Πv holds, and is of the right size", () => {
    const share = greatestQuotient(remainders(weights, values, points.map(valuesAt(1)))) / poincare[0] ** 2;
    expect(share).toBeLessThan(1);
    expect(share).toBeGreaterThan(Math.min(sharpness, 0.25));
  });

  test("so is that of each face", () => {
    const rule = faceRule(shape.faceCell, 2 * TRIAL_DEGREE);
    const shares = Array.from(trace, (constant, face) => {
      const local = SOLID.faceOfSide(space.mesh.faces.left[face]);
      const own = rule.points.map((point) => valuesAt(TRIAL_DEGREE)(shape.facePoint(local, point)));
      const ones = own.map(() => [1]);
      return (greatestQuotient(remainders(rule.weights, own, ones)) * space.faceAreas[face]) / constant;
    });
    expect(Math.max(...shares)).toBeLessThan(1);
    expect(Math.max(...shares)).toBeGreaterThan(sharpness);
  });
});

/** U vanishes, so the bound is the oscillation alone, and the error is the norm of u. */
describe("on one insulated brick with data that no polynomial of the space sees", () => {
  const P3 = (s) => `(20*${s}^3 - 30*${s}^2 + 12*${s} - 1)`;
  /** The cosine coefficients of that Legendre polynomial, by parts. */
  const cosine = (k) => (k % 2 ? (2 * (240 / (k * Math.PI) ** 2 - 24)) / (k * Math.PI) ** 2 : 0);
  const waves = Array.from({ length: 400 }, (_, k) => k + 1);
  const sizes = [7, 3, 0.2];
  const volume = sizes[0] * sizes[1] * sizes[2];
  const boundOf = (spec) =>
    run({
      domain: { box: [0, 0, 0, ...sizes], divisions: 1, shape: "hexahedron" },
      method: { degree: 1, certify: true },
      control: { level: 0 },
      ...spec,
    }).finish().guaranteed;

  test.each([0, 1, 2])("a source along axis %d is charged by that axis's width", (axis) => {
    const square = waves.reduce((sum, k) => sum + (volume / 2) * ((cosine(k) * sizes[axis]) / (k * Math.PI)) ** 2, 0);
    const source = P3(`(${"xyz"[axis]}/${sizes[axis]})`);
    const ratio = boundOf({ source, boundary: [{ on: "all", neumann: 0 }] }) / Math.sqrt(square);
    expect(ratio).toBeGreaterThan(1);
    expect(ratio).toBeLessThan(1.4);
  });
});

test.each([1, 3])("a brick's sums over modes give the bound of a barely sheared one, at degree %d", (degree) => {
  const { vertices, cells } = cube(new Dice(degree), [2, 1, 1], { shape: "hexahedron", shake: 0 });
  const [brick, sheared] = [0, 1e-9].map(
    (lean) =>
      run({
        domain: { vertices: vertices.map(([x, y, z]) => [x + lean * y, 0.7 * y, 0.4 * z]), cells },
        diffusion: [
          [1, 0, 0],
          [0, 3, 0],
          [0, 0, 0.5],
        ],
        source: "1 + 20*x*y - 30*z",
        boundary: [
          { on: "all", dirichlet: 0 },
          { where: "z < 1e-6", neumann: 2 },
        ],
        method: { degree, certify: true, solverTolerance: 1e-12 },
        control: { level: "x < 0.5 ? 1 : 0" },
      }).finish().guaranteed,
  );
  expect(brick / sheared).toBeCloseTo(1, 6);
});
