import { Matrix, solve } from "ml-matrix";
import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { SparseCholesky } from "../../src/linear/cholesky.js";
import { randomRoots, seeded } from "../support/meshes.js";

/** Random positive definite element matrices on a mixed mesh, with about one vertex in ten held. */
function randomSystem(seed, n) {
  const random = seeded(seed);
  const { corners, vertices, count } = randomRoots(random, { n });
  const free = Array.from({ length: vertices.length / 2 }, () => random() > 0.1);
  const elements = corners.map((vertex) => (free[vertex] ? vertex : -1));
  const dense = Matrix.diag(free.map((isFree) => (isFree ? 0 : 1)));
  const matrices = Array.from({ length: count }).flatMap((_, element) => {
    const factor = Matrix.rand(4, 6, { random }).sub(0.5);
    const own = factor.mmul(factor.transpose()).to1DArray();
    own.forEach((entry, k) => {
      const [row, column] = [elements[4 * element + (k & 3)], elements[4 * element + (k >> 2)]];
      if (row >= 0 && column >= 0) dense.set(row, column, dense.get(row, column) + entry);
    });
    return own;
  });
  return { pattern: { width: 4, dimension: 2, elements, points: vertices }, matrices, dense, load: free.map(random) };
}

test.each([1, 2, 5, 9, 14])("sparse Cholesky equals a dense solve on a grid of %i", (n) => {
  const { pattern, matrices, dense, load } = randomSystem(n, n);
  const scope = new Heap().scope();
  const x = scope.copyF64(load);
  new SparseCholesky(scope, pattern).factor(scope, scope.copyF64(matrices))(x);
  const expected = solve(dense, Matrix.columnVector(load)).to1DArray();
  expect(Math.max(...expected.map((value, i) => Math.abs(value - x[i])))).toBeLessThan(1e-11);
});

test("sparse Cholesky reports an indefinite matrix", () => {
  const { pattern, matrices } = randomSystem(3, 6);
  const scope = new Heap().scope();
  const spoilt = scope.copyF64(matrices.map((entry, k) => (k >> 4 === 20 ? -100 * entry : entry)));
  expect(() => new SparseCholesky(scope, pattern).factor(scope, spoilt)).toThrow(/indefinite/);
});
