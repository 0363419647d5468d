// The instructions of the formula interpreter. Each sweeps one batch of points.
// A step is six integers: its instruction, its result and four operands. See src/formula/program.ts.
import { add, addressOf, at, Doubles, get, getInt, Ints, mul, setInt, sub } from "../memory";
import { scratch } from "../scratch";
import {
  atan2Pair,
  byLane,
  finishExp,
  hypotPair,
  logOfMantissa,
  logPair,
  Scalar,
  startExp,
  startPow,
  storeSinCos,
  tanhPair,
} from "./functions";

/** The bytes of one turn of a loop. A scalar is stored this wide, so it is an operand like any other that stays put. */
export const TURN: usize = 128;
/** The working room starts with the addresses of 16 areas, which are the scalars, the registers and the arrays. A spare register follows. */
export const SPARE_REGISTER: usize = 64;

// @inline
export function setArea(area: i32, start: Doubles): void {
  setInt(changetype<Ints>(scratch), area, <i32>addressOf(start));
}

// @inline
export function fieldOf(step: usize, field: i32): i32 {
  return getInt(changetype<Ints>(step), field);
}

// biome-ignore format: a table
enum Op { none, add, sub, from, mul, div, min, max, less, atMost, equal, gate, copy, neg, abs, sign, floor, sqrt, log, tanh, atan2, hypot }

/** ((a ∘ b) ∘ c) ∘ d, as far as there are operations; a·b ∘ c·d; a ? b : c; f(a). */
// biome-ignore format: a table
enum Form { chain, products, select, unary }

/** An operand's low four bits choose an area; the others are an offset. */
function address(step: usize, field: i32): usize {
  const operand = fieldOf(step, field);
  return <usize>getInt(changetype<Ints>(scratch), operand & 15) + <usize>(operand >>> 4);
}

/** 0 for a scalar. A choice written with `?` would be made again in every turn. */
function stride(step: usize, field: i32, bytes: usize): usize {
  return <usize>(((fieldOf(step, field) & 15) + 15) >> 4) * bytes;
}

/** `op` is always a constant, so the compiler keeps one line of this. */
function apply(op: Op, a: v128, b: v128): v128 {
  const zero = f64x2.splat(0);
  const one = f64x2.splat(1);
  if (op == Op.add) return add(a, b);
  if (op == Op.sub) return sub(a, b);
  if (op == Op.from) return sub(b, a);
  if (op == Op.mul) return mul(a, b);
  if (op == Op.div) return f64x2.div(a, b);
  if (op == Op.min) return f64x2.min(a, b);
  if (op == Op.max) return f64x2.max(a, b);
  if (op == Op.less) return v128.and(f64x2.lt(a, b), one);
  if (op == Op.atMost) return v128.and(f64x2.le(a, b), one);
  if (op == Op.equal) return v128.and(f64x2.eq(a, b), one);
  if (op == Op.gate) return v128.and(mul(a, b), f64x2.ne(b, zero));
  if (op == Op.neg) return f64x2.neg(a);
  if (op == Op.abs) return f64x2.abs(a);
  if (op == Op.sign) return v128.bitselect(v128.or(one, v128.xor(a, f64x2.abs(a))), a, f64x2.gt(f64x2.abs(a), zero));
  if (op == Op.floor) return f64x2.floor(a);
  if (op == Op.sqrt) return f64x2.sqrt(a);
  return a;
}

// biome-ignore format: the operands read best in one line
function pair(form: Form, first: Op, second: Op, third: Op, a: usize, b: usize, c: usize, d: usize, offset: usize): v128 {
  const left = v128.load(a + offset);
  if (form == Form.unary) return inline.always(apply(first, left, left));
  const right = v128.load(b + offset);
  if (form == Form.select) return v128.bitselect(right, v128.load(c + offset), f64x2.ne(left, f64x2.splat(0)));
  let value = inline.always(apply(first, left, right));
  if (form == Form.products) return inline.always(apply(second, value, mul(v128.load(c + offset), v128.load(d + offset))));
  if (second != Op.none) value = inline.always(apply(second, value, v128.load(c + offset)));
  if (third != Op.none) value = inline.always(apply(third, value, v128.load(d + offset)));
  return value;
}

function sweep(form: Form, first: Op, second: Op, third: Op, step: usize, bytes: usize): void {
  let out = address(step, 1);
  let a = address(step, 2);
  let b = form != Form.unary ? address(step, 3) : 0;
  let c = second != Op.none || form == Form.select ? address(step, 4) : 0;
  let d = third != Op.none ? address(step, 5) : 0;
  const strideA = stride(step, 2, TURN);
  const strideB = stride(step, 3, TURN);
  const strideC = stride(step, 4, TURN);
  const strideD = stride(step, 5, TURN);
  for (const end = out + bytes; out < end; out += TURN) {
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 0)));
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 16)), 16);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 32)), 32);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 48)), 48);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 64)), 64);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 80)), 80);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 96)), 96);
    v128.store(out, inline.always(pair(form, first, second, third, a, b, c, d, 112)), 112);
    a += strideA;
    b += strideB;
    c += strideC;
    d += strideD;
  }
}

function sweepFunction(op: Op, step: usize, bytes: usize): void {
  let out = address(step, 1);
  let a = address(step, 2);
  let b = address(step, 3);
  const strideA = stride(step, 2, 16);
  const strideB = stride(step, 3, 16);
  for (const end = out + bytes; out < end; out += 16) {
    if (op == Op.log) v128.store(out, inline.always(logPair(v128.load(a))));
    if (op == Op.tanh) v128.store(out, inline.always(tanhPair(v128.load(a))));
    if (op == Op.atan2) v128.store(out, inline.always(atan2Pair(v128.load(a), v128.load(b))));
    if (op == Op.hypot) v128.store(out, inline.always(hypotPair(v128.load(a), v128.load(b))));
    a += strideA;
    b += strideB;
  }
}

function finishExps(out: usize, remainders: usize, bytes: usize): void {
  for (let i: usize = 0; i < bytes; i += 32) {
    v128.store(out + i, inline.always(finishExp(v128.load(out + i), v128.load(remainders + i))));
    v128.store(out + i, inline.always(finishExp(v128.load(out + i, 16), v128.load(remainders + i, 16))), 16);
  }
}

function sweepExp(step: usize, bytes: usize): void {
  const out = address(step, 1);
  const a = address(step, 2);
  const spare = scratch + SPARE_REGISTER;
  for (let i: usize = 0; i < bytes; i += 16) v128.store(out + i, inline.always(startExp(spare + i, v128.load(a + i))));
  finishExps(out, spare, bytes);
}

function sweepPow(step: usize, bytes: usize): void {
  const out = address(step, 1);
  const a = address(step, 2);
  const b = address(step, 3);
  const movesA = stride(step, 2, 1);
  const movesB = stride(step, 3, 1);
  const spare = scratch + SPARE_REGISTER;
  for (let i: usize = 0; i < bytes; i += 16)
    v128.store(spare + i, inline.always(logOfMantissa(v128.load(a + i * movesA))));
  for (let i: usize = 0; i < bytes; i += 16) {
    const base = v128.load(a + i * movesA);
    v128.store(out + i, inline.always(startPow(spare + i, base, v128.load(b + i * movesB), v128.load(spare + i))));
  }
  finishExps(out, spare, bytes);
}

function sweepLanes(name: Scalar, step: usize, bytes: usize): void {
  const out = address(step, 1);
  const a = address(step, 2);
  for (let i: usize = 0; i < bytes; i += 16) v128.store(out + i, byLane(name, v128.load(a + i), f64x2.splat(0)));
}

/** The cosine goes where the second operand points. */
function sweepSinCos(step: usize, bytes: usize): void {
  const sine = address(step, 1);
  const a = address(step, 2);
  const cosine = address(step, 3);
  for (let i: usize = 0; i < bytes; i += 16) inline.always(storeSinCos(sine + i, cosine + i, v128.load(a + i)));
}

/** After the argument come a table's address and its number of knots. See `Table` in src/formula/table.ts. */
function sweepTable(step: usize, bytes: usize): void {
  const out = address(step, 1);
  const a = address(step, 2);
  const knots = changetype<Doubles>(fieldOf(step, 3));
  const count = fieldOf(step, 4);
  const values = at(knots, count + 1);
  const slopes = at(values, count + 1);
  let piece = 0;
  for (let i: usize = 0; i < bytes; i += 8) {
    const s = load<f64>(a + i);
    // Neighbouring points mostly share their piece.
    if ((piece > 0 && s < get(knots, piece - 1)) || (piece < count && s >= get(knots, piece))) {
      piece = 0;
      for (let high = count; piece < high; ) {
        const middle = (piece + high) >> 1;
        if (get(knots, middle) <= s) piece = middle + 1;
        else high = middle;
      }
    }
    const within = min(max(s, get(knots, 0)), get(knots, count - 1));
    store<f64>(out + i, get(values, piece) + get(slopes, piece) * (within - get(knots, max(piece - 1, 0))));
  }
}

/** Sets its result, a scalar, to 1 if a value is not finite. Threads can only agree on that. */
function watch(step: usize, bytes: usize): void {
  let sum = f64x2.splat(0);
  let a = address(step, 2);
  for (const end = a + bytes; a < end; a += 64) {
    sum = add(sum, add(add(v128.load(a), v128.load(a, 16)), add(v128.load(a, 32), v128.load(a, 48))));
  }
  if (v128.any_true(sub(sum, sum))) store<f64>(address(step, 1), 1);
}

/** In the order of `INSTRUCTIONS` in src/formula/instructions.ts. As functions, only those in use get compiled. */
export const SWEEPS: StaticArray<(step: usize, bytes: usize) => void> = [
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.div, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.min, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.max, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.less, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.atMost, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.equal, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.gate, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.add, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.sub, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.from, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.mul, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.add, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.sub, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.from, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.mul, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.add, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.sub, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.from, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.mul, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.add, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.sub, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.from, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.mul, Op.add, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.mul, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.mul, Op.add, Op.add, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.mul, Op.add, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.mul, Op.add, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.sub, Op.mul, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.chain, Op.add, Op.mul, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.products, Op.mul, Op.add, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.products, Op.mul, Op.sub, Op.mul, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.select, Op.none, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.copy, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.neg, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.abs, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.sign, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.floor, Op.none, Op.none, step, bytes)),
  (step, bytes) => inline.always(sweep(Form.unary, Op.sqrt, Op.none, Op.none, step, bytes)),
  (step, bytes) => sweepExp(step, bytes),
  (step, bytes) => inline.always(sweepFunction(Op.log, step, bytes)),
  (step, bytes) => inline.always(sweepFunction(Op.tanh, step, bytes)),
  (step, bytes) => sweepPow(step, bytes),
  (step, bytes) => inline.always(sweepFunction(Op.atan2, step, bytes)),
  (step, bytes) => inline.always(sweepFunction(Op.hypot, step, bytes)),
  (step, bytes) => sweepLanes(Scalar.expm1, step, bytes),
  (step, bytes) => sweepLanes(Scalar.log1p, step, bytes),
  (step, bytes) => sweepLanes(Scalar.log2, step, bytes),
  (step, bytes) => sweepLanes(Scalar.log10, step, bytes),
  (step, bytes) => sweepLanes(Scalar.cbrt, step, bytes),
  (step, bytes) => sweepLanes(Scalar.asin, step, bytes),
  (step, bytes) => sweepLanes(Scalar.acos, step, bytes),
  (step, bytes) => sweepLanes(Scalar.sinh, step, bytes),
  (step, bytes) => sweepLanes(Scalar.cosh, step, bytes),
  (step, bytes) => sweepLanes(Scalar.asinh, step, bytes),
  (step, bytes) => sweepLanes(Scalar.acosh, step, bytes),
  (step, bytes) => sweepLanes(Scalar.atanh, step, bytes),
  (step, bytes) => sweepSinCos(step, bytes),
  (step, bytes) => watch(step, bytes),
  (step, bytes) => sweepTable(step, bytes),
];
