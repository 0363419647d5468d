import type { Scope } from "../base/heap.js";
import type { Form } from "../scheme/form.js";

/** ‖√a (∇Z − g)‖² on each cell, where g is given at the quadrature points or is 0. */
export function gradientSquares(
  scope: Scope,
  form: Form,
  vector: Float64Array,
  g?: readonly Float64Array[],
): Float64Array {
  const { space } = form.here;
  const squares = scope.f64(space.cellCount);
  scope.kernels.gradientSquares(
    space.cellCount,
    space.record,
    form.diffusion.record,
    vector,
    g?.[0] ?? 0,
    g?.[1] ?? 0,
    squares,
  );
  return squares;
}
