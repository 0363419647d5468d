import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { Form } from "../scheme/form.js";
import { Solver } from "../scheme/solver/solver.js";
import type { Solve } from "../scheme/time-step.js";
import { operatorMoments } from "../scheme/time-step.js";
import type { Field } from "../space/field.js";
import { DiscreteState } from "./discrete-state.js";
import type { DualNorm } from "./dual-norm.js";
import { type EllipticEstimator, oscillation, residualEstimator } from "./elliptic.js";
import { INDICATOR_NAMES, type Indicator, type IndicatorName, rootMeanSquare, Tally } from "./indicator.js";
import { gamma, jumpIndicators, transferDefect } from "./mesh-change.js";
import { solutionSquare } from "./norms.js";
import { Overlay } from "./overlay.js";
import { beta, energyTheta, operatorTheta, zeta, zetaDefect, zetaMesh } from "./time.js";
import type { StepTerms } from "./totals.js";
import { Unseen, withSquares } from "./unseen.js";

/** What a step inherits. */
export interface PreviousStep {
  /** Uⁿ⁻¹, on its own mesh. */
  readonly previous: Field;
  /** ε at the end of the last step. */
  readonly epsilon: Indicator | undefined;
  readonly transfer: "projection" | "interpolation" | "custom";
}

/** The indicators of a solved step. Each is computed when first asked for, so a rejected step pays only for its reason. */
export class StepEstimate {
  /** Each stage with its form, and the last of them. */
  readonly stages: readonly DiscreteState[];
  readonly now: DiscreteState;
  /** ε of each stage. */
  readonly epsilons = once(() =>
    this.solve.stages.map((stage, i) =>
      this.temporarily((scope) =>
        this.elliptic(scope, this.stages[i], operatorMoments(scope, this.solve, stage), stage.t),
      ),
    ),
  );
  /** IUⁿ⁻¹ with the form of A₊: a at tₙ₋₁ and σ at tₙ. */
  readonly before = once(() => {
    const { scope, discretisation, form, interval, slab } = this.solve;
    const earlier = discretisation.context.formVariesInTime
      ? new Form(scope, discretisation, interval.startData, form.penalty)
      : form;
    return new DiscreteState(
      scope,
      earlier,
      slab.vectors[0],
      discretisation.boundary.values(scope, interval.startData),
      !this.inherited(),
    );
  });
  /** The last step's ε, where that is this step's ε⁺. */
  private readonly inherited = (): Indicator | undefined => {
    const [{ previous, transfer, epsilon }, { mesh, context }] = [this.previousStep, this.solve.discretisation];
    return previous.mesh === mesh && transfer !== "custom" && !context.formVariesInTime ? epsilon : undefined;
  };
  readonly overlay = once(() => {
    const { previous, transfer } = this.previousStep;
    return new Overlay(this.solve, previous, this.stages, transfer === "custom" ? undefined : this.before());
  });
  /** ⟨|||U(t)|||²⟩ */
  readonly solutionSquare = once(() => solutionSquare(this.solve, this.overlay()));
  /** A₊IUⁿ⁻¹ as moments. */
  private readonly forward = once(() => this.forwardIn(this.solve.scope));
  private readonly jumps = once(() => this.temporarily((scope) => jumpIndicators(scope, this.solve, this.overlay())));
  private readonly unseen = once(() => this.solve.data && new Unseen(this.solve, this.now, this.solve.data));
  private readonly zero = once(() => new Tally(this.solve.discretisation.mesh.cellCount).norms());
  private readonly known = new Map<IndicatorName, Indicator & Partial<DualNorm>>();

  constructor(
    readonly solve: Solve,
    readonly previousStep: PreviousStep,
    private readonly estimator?: EllipticEstimator,
  ) {
    this.stages = solve.stages.map(
      ({ form, solution, boundaryValues }) => new DiscreteState(solve.scope, form, solution, boundaryValues, true),
    );
    this.now = this.stages[this.stages.length - 1];
  }

  get(name: IndicatorName): Indicator {
    const indicator = this.known.get(name) ?? this.temporarily((scope) => this.compute(scope, name)) ?? this.zero();
    if (!Number.isFinite(indicator.value)) {
      throw new InputError(
        `the indicator ${name} is too large for floating point numbers: check the data and their units`,
      );
    }
    this.known.set(name, indicator);
    return indicator;
  }

  /** Makes them all 0, for a pilot that the bound steers. */
  omitIndicators(): void {
    for (const name of INDICATOR_NAMES) this.known.set(name, this.zero());
  }

  all(): Record<IndicatorName, Indicator> {
    return Object.fromEntries(INDICATOR_NAMES.map((name) => [name, this.get(name)])) as Record<
      IndicatorName,
      Indicator
    >;
  }

  /** What the totals need of this step. */
  terms(): StepTerms {
    const indicators = this.all();
    const values = Object.fromEntries(INDICATOR_NAMES.map((name) => [name, indicators[name].value]));
    let [dualData, plainData] = [0, 0];
    for (const indicator of [this.known.get("beta"), this.known.get("gamma")]) {
      if (indicator?.plain !== undefined) plainData += indicator.plain;
      else dualData += indicator?.value ?? 0;
    }
    const { common, coarsened } = this.overlay();
    const sameMesh = !coarsened && common.mesh.cellCount === this.previousStep.previous.mesh.cellCount;
    const semidiscrete = sameMesh && this.solve.interval.tau > 0;
    return { ...(values as Record<IndicatorName, number>), dualData, plainData, semidiscrete };
  }

  /** Undefined for an indicator that vanishes. */
  private compute(scope: Scope, name: IndicatorName): Indicator | undefined {
    const { solve, now, previousStep } = this;
    const { context } = solve.discretisation;
    const byOperator = context.problem.method.timeIndicator === "operator";
    const drifts = context.diffusionVariesInTime;
    if (name === "epsilon") return rootMeanSquare(solve.stages, this.epsilons());
    if (name === "oscillation") {
      const [seen, unseen] = [rootMeanSquare(solve.stages, solve.stages.map(oscillation)), this.unseen()?.inSpace()];
      return unseen ? withSquares(seen, unseen) : seen;
    }
    if (solve.interval.tau === 0) return undefined;
    const [nodes, isEuler] = [[this.before(), ...this.stages], solve.stages.length === 1];
    switch (name) {
      case "epsilonForward": {
        const moments = (): Float64Array => (drifts || byOperator ? this.forward() : this.forwardIn(scope));
        return this.inherited() ?? this.elliptic(scope, this.before(), moments(), solve.interval.startData);
      }
      case "theta":
        return byOperator ? operatorTheta(scope, solve, this.forward()) : energyTheta(scope, solve, nodes);
      case "beta": {
        const seen = beta(solve, nodes);
        return { ...seen, value: Math.hypot(seen.value, this.unseen()?.inTime(seen.value) ?? 0) };
      }
      case "zetaForward":
        if (!drifts) return undefined;
        if (!isEuler) return zetaDefect(scope, solve, nodes, this.forward());
        return zeta(
          scope,
          solve,
          now,
          () => operatorMoments(scope, solve, solve),
          (l) => l,
        );
      case "zetaBackward":
        return drifts && isEuler ? zeta(scope, solve, this.before(), this.forward, (l) => 1 - l) : undefined;
      case "zetaMesh":
        return drifts && !byOperator ? zetaMesh(scope, solve, nodes, this.forward()) : undefined;
      case "gamma": {
        if (!this.overlay().coarsened && previousStep.transfer !== "custom") return undefined;
        const previous = previousStep.transfer === "projection" ? undefined : previousStep.previous;
        return gamma(solve, transferDefect(scope, solve, this.overlay(), previous));
      }
      default:
        return this.jumps()[name];
    }
  }

  private forwardIn(scope: Scope): Float64Array {
    const [before, { form }] = [this.before(), this.solve];
    return before.operatorMoments(scope, before.form, before.form === form ? Solver.of(form).stiffness : before.form);
  }

  private elliptic(scope: Scope, z: DiscreteState, moments: Float64Array, t: number): Indicator {
    const { discretisation } = this.solve;
    const load = discretisation.space.mass.solve(discretisation.space.vector(scope), moments);
    const residual = (): Indicator => residualEstimator(z, load);
    if (!this.estimator) return residual();
    const answer = this.estimator({
      field: discretisation.field(z.vector, true),
      load: discretisation.field(load, true),
      t,
      residual,
    });
    const local = Float64Array.from(answer?.local ?? []);
    if (local.length !== discretisation.mesh.cellCount || ![answer.value, ...local].every((term) => term >= 0)) {
      throw new InputError("must return a value and one term per cell, none negative", "ellipticEstimator");
    }
    return { value: answer.value, local };
  }

  private temporarily<T>(work: (scope: Scope) => T): T {
    return this.solve.scope.heap.temporarily(work);
  }
}
