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
  return places.map((s) => Float64Array.from(lagrange(nodes, s), (jet) => jet[derivative]));
}
