import { pieces, type Scope } from "../base/heap.js";

/** The index of the first entry of a heap array that is infinite or NaN, or −1. */
export function firstNotFinite(scope: Scope, values: Float64Array): number {
  const { heap, kernels } = scope;
  const search = (values: Float64Array): number => kernels.findNotFinite({ values, length: values.length });
  if (!heap.dispatcher) return search(values);
  // Threads can share a sum of squares, and only if that is not finite need anyone search.
  return heap.temporarily((work) => {
    const sums = work.f64(pieces(values));
    kernels.dotPieces(sums.length, { length: values.length, sums, x: values, y: values });
    return search(sums) < 0 ? -1 : search(values);
  });
}
