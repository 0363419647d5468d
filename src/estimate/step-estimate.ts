import { InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import { divide } from "../linear/vectors.js";
import { operatorMoments, type Solve } from "../scheme/euler.js";
import { Form } from "../scheme/form.js";
import type { Field } from "../space/field.js";
import type { DualNorm } from "./dual-norm.js";
import { type EllipticEstimator, oscillation, residualEstimator } from "./elliptic.js";
import { INDICATOR_NAMES, type Indicator, type IndicatorName, Tally } from "./indicator.js";
import { gamma, jumpIndicators, transferDefect } from "./mesh-change.js";
import { Overlay } from "./overlay.js";
import { Snapshot } from "./snapshot.js";
import { beta, energyTheta, operatorTheta, zeta, zetaMesh } from "./time.js";
import type { StepTerms } from "./totals.js";
import { Unseen, withSquares } from "./unseen.js";

/** What a step inherits. */
export interface Heritage {
  /** Uⁿ⁻¹, on its own mesh. */
  readonly previous: Field;
  /** The last step's ε. */
  readonly epsilon: Indicator | undefined;
  readonly transfer: "projection" | "interpolation" | "custom";
}

/** The indicators of a solved step. Each is computed when first asked for, so a rejected step pays only for its reason. */
export class StepEstimate {
  /** Uⁿ with Bⁿ */
  readonly now: Snapshot;
  /** IUⁿ⁻¹ with the form of A₊: a at tₙ₋₁ and σ at tₙ. */
  readonly before = once(() => {
    const { scope, here, form, interval, carried } = this.solve;
    const earlier = here.setting.formVariesInTime ? new Form(scope, here, interval.startData, form.penalty) : form;
    return new Snapshot(scope, earlier, carried, here.boundary.values(scope, interval.startData));
  });
  readonly overlay = once(() => {
    const { previous, transfer } = this.heritage;
    return new Overlay(this.solve, previous, this.now, transfer === "custom" ? undefined : this.before());
  });
  /** A₊IUⁿ⁻¹ as moments. */
  private readonly forward = once(() => this.before().operatorMoments(this.solve.scope));
  private readonly jumps = once(() => this.temporarily((scope) => jumpIndicators(scope, this.solve, this.overlay())));
  private readonly unseen = once(() => this.solve.data && new Unseen(this.solve, this.now, this.solve.data));
  private readonly zero = once(() => new Tally(this.solve.here.mesh.cellCount).norms());
  private readonly known = new Map<IndicatorName, Indicator & Partial<DualNorm>>();

  constructor(
    readonly solve: Solve,
    readonly heritage: Heritage,
    private readonly estimator?: EllipticEstimator,
  ) {
    this.now = new Snapshot(solve.scope, solve.form, solve.solution, solve.boundaryValues);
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

  all(): Record<IndicatorName, Indicator> {
    // ε first: it leaves behind the jumps that the others need.
    this.get("epsilon");
    this.get("epsilonForward");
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
    const sameMesh = !coarsened && common.mesh.cellCount === this.heritage.previous.mesh.cellCount;
    const semidiscrete = sameMesh && this.solve.interval.tau > 0;
    return { ...(values as Record<IndicatorName, number>), dualData, plainData, semidiscrete };
  }

  /** Undefined for an indicator that vanishes. */
  private compute(scope: Scope, name: IndicatorName): Indicator | undefined {
    const { solve, now, heritage } = this;
    const { setting, mesh } = solve.here;
    const byOperator = setting.problem.method.timeIndicator === "operator";
    const drifts = setting.diffusionVariesInTime;
    if (name === "epsilon") return this.elliptic(scope, now, operatorMoments(scope, solve), solve.interval.endData);
    if (name === "oscillation") {
      const unseen = this.unseen()?.inSpace();
      return unseen ? withSquares(oscillation(solve), unseen) : oscillation(solve);
    }
    if (solve.interval.tau === 0) return undefined;
    switch (name) {
      case "epsilonForward": {
        const unchanged =
          heritage.previous.mesh === mesh && heritage.transfer !== "custom" && !setting.formVariesInTime;
        return (
          (unchanged && heritage.epsilon) ||
          this.elliptic(
            scope,
            this.before(),
            drifts || byOperator ? this.forward() : this.before().operatorMoments(scope),
            solve.interval.startData,
          )
        );
      }
      case "theta":
        return byOperator ? operatorTheta(scope, solve, this.forward()) : energyTheta(scope, solve, this.before(), now);
      case "beta": {
        const seen = beta(solve, this.before(), now);
        return { ...seen, value: Math.hypot(seen.value, this.unseen()?.inTime(seen.value) ?? 0) };
      }
      case "zetaForward":
        return drifts
          ? zeta(
              scope,
              solve,
              now,
              () => operatorMoments(scope, solve),
              (l) => l,
            )
          : undefined;
      case "zetaBackward":
        return drifts ? zeta(scope, solve, this.before(), this.forward, (l) => 1 - l) : undefined;
      case "zetaMesh":
        return drifts && !byOperator ? zetaMesh(scope, solve, this.before(), this.forward()) : undefined;
      case "gamma": {
        if (!this.overlay().coarsened && heritage.transfer !== "custom") return undefined;
        const previous = heritage.transfer === "projection" ? undefined : heritage.previous;
        return gamma(solve, transferDefect(scope, solve, this.overlay(), previous));
      }
      default:
        return this.jumps()[name];
    }
  }

  private elliptic(scope: Scope, z: Snapshot, moments: Float64Array, t: number): Indicator {
    const { here } = this.solve;
    const load = divide(scope, here.space.vector(scope), moments, here.space.mass);
    const residual = (): Indicator => residualEstimator(z, load);
    if (!this.estimator) return residual();
    const answer = this.estimator({ field: here.field(z.vector, true), load: here.field(load, true), t, residual });
    const local = Float64Array.from(answer?.local ?? []);
    if (local.length !== here.mesh.cellCount || ![answer.value, ...local].every((term) => term >= 0)) {
      throw new InputError("must return a value and one term per cell, none negative", "ellipticEstimator");
    }
    return { value: answer.value, local };
  }

  private temporarily<T>(work: (scope: Scope) => T): T {
    return this.solve.scope.heap.temporarily(work);
  }
}
