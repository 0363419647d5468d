import type { Scope } from "../base/heap.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { projectInitial } from "../scheme/euler.js";
import type { Field } from "../space/field.js";
import { type Indicator, Tally, weightedSum } from "./indicator.js";
import { Snapshot } from "./snapshot.js";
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
  /** A step of this length closes most of those jumps: 0.4 c h² / (C a), averaged over them. */
  readonly settling: number;
}

export function startOn(scope: Scope, here: Discretisation): Start {
  const { space, boundary, capacity } = here;
  const { solution, remainders } = projectInitial(scope, here);
  const form = here.formAt(scope, 0);
  const jumps = space.faceSquares(scope, new Snapshot(scope, form, solution, boundary.values(scope, 0)).jumps);
  const { kappa } = weightsOf(form);
  const tally = new Tally(space.cellCount);
  const initial = tally.norms(tally.cells(remainders, capacity), tally.faces(space, jumps, kappa));
  const cost = new Tally(space.cellCount);
  const { sharp } = form.diffusion;
  const closing = kappa.map((weight, face) => {
    const [left, right] = [space.faces[4 * face], space.faces[4 * face + (face < space.boundaryCount ? 0 : 1)]];
    return (4 * weight * form.penalty.sigma[face] * space.faceSizes[face]) / (sharp[left] + sharp[right]);
  });
  cost.cells(initial.local);
  cost.faces(space, jumps, scope.copyF64(closing), form.diffusion.contrast ** 2);
  const settling = (0.4 * weightedSum(jumps, kappa)) / weightedSum(jumps, form.penalty.sigma) || 0;
  return { field: here.field(solution, true), initial, cost: cost.local, settling };
}
