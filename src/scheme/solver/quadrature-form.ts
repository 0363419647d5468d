import type { Scope } from "../../base/heap.js";
import type { Operator } from "../../linear/operator.js";
import type { Form } from "../form.js";

/**
 * A form on any cells whose sums are factorised, as in Kronbichler and Kormann (ACM Trans. Math. Softw. 45, 2019): the geometry
 * and the diffusion are kept at the points, so a product evaluates, multiplies and integrates.
 */
export class QuadratureForm {
  private readonly inCells: Float64Array;
  private readonly onFaces: Float64Array;

  /** The two factors are those of `Stiffness`. */
  constructor(
    scope: Scope,
    private readonly form: Form,
    private readonly consistency: number,
    private readonly symmetry: number,
  ) {
    const { record: space, cellCount, faceCount, tables, mesh } = form.discretisation.space;
    const d = mesh.dimension;
    this.inCells = scope.f64((1 + (d * (d + 1)) / 2) * cellCount * tables.points);
    this.onFaces = scope.f64((1 + 2 * d) * faceCount * tables.facePoints);
    scope.kernels.weighCells(cellCount, { ...form.inCells, out: this.inCells });
    scope.kernels.weighFaces(faceCount, { space, form: form.record, out: this.onFaces });
  }

  /** The form plus shift · c M. */
  plus(shift: number): Operator {
    const { form, inCells, onFaces, consistency, symmetry } = this;
    const { space, capacity } = form.discretisation;
    const given = { ...form.inCells, ...space.cellFaces, inCells, onFaces, consistency, symmetry, shift, capacity };
    return {
      apply: (out, x) =>
        form.scope.heap.temporarily((work) => {
          const fluxes = work.f64(2 * space.faceCount * space.tables.facePoints);
          work.kernels.weightedFluxes(space.faceCount, { ...given, x, out: fluxes });
          work.kernels.weightedRows(space.cellCount, { ...given, fluxes, x, out });
          return out;
        }),
    };
  }
}
