import type { Scope } from "../base/heap.js";
import type { Operator } from "./operator.js";
import { combine, dot } from "./vectors.js";

export interface LinearSystem extends Operator {
  readonly symmetric: boolean;
  /** out ≈ A⁻¹·r */
  precondition(out: Float64Array, r: Float64Array): void;
}

/** Either a residual relative to the right-hand side, or an error in the norm of A (0 for all the digits there are). */
export type Accuracy = { readonly residual: number } | { readonly energy: number };

/** A turned out not to be positive definite, or the iteration did not converge. */
export class SolverFailure extends Error {
  override readonly name = "SolverFailure";

  constructor(readonly reason: "indefinite" | "stalled" | "overflow") {
    super(`the linear solver failed: ${reason}`);
  }
}

const MOST_ITERATIONS = 5000;
const RESTART = 30;
/** The error, relative to the solution in the norm of A, below which rounding takes over. */
const ATTAINABLE = 1e-13;
/** The fastest convergence that the error estimate trusts. */
const BEST_RATE = 0.3;

/** Decides when to stop, from the residual or from how much energy the iterations still remove. */
class Progress {
  iterations = 0;
  private readonly goal: number;
  private solutionEnergy = 0;
  private lastGain = Infinity;
  private remainingEnergy = Infinity;

  constructor(
    private readonly scope: Scope,
    private readonly accuracy: Accuracy,
    b: Float64Array,
    x: Float64Array,
  ) {
    this.goal = "residual" in accuracy ? accuracy.residual ** 2 * dot(scope, b, b) : accuracy.energy ** 2;
    if ("energy" in accuracy) this.solutionEnergy = Math.abs(dot(scope, b, x));
  }

  /** Records an iteration that changed x by this squared amount, in the norm of A. */
  record(gain: number): void {
    if (!Number.isFinite(gain)) throw new SolverFailure("overflow");
    if (++this.iterations > MOST_ITERATIONS) throw new SolverFailure("stalled");
    // The later gains are taken to fall geometrically, and their sum is the squared error.
    const ratio = Math.min(0.999, Math.max(BEST_RATE ** 2, gain / this.lastGain));
    this.remainingEnergy = (gain * ratio) / (1 - ratio);
    this.solutionEnergy += gain;
    this.lastGain = gain;
  }

  isDone(residual: Float64Array): boolean {
    if ("residual" in this.accuracy) return dot(this.scope, residual, residual) <= this.goal;
    return this.remainingEnergy <= Math.max(this.goal, ATTAINABLE ** 2 * this.solutionEnergy);
  }
}

function conjugateGradients(
  scope: Scope,
  system: LinearSystem,
  x: Float64Array,
  r: Float64Array,
  progress: Progress,
): void {
  const direction = scope.f64(x.length);
  const work = scope.f64(x.length);
  let previous = 0;
  while (!progress.isDone(r)) {
    system.precondition(previous === 0 ? direction : work, r);
    const product = dot(scope, r, previous === 0 ? direction : work);
    if (product === 0) return;
    if (previous !== 0) combine(scope, direction, product / previous, direction, 1, work);
    system.apply(work, direction);
    const curvature = dot(scope, direction, work);
    if (product < 0 || curvature < 0) throw new SolverFailure("indefinite");
    if (curvature === 0) return;
    const step = product / curvature;
    combine(scope, x, 1, x, step, direction);
    combine(scope, r, 1, r, -step, work);
    progress.record(step * product);
    previous = product;
  }
}

/**
 * The same for an A whose symmetric part is positive definite (Yuan, Golub, Plemmons and Cecílio, BIT 44, 2004). Like conjugate
 * gradients, and unlike GMRES, it does not depend on how the unknowns are scaled, which on graded meshes varies by many orders.
 */
function semiConjugateGradients(
  scope: Scope,
  system: LinearSystem,
  x: Float64Array,
  r: Float64Array,
  progress: Progress,
): void {
  const basis: { direction: Float64Array; image: Float64Array; curvature: number }[] = [];
  while (!progress.isDone(r)) {
    const slot = progress.iterations % RESTART;
    basis[slot] ??= { direction: scope.f64(x.length), image: scope.f64(x.length), curvature: 0 };
    const { direction, image } = basis[slot];
    system.precondition(direction, r);
    system.apply(image, direction);
    // A step that barely moves x may be stagnation, so what the preconditioner sees of the error counts too.
    const seen = BEST_RATE ** 2 * Math.abs(dot(scope, r, direction));
    for (const earlier of basis.slice(0, slot)) {
      const overlap = dot(scope, earlier.direction, image) / earlier.curvature;
      combine(scope, direction, 1, direction, -overlap, earlier.direction);
      combine(scope, image, 1, image, -overlap, earlier.image);
    }
    const curvature = dot(scope, direction, image);
    if (curvature === 0) return;
    basis[slot].curvature = curvature;
    const step = dot(scope, r, direction) / curvature;
    combine(scope, x, 1, x, step, direction);
    combine(scope, r, 1, r, -step, image);
    progress.record(Math.max(seen, step * step * Math.abs(curvature)));
  }
}

/** Improves x towards A⁻¹b and returns the number of iterations. */
export function solveSystem(
  { heap }: Scope,
  system: LinearSystem,
  b: Float64Array,
  x: Float64Array,
  accuracy: Accuracy,
): number {
  return heap.temporarily((scope) => {
    const residual = scope.f64(x.length);
    if (dot(scope, b, b) === 0) x.fill(0);
    system.apply(residual, x);
    combine(scope, residual, 1, b, -1, residual);
    const progress = new Progress(scope, accuracy, b, x);
    (system.symmetric ? conjugateGradients : semiConjugateGradients)(scope, system, x, residual, progress);
    return progress.iterations;
  });
}
