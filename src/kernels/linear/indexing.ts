// Moving values by index, and finding equal keys.
import { at, Doubles, get, getInt, getPair, Ints, set, setInt, setPair } from "../memory";

/** out[i] = values[indices[i]], for items of `size` entries; with `keep`, that is added. */
export function gather(
  begin: i32,
  end: i32,
  size: i32,
  indices: Ints,
  values: Doubles,
  out: Doubles,
  keep: bool,
): void {
  if (keep) for (let i = begin * size; i < end * size; i++) set(out, i, get(out, i) + get(values, getInt(indices, i)));
  else for (let i = begin * size; i < end * size; i++) set(out, i, get(values, getInt(indices, i)));
}

/** out[indices[i]] += values[i] */
export function scatter(count: i32, indices: Ints, values: Doubles, out: Doubles): void {
  for (let i = 0; i < count; i++) {
    const index = getInt(indices, i);
    set(out, index, get(out, index) + get(values, i));
  }
}

/** Item `to[i]` of `out` becomes item `from[i]` of `values`. A null list stands for i itself. */
export function moveItems(
  begin: i32,
  end: i32,
  size: i32,
  from: Ints | null,
  values: Doubles,
  to: Ints | null,
  out: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    const source = at(values, (from ? getInt(from, i) : i) * size);
    const target = at(out, (to ? getInt(to, i) : i) * size);
    for (let j = 1; j < size; j += 2) setPair(target, j - 1, getPair(source, j - 1));
    if (size & 1) set(target, size - 1, get(source, size - 1));
  }
}

/**
 * Numbers the distinct keys, of `width` integers each, in order of first appearance, and returns how many there
 * are. `table` is cleared room for a power of two of integers, more than `count`.
 */
export function classifyKeys(
  count: i32,
  width: i32,
  keys: Ints,
  table: Ints,
  tableSize: i32,
  classOf: Ints,
  representatives: Ints,
): i32 {
  let classes = 0;
  for (let item = 0; item < count; item++) {
    let hash: u32 = 0;
    for (let k = 0; k < width; k++) hash = rotl<u32>(hash, 5) * 0x9e3779b1 + <u32>getInt(keys, item * width + k);
    hash *= 0x85ebca6b;
    for (let slot = <i32>(hash ^ (hash >> 15)); ; slot++) {
      slot &= tableSize - 1;
      const known = getInt(table, slot) - 1;
      if (known < 0) {
        setInt(representatives, classes, item);
        setInt(classOf, item, classes++);
        setInt(table, slot, classes);
        break;
      }
      const other = getInt(representatives, known);
      let difference = 0;
      for (let k = 0; k < width; k++) difference |= getInt(keys, item * width + k) ^ getInt(keys, other * width + k);
      if (difference == 0) {
        setInt(classOf, item, known);
        break;
      }
    }
  }
  return classes;
}
