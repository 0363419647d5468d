import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { AlgebraicMultigrid } from "../../src/linear/algebraic-multigrid.js";
import { solveSystem } from "../../src/linear/krylov.js";
import { assemble } from "../../src/linear/sparse-matrix.js";
import { dot, even } from "../../src/linear/vectors.js";
import { seeded } from "../support/meshes.js";

const bits = (k) => [k & 1, (k >> 1) & 1, k >> 2];
/** The trilinear element's stiffness along one axis. */
const ALONG = [0, 1, 2].map((axis) =>
  Array.from({ length: 64 }, (_, k) =>
    bits((k & 7) ^ (k >> 3)).reduce((entry, apart, d) => entry * (d === axis ? 1 - 2 * apart : (2 - apart) / 6), 1),
  ),
);

/** Trilinear elements on n³ cubes, held at x = 0, with a diagonal diffusion that depends on the place. */
function gridMatrix(n, diffusion) {
  const [elements, matrices] = [new Int32Array(8 * n ** 3), new Float64Array(64 * n ** 3)];
  for (let cube = 0; cube < n ** 3; cube++) {
    const place = [cube % n, Math.floor(cube / n) % n, Math.floor(cube / n / n)];
    const a = diffusion(...place.map((i) => (i + 0.5) / n));
    for (let k = 0; k < 8; k++) {
      const [x, y, z] = bits(k).map((bit, d) => place[d] + bit);
      elements[8 * cube + k] = x === 0 ? -1 : x + (n + 1) * (y + (n + 1) * z);
    }
    for (let k = 0; k < 64; k++) matrices[64 * cube + k] = a[0] * ALONG[0][k] + a[1] * ALONG[1][k] + a[2] * ALONG[2][k];
  }
  return assemble(even((n + 1) ** 3), elements, 8, matrices);
}

function systemOf(scope, matrix) {
  const [{ rows, starts, columns, values }, multigrid] = [matrix, new AlgebraicMultigrid(scope, matrix, 1)];
  const apply = (out, x) => {
    out.fill(0);
    for (let i = 0; i < rows; i++) for (let k = starts[i]; k < starts[i + 1]; k++) out[i] += values[k] * x[columns[k]];
    return out;
  };
  const precondition = (out, r) => {
    out.set(r);
    multigrid.solve(out);
    return out;
  };
  const random = seeded(rows);
  const load = () => scope.copyF64(Array.from({ length: rows }, (_, i) => (starts[i] < starts[i + 1] ? random() : 0)));
  return { symmetric: true, apply, precondition, load };
}

test.each([
  ["even", () => [1, 1, 1]],
  ["flat", () => [1, 1, 1e4]],
  ["long", () => [1, 1e4, 1e4]],
  ["uneven", (...place) => Array(3).fill(place.every((x) => Math.abs(x - 0.5) < 0.25) ? 500 : 1)],
])("on %s cells, algebraic multigrid needs few iterations on any grid", (_, diffusion) => {
  const scope = new Heap().scope();
  const [coarse, fine] = [8, 20].map((n) => {
    const matrix = gridMatrix(n, diffusion);
    const system = systemOf(scope, matrix);
    const load = system.load();
    return solveSystem(scope, system, load, scope.zeros(load.length), { residual: 1e-8 });
  });
  expect(fine).toBeLessThanOrEqual(Math.min(20, coarse + 4));
});

test("algebraic multigrid is symmetric", () => {
  const scope = new Heap().scope();
  const system = systemOf(
    scope,
    gridMatrix(9, (x, y) => [1, 1 + 50 * x, 1 + y]),
  );
  const [a, b] = [system.load(), system.load()];
  const [ab, ba] = [
    [a, b],
    [b, a],
  ].map(([u, v]) => dot(scope, u, system.precondition(scope.f64(v.length), v)));
  expect(ab / ba).toBeCloseTo(1, 12);
});
