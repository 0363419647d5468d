import type { Scope } from "../base/heap.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import { type LinearSystem, SolverFailure } from "../linear/krylov.js";
import type { ContinuousCycle } from "./continuous-cycle.js";
import type { Stiffness } from "./stiffness.js";

/** Block Jacobi's damping. Anything below 1 converges, since a stable B is a sum of forms on two cells each. */
const OMEGA = 0.85;

/**
 * B + shift · c M with its preconditioner: block Jacobi on the cells, which damps the jumps, before and after a
 * correction among the continuous functions, which the penalty does not see.
 */
export class ShiftedSystem implements LinearSystem {
  readonly symmetric: boolean;
  private readonly diagonal: BlockMatrix;
  private readonly across: BlockMatrix;
  /** ω times the inverse of the diagonal. */
  private readonly relaxation: BlockMatrix;
  private readonly continuous: ContinuousCycle;

  constructor(
    readonly scope: Scope,
    stiffness: Stiffness,
    readonly shift: number,
  ) {
    const { here } = stiffness.form;
    const { diagonals, diagonal } = here.layout;
    const { stride, size } = here.space.tables;
    this.symmetric = stiffness.symmetric;
    this.across = stiffness.across;
    this.diagonal = new BlockMatrix(scope, diagonal, stiffness.withMass(scope, stiffness.diagonal.blocks, shift));
    this.relaxation = new BlockMatrix(scope, diagonal, scope.f64(this.diagonal.blocks.length));
    const failed = scope.copyI32([0]);
    scope.kernels.invertBlocks(
      diagonals.count,
      stride,
      size,
      this.diagonal.blocks,
      OMEGA,
      this.relaxation.blocks,
      failed,
    );
    if (failed[0]) throw new SolverFailure("indefinite");
    this.continuous = stiffness.continuousCycle(scope, shift);
  }

  multiply(out: Float64Array, x: Float64Array): void {
    this.across.update(out, 1, this.diagonal.times(out, x), 1, x);
  }

  /** Writing each sweep with the off-diagonal part alone saves the products with the diagonal. */
  precondition(out: Float64Array, r: Float64Array): void {
    const { across, relaxation } = this;
    this.scope.heap.temporarily((scope) => {
      const rest = scope.f64(r.length);
      relaxation.times(out, r);
      across.update(rest, 1 - OMEGA, r, -1, out);
      this.continuous.correct(scope, out, rest);
      across.update(rest, 1, r, -1, out);
      relaxation.update(out, 1 - OMEGA, out, 1, rest);
    });
  }
}
