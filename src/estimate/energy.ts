import type { Scope } from "../base/heap.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Form } from "../scheme/form.js";

export interface Exact {
  readonly gradient: readonly Float64Array[];
  readonly u: Float64Array | undefined;
}

/** ‖√a (∇Z − g)‖² + ‖√κ (Z − u)‖² on each cell, where g and u are given at the quadrature points or are 0. */
export function energySquares(
  scope: Scope,
  form: Form,
  field: Float64Array,
  { gradient: [gx, gy, gz] = [], u }: Partial<Exact> = {},
): Float64Array {
  const out = scope.f64(form.discretisation.space.cellCount);
  scope.kernels.energySquares(out.length, { ...form.inCells, field, gx, gy, gz, u, out });
  return out;
}

/** The g and u of the exact solution. */
export function exactAt(scope: Scope, discretisation: Discretisation, t: number): Exact {
  const gradient = Array.from({ length: discretisation.mesh.dimension }, (_, axis) =>
    discretisation.sample(scope, t, `gradient ${axis}`, ({ exact }) => exact?.gradient[axis]),
  );
  const { reacts } = discretisation.context;
  return { gradient, u: reacts ? discretisation.sample(scope, t, "exact", ({ exact }) => exact?.value) : undefined };
}
