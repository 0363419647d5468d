// Polynomials on [0, 1], for faces and for time.
import type { Scope } from "../base/heap.js";
import { combine } from "../linear/vectors.js";
import { lagrange } from "./basis.js";
import { jacobiRecurrence } from "./quadrature.js";

/** The first `count` orthonormal Legendre polynomials at s, each as value and derivative. */
export function legendre(count: number, s: number): [number, number][] {
  const list: [number, number][] = [[1, 0]];
  for (let n = 1; n < count; n++) {
    const { slope, lag } = jacobiRecurrence(n, 0, 0);
    const [[value, derivative], before = [0, 0]] = [list[n - 1], list[n - 2]];
    const factor = slope * (2 * s - 1);
    list.push([factor * value - lag * before[0], factor * derivative + 2 * slope * value - lag * before[1]]);
  }
  return list.map(([value, derivative], n) => [Math.sqrt(2 * n + 1) * value, Math.sqrt(2 * n + 1) * derivative]);
}

/** One row per place, of the weights that take values at `nodes` to their interpolant there, or to its derivative. */
export function interpolation(
  nodes: readonly number[],
  places: readonly number[],
  derivative: 0 | 1 = 0,
): Float64Array[] {
  return places.map((s) => Float64Array.from(lagrange(nodes, [s, 1, 0, 0, 0, 0]), (jet) => jet[derivative]));
}

/** Σ weights[j] · vectors[j], of two or more. */
export function combination(scope: Scope, weights: Float64Array, vectors: readonly Float64Array[]): Float64Array {
  const total = combine(scope, scope.f64(vectors[0].length), weights[0], vectors[0], weights[1], vectors[1]);
  for (let j = 2; j < weights.length; j++) combine(scope, total, 1, total, weights[j], vectors[j]);
  return total;
}
