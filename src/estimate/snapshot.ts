import type { Scope } from "../base/heap.js";
import type { Form, Traces } from "../scheme/form.js";

/** A vector with the form and the boundary data that belong to it: Uⁿ at tₙ, or IUⁿ⁻¹ at tₙ₋₁. */
export class Snapshot {
  private jumpValues: Float64Array | undefined;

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

  /** The jumps, and [a∇Z]·n less what the Neumann and Robin conditions ask for. */
  residuals(): Traces {
    const { form, boundaryValues } = this;
    const { boundary } = form.here;
    const { jumps, kinks } = form.traces(this.scope, this.vector);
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
