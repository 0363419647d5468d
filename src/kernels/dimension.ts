// The kernels are compiled once for each dimension. Whatever is guarded by `SOLID` is absent from those of the plane.
import { add, Doubles, getPair, getTwice, mix, mul, setPair } from "./memory";

/** The build sets it. */
declare const BUILT_DIMENSION: i32;

export const DIMENSION = BUILT_DIMENSION;
export const SOLID = DIMENSION == 3;
/** A function's value and first derivatives; and those with the second, in the order ξξ, ξη, ηη, ξζ, ηζ, ζζ. */
export const FIRST_JETS = 1 + DIMENSION;
export const JETS = SOLID ? 10 : 6;

/** Of the third component of some vectors, which in the plane is 0. */
// @inline
export function getThird(array: Doubles | null, index: i32): v128 {
  return SOLID ? getPair(array, index) : f64x2.splat(0);
}

// @inline
export function getThirdTwice(array: Doubles | null, index: i32): v128 {
  return SOLID ? getTwice(changetype<Doubles>(array), index) : f64x2.splat(0);
}

// @inline
export function setThird(array: Doubles | null, index: i32, value: v128): void {
  if (SOLID) setPair(changetype<Doubles>(array), index, value);
}

/** a·b + c·d, and in a solid + e·f */
// @inline
export function inner(a: v128, b: v128, c: v128, d: v128, e: v128, f: v128): v128 {
  return SOLID ? add(mix(a, b, c, d), mul(e, f)) : mix(a, b, c, d);
}
