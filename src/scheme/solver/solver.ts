import { InputError } from "../../base/errors.js";
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { once } from "../../base/once.js";
import type { Accuracy } from "../../linear/krylov.js";
import { SolverFailure, solveSystem } from "../../linear/krylov.js";
import { dot } from "../../linear/vectors.js";
import type { Form } from "../form.js";
import { BlockStiffness } from "./block-stiffness.js";
import { meansOf } from "./box-terms.js";
import { ContinuousCycle } from "./continuous-cycle.js";
import { needsFactor } from "./continuous-factor.js";
import { FactoredStiffness } from "./factored-stiffness.js";
import { ShiftedSystem } from "./shifted-system.js";
import type { Stiffness } from "./stiffness.js";

const FAILURES = {
  indefinite:
    "the equations have no unique solution: check that some boundary holds or cools every part of the domain, over more than a sliver of a cell",
  stalled:
    "the linear solver does not converge: the cells or the diffusion tensor are too stretched, or the penalty too extreme",
  overflow: "the solution is too large for floating point numbers: check the data and their units",
};

/** Hexahedra are never assembled, and nor are rectangles of a high degree, unless they are so thin that they need a factor. */
export function stiffnessOf(scope: Scope, form: Form, consistency: number, symmetry: number): Stiffness {
  const { space, mesh, context } = form.discretisation;
  const isFactored =
    space.tables.isFactored &&
    (mesh.dimension === 3 || (context.shareBlocks && !needsFactor(form) && meansOf(form).isExact));
  return new (isFactored ? FactoredStiffness : BlockStiffness)(scope, form, consistency, symmetry);
}

/** Solves with B + shift · c M, for one form. What it sets up lives as long as the form. */
export class Solver {
  static readonly of = memo((form: Form) => new Solver(form));
  readonly stiffness: Stiffness;
  /** The system whose energy the `discrete` norm is dual to. */
  private readonly forNorm = once(
    () => new ShiftedSystem(this.form.scope, this.stiffness, this.form.discretisation.context.normShift),
  );
  /** A cycle for that system among the continuous functions. The penalty leaves little of a load to the jumps. */
  private readonly cycleForNorm = once(
    () => new ContinuousCycle(this.form.scope, this.stiffness, this.form.discretisation.context.normShift, false),
  );
  /** Kept for as long as the step size stays. */
  private forStep: ShiftedSystem | undefined;

  private constructor(private readonly form: Form) {
    this.stiffness = stiffnessOf(form.scope, form, 1, form.symmetry);
    form.scope.defer(() => this.forStep?.scope.release());
  }

  /** It lives until another shift is asked for. */
  shifted(shift: number): ShiftedSystem {
    if (this.forStep?.shift === shift) return this.forStep;
    this.forStep?.scope.release();
    this.forStep = undefined;
    this.forStep = new ShiftedSystem(this.form.scope.heap.scope(), this.stiffness, shift);
    return this.forStep;
  }

  /** Improves x, and returns the number of iterations. */
  solve(shift: number, load: Float64Array, x: Float64Array, accuracy: Accuracy): number {
    return explainingFailure(() => solveSystem(this.form.scope, this.shifted(shift), load, x, accuracy));
  }

  /** (v, B⁻¹v), from the moments of v. A multigrid cycle stands for B⁻¹, unless the user asks the solver for digits. */
  dualSquare(scope: Scope, moments: Float64Array): number {
    const { solverTolerance = 1 } = this.form.discretisation.context.problem.method;
    const square = explainingFailure(() => {
      if (solverTolerance > 1e-8) return this.cycleForNorm().energy(scope, moments);
      const response = scope.zeros(moments.length);
      solveSystem(scope, this.forNorm(), moments, response, { residual: 1e-7 });
      return dot(scope, moments, response);
    });
    return Math.max(0, square);
  }
}

/** Turns a failure of the linear algebra into what a user can act on. */
export function explainingFailure<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof SolverFailure ? new InputError(FAILURES[error.reason]) : error;
  }
}
