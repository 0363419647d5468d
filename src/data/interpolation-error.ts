// The constants of interpolation on [0, 1] that turn Taylor coefficients into remainders. See docs/enclosed-data.md.
import { memo } from "../base/memo.js";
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

const known: Record<"nodal" | "aliasing" | "lebesgue", number>[] = [];

/** With ω = ∏ (s − sⱼ) over some Gauss points: ‖ω‖; and ‖ω (s − ½)‖, or more if the weight 1 − s of a triangle asks for it. */
export function gaussConstants(count: number): (typeof known)[number] {
  const norm = (power: 0 | 1, extra: readonly number[]): number => {
    const { points, weights } = gauss(count + 2, power);
    const nodes = [...gauss(count, power).points, ...extra];
    const square = points.reduce(
      (sum, s, q) => sum + weights[q] * nodes.reduce((p, node) => p * (s - node) ** 2, 1),
      0,
    );
    return Math.sqrt((power + 1) * square);
  };
  known[count] ??= {
    nodal: norm(0, []),
    aliasing: Math.max(norm(0, [0.5]), norm(1, [0.5])),
    lebesgue: lebesgueConstant(gauss(count).points),
  };
  return known[count];
}

/** A β with |f − Pf| ≤ β ψ(s) for the interpolant P at `count` Gauss points, where ψ depends on `count` alone, ψ ≥ 1/√2 and ‖ψ‖ ≤ 1. */
export function gaussError(bounds: Bounds, radius: number, count: number, length = 1): number {
  const { nodal, lebesgue } = known[count] ?? gaussConstants(count);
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
