import type { Scope } from "../base/heap.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Form } from "../scheme/form.js";

/** ‖√a (∇Z − g)‖² + ‖√κ (Z − u)‖² on each cell, where g and u are given at the quadrature points or are 0. */
export function energySquares(
  scope: Scope,
  form: Form,
  field: Float64Array,
  [gx, gy, u]: (Float64Array | undefined)[] = [],
): Float64Array {
  const out = scope.f64(form.discretisation.space.cellCount);
  scope.kernels.energySquares(out.length, { ...form.inCells, field, gx, gy, u, out });
  return out;
}

/** The g and u of the exact solution. */
export function exactAt(scope: Scope, discretisation: Discretisation, t: number): Float64Array[] {
  const gradient = [0, 1].map((axis) =>
    discretisation.sample(scope, t, `gradient ${axis}`, ({ exact }) => exact?.gradient[axis]),
  );
  return discretisation.context.reacts
    ? [...gradient, discretisation.sample(scope, t, "exact", ({ exact }) => exact?.value)]
    : gradient;
}
