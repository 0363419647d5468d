import type { IndicatorName } from "./indicator.js";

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
  };
}

/** `tau` is 1 for a steady problem. The two squares are means over the step. */
export function addStep(
  sums: Sums,
  tau: number,
  step: Record<IndicatorName, number>,
  solutionSquare: number,
  errorSquare: number | null,
): Sums {
  const parabolic =
    step.theta + step.zetaForward + step.zetaBackward + step.zetaMesh + step.beta + step.gamma + step.delta;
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
  return {
    estimate: initial + parabolic + elliptic + oscillation,
    initial,
    parabolic,
    elliptic,
    nonconforming,
    oscillation,
    theoremBound: initial + 3 * parabolic + Math.SQRT2 * elliptic + nonconforming + Math.sqrt(1.5) * sums.earlierKappa,
    solutionNorm,
    error,
    inverseEffectivity: error === null || parabolic + elliptic === 0 ? null : error / (parabolic + elliptic),
  };
}
