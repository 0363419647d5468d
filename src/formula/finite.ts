import type { Scope } from "../base/heap.js";

/** The index of the first entry of a heap array that is infinite or NaN, or −1. */
export function firstNotFinite(scope: Scope, values: Float64Array): number {
  return scope.kernels.findNotFinite(values, values.length);
}
