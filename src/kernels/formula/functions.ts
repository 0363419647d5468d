// Elementary functions of two doubles at once: reduce the argument, then sum a Taylor series.
// Where a reduction does not hold, that lane takes the scalar library's value, so no lane depends on its neighbour.
import { add, addressOf, Doubles, getTwice, mul, sub } from "../memory";

// Constants are loaded from tables, which costs less than building them in registers.
/** 2^(j/64) */
const POWERS = memory.data<f64>([
  1.0, 1.0108892860517005, 1.0218971486541166, 1.0330248790212284, 1.0442737824274138, 1.0556451783605572,
  1.0671404006768237, 1.0787607977571199, 1.0905077326652577, 1.102382583307841, 1.1143867425958924, 1.1265216186082418,
  1.1387886347566916, 1.1511892299529827, 1.1637248587775775, 1.1763969916502812, 1.189207115002721, 1.202156731452703,
  1.215247359980469, 1.22848053610687, 1.241857812073484, 1.255380757024691, 1.2690509571917332, 1.2828700160787783,
  1.2968395546510096, 1.3109612115247644, 1.3252366431597413, 1.339667524053303, 1.3542555469368927, 1.3690024229745905,
  1.383909881963832, 1.3989796725383112, 1.4142135623730951, 1.42961333839197, 1.4451808069770467, 1.460917794180647,
  1.4768261459394993, 1.4929077282912648, 1.5091644275934228, 1.5255981507445384, 1.5422108254079407, 1.559004400237837,
  1.5759808451078865, 1.593142151342267, 1.6104903319492543, 1.6280274218573478, 1.645755478153965, 1.6636765803267364,
  1.681792830507429, 1.7001063537185235, 1.718619298122478, 1.7373338352737062, 1.7562521603732995, 1.7753764925265212,
  1.7947090750031072, 1.8142521755003989, 1.8340080864093424, 1.8539791250833855, 1.8741676341103, 1.8945759815869656,
  1.9152065613971474, 1.9360617934922943, 1.9571441241754002, 1.978456026387951,
]);
const EXP_SERIES = memory.data<f64>([1.0 / 2, 1.0 / 6, 1.0 / 24, 1.0 / 120]);
const SINH_SERIES = memory.data<f64>([
  1.0 / 6.0,
  1.0 / 120.0,
  1.0 / 5040.0,
  1.0 / 362880.0,
  1.0 / 39916800.0,
  1.0 / 6227020800.0,
  1.0 / 1307674368000.0,
  1.0 / 355687428096000.0,
]);
const COSH_SERIES = memory.data<f64>([
  1.0 / 2.0,
  1.0 / 24.0,
  1.0 / 720.0,
  1.0 / 40320.0,
  1.0 / 3628800.0,
  1.0 / 479001600.0,
  1.0 / 87178291200.0,
  1.0 / 20922789888000.0,
]);
const ATANH_SERIES = memory.data<f64>([
  1.0 / 3,
  1.0 / 5,
  1.0 / 7,
  1.0 / 9,
  1.0 / 11,
  1.0 / 13,
  1.0 / 15,
  1.0 / 17,
  1.0 / 19,
  1.0 / 21,
  1.0 / 23,
  1.0 / 25,
  1.0 / 27,
  1.0 / 29,
  1.0 / 31,
  1.0 / 33,
  1.0 / 35,
  1.0 / 37,
  1.0 / 39,
  1.0 / 41,
]);

/** Adding it rounds to a whole number, which is then in the low bits. */
const ROUNDER = memory.data<f64>([6755399441055744.0]);
/** The inverse of a period, then the period in pieces short enough that whole multiples of them are exact. */
const LN2 = memory.data<f64>([1.4426950408889634, 0.6931471803691238, 1.9082149292705877e-10]);
const LN2_BY_64 = memory.data<f64>([92.33248261689366, 0.01083042469326756, 2.9815858269852933e-12]);
const HALF_PI = memory.data<f64>([
  0.6366197723675814, 1.5707963267341256, 6.077100506303966e-11, 2.0222662487959506e-21,
]);
/** Up to these sizes exp gives a normal number, and the pieces of π/2 suffice; below the last exp is 0. */
const LIMITS = memory.data<f64>([708.0, 1e6, -746.0]);
const ONE = memory.data<f64>([1.0]);
const SQRT_HALF = memory.data<f64>([0.7071067811865476]);
const ANGLES = memory.data<f64>([0.41421356237309503, 0.7853981633974483, 1.5707963267948966, 3.141592653589793]);

function low(a: v128): f64 {
  return f64x2.extract_lane(a, 0);
}

function high(a: v128): f64 {
  return f64x2.extract_lane(a, 1);
}

/** Four terms of a series, from term `first`. */
function cubic(series: usize, first: i32, z: v128, zz: v128): v128 {
  const front = add(entryOf(series, first), mul(z, entryOf(series, first + 1)));
  return add(front, mul(zz, add(entryOf(series, first + 2), mul(z, entryOf(series, first + 3)))));
}

function eightTerms(series: usize, first: i32, z: v128): v128 {
  const zz = mul(z, z);
  const back = inline.always(cubic(series, first + 4, z, zz));
  return add(inline.always(cubic(series, first, z, zz)), mul(mul(zz, zz), back));
}

function withSignOf(size: v128, source: v128): v128 {
  return v128.or(size, v128.xor(source, f64x2.abs(source)));
}

// biome-ignore format: a table
export enum Scalar { exp, expm1, log, log1p, log2, log10, cbrt, sin, cos, asin, acos, sinh, cosh, asinh, acosh, atanh, pow, atan2, hypot }

function scalar(name: Scalar, a: f64, b: f64): f64 {
  // biome-ignore format: a table
  switch (name) {
    case Scalar.exp: return Math.exp(a);
    case Scalar.expm1: return Math.expm1(a);
    case Scalar.log: return Math.log(a);
    case Scalar.log1p: return Math.log1p(a);
    case Scalar.log2: return Math.log2(a);
    case Scalar.log10: return Math.log10(a);
    case Scalar.cbrt: return Math.cbrt(a);
    case Scalar.sin: return Math.sin(a);
    case Scalar.cos: return Math.cos(a);
    case Scalar.asin: return Math.asin(a);
    case Scalar.acos: return Math.acos(a);
    case Scalar.sinh: return Math.sinh(a);
    case Scalar.cosh: return Math.cosh(a);
    case Scalar.asinh: return Math.asinh(a);
    case Scalar.acosh: return Math.acosh(a);
    case Scalar.atanh: return Math.atanh(a);
    case Scalar.pow: return a ** b;
    case Scalar.atan2: return Math.atan2(a, b);
    default: return Math.hypot(a, b);
  }
}

export function byLane(name: Scalar, a: v128, b: v128): v128 {
  return f64x2(scalar(name, low(a), low(b)), scalar(name, high(a), high(b)));
}

/** `value` where it is `valid`, and the scalar function elsewhere. */
function mended(value: v128, valid: v128, name: Scalar, a: v128, b: v128): v128 {
  if (i64x2.bitmask(valid) == 3) return value;
  const others = byLane(name, a, b);
  return v128.bitselect(value, others, valid);
}

/**
 * Writes exp(a + small) as scale·exp(r) with r small, stores r and returns the scale. For |a + small| ≤ 708.
 * The series is left to a second loop: the processor overlaps short loops far better than one long one.
 */
function reduceExp(remainder: usize, a: v128, small: v128, hasSmall: bool, valid: v128): v128 {
  const rounded = add(mul(hasSmall ? add(a, small) : a, entryOf(LN2_BY_64, 0)), entryOf(ROUNDER, 0));
  const n = sub(rounded, entryOf(ROUNDER, 0));
  const r = sub(sub(a, mul(n, entryOf(LN2_BY_64, 1))), mul(n, entryOf(LN2_BY_64, 2)));
  v128.store(remainder, v128.and(hasSmall ? add(r, small) : r, valid));
  const first = v128.load64_zero(addressOf(changetype<Doubles>(POWERS), i32x4.extract_lane(rounded, 0) & 63));
  const power = v128.load64_lane(addressOf(changetype<Doubles>(POWERS), i32x4.extract_lane(rounded, 2) & 63), first, 1);
  return i64x2.add(power, i64x2.shl(i64x2.shr_u(rounded, 6), 52));
}

/** Completes `startExp` and `startPow`. */
export function finishExp(scale: v128, r: v128): v128 {
  const rr = mul(r, r);
  return mul(scale, add(entryOf(ONE, 0), add(r, mul(rr, inline.always(cubic(EXP_SERIES, 0, r, rr))))));
}

export function startExp(remainder: usize, a: v128): v128 {
  const normal = f64x2.le(f64x2.abs(a), entryOf(LIMITS, 0));
  const scale = v128.and(inline.always(reduceExp(remainder, a, a, false, normal)), normal);
  // Most of a narrow pulse underflows, which must not be slow.
  return inline.always(mended(scale, v128.or(normal, f64x2.lt(a, entryOf(LIMITS, 2))), Scalar.exp, a, a));
}

export function tanhPair(a: v128): v128 {
  const one = entryOf(ONE, 0);
  const twice = f64x2.pmin(f64x2.abs(add(a, a)), f64x2.splat(40));
  const rounded = add(mul(twice, entryOf(LN2, 0)), entryOf(ROUNDER, 0));
  const n = sub(rounded, entryOf(ROUNDER, 0));
  const r = sub(sub(twice, mul(n, entryOf(LN2, 1))), mul(n, entryOf(LN2, 2)));
  const z = mul(r, r);
  const odd = mul(r, inline.always(eightTerms(SINH_SERIES, 0, z)));
  const growth = add(r, mul(z, add(odd, inline.always(eightTerms(COSH_SERIES, 0, z)))));
  const power = i64x2.add(one, i64x2.shl(rounded, 52));
  const expm1 = add(mul(power, growth), sub(power, one));
  return withSignOf(f64x2.div(expm1, add(expm1, add(one, one))), a);
}

function isPositiveNormal(a: v128): v128 {
  return v128.and(f64x2.ge(a, f64x2.splat(f64.MIN_NORMAL_VALUE)), f64x2.le(a, f64x2.splat(f64.MAX_VALUE)));
}

/** k of a = 2ᵏ·m with m in [√½, √2), in the top 12 bits. */
function exponentBits(a: v128): v128 {
  return i64x2.shl(i64x2.shr_u(i64x2.sub(a, entryOf(SQRT_HALF, 0)), 52), 52);
}

function exponentValue(bits: v128): v128 {
  const whole = i32x4.shr_s(bits, 20);
  return f64x2.convert_low_i32x4_s(v128.shuffle<i32>(whole, whole, 1, 3, 1, 3));
}

/** log m = 2 atanh(s) with s = (m − 1)/(m + 1), for m in [√½, √2). */
function logNearOne(m: v128): v128 {
  const f = sub(m, entryOf(ONE, 0));
  const s = f64x2.div(f, add(m, entryOf(ONE, 0)));
  const z = mul(s, s);
  const rest = inline.always(eightTerms(ATANH_SERIES, 2, z));
  const series = mul(z, add(entryOf(ATANH_SERIES, 0), mul(z, add(entryOf(ATANH_SERIES, 1), mul(z, rest)))));
  return sub(f, mul(s, sub(f, add(series, series))));
}

export function logPair(a: v128): v128 {
  const bits = inline.always(exponentBits(a));
  const k = inline.always(exponentValue(bits));
  const small = add(inline.always(logNearOne(i64x2.sub(a, bits))), mul(k, entryOf(LN2, 2)));
  return inline.always(mended(add(mul(k, entryOf(LN2, 1)), small), isPositiveNormal(a), Scalar.log, a, a));
}

/** The first of a power's three loops: log m of a = 2ᵏ·m. */
export function logOfMantissa(a: v128): v128 {
  return inline.always(logNearOne(i64x2.sub(a, inline.always(exponentBits(a)))));
}

/** exp(b·log a), with the large part of that product kept exact. The rest errs by about |b|/3 roundings. */
export function startPow(remainder: usize, a: v128, b: v128, logMantissa: v128): v128 {
  const k = inline.always(exponentValue(inline.always(exponentBits(a))));
  // 11 bits of b, 10 of k and 32 of log 2 multiply exactly.
  const shortB = i64x2.shl(i64x2.shr_u(b, 42), 42);
  const shortLog = mul(k, entryOf(LN2, 1));
  const large = mul(shortB, shortLog);
  const small = add(mul(sub(b, shortB), shortLog), mul(b, add(logMantissa, mul(k, entryOf(LN2, 2)))));
  const moderate = v128.and(f64x2.le(f64x2.abs(b), f64x2.splat(6)), f64x2.le(f64x2.abs(large), f64x2.splat(700)));
  const valid = v128.and(moderate, isPositiveNormal(a));
  return inline.always(mended(inline.always(reduceExp(remainder, large, small, true, valid)), valid, Scalar.pow, a, b));
}

/** Stores both, which cost little more than one. */
export function storeSinCos(sineAddress: usize, cosineAddress: usize, a: v128): void {
  const quarter = add(mul(a, entryOf(HALF_PI, 0)), entryOf(ROUNDER, 0));
  const n = sub(quarter, entryOf(ROUNDER, 0));
  const near = sub(sub(a, mul(n, entryOf(HALF_PI, 1))), mul(n, entryOf(HALF_PI, 2)));
  const r = sub(near, mul(n, entryOf(HALF_PI, 3)));
  const z = f64x2.neg(mul(r, r));
  const sine = add(r, mul(mul(r, z), inline.always(eightTerms(SINH_SERIES, 0, z))));
  const cosine = add(entryOf(ONE, 0), mul(z, inline.always(eightTerms(COSH_SERIES, 0, z))));
  // An odd quarter turn swaps the two and negates the cosine; a half turn negates both.
  const oddSign = i64x2.shl(quarter, 63);
  const halfSign = i64x2.shl(i64x2.shr_u(quarter, 1), 63);
  const swap = v128.and(v128.xor(sine, cosine), i64x2.neg(i64x2.shr_u(oddSign, 63)));
  let first = v128.xor(v128.xor(sine, swap), halfSign);
  let second = v128.xor(v128.xor(cosine, swap), v128.xor(halfSign, oddSign));
  const valid = f64x2.le(f64x2.abs(a), entryOf(LIMITS, 1));
  if (i64x2.bitmask(valid) != 3) {
    first = mended(first, valid, Scalar.sin, a, a);
    second = mended(second, valid, Scalar.cos, a, a);
  }
  v128.store(sineAddress, first);
  v128.store(cosineAddress, second);
}

export function atan2Pair(y: v128, x: v128): v128 {
  const width = f64x2.abs(x);
  const height = f64x2.abs(y);
  const short = f64x2.pmin(width, height);
  const long = f64x2.pmax(width, height);
  // Beyond π/8 the angle is measured from the diagonal.
  const turned = f64x2.gt(short, mul(long, entryOf(ANGLES, 0)));
  const r = f64x2.div(sub(short, v128.and(long, turned)), add(long, v128.and(short, turned)));
  const z = f64x2.neg(mul(r, r));
  const z2 = mul(z, z);
  const z8 = mul(mul(z2, z2), mul(z2, z2));
  const back = add(
    inline.always(eightTerms(ATANH_SERIES, 8, z)),
    mul(z8, inline.always(cubic(ATANH_SERIES, 16, z, z2))),
  );
  const series = add(inline.always(eightTerms(ATANH_SERIES, 0, z)), mul(z8, back));
  let angle = add(add(r, mul(mul(r, z), series)), v128.and(entryOf(ANGLES, 1), turned));
  angle = v128.bitselect(sub(entryOf(ANGLES, 2), angle), angle, f64x2.gt(height, width));
  angle = v128.bitselect(sub(entryOf(ANGLES, 3), angle), angle, f64x2.lt(x, f64x2.splat(0)));
  return inline.always(mended(withSignOf(angle, y), isPositiveNormal(add(width, height)), Scalar.atan2, y, x));
}

export function hypotPair(a: v128, b: v128): v128 {
  const squares = add(mul(a, a), mul(b, b));
  return inline.always(mended(f64x2.sqrt(squares), isPositiveNormal(squares), Scalar.hypot, a, b));
}

/** An entry of one of the tables above, in both lanes. */
// @inline
function entryOf(table: usize, index: i32): v128 {
  return getTwice(changetype<Doubles>(table), index);
}
