import type { Scope } from "../../base/heap.js";
import { once } from "../../base/once.js";
import type { Operator } from "../../linear/operator.js";
import type { Form } from "../form.js";
import { BoxForm } from "./box-form.js";
import { boxMatrices } from "./box-nodes.js";
import { LINE_TERMS, lineTerms, massTerms, meansOf } from "./box-terms.js";
import type { CellMatrices } from "./cell-matrices.js";
import { QuadratureForm } from "./quadrature-form.js";
import type { Splitting, Stiffness } from "./stiffness.js";

/** How far the preconditioner's penalty stays above what makes it stable. */
const MARGIN = 1.25;

/**
 * The matrix of a form on quads or hexahedra, never assembled. It is applied as Kronecker products where all cells are boxes, and
 * else by quadrature. The preconditioner is always that of the symmetric scheme on the nearest boxes.
 */
export class FactoredStiffness implements Stiffness {
  readonly symmetric: boolean;
  private readonly nearest: BoxForm;
  private readonly exact: () => BoxForm | QuadratureForm;
  private readonly unshifted: () => Operator;

  constructor(
    scope: Scope,
    readonly form: Form,
    consistency: number,
    symmetry: number,
  ) {
    const { discretisation, penalty } = form;
    this.symmetric = symmetry === -consistency;
    this.nearest = new BoxForm(scope, discretisation, lineTerms(scope, form, MARGIN), 1, -1);
    const isNearest = consistency === 1 && this.symmetric && penalty.safety >= 1;
    this.exact = once(() => {
      if (!meansOf(form).isExact) return new QuadratureForm(scope, form, consistency, symmetry);
      return isNearest
        ? this.nearest
        : new BoxForm(scope, discretisation, lineTerms(scope, form, 0), consistency, symmetry);
    });
    this.unshifted = once(() => this.matrix(0, massTerms(scope, form, 0)));
  }

  apply(out: Float64Array, x: Float64Array): Float64Array {
    return this.unshifted().apply(out, x);
  }

  split(scope: Scope, shift: number, damping: number): Splitting {
    const [{ form, nearest }, masses] = [this, massTerms(scope, this.form, shift)];
    const { floating, mesh } = form.discretisation;
    const tied = floating ? scope.copyF64(masses) : masses;
    for (const cell of floating?.loneCells() ?? [])
      tied[cell] += Math.min(...mesh.referenceCell(cell).centre.map((_, axis) => this.metric(cell, axis)));
    return {
      matrix: this.matrix(shift, masses),
      across: nearest.across,
      relaxation: nearest.relaxation(tied, damping),
    };
  }

  continuous(scope: Scope, shift: number, mayDecouple: boolean): CellMatrices {
    const { form, nearest } = this;
    return scope.heap.temporarily((work) =>
      boxMatrices(scope, form, nearest.terms, massTerms(work, form, shift), mayDecouple),
    );
  }

  private metric(cell: number, axis: number): number {
    return this.nearest.terms[LINE_TERMS * (this.form.discretisation.mesh.dimension * cell + axis)];
  }

  private matrix(shift: number, masses: Float64Array): Operator {
    const exact = this.exact();
    return exact instanceof BoxForm ? exact.plus(masses) : exact.plus(shift);
  }
}
