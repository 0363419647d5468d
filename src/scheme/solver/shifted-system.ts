import type { Scope } from "../../base/heap.js";
import { BlockMatrix } from "../../linear/block-matrix.js";
import type { LinearSystem } from "../../linear/krylov.js";
import { SolverFailure } from "../../linear/krylov.js";
import type { Floating } from "../floating.js";
import type { ContinuousCycle } from "./continuous-cycle.js";
import type { Stiffness } from "./stiffness.js";

/** Block Jacobi's damping. Anything below 1 converges, since a stable B is a sum of forms on two cells each. */
const OMEGA = 0.85;

/** The block of a cell that is a floating part by itself is singular. This gives the constant an energy there. */
function withLoneCellsTied(scope: Scope, { form, layout }: Stiffness, blocks: Float64Array): Float64Array {
  const { space, floating } = form.discretisation;
  if (!floating) return blocks;
  const { stride, size, ones } = space.tables;
  const { rowStart } = layout.across;
  let tied = blocks;
  for (const [diagonal, cell] of layout.diagonals.representatives.entries()) {
    if (floating.partOf[cell] < 0 || rowStart?.[cell] !== rowStart?.[cell + 1]) continue;
    if (tied === blocks) tied = scope.copyF64(blocks);
    const [block, one] = [tied.subarray(diagonal * stride * size), ones.subarray(space.shapeOf[cell] * stride)];
    const weight = block[stride + 1] / one.subarray(0, size).reduce((sum, entry) => sum + entry * entry, 0);
    for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) block[j * stride + i] += weight * one[i] * one[j];
  }
  return tied;
}

/**
 * B + shift · c M with its preconditioner: block Jacobi on the cells, which damps the jumps, before and after a
 * correction among the continuous functions, which the penalty does not see.
 *
 * B is singular on a floating part, so there a · mean(z) · mean(v) is added. A balanced load then has the solution with
 * mean zero, and the preconditioner inverts the added term exactly.
 */
export class ShiftedSystem implements LinearSystem {
  readonly symmetric: boolean;
  private readonly diagonal: BlockMatrix;
  private readonly across: BlockMatrix;
  /** ω times the inverse of the diagonal. */
  private readonly relaxation: BlockMatrix;
  private readonly continuous: ContinuousCycle;
  private readonly floating: Floating | undefined;
  /** For each floating part, the even source that a mean of 1 stands for. */
  private readonly ties: Float64Array;

  constructor(
    readonly scope: Scope,
    stiffness: Stiffness,
    readonly shift: number,
  ) {
    const { discretisation } = stiffness.form;
    const { diagonals, diagonal } = stiffness.layout;
    const { stride: height, size: width } = discretisation.space.tables;
    this.symmetric = stiffness.symmetric;
    this.across = stiffness.across;
    this.diagonal = new BlockMatrix(scope, diagonal, stiffness.withMass(scope, stiffness.diagonal.blocks, shift));
    this.relaxation = new BlockMatrix(scope, diagonal, scope.f64(this.diagonal.blocks.length));
    const failed = scope.copyI32([0]);
    const blocks = withLoneCellsTied(scope, stiffness, this.diagonal.blocks);
    scope.kernels.invertBlocks(diagonals.count, {
      height,
      width,
      blocks,
      scale: OMEGA,
      out: this.relaxation.blocks,
      failed,
    });
    if (failed[0]) throw new SolverFailure("indefinite");
    this.continuous = stiffness.continuousCycle(scope, shift);
    const { floating, space } = discretisation;
    const { lambdaMin } = stiffness.form.diffusion;
    const means = floating?.spread(
      (cell) => lambdaMin[cell] * space.measures[cell],
      () => 0,
    );
    this.floating = floating;
    this.ties = Float64Array.from(floating?.areas ?? [], (area, part) => (means?.[part] ?? 0) / area);
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    this.across.update(out, 1, this.diagonal.apply(out, x), 1, x);
    const { floating, ties } = this;
    const sources = floating?.means(x).map((mean, part) => mean * ties[part]);
    return floating && sources ? floating.raiseMoments(out, 1, sources) : out;
  }

  precondition(out: Float64Array, r: Float64Array): void {
    const { floating, ties } = this;
    if (!floating) {
      this.cycle(out, r);
      return;
    }
    const sources = floating.evenSources(r);
    this.scope.heap.temporarily((scope) => this.cycle(out, floating.raiseMoments(scope.copyF64(r), -1, sources)));
    floating.raise(
      out,
      1,
      floating.means(out).map((mean, part) => sources[part] / ties[part] - mean),
    );
  }

  /** Writing each sweep with the off-diagonal part alone saves the products with the diagonal. */
  private cycle(out: Float64Array, r: Float64Array): void {
    const { across, relaxation } = this;
    this.scope.heap.temporarily((scope) => {
      const rest = scope.f64(r.length);
      relaxation.apply(out, r);
      across.update(rest, 1 - OMEGA, r, -1, out);
      this.continuous.correct(scope, out, rest);
      across.update(rest, 1, r, -1, out);
      relaxation.update(out, 1 - OMEGA, out, 1, rest);
    });
  }
}
