import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import type { Operator } from "../linear/operator.js";
import { combine, dot } from "../linear/vectors.js";
import type { Form, Traces } from "../scheme/form.js";
import { gradientSquares } from "./energy.js";

/** A vector with the form and the boundary data that belong to it: Uⁿ at tₙ, or IUⁿ⁻¹ at tₙ₋₁. */
export class DiscreteState {
  private jumpValues: Float64Array | undefined;
  private gap: { readonly to: DiscreteState; readonly squares: Float64Array } | undefined;

  /** Where the `residuals` are going to be needed, `withResiduals` lets one pass over the faces give them and the jumps. */
  constructor(
    private readonly scope: Scope,
    readonly form: Form,
    readonly vector: Float64Array,
    readonly boundaryValues: Float64Array,
    private readonly withResiduals = false,
  ) {}

  /** [Z], which is Z − g on Dirichlet faces. */
  get jumps(): Float64Array {
    if (this.withResiduals) return this.residuals().jumps;
    const { space, boundary } = this.form.discretisation;
    this.jumpValues ??= boundary.subtractData(space.jumps(this.scope, this.vector), this.boundaryValues);
    return this.jumpValues;
  }

  /** ‖√a ∇(Z − other)‖² on each cell. θ and the solution's norm both ask for it. */
  gradientGap(other: DiscreteState): Float64Array {
    const { scope, form } = this;
    if (this.gap?.to !== other) {
      const squares = scope.f64(form.discretisation.space.cellCount);
      scope.heap.temporarily((work) => {
        squares.set(
          gradientSquares(work, form, combine(work, work.f64(this.vector.length), 1, this.vector, -1, other.vector)),
        );
      });
      this.gap = { to: other, squares };
    }
    return this.gap.squares;
  }

  /** The jumps, and [a∇Z]·n less what the Neumann and Robin conditions ask for. */
  readonly residuals = once((): Traces => {
    const { form, boundaryValues } = this;
    const { boundary } = form.discretisation;
    const { jumps, fluxJumps } = form.traces(this.scope, this.vector);
    boundary.forEachPoint("neumann", (point) => {
      fluxJumps[point] -= boundaryValues[point];
    });
    boundary.forEachPoint("robin", (point) => {
      fluxJumps[point] -= form.robin[point] * (boundaryValues[point] - jumps[point]);
    });
    return { jumps: boundary.subtractData(jumps, boundaryValues), fluxJumps };
  });

  /** AZ as moments: B(Z, φ) less the load of the boundary data. `operator` is the form, or its matrix where that is at hand. */
  operatorMoments(scope: Scope, form = this.form, operator: Operator = form): Float64Array {
    return form.addBoundaryLoad(operator.apply(scope.f64(this.vector.length), this.vector), this.boundaryValues, -1);
  }
}

/** ‖√σ̌ [U]‖² at a share l of a step. Where the Dirichlet data vary in time, `values` are those at that time. */
export function jumpSquare(
  scope: Scope,
  form: Form,
  [before, now]: readonly DiscreteState[],
  l: number,
  values?: Float64Array,
): number {
  const { space } = form.discretisation;
  const squares = space.faceSquares(scope, now.jumps, l, before.jumps, 1 - l);
  if (values) {
    // The jumps of the two ends have their own data taken off already.
    const [gaps, early, late] = [scope.f64(values.length), before.jumps, now.jumps];
    for (let point = 0; point < gaps.length; point++)
      gaps[point] =
        values[point] -
        l * (late[point] + now.boundaryValues[point]) -
        (1 - l) * (early[point] + before.boundaryValues[point]);
    squares.set(space.faceSquares(scope, gaps));
  }
  return dot(scope, squares, form.penalty.sigma);
}
