import type { Scope } from "../base/heap.js";
import { combine } from "../linear/vectors.js";
import type { Form, Traces } from "../scheme/form.js";
import { gradientSquares } from "./energy.js";

/** A vector with the form and the boundary data that belong to it: Uⁿ at tₙ, or IUⁿ⁻¹ at tₙ₋₁. */
export class Snapshot {
  private jumpValues: Float64Array | undefined;
  private gap: { readonly to: Snapshot; readonly squares: Float64Array } | undefined;

  constructor(
    private readonly scope: Scope,
    readonly form: Form,
    readonly vector: Float64Array,
    readonly boundaryValues: Float64Array,
  ) {}

  /** [Z], which is Z − g on Dirichlet faces. */
  get jumps(): Float64Array {
    const { space, boundary } = this.form.here;
    this.jumpValues ??= boundary.subtractData(space.jumps(this.scope, this.vector), this.boundaryValues);
    return this.jumpValues;
  }

  /** ‖√a ∇(Z − other)‖² on each cell. θ and the solution's norm both ask for it. */
  gradientGap(other: Snapshot): Float64Array {
    const { scope, form } = this;
    if (this.gap?.to !== other) {
      const squares = scope.f64(form.here.space.cellCount);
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
  residuals(scope: Scope): Traces {
    const { form, boundaryValues } = this;
    const { boundary } = form.here;
    const { jumps, kinks } = form.traces(
      scope,
      this.vector,
      undefined,
      this.jumpValues ?? form.here.space.atFacePoints(this.scope),
    );
    boundary.forEachPoint("neumann", (point) => {
      kinks[point] -= boundaryValues[point];
    });
    boundary.forEachPoint("robin", (point) => {
      kinks[point] -= form.robin[point] * (boundaryValues[point] - jumps[point]);
    });
    this.jumpValues = boundary.subtractData(jumps, boundaryValues);
    return { jumps, kinks };
  }

  /** AZ as moments: B(Z, φ) less the load of the boundary data. */
  operatorMoments(scope: Scope, form = this.form): Float64Array {
    return form.addBoundaryLoad(form.apply(scope, this.vector), this.boundaryValues, -1);
  }
}
