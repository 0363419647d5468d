// The one inner loop of all dense work: column-major blocks with an even number of rows, times vectors.
import { add, addressOf, at, Doubles, getInt, Ints, mix, mul } from "../memory";

/** Row pairs that stay in registers. */
export const PANEL = 8;

// Numbers as types, by their size in bytes: a type argument is the one constant that is sure to specialise a function.
// biome-ignore format: a table
export namespace Pairs {
  @unmanaged export class One { a: u8; }
  @unmanaged export class Two extends One { b: u8; }
  @unmanaged export class Three extends Two { c: u8; }
  @unmanaged export class Four extends Three { d: u8; }
  @unmanaged export class Five extends Four { e: u8; }
  @unmanaged export class Six extends Five { f: u8; }
  @unmanaged export class Seven extends Six { g: u8; }
  @unmanaged export class Eight extends Seven { h: u8; }
}

/**
 * out = Σ block · x over the entries [first, last), for `Height` pairs of rows; with a `base`, out = baseScale · base +
 * scale · that.
 * Null `blockOf` and `columnOf` mean the first block and vector.
 */
// @inline
export function panel<Height>(
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
  blocks: Doubles,
  height: i32,
  width: i32,
  x: Doubles,
  xStride: i32,
  blockOf: Ints | null,
  columnOf: Ints | null,
  first: i32,
  last: i32,
): void {
  const pairs = offsetof<Height>();
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let s4 = s0;
  let s5 = s0;
  let s6 = s0;
  let s7 = s0;
  const step = (<usize>height) << 3;
  for (let entry = first; entry < last; entry++) {
    let column = addressOf(blocks, blockOf ? getInt(blockOf, entry) * height * width : 0);
    let factor = addressOf(x, columnOf ? getInt(columnOf, entry) * xStride : 0);
    const stop = factor + ((<usize>width) << 3);
    do {
      const f = v128.load64_splat(factor);
      s0 = add(s0, mul(f, v128.load(column)));
      if (pairs > 1) s1 = add(s1, mul(f, v128.load(column, 16)));
      if (pairs > 2) s2 = add(s2, mul(f, v128.load(column, 32)));
      if (pairs > 3) s3 = add(s3, mul(f, v128.load(column, 48)));
      if (pairs > 4) s4 = add(s4, mul(f, v128.load(column, 64)));
      if (pairs > 5) s5 = add(s5, mul(f, v128.load(column, 80)));
      if (pairs > 6) s6 = add(s6, mul(f, v128.load(column, 96)));
      if (pairs > 7) s7 = add(s7, mul(f, v128.load(column, 112)));
      column += step;
      factor += 8;
    } while (factor < stop);
  }
  if (base) {
    const a = f64x2.splat(scale);
    const b = f64x2.splat(baseScale);
    s0 = mix(a, s0, b, v128.load(addressOf(base)));
    if (pairs > 1) s1 = mix(a, s1, b, v128.load(addressOf(base), 16));
    if (pairs > 2) s2 = mix(a, s2, b, v128.load(addressOf(base), 32));
    if (pairs > 3) s3 = mix(a, s3, b, v128.load(addressOf(base), 48));
    if (pairs > 4) s4 = mix(a, s4, b, v128.load(addressOf(base), 64));
    if (pairs > 5) s5 = mix(a, s5, b, v128.load(addressOf(base), 80));
    if (pairs > 6) s6 = mix(a, s6, b, v128.load(addressOf(base), 96));
    if (pairs > 7) s7 = mix(a, s7, b, v128.load(addressOf(base), 112));
  }
  v128.store(addressOf(out), s0);
  if (pairs > 1) v128.store(addressOf(out), s1, 16);
  if (pairs > 2) v128.store(addressOf(out), s2, 32);
  if (pairs > 3) v128.store(addressOf(out), s3, 48);
  if (pairs > 4) v128.store(addressOf(out), s4, 64);
  if (pairs > 5) v128.store(addressOf(out), s5, 80);
  if (pairs > 6) v128.store(addressOf(out), s6, 96);
  if (pairs > 7) v128.store(addressOf(out), s7, 112);
}

function columns<Height>(
  out: Doubles,
  outStride: i32,
  block: Doubles,
  height: i32,
  width: i32,
  x: Doubles,
  xStride: i32,
  count: i32,
): void {
  for (let j = 0; j < count; j++)
    panel<Height>(at(out, j * outStride), 1, null, 0, block, height, width, at(x, j * xStride), 0, null, null, 0, 1);
}

/** The first `rows` rows of a block, times each of `count` vectors that lie `xStride` apart. The results lie `rows` apart. */
// @inline
export function timesEach(
  out: Doubles,
  block: Doubles,
  rows: i32,
  height: i32,
  width: i32,
  x: Doubles,
  xStride: i32,
  count: i32,
): void {
  for (let row = 0; row < rows; row += 2 * PANEL) {
    const to = at(out, row);
    const part = at(block, row);
    const pairs = (rows - row) >> 1;
    if (pairs >= PANEL) columns<Pairs.Eight>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 5) columns<Pairs.Five>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 6) columns<Pairs.Six>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 2) columns<Pairs.Two>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 3) columns<Pairs.Three>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 4) columns<Pairs.Four>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 1) columns<Pairs.One>(to, rows, part, height, width, x, xStride, count);
    else columns<Pairs.Seven>(to, rows, part, height, width, x, xStride, count);
  }
}

// @inline
function single<Height>(out: Doubles, block: Doubles, height: i32, width: i32, x: Doubles): void {
  panel<Height>(out, 1, null, 0, block, height, width, x, 0, null, null, 0, 1);
}

/** out = the first `rows` rows of a block, times x. */
export function times(out: Doubles, block: Doubles, rows: i32, height: i32, width: i32, x: Doubles): void {
  let row = 0;
  for (; row + 2 * PANEL <= rows; row += 2 * PANEL) {
    single<Pairs.Eight>(at(out, row), at(block, row), height, width, x);
  }
  const rest = at(out, row);
  const part = at(block, row);
  const pairs = (rows - row) >> 1;
  if (pairs == 0) return;
  if (pairs <= 3) {
    if (pairs == 1) single<Pairs.One>(rest, part, height, width, x);
    else if (pairs == 2) single<Pairs.Two>(rest, part, height, width, x);
    else single<Pairs.Three>(rest, part, height, width, x);
  } else if (pairs == 4) single<Pairs.Four>(rest, part, height, width, x);
  else if (pairs == 5) single<Pairs.Five>(rest, part, height, width, x);
  else if (pairs == 6) single<Pairs.Six>(rest, part, height, width, x);
  else single<Pairs.Seven>(rest, part, height, width, x);
}
