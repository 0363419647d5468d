import { solve } from "ml-matrix";
import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { SolverFailure } from "../linear/krylov.js";
import { combine, dot } from "../linear/vectors.js";
import type { TimeSlab } from "../space/time-slab.js";
import type { Form } from "./form.js";

/**
 * Shifts each stage by the constant that balances its heat exactly. That is a Galerkin correction, so it only lessens
 * the solver's error, and the balance of ∫ cU with the source and the boundary no longer depends on its tolerance.
 */
export function balanceHeat(
  scope: Scope,
  forms: readonly Form[],
  loads: readonly Float64Array[],
  slab: TimeSlab,
): void {
  const { space, capacityMass, floating } = forms[0].discretisation;
  if (floating && !floating.partOf.includes(-1)) return;
  const { element, tau, vectors } = slab;
  const one = space.one(scope);
  const stored = capacityMass.apply(space.vector(scope), one);
  const capacity = tau > 0 ? dot(scope, stored, one) / tau : 0;
  // The system tested with 1, summed from its terms so that it has no rounding from the inner faces.
  const outflowOf = memo((form: Form) => form.addOutflow(scope.zeros(space.length)));
  const rows = forms.map((form, i) =>
    forms.map((_, j) => capacity * element.derivative[i][j + 1] + (i === j ? dot(scope, outflowOf(form), one) : 0)),
  );
  if (!(rows[0][0] > 0)) throw new SolverFailure("indefinite");
  const missing = forms.map((form, i) => [
    dot(scope, one, loads[i]) -
      dot(scope, outflowOf(form), vectors[i + 1]) -
      dot(scope, stored, slab.rateAt(scope, element.nodes[i + 1])),
  ]);
  for (const [i, shift] of solve(rows, missing).to1DArray().entries())
    combine(scope, vectors[i + 1], 1, vectors[i + 1], shift, one);
}
