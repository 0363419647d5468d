import { add, at, get, sub } from "./memory";

/** The index of the first value that is infinite or NaN, or −1. */
export function findNotFinite(values: usize, length: i32): i32 {
  let i = 0;
  for (; i + 8 <= length; i += 8) {
    const p = at(values, i);
    const sum = add(add(v128.load(p), v128.load(p, 16)), add(v128.load(p, 32), v128.load(p, 48)));
    if (v128.any_true(sub(sum, sum))) break;
  }
  for (; i < length; i++) if (get(values, i) * 0 != 0) return i;
  return -1;
}
