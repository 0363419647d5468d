import type { Scope } from "../base/heap.js";
import { once } from "../base/once.js";
import type { Operator } from "../linear/operator.js";
import { combination, combine } from "../linear/vectors.js";
import type { Form, Traces } from "../scheme/form.js";

/** A vector with the form and the boundary data that belong to it: a stage, or IUⁿ⁻¹ at tₙ₋₁. */
export class DiscreteState {
  private jumpValues: Float64Array | undefined;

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

  /** The jumps, and [a∇Z]·n less what the Neumann and Robin conditions ask for. For the bound, also {a∇Z}·n. */
  readonly residuals = once((): Traces & { readonly means: Float64Array | undefined } => {
    const { form, boundaryValues } = this;
    const { boundary, space, context } = form.discretisation;
    const means = context.problem.method.certify ? space.atFacePoints(this.scope) : undefined;
    const { jumps, fluxJumps } = form.traces(this.scope, this.vector, means);
    boundary.forEachPoint("neumann", (point) => {
      fluxJumps[point] -= boundaryValues[point];
    });
    boundary.forEachPoint("robin", (point) => {
      fluxJumps[point] -= form.robin[point] * (boundaryValues[point] - jumps[point]);
    });
    return { jumps: boundary.subtractData(jumps, boundaryValues), fluxJumps, means };
  });

  /** AZ as moments: B(Z, φ) less the load of the boundary data. `operator` is the form, or its matrix where that is at hand. */
  operatorMoments(scope: Scope, form = this.form, operator: Operator = form): Float64Array {
    return form.addBoundaryLoad(operator.apply(scope.f64(this.vector.length), this.vector), this.boundaryValues, -1);
  }
}

/** Σ weights[j] · one part of state j */
export const blend = (
  scope: Scope,
  weights: Float64Array,
  states: readonly DiscreteState[],
  part: "vector" | "jumps" | "boundaryValues",
): Float64Array =>
  combination(
    scope,
    weights,
    states.map((state) => state[part]),
  );

/** ‖[U]‖² on each face at a share l of a step, from the states at its nodes. Where the Dirichlet data vary in time, `values` are those at that time. */
export function jumpSquares(
  scope: Scope,
  states: readonly DiscreteState[],
  l: number,
  values?: Float64Array,
): Float64Array {
  const { space, context } = states[0].form.discretisation;
  const weights = context.timeElement.values(l);
  const jumps = blend(scope, weights, states, "jumps");
  if (values) {
    // The jumps at the nodes have their own data taken off already.
    const [outer, taken] = [jumps.subarray(0, values.length), blend(scope, weights, states, "boundaryValues")];
    combine(scope, outer, 1, outer, 1, combine(scope, taken, 1, taken, -1, values));
  }
  return space.faceSquares(scope, jumps);
}
