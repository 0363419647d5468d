import { determinant, inverse, Matrix } from "ml-matrix";
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { Accuracy, LinearSystem } from "../../linear/krylov.js";
import { solveSystem } from "../../linear/krylov.js";
import { combination, combine, partsOf } from "../../linear/vectors.js";
import type { TimeElement } from "../../space/time-element.js";
import type { Discretisation } from "../discretisation.js";
import type { Form } from "../form.js";
import type { ShiftedSystem } from "./shifted-system.js";
import { explainingFailure, Solver } from "./solver.js";

/**
 * D takes the stages to τ ∂ₜU there. With γ = (det D)^(1/m), the columns of T are 1, (D/γ − 1) 1, (D/γ − 1)² 1, …, so that
 * T⁻¹DT is γ on and just below the diagonal, but for its last column. Dropping that exception leaves a triangular system with
 * the one real shift γ/τ, whose eigenvalues against the true system lie between 0.75 and 1 for every mode and every τ.
 */
const splittingOf = memo(({ derivative, stages: { weights } }: TimeElement) => {
  const d = new Matrix(derivative.map((row) => [...row.subarray(1)]));
  const gamma = determinant(d) ** (1 / d.rows);
  const columns = [Matrix.ones(d.rows, 1)];
  for (let k = 1; k < d.rows; k++)
    columns.push(
      d
        .mmul(columns[k - 1])
        .div(gamma)
        .sub(columns[k - 1]),
    );
  const basis = new Matrix(columns.map((column) => column.to1DArray())).transpose();
  const rowsOf = (matrix: Matrix): Float64Array[] => matrix.to2DArray().map((row) => Float64Array.from(row));
  return { gamma, d: rowsOf(d), from: rowsOf(basis), to: rowsOf(inverse(Matrix.diag([...weights]).mmul(basis))) };
});

/** B + γ c M / τ, with the form of the middle stage. */
export function stagePreconditioner(forms: readonly Form[], tau: number): ShiftedSystem {
  const form = forms[forms.length >> 1];
  return Solver.of(form).shifted(splittingOf(form.discretisation.context.timeElement).gamma / tau);
}

/** The equations of all stages of a step, each times its weight in the Radau rule, which makes the whole positive definite. */
class StageSystem implements LinearSystem {
  readonly symmetric = false;
  private readonly discretisation: Discretisation;
  private readonly splitting: ReturnType<typeof splittingOf>;
  private readonly shifted: ShiftedSystem;

  constructor(
    private readonly forms: readonly Form[],
    private readonly tau: number,
  ) {
    this.discretisation = forms[0].discretisation;
    this.splitting = splittingOf(this.discretisation.context.timeElement);
    this.shifted = stagePreconditioner(forms, tau);
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    const { space, capacityMass, context } = this.discretisation;
    const stages = partsOf(x, space.length);
    context.heap.temporarily((scope) => {
      const rate = space.vector(scope);
      for (const [i, row] of partsOf(out, space.length).entries()) {
        const weight = context.timeElement.stages.weights[i];
        capacityMass.apply(rate, combination(scope, this.splitting.d[i], stages, rate));
        combine(scope, row, weight, Solver.of(this.forms[i]).stiffness.apply(row, stages[i]), weight / this.tau, rate);
      }
    });
    return out;
  }

  precondition(out: Float64Array, r: Float64Array): void {
    const [{ space, capacityMass, context }, { to, from }] = [this.discretisation, this.splitting];
    context.heap.temporarily((scope) => {
      const [rows, solved] = [partsOf(r, space.length), partsOf(scope.f64(r.length), space.length)];
      const load = space.vector(scope);
      for (const [k, own] of solved.entries()) {
        combination(scope, to[k], rows, load);
        if (k > 0) combine(scope, load, 1, load, -this.shifted.shift, capacityMass.apply(own, solved[k - 1]));
        this.shifted.precondition(own, load);
      }
      for (const [i, stage] of partsOf(out, space.length).entries()) combination(scope, from[i], solved, stage);
    });
  }
}

/** Improves x, which holds all stages, and returns the number of iterations. A single stage is the shifted system itself. */
export function solveStages(
  scope: Scope,
  forms: readonly Form[],
  tau: number,
  load: Float64Array,
  x: Float64Array,
  accuracy: Accuracy,
): number {
  if (forms.length === 1) return Solver.of(forms[0]).solve(tau > 0 ? 1 / tau : 0, load, x, accuracy);
  return explainingFailure(() => solveSystem(scope, new StageSystem(forms, tau), load, x, accuracy));
}
