// The constants of interpolation on [0, 1] that turn Taylor coefficients into remainders. See docs/enclosed-data.md.
import { memo, memoByNumber } from "../base/memo.js";
import { interpolation } from "../space/line.js";
import { gauss, type LineRule } from "../space/quadrature.js";
import { type Bounds, bestError, coefficient } from "./patch.js";

/** Of Σ |ℓⱼ|, on a grid so fine that the margin covers what lies between its points. */
export const lebesgueConstant = memo((nodes: readonly number[]): number => {
  const count = 16 * nodes.length;
  const grid = Array.from({ length: count + 1 }, (_, i) => (1 - Math.cos((Math.PI * i) / count)) / 2);
  const sums = interpolation(nodes, grid).map((row) => row.reduce((sum, weight) => sum + Math.abs(weight), 0));
  return Math.max(...sums) / Math.cos(Math.PI / 32);
});

/** With ω = ∏ (s − sⱼ) over the Gauss points of the weight (1 − s)ᵖᵒʷᵉʳ: the root mean square of ω, or of ω (s − ½). */
function nodalNorm(count: number, power: number, extra: readonly number[] = []): number {
  const { points, weights } = gauss(count + 2, power);
  const nodes = [...gauss(count, power).points, ...extra];
  const square = points.reduce((sum, s, q) => sum + weights[q] * nodes.reduce((p, node) => p * (s - node) ** 2, 1), 0);
  return Math.sqrt((power + 1) * square);
}

/** ‖ω‖ and Λ of some Gauss points. */
export const gaussConstants = memoByNumber((count) => ({
  nodal: nodalNorm(count, 0),
  lebesgue: lebesgueConstant(gauss(count).points),
}));

/** ‖ω‖ and ‖ω (s − ½)‖ for any direction of a rule in a domain of some dimension. A collapsed one has a weight. */
export const ruleConstants = memoByNumber((dimension) =>
  memoByNumber((count) => {
    const greatest = (extra: readonly number[]): number =>
      Math.max(...Array.from({ length: dimension }, (_, power) => nodalNorm(count, power, extra)));
    return { nodal: greatest([]), aliasing: greatest([0.5]) };
  }),
);

/** A β with |f − Pf| ≤ β ψ(s) for the interpolant P at `count` Gauss points, where ψ depends on `count` alone, ψ ≥ 1/√2 and ‖ψ‖ ≤ 1. */
export function gaussError(bounds: Bounds, radius: number, count: number, length = 1): number {
  const { nodal, lebesgue } = gaussConstants(count);
  let smooth = nodal * coefficient(bounds, count);
  for (let k = 0; k < count; k++) smooth *= length;
  const rough = (1 + lebesgue) * bestError(bounds, radius, count, length);
  return Math.SQRT2 * (Number.isNaN(smooth) ? rough : Math.min(rough, smooth));
}

/** A C with ‖(Pr)′‖ ≤ C max |r′| for the interpolant P at ascending nodes, in the norm of a rule. */
export function slopeConstant(nodes: readonly number[], { points, weights }: LineRule): number {
  const rows = interpolation(nodes, points, 1);
  const square = rows.reduce((total, row, q) => {
    let [bound, tail] = [0, 0];
    for (let j = nodes.length - 1; j > 0; j--) {
      tail += row[j];
      bound += (nodes[j] - nodes[j - 1]) * Math.abs(tail);
    }
    return total + weights[q] * bound * bound;
  }, 0);
  return Math.sqrt(square);
}

/** How far f′ is at most from the slope of a polynomial with `count` coefficients, on an interval scaled to [0, 1]. */
export function bestSlopeError(bounds: Bounds, count: number, length = 1): number {
  let best = length * coefficient(bounds, 1);
  for (let k = 2; k <= count; k++) {
    const bound = 8 * k * (length / 4) ** k * coefficient(bounds, k);
    if (bound < best) best = bound;
  }
  return best;
}
