import type { Scope } from "../../base/heap.js";
import { BlockMatrix } from "../../linear/block-matrix.js";
import { SolverFailure } from "../../linear/krylov.js";
import type { Form } from "../form.js";
import type { CellMatrices } from "./cell-matrices.js";
import { nodalTablesOf } from "./continuous-basis.js";
import { continuousFactor, needsFactor } from "./continuous-factor.js";
import { BlockLayout } from "./layout.js";
import type { Splitting, Stiffness } from "./stiffness.js";

/** The matrix of a form, with one block assembled for each class in its layout. */
export class BlockStiffness implements Stiffness {
  private readonly layout: BlockLayout;
  readonly symmetric: boolean;
  private readonly diagonal: BlockMatrix;
  private readonly across: BlockMatrix;
  /** For each class of diagonal, the block without the terms that vanish on continuous functions. */
  private readonly continuousBlocks: Float64Array;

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

  split(scope: Scope, shift: number, damping: number): Splitting {
    const [{ layout, across }, { stride: height, size: width }] = [this, this.form.discretisation.space.tables];
    const diagonal = new BlockMatrix(scope, layout.diagonal, this.withMass(scope, this.diagonal.blocks, shift));
    const [out, failed] = [scope.f64(diagonal.blocks.length), scope.copyI32([0])];
    const blocks = this.withLoneCellsTied(scope, diagonal.blocks);
    scope.kernels.invertBlocks(layout.diagonals.count, { height, width, blocks, scale: damping, out, failed });
    if (failed[0]) throw new SolverFailure("indefinite");
    return {
      matrix: { apply: (out, x) => across.update(out, 1, diagonal.apply(out, x), 1, x) },
      across,
      relaxation: new BlockMatrix(scope, layout.diagonal, out),
    };
  }

  continuous(scope: Scope, shift: number, mayDecouple: boolean): CellMatrices {
    const { space } = this.form.discretisation;
    const isThin = needsFactor(this.form);
    const isDecoupled = mayDecouple && !isThin;
    const basis = nodalTablesOf(this.form.discretisation, isDecoupled);
    const [{ cornerWidth }, { stride: height, size: width }] = [space.mesh.roots, space.tables];
    const { count, classOf, representatives: rowOf } = this.layout.diagonals;
    const changeBasis = (blocks: Float64Array, from: BlockMatrix, to: BlockMatrix, out: Float64Array): Float64Array => {
      scope.kernels.changeBasis(count, { blocks, from: from.record, to: to.record, rowOf, out });
      return out;
    };
    const nodal = scope.heap.temporarily((work) => {
      const [from, to] = [basis.fromNodes, basis.fromNodesTransposed].map((own) => space.perShape(work, own));
      const out = scope.f64(this.continuousBlocks.length);
      return changeBasis(this.withMass(work, this.continuousBlocks, shift), from, to, out);
    });
    return {
      isDecoupled,
      operator: new BlockMatrix(scope, this.layout.diagonal, nodal),
      rowSums(work) {
        const values = work.f64(count * height);
        work.kernels.absoluteRowSums(count, { height, width, blocks: nodal, out: values });
        return { classOf, values };
      },
      onCorners: (work) => ({
        classOf,
        values: changeBasis(nodal, ...space.fromCorners(work, basis), work.f64(cornerWidth ** 2 * count)),
      }),
      nodeSolver: () =>
        isThin ? continuousFactor(scope, this.form.discretisation, { classOf, values: nodal }) : undefined,
    };
  }

  /** This gives the constant an energy on each. */
  private withLoneCellsTied(scope: Scope, blocks: Float64Array): Float64Array {
    const { space, floating } = this.form.discretisation;
    const [{ stride, size, ones }, { classOf }] = [space.tables, this.layout.diagonals];
    const cellOf = new Map(floating?.loneCells().map((cell) => [classOf[cell], cell]));
    const tied = cellOf.size > 0 ? scope.copyF64(blocks) : blocks;
    for (const [diagonal, cell] of cellOf) {
      const [block, one] = [tied.subarray(diagonal * stride * size), ones.subarray(space.shapeOf[cell] * stride)];
      const weight = block[stride + 1] / one.subarray(0, size).reduce((sum, entry) => sum + entry * entry, 0);
      for (let j = 0; j < size; j++) for (let i = 0; i < size; i++) block[j * stride + i] += weight * one[i] * one[j];
    }
    return tied;
  }

  /** One block for each class of diagonal, plus shift · c M. */
  private withMass(scope: Scope, blocks: Float64Array, shift: number): Float64Array {
    return shift === 0
      ? blocks
      : this.form.discretisation.capacityMass.addedTo(scope, blocks, shift, this.layout.diagonals.representatives);
  }
}
