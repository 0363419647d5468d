import type { Scope } from "../base/heap.js";

/** Items sorted into classes that are equal for some purpose, so that one item can stand for each class. */
export interface Classes {
  readonly count: number;
  readonly classOf: Int32Array;
  /** The first item of each class. */
  readonly representatives: Int32Array;
}

/** Two items are of one class if their `width` integers in the heap array `keys` agree. */
export function classify(scope: Scope, keys: Int32Array, width: number): Classes {
  const items = keys.length / width;
  const classOf = scope.i32(items);
  return scope.heap.temporarily((work) => {
    const tableSize = 2 ** Math.ceil(Math.log2(1.5 * items + 1));
    const [table, representatives] = [work.i32(tableSize).fill(0), work.i32(items)];
    const count = work.kernels.classifyKeys({ count: items, width, keys, table, tableSize, classOf, representatives });
    return { count, classOf, representatives: scope.copyI32(representatives.subarray(0, count)) };
  });
}

/** The same for `width` doubles, which must agree to the bit. */
export const classifyDoubles = (scope: Scope, keys: Float64Array, width: number): Classes =>
  classify(scope, new Int32Array(keys.buffer, keys.byteOffset, 2 * keys.length), 2 * width);
