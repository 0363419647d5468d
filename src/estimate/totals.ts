import type { IndicatorName } from "./indicator.js";

/** One step's indicators, and how the bounds take them. */
export interface StepTerms extends Readonly<Record<IndicatorName, number>> {
  /** β + γ for the short-time bound: what has an L² norm in that norm, and the rest in the dual norm. */
  readonly plainData: number;
  readonly dualData: number;
  /** Whether it is a step in time that keeps the mesh. */
  readonly semidiscrete: boolean;
}

/** What the totals are made of, summed over the steps so far. Plain numbers, so that a checkpoint can hold them. */
export interface Sums {
  readonly initial: number;
  /** Σ τ (·)² of each total of the same name. */
  readonly parabolic: number;
  readonly elliptic: number;
  readonly nonconforming: number;
  readonly oscillation: number;
  readonly solutionNorm: number;
  readonly error: number | null;
  /** Σ τ κ without the last step, and the last step's term. */
  readonly earlierKappa: number;
  readonly lastKappa: number;
  /** Of the short-time bound: Σ τ (θ + ζ + dualData)², and Σ τ plainData. */
  readonly dualTerms: number;
  readonly plainData: number;
  /** Σ τ δ², or null once the semidiscrete bounds no longer apply. */
  readonly delta: number | null;
}

/** The totals of docs/method.md, from time 0 to some step. */
export interface Totals {
  /** initial + parabolic + elliptic + oscillation: what `tolerance` bounds. */
  readonly estimate: number;
  readonly initial: number;
  readonly parabolic: number;
  readonly elliptic: number;
  readonly nonconforming: number;
  readonly oscillation: number;
  readonly theoremBound: number;
  /** Its variant in which β, γ and δ accumulate in L¹ over time. See docs/analysis.md, also for the next two. */
  readonly shortTimeBound: number;
  /** The bounds for the scheme that is continuous in time. Null once the mesh has changed, and in a steady problem. */
  readonly semidiscreteLongTimeBound: number | null;
  readonly semidiscreteShortTimeBound: number | null;
  readonly solutionNorm: number;
  /** Null unless `exact` is given. */
  readonly error: number | null;
  readonly inverseEffectivity: number | null;
}

export function emptySums(initial: number): Sums {
  return {
    initial,
    parabolic: 0,
    elliptic: 0,
    nonconforming: 0,
    oscillation: 0,
    solutionNorm: 0,
    error: null,
    earlierKappa: 0,
    lastKappa: 0,
    dualTerms: 0,
    plainData: 0,
    delta: 0,
  };
}

/** `tau` is 1 for a steady problem. The two squares are means over the step. */
export function addStep(
  sums: Sums,
  tau: number,
  step: StepTerms,
  solutionSquare: number,
  errorSquare: number | null,
): Sums {
  const operator = step.theta + step.zetaForward + step.zetaBackward + step.zetaMesh;
  const parabolic = operator + step.beta + step.gamma + step.delta;
  return {
    initial: sums.initial,
    parabolic: sums.parabolic + tau * parabolic ** 2,
    elliptic: sums.elliptic + tau * (step.epsilon ** 2 + step.epsilonForward ** 2),
    nonconforming: sums.nonconforming + (tau * step.deltaTilde ** 2) / 2,
    oscillation: sums.oscillation + tau * step.oscillation ** 2,
    solutionNorm: sums.solutionNorm + tau * solutionSquare,
    error: errorSquare === null ? null : (sums.error ?? 0) + tau * errorSquare,
    earlierKappa: sums.earlierKappa + sums.lastKappa,
    lastKappa: tau * step.kappa,
    dualTerms: sums.dualTerms + tau * (operator + step.dualData) ** 2,
    plainData: sums.plainData + tau * step.plainData,
    delta: step.semidiscrete && sums.delta !== null ? sums.delta + tau * step.delta ** 2 : null,
  };
}

export function totalsOf(sums: Sums): Totals {
  const { initial } = sums;
  const [parabolic, elliptic, nonconforming, oscillation, solutionNorm] = [
    sums.parabolic,
    sums.elliptic,
    sums.nonconforming,
    sums.oscillation,
    sums.solutionNorm,
  ].map(Math.sqrt);
  const error = sums.error === null ? null : Math.sqrt(sums.error);
  const root = Math.sqrt(1.5);
  const common = initial + Math.SQRT2 * elliptic + nonconforming + root * sums.earlierKappa;
  const kappa = sums.earlierKappa + sums.lastKappa;
  // Bounds w − U over time, for the reconstruction w that keeps f − Πf.
  const reconstruction = elliptic / Math.SQRT2 + oscillation;
  return {
    estimate: initial + parabolic + elliptic + oscillation,
    initial,
    parabolic,
    elliptic,
    nonconforming,
    oscillation,
    theoremBound: common + 3 * parabolic,
    shortTimeBound: common + 3 * Math.sqrt(sums.dualTerms) + 2 * (sums.plainData + kappa) + oscillation,
    semidiscreteLongTimeBound:
      sums.delta === null ? null : 2 * initial + 3 * reconstruction + 2 * nonconforming + 2 * Math.sqrt(sums.delta),
    semidiscreteShortTimeBound:
      sums.delta === null
        ? null
        : Math.SQRT2 * initial + (1 + root) * reconstruction + root * nonconforming + 2 * kappa,
    solutionNorm,
    error,
    inverseEffectivity: error === null || parabolic + elliptic === 0 ? null : error / (parabolic + elliptic),
  };
}
