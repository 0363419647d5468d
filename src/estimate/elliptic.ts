import type { Forest } from "../mesh/forest.js";
import type { Stage } from "../scheme/time-step.js";
import type { Field } from "../space/field.js";
import type { DiscreteState } from "./discrete-state.js";
import { type Indicator, Tally } from "./indicator.js";
import { weightsOf } from "./weights.js";

/** What an elliptic estimator is asked: how far is `field` from the solution w of −∇·(a(t)∇w) + κ(t) w = `load`? */
export interface EllipticProblem<M extends Forest = Forest> {
  readonly field: Field<M>;
  readonly load: Field<M>;
  readonly t: number;
  /** The built-in residual estimator's answer. */
  residual(): Indicator;
}

/** Takes the place of E(Z, a, g). `local` holds one squared term per cell, and drives the marking. */
export type EllipticEstimator<M extends Forest = Forest> = (problem: EllipticProblem<M>) => Indicator;

/** E(Z, a, g) = K ( ‖h/√a♭ (g + ∇·(a∇Z) − κZ)‖ + ‖√(h/a♭) [a∇Z]‖ + ‖√σ [Z]‖ ) */
export function residualEstimator(z: DiscreteState, g: Float64Array): Indicator {
  const { form } = z;
  const { diffusion } = form;
  const { space } = form.discretisation;
  const weights = weightsOf(form);
  const tally = new Tally(space.cellCount, diffusion.contrast ** 2);
  const [divergenceX, divergenceY, divergenceZ] = diffusion.divergence;
  const given = { ...form.inCells, divergenceX, divergenceY, divergenceZ };
  return form.scope.heap.temporarily((scope) => {
    const { jumps, fluxJumps } = z.residuals();
    const residuals = scope.f64(space.cellCount);
    scope.kernels.residualSquares(space.cellCount, { ...given, field: z.vector, g, out: residuals });
    return tally.norms(
      tally.cells(residuals, weights.cell),
      tally.faces(space, space.faceSquares(scope, fluxJumps), weights.fluxJump),
      tally.faces(space, space.faceSquares(scope, jumps), form.penalty.sigma),
    );
  });
}

/** osc = ‖h/√a♭ (fⁿ − Πfⁿ)‖ */
export function oscillation({ form, source }: Stage): Indicator {
  const tally = new Tally(form.discretisation.space.cellCount);
  return tally.norms(tally.cells(source.remainders, weightsOf(form).cell));
}
