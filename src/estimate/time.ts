// The indicators that shrink with the step: θ, β and the three ζ.

import type { Scope } from "../base/heap.js";
import { combine } from "../linear/vectors.js";
import { operatorMoments, type Solve } from "../scheme/euler.js";
import { type Instant, meanOver } from "../scheme/interval.js";
import { Solver } from "../scheme/solver/solver.js";
import type { DiscreteState } from "./discrete-state.js";
import { type DualNorm, dualNorm, inverseAlpha } from "./dual-norm.js";
import { gradientSquares } from "./energy.js";
import { type Indicator, scaled, Tally } from "./indicator.js";

/** ⟨(1−l)²/α⟩^½ */
const earlyWeight = (solve: Solve): number =>
  Math.sqrt(meanOver(solve.rule, ({ t, l }) => (1 - l) ** 2 * inverseAlpha(solve, t)));

/** θ = |||IUⁿ⁻¹ − Uⁿ||| / √3, with ‖√k ·‖ on Robin faces in the norm unless β takes those faces. */
export function energyTheta(
  scope: Scope,
  { discretisation, form }: Solve,
  before: DiscreteState,
  now: DiscreteState,
): Indicator {
  const { space, boundary } = discretisation;
  const tally = new Tally(space.cellCount, 1 / 3);
  const cooled = scope.zeros(form.robin.length);
  if (!boundary.variesInTime)
    boundary.forEachPoint("robin", (point) => {
      cooled[point] = Math.sqrt(form.robin[point]) * (before.jumps[point] - now.jumps[point]);
    });
  return tally.norms(
    tally.cells(now.gradientGap(before)) +
      tally.faces(space, space.faceSquares(scope, before.jumps, 1, now.jumps, -1), form.penalty.sigma) +
      tally.faces(space, space.faceSquares(scope, cooled)),
  );
}

/** θ = ‖A₊IUⁿ⁻¹ − AⁿUⁿ‖₋₁ ⟨(1−l)²/α⟩^½ */
export function operatorTheta(scope: Scope, solve: Solve, forward: Float64Array): Indicator {
  const moments = operatorMoments(scope, solve);
  return scaled(dualNorm(solve, { moments: combine(scope, moments, 1, forward, -1, moments) }), earlyWeight(solve));
}

/**
 * The change of the inflow, g or k (g − U), which counts in β as a source on the boundary. Taken whole it stays small
 * for a large k, where U follows g. The operator θ holds its linear part already.
 */
function inflowChange(
  scope: Scope,
  { discretisation, form }: Solve,
  { t, l }: Instant,
  before: DiscreteState,
  now: DiscreteState,
): Float64Array {
  const { boundary } = discretisation;
  const [g, k, gNow] = [boundary.values(scope, t), boundary.coefficients(scope, t), now.boundaryValues];
  const flux = scope.zeros(g.length);
  const gBefore = before.boundaryValues;
  const early = discretisation.context.problem.method.timeIndicator === "operator" ? 1 - l : 0;
  boundary.forEachPoint("neumann", (point) => {
    flux[point] = early * gBefore[point] + (1 - early) * gNow[point] - g[point];
  });
  boundary.forEachPoint("robin", (point) => {
    const [old, fresh] = [before.jumps[point], now.jumps[point]];
    flux[point] =
      early * before.form.robin[point] * (gBefore[point] - old) +
      (1 - early) * form.robin[point] * (gNow[point] - fresh) -
      k[point] * (g[point] - l * fresh - (1 - l) * old);
  });
  return flux;
}

/** Dirichlet data count in β by their distance from the line between the step's ends, which is what U follows. */
function dirichletSquares(
  scope: Scope,
  { discretisation: { boundary, space } }: Solve,
  { t, l }: Instant,
  before: DiscreteState,
  now: DiscreteState,
): Float64Array {
  const gap = combine(scope, scope.f64(now.boundaryValues.length), l, now.boundaryValues, 1 - l, before.boundaryValues);
  return space.faceSquares(scope, gap, 1, boundary.values(scope, t), -1);
}

/** Where fⁿ − f(t) is linear in t, its value at one instant is its root mean square, which halves the cost of steering. */
function betaRule({ discretisation, interval, rule }: Solve): readonly Instant[] {
  if (interval.tau > discretisation.context.integration.linearSteps) return rule;
  const l = 1 - Math.sqrt(1 / 3);
  return [{ t: interval.start + l * interval.tau, l, weight: 1 }];
}

/** β = ⟨‖fⁿ − f(t)‖²₋₁ / α⟩^½, with ⟨‖(fⁿ − f(t))/√c‖⟩ unless boundary data vary, which have no such norm. */
export function beta(solve: Solve, before: DiscreteState, now: DiscreteState): Indicator | DualNorm {
  const { discretisation, form, source } = solve;
  const { space, boundary, context } = discretisation;
  const tally = new Tally(space.cellCount);
  const sourceVaries = context.problem.materials.some((material) => material.source.variesInTime);
  const inflowVaries = boundary.variesInTime && boundary.kinds.some((kind) => kind !== "dirichlet");
  let [square, plain] = [0, 0];
  for (const instant of sourceVaries || inflowVaries ? betaRule(solve) : []) {
    context.heap.temporarily((scope) => {
      const change = sourceVaries
        ? space.mass.moments(scope, source.values, discretisation.sourceAt(scope, instant.t))
        : {};
      const dual = dualNorm(solve, {
        ...change,
        boundaryFlux: inflowVaries ? inflowChange(scope, solve, instant, before, now) : undefined,
      });
      const weight = instant.weight * inverseAlpha(solve, instant.t);
      tally.cells(dual.local, undefined, weight);
      square += weight * dual.value ** 2;
      plain += instant.weight * dual.plain;
    });
  }
  if (!boundary.variesInTime) return { ...tally.norms(square), plain };
  for (const instant of solve.rule) {
    context.heap.temporarily((scope) => {
      square += tally.faces(
        space,
        dirichletSquares(scope, solve, instant, before, now),
        form.penalty.sigma,
        instant.weight,
      );
    });
  }
  return tally.norms(square);
}

/**
 * ζ′ or ζ″ = ‖AZ‖₋₁ ⟨ramp² λ²⟩^½ / √α. The `discrete` norm of AZ is the energy norm of Z, which needs no solve and
 * also holds where boundary data drive a flow with AZ = 0.
 */
export function zeta(
  scope: Scope,
  solve: Solve,
  z: DiscreteState,
  moments: () => Float64Array,
  ramp: (l: number) => number,
): Indicator {
  const { discretisation } = solve;
  const { form } = z;
  const drift = meanOver(
    solve.rule,
    ({ t, l }) => (ramp(l) * form.diffusion.distanceTo(discretisation.diffusionAt(solve.scope, t))) ** 2,
  );
  const factor = drift * inverseAlpha(solve, form.t);
  if (discretisation.context.problem.method.dualNorm !== "discrete")
    return scaled(dualNorm(solve, { moments: moments() }), Math.sqrt(factor));
  const { space } = discretisation;
  const tally = new Tally(space.cellCount, factor);
  return tally.norms(
    tally.cells(gradientSquares(scope, form, z.vector)) +
      tally.faces(space, space.faceSquares(scope, z.jumps), form.penalty.sigma),
  );
}

/** ζ° = ‖(A₊ − Aⁿ) IUⁿ⁻¹‖₋₁ ⟨(1−l)²/α⟩^½ */
export function zetaMesh(scope: Scope, solve: Solve, before: DiscreteState, forward: Float64Array): Indicator {
  const moments = before.operatorMoments(scope, solve.form, Solver.of(solve.form).stiffness);
  return scaled(dualNorm(solve, { moments: combine(scope, moments, 1, forward, -1, moments) }), earlyWeight(solve));
}
