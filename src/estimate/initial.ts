import type { Scope } from "../base/heap.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import { projectInitial } from "../scheme/initial-data.js";
import type { Field } from "../space/field.js";
import { DiscreteState } from "./discrete-state.js";
import { type Indicator, Tally } from "./indicator.js";
import { weightsOf } from "./weights.js";

export interface Start {
  /** U⁰ */
  readonly field: Field;
  /** ‖u₀ − U⁰‖ + ‖√h [U⁰]‖, both weighted with the capacity. */
  readonly initial: Indicator;
  /**
   * For each cell, its part in `initial` squared, and what it will add to Σ τ (ε² + ε⁺²) while the penalty
   * closes its jumps, however short the steps are: about 2 c σ h²/a♭ ‖[U⁰]‖².
   */
  readonly cost: Float64Array;
}

export function startOn(scope: Scope, discretisation: Discretisation): Start {
  const { space, boundary, capacity } = discretisation;
  const { solution, remainders } = projectInitial(scope, discretisation);
  const form = formAt(scope, discretisation, 0);
  const jumps = space.faceSquares(scope, new DiscreteState(scope, form, solution, boundary.values(scope, 0)).jumps);
  const { kappa } = weightsOf(form);
  const tally = new Tally(space.cellCount);
  const initial = tally.norms(tally.cells(remainders, capacity), tally.faces(space, jumps, kappa));
  const cost = new Tally(space.cellCount);
  const { lambdaMax } = form.diffusion;
  const closing = kappa.map((weight, face) => {
    const [left, right] = [space.leftCell[face], space.across(face)];
    return (4 * weight * form.penalty.sigma[face] * space.faceSizes[face]) / (lambdaMax[left] + lambdaMax[right]);
  });
  cost.cells(initial.local);
  cost.faces(space, jumps, scope.copyF64(closing), form.diffusion.contrast ** 2);

  return { field: discretisation.field(solution, true), initial, cost: cost.local };
}
