import type { Scope } from "../base/heap.js";
import { combine, dot } from "../linear/vectors.js";
import type { Form } from "./form.js";

/**
 * Shifts the solution by the constant that balances its heat exactly. That is a Galerkin correction, so it only lessens
 * the solver's error, and the balance of ∫ cU with the source and the boundary no longer depends on its tolerance.
 */
export function balanceHeat(scope: Scope, form: Form, shift: number, load: Float64Array, solution: Float64Array): void {
  const { space, capacityMass, floating } = form.discretisation;
  if (floating && !floating.partOf.includes(-1)) return;
  const one = space.one(scope);
  // The system tested with 1, summed from its terms so that it has no rounding from the inner faces.
  const response = capacityMass.apply(space.vector(scope), one);
  form.addOutflow(combine(scope, response, shift, response));
  const missing = dot(scope, one, load) - dot(scope, response, solution);
  combine(scope, solution, 1, solution, missing / dot(scope, response, one), one);
}
