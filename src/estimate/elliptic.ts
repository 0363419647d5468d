import type { Solve } from "../scheme/euler.js";
import type { Field } from "../space/field.js";
import { type Indicator, Tally } from "./indicator.js";
import type { Snapshot } from "./snapshot.js";
import { weightsOf } from "./weights.js";

/** What an elliptic estimator is asked: how far is `field` from the solution w of −∇·(a(t)∇w) = `load`? */
export interface EllipticProblem {
  readonly field: Field;
  readonly load: Field;
  readonly t: number;
  /** The built-in residual estimator's answer. */
  residual(): Indicator;
}

/** Takes the place of E(Z, a, g). `local` holds one squared term per cell, and drives the marking. */
export type EllipticEstimator = (problem: EllipticProblem) => Indicator;

/** E(Z, a, g) = K ( ‖h/√a♭ (g + ∇·(a∇Z))‖ + ‖√(h/a♭) [a∇Z]‖ + ‖√σ [Z]‖ ) */
export function residualEstimator(z: Snapshot, g: Float64Array): Indicator {
  const { form } = z;
  const { diffusion } = form;
  const { space } = form.here;
  const weights = weightsOf(form);
  const tally = new Tally(space.cellCount, diffusion.contrast ** 2);
  const [divergenceX, divergenceY] = diffusion.divergence;
  return form.scope.heap.temporarily((scope) => {
    const { jumps, kinks } = z.residuals(scope);
    const residuals = scope.f64(space.cellCount);
    scope.kernels.residualSquares(
      space.cellCount,
      space.record,
      diffusion.record,
      divergenceX,
      divergenceY,
      z.vector,
      g,
      residuals,
    );
    return tally.norms(
      tally.cells(residuals, weights.cell),
      tally.faces(space, space.faceSquares(scope, kinks), weights.kink),
      tally.faces(space, space.faceSquares(scope, jumps), form.penalty.sigma),
    );
  });
}

/** osc = ‖h/√a♭ (fⁿ − Πfⁿ)‖ */
export function oscillation({ here, form, source }: Solve): Indicator {
  const tally = new Tally(here.space.cellCount);
  return tally.norms(tally.cells(source.remainders, weightsOf(form).cell));
}
