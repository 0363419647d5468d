import type { Scope } from "../../base/heap.js";
import type { UpdatingOperator } from "../../linear/operator.js";

/** An item of doubles for each class of cell. */
export interface ByClass {
  readonly classOf: Int32Array;
  readonly values: Float64Array;
}

/** From a load at all Lagrange nodes, which is 0 where they are not free, to the continuous solution or a near one. */
export interface NodeSolver {
  readonly isExact: boolean;
  solveInPlace(values: Float64Array): void;
}

/** Each cell's matrix in a basis on its nodes, without the terms that vanish on continuous functions. */
export interface CellMatrices {
  /** Whether the basis is the decoupled one, or Lagrange's. */
  readonly isDecoupled: boolean;
  readonly operator: UpdatingOperator;
  /** The sums of the absolute values along the rows. */
  rowSums(scope: Scope): ByClass;
  /** The blocks of the linear elements. */
  onCorners(scope: Scope): ByClass;
  /** Only where some cells are thin, since there a smoother reaches no error that varies along them. */
  nodeSolver(): NodeSolver | undefined;
}
