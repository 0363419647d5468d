// Operations on heap vectors.
import { pieces, type Scope } from "../base/heap.js";

/** Rounds a length up to whole SIMD pairs. */
export const even = (length: number): number => (length + 1) & ~1;

/** out = a·x + b·y */
export function combine({ kernels }: Scope, out: Float64Array, a: number, x: Float64Array, b = 0, y = x): Float64Array {
  kernels.combine(pieces(out), { length: out.length, out, a, x, b, y });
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
