import type { Scope } from "../../base/heap.js";
import type { Operator, UpdatingOperator } from "../../linear/operator.js";
import type { Form } from "../form.js";
import type { CellMatrices } from "./cell-matrices.js";

/** B + shift · c M, and the parts of block Jacobi for it or for a matrix near it. */
export interface Splitting {
  readonly matrix: Operator;
  readonly across: UpdatingOperator;
  /** The inverse of the diagonal, damped. */
  readonly relaxation: UpdatingOperator;
}

/** The matrix of a form, in which a `consistency` is the factor of −{a∇z}·[v] and a `symmetry` that of {a∇v}·[z]. */
export interface Stiffness extends Operator {
  readonly form: Form;
  readonly symmetric: boolean;
  split(scope: Scope, shift: number, damping: number): Splitting;
  /** In the decoupled basis if that is allowed and no cell is thin, else in Lagrange's. */
  continuous(scope: Scope, shift: number, mayDecouple: boolean): CellMatrices;
}
