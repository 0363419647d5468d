import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { describe, expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { Mesh } from "../../src/mesh/index.js";
import { defineProblem } from "../../src/problem/define-problem.js";
import { Discretisation } from "../../src/scheme/discretisation.js";
import { formAt } from "../../src/scheme/form.js";
import { RunContext } from "../../src/scheme/run-context.js";
import { cellsOf, PlainSpace } from "../support/plain.js";
import { finish, unitSquare } from "../support/runs.js";

/** Of a symmetric matrix, scaled to a diagonal of ±1. */
function leastEigenvalue(matrix) {
  const scale = matrix.diag().map((entry) => Math.abs(entry) ** -0.5);
  const scaled = matrix.clone().mulRowVector(scale).mulColumnVector(scale);
  return Math.min(...new EigenvalueDecomposition(scaled, { assumeSymmetric: true }).realEigenvalues);
}

const heap = new Heap();

/** The engine's B on the roots, column by column. */
function denseForm(spec) {
  const problem = defineProblem(spec);
  const mesh = Mesh.uniform(problem.domain.roots);
  return heap.temporarily((scope) => {
    const discretisation = new Discretisation(scope, new RunContext(heap, problem), mesh);
    const field = discretisation.field(scope.zeros(discretisation.space.length));
    const slots = cellsOf(mesh).flatMap((cell) => field.element(cell).nodes.map((_, i) => cell * field.stride + i));
    const columns = slots.map((slot) => {
      field.coefficients.fill(0)[slot] = 1;
      const image = formAt(scope, discretisation, 0).apply(discretisation.space.vector(scope), field.coefficients);
      return slots.map((row) => image[row]);
    });
    return new Matrix(columns);
  });
}

const withTriangle = (...corners) => ({
  vertices: [...corners, [0.5, -0.5]],
  cells: [corners.map((_, i) => i), [1, 0, corners.length]],
});
const AWKWARD = {
  "stretched triangles": { rectangle: [0, 0, 1, 1e-3], divisions: 1, shape: "triangle" },
  "stretched quads": { rectangle: [0, 0, 1, 1e-3], divisions: [1, 2] },
  "a flat cap": withTriangle([0, 0], [1, 0], [0.5, 1e-4]),
  "a skewed parallelogram": withTriangle([0, 0], [1, 0], [21, 0.1], [20, 0.1]),
  "a quad with a tiny edge": withTriangle([0, 0], [1, 0], [0.5001, 1], [0.5, 1]),
  "a quad with an almost straight angle": withTriangle([0, 0], [1, 0], [0.5001, 0.5001], [0, 1]),
  "a thin wedge": withTriangle([0, 0], [1, 0], [1, 1e-2], [0, 1e-5]),
};

describe('"auto"', () => {
  test.each(Object.keys(AWKWARD))("keeps B positive definite on %s", (name) => {
    const found = [];
    for (let degree = 1; degree <= 6; degree++) {
      const diffusion =
        degree % 2
          ? 1
          : [
              [5, 2],
              [2, 1],
            ];
      found.push(leastEigenvalue(denseForm({ domain: AWKWARD[name], diffusion, method: { degree } })));
    }
    expect(Math.min(...found)).toBeGreaterThan(1e-9);
  });

  test("is needed there", () => {
    expect(
      leastEigenvalue(denseForm({ domain: AWKWARD["a flat cap"], method: { degree: 2, penalty: 80 } })),
    ).toBeLessThan(0);
  });

  test.each(["triangle", "quad"])("is the paper's C on well-shaped %ss, hanging faces included", (shape) => {
    for (const [degree, penalty] of [
      [1, 40],
      [2, 80],
      [3, 160],
    ]) {
      const spec = { domain: unitSquare(2, shape), source: "exp(x)", control: { level: "x < 0.5" } };
      const [auto, fixed] = ["auto", penalty].map((given) => finish({ ...spec, method: { degree, penalty: given } }));
      expect(auto.elliptic / fixed.elliptic).toBeCloseTo(1, 12);
    }
  });
});

describe.each([
  ["symmetric", -1, "triangle", 1],
  ["symmetric", -1, "quad", 2],
  ["incomplete", 0, "triangle", 2],
])("a given penalty, %s (s = %i) on %ss of degree %i", (scheme, s, shape, degree) => {
  const solve = (penalty, endTime) =>
    finish({
      domain: unitSquare(2, shape),
      source: 1,
      endTime,
      method: { scheme, degree, penalty },
      control: endTime ? { steps: 2 } : { level: 0 },
    });

  test("is refused just below the threshold of a plain assembly, whatever the step, and taken just above it", () => {
    const space = new PlainSpace(solve("auto").field.mesh, degree);
    const [bare, unit] = [0, 1].map((C) => space.form({ a: () => [1, 0, 1], s, sigma: ({ h }) => C / h }).matrix);
    const isStable = (C) => {
      const matrix = Matrix.mul(bare, 1 - C).add(Matrix.mul(unit, C));
      return leastEigenvalue(matrix.add(matrix.transpose())) > 0;
    };
    let [low, high] = [0, 64];
    for (let halvings = 0; halvings < 12; halvings++) {
      const middle = (low + high) / 2;
      [low, high] = isStable(middle) ? [low, middle] : [middle, high];
    }
    for (const endTime of [undefined, 1, 1e-9]) {
      for (const share of [0.1, 0.98])
        expect(() => solve(share * low, endTime)).toThrow(/^method.penalty: .* too small/);
      expect(solve(1.02 * high, endTime).integral).toBeGreaterThan(0);
    }
  });
});

test("the nonsymmetric scheme takes a small penalty", () => {
  const method = { scheme: "nonsymmetric", penalty: 0.5 };
  expect(finish({ domain: unitSquare(3), exact: "x^2 - x*y", method, control: { level: 1 } }).error).toBeLessThan(1e-9);
});
