// Typed access to the heap. Indices count elements, not bytes.

/** This thread's working room. */
// biome-ignore lint/style/useConst: the host sets it.
export let scratch: usize = 0;

/** The address of double `index`. */
// @inline
export function at(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}

// @inline
export function get(array: usize, index: i32): f64 {
  return load<f64>(array + ((<usize>index) << 3));
}

// @inline
export function set(array: usize, index: i32, value: f64): void {
  store<f64>(array + ((<usize>index) << 3), value);
}

// @inline
export function increase(array: usize, index: i32, value: f64): void {
  set(array, index, get(array, index) + value);
}

// @inline
export function getPair(array: usize, index: i32): v128 {
  return v128.load(array + ((<usize>index) << 3));
}

// @inline
export function setPair(array: usize, index: i32, value: v128): void {
  v128.store(array + ((<usize>index) << 3), value);
}

/** One double in both lanes. */
// @inline
export function getTwice(array: usize, index: i32): v128 {
  return v128.load64_splat(array + ((<usize>index) << 3));
}

// @inline
export function getInt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}

// @inline
export function setInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

// @inline
export function add(a: v128, b: v128): v128 {
  return f64x2.add(a, b);
}

// @inline
export function sub(a: v128, b: v128): v128 {
  return f64x2.sub(a, b);
}

// @inline
export function mul(a: v128, b: v128): v128 {
  return f64x2.mul(a, b);
}

/** a·b + c·d */
// @inline
export function mix(a: v128, b: v128, c: v128, d: v128): v128 {
  return f64x2.add(f64x2.mul(a, b), f64x2.mul(c, d));
}

// @inline
export function laneSum(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}
