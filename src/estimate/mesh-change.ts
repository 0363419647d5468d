// The indicators of mesh change and of the nonconforming part: γ, κ, δ and δ̃.

import type { Scope } from "../base/heap.js";
import { combination, combine } from "../linear/vectors.js";
import { meanOver } from "../scheme/interval.js";
import type { Solve } from "../scheme/time-step.js";
import type { Field } from "../space/field.js";
import { blend } from "./discrete-state.js";
import { type DualNorm, dualNorm, type Functional, inverseAlpha, poincareConstant } from "./dual-norm.js";
import { type Indicator, scaled, Tally } from "./indicator.js";
import { carry, type Overlay } from "./overlay.js";
import { weightsOf } from "./weights.js";

/** ⟨weight(l)² / α⟩ */
export const overAlpha = (solve: Solve, weight: (l: number) => number): number =>
  meanOver(solve.rule, ({ t, l }) => weight(l) ** 2 * inverseAlpha(solve, t));

/** c (IUⁿ⁻¹ − Uⁿ⁻¹), split into what Sⁿ sees and the rest. `previous` is given unless I is the projection. */
export function transferDefect(
  scope: Scope,
  { discretisation, slab }: Solve,
  overlay: Overlay,
  previous?: Field,
): Functional {
  const [carried] = slab.vectors;
  const projected = previous ? carry(scope, previous, discretisation) : carried;
  const { space, capacity } = overlay.common;
  const lost = carry(scope, discretisation.field(projected), overlay.common);
  const squares = space.mass.squares(scope, combine(scope, lost, 1, lost, -1, overlay.states[0].vector));
  for (let cell = 0; cell < squares.length; cell++) squares[cell] *= capacity[cell] * capacity[cell];
  const remainders = overlay.sumUp(squares);
  if (!previous) return { remainders };
  return {
    remainders,
    moments: discretisation.capacityMass.apply(projected, combine(scope, projected, 1, carried, -1, projected)),
  };
}

/** γ = ‖IUⁿ⁻¹ − Uⁿ⁻¹‖₋₁ ⟨(∂ₜL₀)²/α⟩^½ */
export function gamma(solve: Solve, defect: Functional): DualNorm {
  const dual = dualNorm(solve, defect);
  const rate = (l: number): number => solve.slab.element.slopes(l)[0] / solve.interval.tau;
  const plain = dual.plain * Math.sqrt(meanOver(solve.rule, ({ l }) => rate(l) ** 2));
  return { ...scaled(dual, Math.sqrt(overAlpha(solve, rate))), plain };
}

/**
 * κ = ⟨‖√ȟ [∂ₜU]‖²⟩^½
 * δ = C_PF κ ⟨1/α⟩^½, or ⟨‖ȟ^(3/2)/(π√a♭) [∂ₜU]‖²⟩^½ with the `discrete` norm
 * δ̃ = ( the mean over the stages of ‖√σ̌ [U]‖², + ‖√σ̌ [Uⁿ⁻¹]‖² )^½
 */
export function jumpIndicators(
  scope: Scope,
  solve: Solve,
  overlay: Overlay,
): Record<"kappa" | "delta" | "deltaTilde", Indicator> {
  const { common, states } = overlay;
  const [{ space }, { form }, { stages, derivative }] = [common, states[1], solve.slab.element];
  const weights = weightsOf(form);
  const norm = (factor: number, faceWeights: Float64Array, squares: Float64Array): Indicator => {
    const tally = new Tally(space.cellCount, factor);
    return overlay.onNewMesh(tally.norms(tally.faces(space, squares, faceWeights)));
  };
  const total = (shares: readonly number[], jumps: readonly Float64Array[]): Float64Array =>
    combination(
      scope,
      Float64Array.from(shares),
      jumps.map((own) => space.faceSquares(scope, own)),
    );
  const change = total(
    stages.weights,
    derivative.map((row) => blend(scope, row, states, "jumps")),
  );
  const inverse = 1 / solve.interval.tau;
  return {
    kappa: norm(inverse ** 2, weights.kappa, change),
    delta: norm(poincareConstant(common.context) ** 2 * overAlpha(solve, () => inverse), weights.delta, change),
    deltaTilde: norm(
      1,
      form.penalty.sigma,
      total(
        [1, ...stages.weights],
        states.map(({ jumps }) => jumps),
      ),
    ),
  };
}
