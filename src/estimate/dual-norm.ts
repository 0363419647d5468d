import type { Scope } from "../base/heap.js";
import { solveSystem } from "../linear/krylov.js";
import { combine, dot, sum } from "../linear/vectors.js";
import { explainingFailure, type Solve } from "../scheme/euler.js";
import type { Setting } from "../scheme/setting.js";
import { type Indicator, Tally } from "./indicator.js";
import { weightsOf } from "./weights.js";

/** A functional v: its moments (v, φ), ‖v − Πv‖² on each cell, and a flux at the boundary's points. Any may be absent. */
export interface Functional {
  readonly moments?: Float64Array;
  readonly remainders?: Float64Array;
  readonly boundaryFlux?: Float64Array;
}

/** The size of a functional in the dual norm, and ‖v/√c‖ for the short-time bound, which means nothing with a boundary flux. */
export interface DualNorm extends Indicator {
  readonly plain: number;
}

/** C_PF */
export function poincareConstant({ problem, box: [x0, y0, x1, y1] }: Setting): number {
  return problem.method.dualNorm === "poincare" ? 1 / (Math.PI * Math.hypot(1 / (x1 - x0), 1 / (y1 - y0))) : 1;
}

/**
 * 1/α(t), or 1 for the `discrete` norm, which holds a already. Where no side is held there is no Poincaré inequality,
 * and C_PF²/α must not fall below T/c, which bounds the dual of |||v|||² + ‖√c v‖²/T.
 */
export function inverseAlpha({ here, scope }: Solve, t: number): number {
  const { setting } = here;
  const { method, materials } = setting.problem;
  if (method.dualNorm === "discrete") return 1;
  const inverse = 1 / here.diffusionAt(scope, t).least;
  if (method.dualNorm === "l2" || setting.normShift === 0) return inverse;
  const capacity = materials.reduce((least, material) => Math.min(least, material.capacity), Infinity);
  return Math.max(inverse, 1 / (setting.normShift * capacity * poincareConstant(setting) ** 2));
}

/** (v, B⁻¹v). A multigrid cycle stands for B⁻¹, unless the user asks the solver for digits. */
function discreteSquare(scope: Scope, { form, here }: Solve, moments: Float64Array): number {
  const { solverTolerance = 1 } = here.setting.problem.method;
  const square = explainingFailure(() => {
    if (solverTolerance > 1e-8) return form.stiffness.cycleForNorm.energy(scope, moments);
    const response = scope.zeros(moments.length);
    solveSystem(scope, form.stiffness.forNorm, moments, response, { residual: 1e-7 });
    return dot(scope, moments, response);
  });
  return Math.max(0, square);
}

function overCapacity(squares: Float64Array | undefined, capacity: Float64Array): number {
  if (!squares) return 0;
  let total = 0;
  for (let cell = 0; cell < squares.length; cell++) total += squares[cell] / capacity[cell];
  return total;
}

/** ‖v‖₋₁ on the mesh of a step. The `discrete` norm is not a sum over cells, so they share it as they share ‖Πv‖². */
export function dualNorm(solve: Solve, { moments, remainders, boundaryFlux }: Functional): DualNorm {
  const { here, form } = solve;
  const { space, setting } = here;
  const tally = new Tally(space.cellCount);
  const plain = (shares: Float64Array | undefined): number =>
    Math.sqrt(overCapacity(shares, here.capacity) + overCapacity(remainders, here.capacity));
  return setting.heap.temporarily((scope) => {
    if (setting.problem.method.dualNorm !== "discrete") {
      const constant = poincareConstant(setting);
      const shares = moments && space.squares(scope, moments, "moments");
      const seen = shares ? tally.cells(shares, undefined, constant ** 2) : 0;
      const unseen = remainders ? tally.cells(remainders, undefined, constant ** 2) : 0;
      const outer = boundaryFlux ? tally.faces(space, space.faceSquares(scope, boundaryFlux), undefined, constant) : 0;
      return { ...tally.norms(seen + unseen, outer), plain: plain(shares) };
    }
    let load = moments;
    if (boundaryFlux)
      load = form.addBoundaryFlux(
        moments ? combine(scope, space.vector(scope), 1, moments) : scope.zeros(space.length),
        boundaryFlux,
      );
    const shares = load && space.squares(scope, load, "moments");
    const total = shares ? sum(shares) : 0;
    const seen =
      load && shares && total > 0 ? tally.cells(shares, undefined, discreteSquare(scope, solve, load) / total) : 0;
    const unseen = remainders ? tally.cells(remainders, weightsOf(form).cell, 1 / Math.PI ** 2) : 0;
    return { ...tally.norms(seen, unseen), plain: plain(shares) };
  });
}
