// Operations on heap vectors.
import { pieces, type Scope } from "../base/heap.js";

/** Rounds a length up to whole SIMD pairs. */
export const even = (length: number): number => (length + 1) & ~1;

/** out = a·x + b·y */
export function combine({ kernels }: Scope, out: Float64Array, a: number, x: Float64Array, b = 0, y = x): Float64Array {
  kernels.combine(pieces(out), { length: out.length, out, a, x, b, y });
  return out;
}

/** Σ weights[j] · vectors[j]. Weights that sum to 0 but for rounding give exactly 0 for equal vectors. */
export function combination(
  scope: Scope,
  weights: Float64Array,
  vectors: readonly Float64Array[],
  out = scope.f64(vectors[0].length),
): Float64Array {
  const [{ length }, count, added] = [out, vectors.length, sum(weights)];
  const total = Math.abs(added) > 1e-12 * Math.abs(weights[0]) ? added : 0;
  scope.heap.temporarily((work) =>
    work.kernels.combineMany(pieces(out), {
      length,
      out,
      total,
      count,
      weights: work.copyF64(weights),
      vectors: work.list(vectors),
    }),
  );
  return out;
}

export function multiply({ kernels }: Scope, out: Float64Array, x: Float64Array, y: Float64Array): Float64Array {
  kernels.multiply(pieces(out), { length: out.length, out, x, y });
  return out;
}

export function divide({ kernels }: Scope, out: Float64Array, x: Float64Array, y: Float64Array): Float64Array {
  kernels.divide(pieces(out), { length: out.length, out, x, y });
  return out;
}

/** The same to the last bit on any number of threads. */
export function dot({ heap }: Scope, x: Float64Array, y: Float64Array): number {
  return heap.temporarily((scope) => {
    const sums = scope.f64(pieces(x));
    scope.kernels.dotPieces(sums.length, { length: x.length, sums, x, y });
    return sum(sums);
  });
}

export function sum(values: Float64Array): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** Σ row[i] · values[start + i], of arrays that need not lie in the heap. */
export function weigh(row: Float64Array, values: Float64Array, start = 0): number {
  let total = 0;
  for (let i = 0; i < row.length; i++) total += row[i] * values[start + i];
  return total;
}

/** Views of the vectors of this length that lie one after another in a longer one. */
export function partsOf(stack: Float64Array, length: number): Float64Array[] {
  return Array.from({ length: stack.length / length }, (_, i) => stack.subarray(i * length, (i + 1) * length));
}
