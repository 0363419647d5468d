import { combine, sum } from "../linear/vectors.js";
import type { RunContext } from "../scheme/run-context.js";
import { Solver } from "../scheme/solver/solver.js";
import type { Solve } from "../scheme/time-step.js";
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
export function poincareConstant({ problem, sides }: RunContext): number {
  return problem.method.dualNorm === "poincare" ? 1 / (Math.PI * Math.hypot(...sides.map((side) => 1 / side))) : 1;
}

/**
 * 1/α(t), or 1 for the `discrete` norm, which holds a already. With no Dirichlet side there is no Poincaré inequality,
 * and C_PF²/α must not fall below T/c, which bounds the dual of |||v|||² + ‖√c v‖²/T.
 */
export function inverseAlpha({ discretisation, scope }: Solve, t: number): number {
  const { context } = discretisation;
  const { method, materials } = context.problem;
  if (method.dualNorm === "discrete") return 1;
  const inverse = 1 / discretisation.diffusionAt(scope, t).least;
  if (method.dualNorm === "l2" || context.normShift === 0) return inverse;
  const capacity = materials.reduce((least, material) => Math.min(least, material.capacity), Infinity);
  return Math.max(inverse, 1 / (context.normShift * capacity * poincareConstant(context) ** 2));
}

function overCapacity(squares: Float64Array | undefined, capacity: Float64Array): number {
  if (!squares) return 0;
  let total = 0;
  for (let cell = 0; cell < squares.length; cell++) total += squares[cell] / capacity[cell];
  return total;
}

/** ‖v‖₋₁ on the mesh of a step. The `discrete` norm is not a sum over cells, so they share it as they share ‖Πv‖². */
export function dualNorm(solve: Solve, { moments, remainders, boundaryFlux }: Functional): DualNorm {
  const { discretisation, form } = solve;
  const { space, context } = discretisation;
  const tally = new Tally(space.cellCount);
  const plain = (shares: Float64Array | undefined): number =>
    Math.sqrt(overCapacity(shares, discretisation.capacity) + overCapacity(remainders, discretisation.capacity));
  return context.heap.temporarily((scope) => {
    if (context.problem.method.dualNorm !== "discrete") {
      const constant = poincareConstant(context);
      const shares = moments && space.mass.squares(scope, moments, "moments");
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
    const shares = load && space.mass.squares(scope, load, "moments");
    const total = shares ? sum(shares) : 0;
    const seen =
      load && shares && total > 0 ? tally.cells(shares, undefined, Solver.of(form).dualSquare(scope, load) / total) : 0;
    const unseen = remainders ? tally.cells(remainders, weightsOf(form).cell, 1 / Math.PI ** 2) : 0;
    return { ...tally.norms(seen, unseen), plain: plain(shares) };
  });
}
