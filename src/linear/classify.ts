import type { Scope } from "../base/heap.js";

/** Items sorted into kinds that are equal for some purpose, so that one item can stand for each kind. */
export interface Kinds {
  readonly count: number;
  readonly kindOf: Int32Array;
  /** The first item of each kind. */
  readonly examples: Int32Array;
}

/** Two items are of one kind if their `width` integers in the heap array `keys` agree. */
export function classify(scope: Scope, keys: Int32Array, width: number): Kinds {
  const items = keys.length / width;
  const kindOf = scope.i32(items);
  return scope.heap.temporarily((work) => {
    const table = work.i32(2 ** Math.ceil(Math.log2(1.5 * items + 1))).fill(0);
    const examples = work.i32(items);
    const count = work.kernels.classifyKeys(items, width, keys, table, table.length, kindOf, examples);
    return { count, kindOf, examples: scope.copyI32(examples.subarray(0, count)) };
  });
}
