import { figureAbove } from "../base/figures.js";
import type { Problem } from "../problem/problem.js";
import { isTooWide, type QuantityResult } from "./result.js";

/** For each `within` that is not met. */
export function quantityWarnings({ quantities, control }: Problem, results: readonly QuantityResult[]): string[] {
  return results.flatMap((result, k) => {
    const [quantity, { value, lower, upper, reason }] = [quantities[k], result];
    const key = `quantities.${quantity.name}.within`;
    if (!quantity.within || value === null) return [];
    if (lower === null || upper === null) return `${key}: cannot be proved, because ${reason}`;
    if (!isTooWide(quantity, result)) return [];
    const advice =
      quantity.within.relative && lower <= 0 && upper >= 0
        ? "; the value may be 0, so give a number in place of a share"
        : control.kind === "prescribed"
          ? "; control prescribes the mesh, so refine that or leave it out"
          : "";
    return `${key}: is not met, as the half-width is ${figureAbove((upper - lower) / 2, 2)}${advice}`;
  });
}
