import type { Scope } from "../../base/heap.js";
import { BlockMatrix } from "../../linear/block-matrix.js";
import type { Operator } from "../../linear/operator.js";
import type { Form } from "../form.js";
import { ContinuousCycle } from "./continuous-cycle.js";
import { BlockLayout } from "./layout.js";

/** The matrix of a form, with one block assembled for each class in its layout. */
export class Stiffness implements Operator {
  readonly layout: BlockLayout;
  readonly symmetric: boolean;
  readonly diagonal: BlockMatrix;
  readonly across: BlockMatrix;
  /** For each class of diagonal, the block without the terms that vanish on continuous functions. */
  private readonly continuousBlocks: Float64Array;

  /** The two factors are those of −{a∇z}·[v] and {a∇v}·[z]. */
  constructor(
    scope: Scope,
    readonly form: Form,
    consistency: number,
    symmetry: number,
  ) {
    const { tables, record: space } = form.discretisation.space;
    const layout = BlockLayout.of(form.discretisation);
    const { cells, faces, diagonals } = layout;
    const size = tables.stride * tables.size;
    const { kernels } = scope;
    this.layout = layout;
    this.symmetric = symmetry === -consistency;
    this.diagonal = new BlockMatrix(scope, layout.diagonal, scope.f64(diagonals.count * size));
    this.across = new BlockMatrix(scope, layout.across, scope.f64(2 * faces.count * size));
    this.continuousBlocks = scope.f64(diagonals.count * size);
    scope.heap.temporarily((work) => {
      const blocks = work.f64((cells.count + 2 * faces.count) * size);
      const ofFaces = {
        faces: faces.representatives,
        own: blocks.subarray(cells.count * size),
        across: this.across.blocks,
      };
      kernels.cellBlocks(cells.count, { ...form.inCells, cells: cells.representatives, blocks });
      kernels.faceBlocks(faces.count, { space, form: form.record, consistency, symmetry, ...ofFaces });
      const sum = (out: Float64Array, terms: Int32Array): void =>
        kernels.sumBlocks(diagonals.count, { size, width: terms.length / diagonals.count, terms, blocks, out });
      sum(this.diagonal.blocks, layout.terms);
      sum(this.continuousBlocks, layout.continuousTerms);
    });
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    return this.across.update(out, 1, this.diagonal.apply(out, x), 1, x);
  }

  continuousCycle(scope: Scope, shift: number): ContinuousCycle {
    return scope.heap.temporarily(
      (work) =>
        new ContinuousCycle(
          scope,
          this.form.discretisation,
          this.withMass(work, this.continuousBlocks, shift),
          this.form.penalty.stretch,
        ),
    );
  }

  /** One block for each class of diagonal, plus shift · c M. */
  withMass(scope: Scope, blocks: Float64Array, shift: number): Float64Array {
    return shift === 0
      ? blocks
      : this.form.discretisation.capacityMass.addedTo(scope, blocks, shift, this.layout.diagonals.representatives);
  }
}
