// Typed access to the heap; indices count elements, not bytes.

/** Addresses of arrays. The host passes a `Float64Array`, an `Int32Array` or a `KernelList`, and nothing for null. */
@unmanaged
export class Doubles {}
@unmanaged
export class Ints {}
@unmanaged
export class List<Item> {
  at(index: i32): Item {
    return changetype<Item>(load<usize>(changetype<usize>(this) + ((<usize>index) << 2)));
  }
}

export function addressOf(array: Doubles | null, index: i32 = 0): usize {
  return changetype<usize>(array) + ((<usize>index) << 3);
}

/** The array from `index` on. */
export function at(array: Doubles | null, index: i32): Doubles {
  return changetype<Doubles>(addressOf(array, index));
}

export function get(array: Doubles | null, index: i32): f64 {
  return load<f64>(addressOf(array, index));
}

export function set(array: Doubles, index: i32, value: f64): void {
  store<f64>(addressOf(array, index), value);
}

export function increase(array: Doubles, index: i32, value: f64): void {
  set(array, index, get(array, index) + value);
}

export function getPair(array: Doubles | null, index: i32): v128 {
  return v128.load(addressOf(array, index));
}

export function setPair(array: Doubles, index: i32, value: v128): void {
  v128.store(addressOf(array, index), value);
}

/** One double in both lanes. */
export function getTwice(array: Doubles, index: i32): v128 {
  return v128.load64_splat(addressOf(array, index));
}

export function getInt(array: Ints | null, index: i32): i32 {
  return load<i32>(changetype<usize>(array) + ((<usize>index) << 2));
}

export function setInt(array: Ints, index: i32, value: i32): void {
  store<i32>(changetype<usize>(array) + ((<usize>index) << 2), value);
}

export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** a·b + c·d */
export function mix(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

/** a·b − c·d */
export function cross(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

export function firstLane(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0);
}

export function lastLane(pair: v128): f64 {
  return f64x2.extract_lane(pair, 1);
}

export function leastLane(pair: v128): f64 {
  return min(firstLane(pair), lastLane(pair));
}

export function greatestLane(pair: v128): f64 {
  return max(firstLane(pair), lastLane(pair));
}
