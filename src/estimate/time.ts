// The indicators that shrink with the step: θ, β and the three ζ.

import type { Scope } from "../base/heap.js";
import { combination, combine, multiply } from "../linear/vectors.js";
import { formAt } from "../scheme/form.js";
import { type Instant, meanOver } from "../scheme/interval.js";
import { sampleReaction } from "../scheme/reaction.js";
import { Solver } from "../scheme/solver/solver.js";
import type { Solve } from "../scheme/time-step.js";
import { operatorMoments } from "../scheme/time-step.js";
import { blend, DiscreteState } from "./discrete-state.js";
import { type DualNorm, dualNorm, inverseAlpha } from "./dual-norm.js";
import { energySquares } from "./energy.js";
import { type Indicator, rootMeanSquare, scaled, Tally } from "./indicator.js";
import { overAlpha } from "./mesh-change.js";

/** The states at a step's nodes: IUⁿ⁻¹, and then the stages. */
type Nodes = readonly DiscreteState[];

/** ⟨L₀²/α⟩^½ */
const earlyWeight = (solve: Solve): number => Math.sqrt(overAlpha(solve, (l) => solve.slab.element.values(l)[0]));

/** The weights of the nodes in J, the jump from IUⁿ⁻¹ to the polynomial through the stages. */
const jumpWeights = ({ slab }: Solve): Float64Array => Float64Array.of(-1, ...slab.element.stageValues(0));

/** θ = |||J||| ⟨L₀²⟩^½, with ‖√k ·‖ on Robin faces in the norm unless β takes those faces. */
export function energyTheta(scope: Scope, solve: Solve, nodes: Nodes): Indicator {
  const {
    form,
    slab,
    discretisation: { space, boundary },
  } = solve;
  const tally = new Tally(space.cellCount, slab.element.jumpSquare);
  const [jump, jumps] = (["vector", "jumps"] as const).map((part) => blend(scope, jumpWeights(solve), nodes, part));
  const cooled = scope.zeros(form.robin.length);
  if (!boundary.variesInTime)
    boundary.forEachPoint("robin", (point) => {
      cooled[point] = Math.sqrt(form.robin[point]) * jumps[point];
    });
  return tally.norms(
    tally.cells(energySquares(scope, form, jump)) +
      tally.faces(space, space.faceSquares(scope, jumps), form.penalty.sigma) +
      tally.faces(space, space.faceSquares(scope, cooled)),
  );
}

/** The same jump of AU, from `forward`, which is A₊IUⁿ⁻¹. */
function operatorJump(scope: Scope, solve: Solve, forward: Float64Array): Float64Array {
  return combination(scope, jumpWeights(solve), [
    forward,
    ...solve.stages.map((stage) => operatorMoments(scope, solve, stage)),
  ]);
}

/** θ = ‖the jump of AU‖₋₁ ⟨L₀²/α⟩^½ */
export function operatorTheta(scope: Scope, solve: Solve, forward: Float64Array): Indicator {
  return scaled(dualNorm(solve, { moments: operatorJump(scope, solve, forward) }), earlyWeight(solve));
}

/**
 * The inflow, g or k (g − U), less its interpolant at the stages, which counts in β as a source on the boundary. Taken whole it
 * stays small for a large k, where U follows g. The operator θ holds the part with L₀ already.
 */
function inflowChange(scope: Scope, { discretisation, slab }: Solve, { t, l }: Instant, nodes: Nodes): Float64Array {
  const { boundary, context } = discretisation;
  const [g, k, values] = [boundary.values(scope, t), boundary.coefficients(scope, t), slab.element.values(l)];
  const weights = context.problem.method.timeIndicator === "operator" ? values : [0, ...slab.element.stageValues(l)];
  const flux = scope.zeros(g.length);
  for (const [j, { boundaryValues, jumps, form }] of nodes.entries()) {
    boundary.forEachPoint("neumann", (point) => {
      flux[point] += weights[j] * boundaryValues[point] - values[j] * g[point];
    });
    boundary.forEachPoint("robin", (point) => {
      flux[point] +=
        weights[j] * form.robin[point] * (boundaryValues[point] - jumps[point]) -
        values[j] * k[point] * (g[point] - jumps[point]);
    });
  }
  return flux;
}

/** Dirichlet data count in β by their distance from their interpolant at the nodes, which is what U follows. */
function dirichletSquares(
  scope: Scope,
  { discretisation: { boundary, space }, slab }: Solve,
  { t, l }: Instant,
  nodes: Nodes,
): Float64Array {
  return space.faceSquares(
    scope,
    blend(scope, slab.element.values(l), nodes, "boundaryValues"),
    1,
    boundary.values(scope, t),
    -1,
  );
}

/** What κ(t) takes beyond its interpolant at the stages counts in β as a change of the source. */
function withReactionChange(
  scope: Scope,
  { discretisation, slab, stages }: Solve,
  { t, l }: Instant,
  source: Float64Array,
): Float64Array {
  const { space, context } = discretisation;
  if (!context.reactionVariesInTime) return source;
  const rates = [...stages.map(({ form }) => form.reaction), sampleReaction(scope, discretisation, t)];
  const change = combination(
    scope,
    Float64Array.of(...slab.element.stageValues(l), -1),
    rates.flatMap((own) => own?.values ?? []),
  );
  const values = space.atPoints(scope);
  scope.kernels.cellValues(space.cellCount, { space: space.record, field: slab.at(scope, l), out: values });
  return combine(scope, source, 1, source, 1, multiply(scope, values, values, change));
}

/** Where fⁿ − f(t) is linear in t, its value at one instant is its root mean square, which halves the cost of steering. */
function betaRule({ discretisation, interval, rule }: Solve): readonly Instant[] {
  if (interval.tau > discretisation.context.integration.linearSteps) return rule;
  const l = 1 - Math.sqrt(1 / 3);
  return [{ t: interval.start + l * interval.tau, l, weight: 1 }];
}

/** β = ⟨‖fⁿ − f(t)‖²₋₁ / α⟩^½, where fⁿ interpolates at the stages; with ⟨‖(fⁿ − f(t))/√c‖⟩ unless boundary data vary, which have no such norm. */
export function beta(solve: Solve, nodes: Nodes): Indicator | DualNorm {
  const { discretisation, form, stages, slab } = solve;
  const { space, boundary, context } = discretisation;
  const tally = new Tally(space.cellCount);
  const sourceVaries = context.problem.materials.some(
    ({ source, reaction }) => source.variesInTime || reaction?.variesInTime,
  );
  const inflowVaries = boundary.variesInTime && boundary.kinds.some((kind) => kind !== "dirichlet");
  let [square, plain] = [0, 0];
  for (const instant of sourceVaries || inflowVaries ? betaRule(solve) : []) {
    context.heap.temporarily((scope) => {
      const sources = stages.map(({ source }) => source.values);
      const taken = (): Float64Array =>
        sources.length === 1 ? sources[0] : combination(scope, slab.element.stageValues(instant.l), sources);
      const actual = (): Float64Array =>
        withReactionChange(scope, solve, instant, discretisation.sourceAt(scope, instant.t));
      const change = sourceVaries ? space.mass.moments(scope, taken(), actual()) : {};
      const dual = dualNorm(solve, {
        ...change,
        boundaryFlux: inflowVaries ? inflowChange(scope, solve, instant, nodes) : undefined,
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
      square += tally.faces(space, dirichletSquares(scope, solve, instant, nodes), form.penalty.sigma, instant.weight);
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
    tally.cells(energySquares(scope, form, z.vector)) +
      tally.faces(space, space.faceSquares(scope, z.jumps), form.penalty.sigma),
  );
}

/**
 * ζ′ for q ≥ 1: ⟨‖A(t)U(t) less its interpolant at the nodes‖²₋₁ / α⟩^½. The paper bounds this by ζ′ + ζ″, which are of first
 * order whatever q is.
 */
export function zetaDefect(scope: Scope, solve: Solve, nodes: Nodes, forward: Float64Array): Indicator {
  const { discretisation, slab, rule } = solve;
  const atNodes = [
    forward,
    ...nodes.slice(1).map((z) => z.operatorMoments(scope, z.form, Solver.of(z.form).stiffness)),
  ];
  const defects = rule.map(({ t, l }) => {
    const weights = slab.element.values(l);
    const z = new DiscreteState(
      scope,
      formAt(solve.scope, discretisation, t),
      slab.at(scope, l),
      blend(scope, weights, nodes, "boundaryValues"),
    );
    const moments = combination(scope, weights, atNodes);
    return scaled(
      dualNorm(solve, { moments: combine(scope, moments, 1, z.operatorMoments(scope), -1, moments) }),
      Math.sqrt(inverseAlpha(solve, t)),
    );
  });
  return rootMeanSquare(rule, defects);
}

/** ζ° = ‖the jump of AU, less AⁿJ‖₋₁ ⟨L₀²/α⟩^½, which for q = 0 has (A₊ − Aⁿ) IUⁿ⁻¹ in the norm. */
export function zetaMesh(scope: Scope, solve: Solve, nodes: Nodes, forward: Float64Array): Indicator {
  const { form, stages } = solve;
  const gaps = nodes.map((z, j) => {
    if (j === stages.length) return scope.zeros(forward.length);
    const own = j === 0 ? forward : z.operatorMoments(scope, z.form, Solver.of(z.form).stiffness);
    const frozen = z.operatorMoments(scope, form, Solver.of(form).stiffness);
    return combine(scope, frozen, 1, own, -1, frozen);
  });
  return scaled(dualNorm(solve, { moments: combination(scope, jumpWeights(solve), gaps) }), earlyWeight(solve));
}
