import type { Scope } from "../base/heap.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import { ContinuousCycle } from "./continuous-cycle.js";
import type { Form } from "./form.js";
import { CONTINUOUS_TERMS, TERMS } from "./layout.js";
import { ShiftedSystem } from "./shifted-system.js";

/** The matrix of a form, with one block assembled for each kind in its layout. */
export class Stiffness {
  readonly symmetric: boolean;
  readonly diagonal: BlockMatrix;
  readonly across: BlockMatrix;
  /** For each kind of diagonal, the block without the terms that vanish on continuous functions. */
  private readonly continuousBlocks: Float64Array;
  private normSystem: ShiftedSystem | undefined;
  private normCycle: ContinuousCycle | undefined;
  private stepSystem: ShiftedSystem | undefined;

  /** The two factors are those of −{a∇z}·[v] and {a∇v}·[z]. */
  constructor(
    private readonly scope: Scope,
    readonly form: Form,
    consistency: number,
    symmetry: number,
  ) {
    const { space, layout } = form.here;
    const { cells, faces, diagonals } = layout;
    const size = space.tables.stride * space.tables.size;
    const { kernels } = scope;
    this.symmetric = symmetry === -consistency;
    this.diagonal = new BlockMatrix(scope, layout.diagonal, scope.f64(diagonals.count * size));
    this.across = new BlockMatrix(scope, layout.across, scope.f64(2 * faces.count * size));
    this.continuousBlocks = scope.f64(diagonals.count * size);
    scope.heap.temporarily((work) => {
      const terms = work.f64((cells.count + 2 * faces.count) * size);
      const faceTerms = terms.subarray(cells.count * size);
      kernels.cellBlocks(cells.count, space.record, form.diffusion.record, cells.examples, terms);
      kernels.faceBlocks(
        faces.count,
        space.record,
        form.record,
        consistency,
        symmetry,
        faces.examples,
        faceTerms,
        this.across.blocks,
      );
      kernels.sumBlocks(diagonals.count, size, TERMS, layout.terms, terms, this.diagonal.blocks);
      kernels.sumBlocks(diagonals.count, size, CONTINUOUS_TERMS, layout.continuousTerms, terms, this.continuousBlocks);
    });
    scope.defer(() => this.stepSystem?.scope.release());
  }

  times(out: Float64Array, x: Float64Array): Float64Array {
    return this.across.update(out, 1, this.diagonal.times(out, x), 1, x);
  }

  /** The system whose energy the `discrete` norm is dual to. */
  get forNorm(): ShiftedSystem {
    this.normSystem ??= new ShiftedSystem(this.scope, this, this.form.here.setting.normShift);
    return this.normSystem;
  }

  /** The continuous part of that system's preconditioner. The penalty leaves little of a load to the jumps. */
  get cycleForNorm(): ContinuousCycle {
    this.normCycle ??= this.continuousCycle(this.scope, this.form.here.setting.normShift);
    return this.normCycle;
  }

  continuousCycle(scope: Scope, shift: number): ContinuousCycle {
    return scope.heap.temporarily(
      (work) => new ContinuousCycle(scope, this.form.here, this.withMass(work, this.continuousBlocks, shift)),
    );
  }

  /** One block for each kind of diagonal, plus shift · c M. */
  withMass(scope: Scope, blocks: Float64Array, shift: number): Float64Array {
    if (shift === 0) return blocks;
    const { layout, space, capacityMass } = this.form.here;
    const { count, examples } = layout.diagonals;
    const sum = scope.f64(blocks.length);
    scope.kernels.addDiagonals(
      count,
      space.tables.stride,
      space.tables.size,
      blocks,
      shift,
      capacityMass,
      examples,
      sum,
    );
    return sum;
  }

  /** B + shift · c M. The last one is kept, for as long as the step size stays. */
  shifted(shift: number): ShiftedSystem {
    if (this.stepSystem?.shift !== shift) {
      this.stepSystem?.scope.release();
      this.stepSystem = undefined;
      this.stepSystem = new ShiftedSystem(this.scope.heap.scope(), this, shift);
    }
    return this.stepSystem;
  }
}
