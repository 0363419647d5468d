// The indicators of mesh change and of the nonconforming part: γ, κ, δ and δ̃.
import type { Scope } from "../base/heap.js";
import { combine } from "../linear/vectors.js";
import type { Solve } from "../scheme/euler.js";
import { meanOver } from "../scheme/interval.js";
import type { Field } from "../space/field.js";
import { type DualNorm, dualNorm, type Functional, inverseAlpha, poincareConstant } from "./dual-norm.js";
import { type Indicator, scaled, Tally } from "./indicator.js";
import { carry, type Overlay } from "./overlay.js";
import { weightsOf } from "./weights.js";

/** ⟨1/α⟩ / τ² */
const rateWeight = (solve: Solve): number =>
  meanOver(solve.rule, ({ t }) => inverseAlpha(solve, t)) / solve.interval.tau ** 2;

/** c (IUⁿ⁻¹ − Uⁿ⁻¹), split into what Sⁿ sees and the rest. `previous` is given unless I is the projection. */
export function transferDefect(
  scope: Scope,
  { discretisation, carried }: Solve,
  overlay: Overlay,
  previous?: Field,
): Functional {
  const projected = previous ? carry(scope, previous, discretisation) : carried;
  const { space, capacity } = overlay.common;
  const lost = carry(scope, discretisation.field(projected), overlay.common);
  const squares = space.mass.squares(scope, combine(scope, lost, 1, lost, -1, overlay.before.vector));
  for (let cell = 0; cell < squares.length; cell++) squares[cell] *= capacity[cell] * capacity[cell];
  const remainders = overlay.sumUp(squares);
  if (!previous) return { remainders };
  return {
    remainders,
    moments: discretisation.capacityMass.apply(projected, combine(scope, projected, 1, carried, -1, projected)),
  };
}

/** γ = ‖IUⁿ⁻¹ − Uⁿ⁻¹‖₋₁ / τ · ⟨1/α⟩^½ */
export function gamma(solve: Solve, defect: Functional): DualNorm {
  const dual = dualNorm(solve, defect);
  return { ...scaled(dual, Math.sqrt(rateWeight(solve))), plain: dual.plain / solve.interval.tau };
}

/**
 * κ = ‖√ȟ [Uⁿ − Uⁿ⁻¹]‖ / τ
 * δ = C_PF κ ⟨1/α⟩^½, or ‖ȟ^(3/2)/(π√a♭) [Uⁿ − Uⁿ⁻¹]‖ / τ with the `discrete` norm
 * δ̃ = ( ‖√σ̌ [Uⁿ]‖² + ‖√σ̌ [Uⁿ⁻¹]‖² )^½
 */
export function jumpIndicators(
  scope: Scope,
  solve: Solve,
  overlay: Overlay,
): Record<"kappa" | "delta" | "deltaTilde", Indicator> {
  const { common, before, now } = overlay;
  const { space } = common;
  const weights = weightsOf(now.form);
  const norm = (factor: number, faceWeights: Float64Array, ...terms: Float64Array[]): Indicator => {
    const tally = new Tally(space.cellCount, factor);
    return overlay.onNewMesh(
      tally.norms(terms.reduce((sum, squares) => sum + tally.faces(space, squares, faceWeights), 0)),
    );
  };
  const change = space.faceSquares(scope, now.jumps, 1, before.jumps, -1);
  return {
    kappa: norm(1 / solve.interval.tau ** 2, weights.kappa, change),
    delta: norm(poincareConstant(common.context) ** 2 * rateWeight(solve), weights.delta, change),
    deltaTilde: norm(
      1,
      now.form.penalty.sigma,
      space.faceSquares(scope, now.jumps),
      space.faceSquares(scope, before.jumps),
    ),
  };
}
