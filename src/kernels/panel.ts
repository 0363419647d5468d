// The one inner loop of all dense work: column-major blocks with an even number of rows, times vectors.
import { add, at, getInt, mix, mul } from "./memory";

/** Row pairs that stay in registers. */
export const PANEL = 8;

// Numbers as types, by their size in bytes: a type argument is the one constant that is sure to specialise a function.
// biome-ignore-start format: one line each
@unmanaged
export class Pairs1 {
  a: u8;
}
@unmanaged
export class Pairs2 extends Pairs1 {
  b: u8;
}
@unmanaged
export class Pairs3 extends Pairs2 {
  c: u8;
}
@unmanaged
export class Pairs4 extends Pairs3 {
  d: u8;
}
@unmanaged
export class Pairs5 extends Pairs4 {
  e: u8;
}
@unmanaged
export class Pairs6 extends Pairs5 {
  f: u8;
}
@unmanaged
export class Pairs7 extends Pairs6 {
  g: u8;
}
@unmanaged
export class Pairs8 extends Pairs7 {
  h: u8;
}
// biome-ignore-end format: one line each

/**
 * out = Σ block · x over the entries [first, last), for `Height` pairs of rows; with a `base`, out = baseScale · base +
 * scale · that.
 * Null `blockOf` and `columnOf` mean the first block and vector.
 */
// @inline
export function panel<Height>(
  out: usize,
  scale: f64,
  base: usize,
  baseScale: f64,
  blocks: usize,
  height: i32,
  width: i32,
  x: usize,
  xStride: i32,
  blockOf: usize,
  columnOf: usize,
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
    let column = blockOf ? at(blocks, getInt(blockOf, entry) * height * width) : blocks;
    let factor = at(x, columnOf ? getInt(columnOf, entry) * xStride : 0);
    const stop = at(factor, width);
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
    s0 = mix(a, s0, b, v128.load(base));
    if (pairs > 1) s1 = mix(a, s1, b, v128.load(base, 16));
    if (pairs > 2) s2 = mix(a, s2, b, v128.load(base, 32));
    if (pairs > 3) s3 = mix(a, s3, b, v128.load(base, 48));
    if (pairs > 4) s4 = mix(a, s4, b, v128.load(base, 64));
    if (pairs > 5) s5 = mix(a, s5, b, v128.load(base, 80));
    if (pairs > 6) s6 = mix(a, s6, b, v128.load(base, 96));
    if (pairs > 7) s7 = mix(a, s7, b, v128.load(base, 112));
  }
  v128.store(out, s0);
  if (pairs > 1) v128.store(out, s1, 16);
  if (pairs > 2) v128.store(out, s2, 32);
  if (pairs > 3) v128.store(out, s3, 48);
  if (pairs > 4) v128.store(out, s4, 64);
  if (pairs > 5) v128.store(out, s5, 80);
  if (pairs > 6) v128.store(out, s6, 96);
  if (pairs > 7) v128.store(out, s7, 112);
}

function columns<Height>(
  out: usize,
  outStride: i32,
  block: usize,
  height: i32,
  width: i32,
  x: usize,
  xStride: i32,
  count: i32,
): void {
  for (let j = 0; j < count; j++)
    panel<Height>(at(out, j * outStride), 1, 0, 0, block, height, width, at(x, j * xStride), 0, 0, 0, 0, 1);
}

/** The first `rows` rows of a block, times each of `count` vectors that lie `xStride` apart. The results lie `rows` apart. */
// @inline
export function timesEach(
  out: usize,
  block: usize,
  rows: i32,
  height: i32,
  width: i32,
  x: usize,
  xStride: i32,
  count: i32,
): void {
  for (let row = 0; row < rows; row += 2 * PANEL) {
    const to = at(out, row);
    const part = at(block, row);
    const pairs = (rows - row) >> 1;
    if (pairs >= PANEL) columns<Pairs8>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 5) columns<Pairs5>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 6) columns<Pairs6>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 2) columns<Pairs2>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 3) columns<Pairs3>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 4) columns<Pairs4>(to, rows, part, height, width, x, xStride, count);
    else if (pairs == 1) columns<Pairs1>(to, rows, part, height, width, x, xStride, count);
    else columns<Pairs7>(to, rows, part, height, width, x, xStride, count);
  }
}

// @inline
function single<Height>(out: usize, block: usize, height: i32, width: i32, x: usize): void {
  panel<Height>(out, 1, 0, 0, block, height, width, x, 0, 0, 0, 0, 1);
}

/** out = the first `rows` rows of a block, times x. */
export function times(out: usize, block: usize, rows: i32, height: i32, width: i32, x: usize): void {
  let row = 0;
  for (; row + 2 * PANEL <= rows; row += 2 * PANEL) {
    single<Pairs8>(at(out, row), at(block, row), height, width, x);
  }
  const rest = at(out, row);
  const part = at(block, row);
  const pairs = (rows - row) >> 1;
  if (pairs == 0) return;
  if (pairs <= 3) {
    if (pairs == 1) single<Pairs1>(rest, part, height, width, x);
    else if (pairs == 2) single<Pairs2>(rest, part, height, width, x);
    else single<Pairs3>(rest, part, height, width, x);
  } else if (pairs == 4) single<Pairs4>(rest, part, height, width, x);
  else if (pairs == 5) single<Pairs5>(rest, part, height, width, x);
  else if (pairs == 6) single<Pairs6>(rest, part, height, width, x);
  else single<Pairs7>(rest, part, height, width, x);
}
