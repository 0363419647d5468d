import { pieces, type Scope } from "../base/heap.js";

/** The index of the first entry of a heap array that is infinite or NaN, or −1. */
export function firstNotFinite(scope: Scope, values: Float64Array): number {
  const { heap, kernels } = scope;
  if (!heap.dispatcher) return kernels.findNotFinite(values, values.length);
  // Threads can share a sum of squares, and only if that is not finite need anyone search.
  return heap.temporarily((work) => {
    const sums = work.f64(pieces(values));
    kernels.dotPieces(sums.length, values.length, sums, values, values);
    return kernels.findNotFinite(sums, sums.length) < 0 ? -1 : kernels.findNotFinite(values, values.length);
  });
}
