import type { Scope } from "../base/heap.js";
import type { Form } from "../scheme/form.js";

/** ‖√a (∇Z − g)‖² on each cell, where g is given at the quadrature points or is 0. */
export function gradientSquares(
  scope: Scope,
  form: Form,
  field: Float64Array,
  [gx, gy]: Float64Array[] = [],
): Float64Array {
  const { cellCount, record } = form.discretisation.space;
  const out = scope.f64(cellCount);
  scope.kernels.gradientSquares(cellCount, { space: record, a: form.diffusion.record, field, gx, gy, out });
  return out;
}
