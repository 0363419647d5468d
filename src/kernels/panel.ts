// The one inner loop of all dense work: column-major blocks with an even number of rows, times vectors.
import { add, at, getInt, mix, mul } from "./memory";

/** Row pairs that stay in registers. */
export const PANEL = 8;

// @inline
function store2(out: usize, offset: usize, sum: v128, scale: v128, base: usize, baseScale: v128): void {
  v128.store(out + offset, base ? mix(scale, sum, baseScale, v128.load(base + offset)) : mul(scale, sum));
}

/**
 * out = baseScale · base + scale · Σ block · x over the entries [first, last), for `pairs` pairs of rows. Callers
 * inline it with a constant `pairs`, which removes the unused rows. Null `blockOf` means block 0, and null
 * `columnOf` means that entry e takes vector e.
 */
// @inline
export function panel(
  pairs: i32,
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
    let factor = at(x, (columnOf ? getInt(columnOf, entry) : entry) * xStride);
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
  const a = f64x2.splat(scale);
  const b = f64x2.splat(baseScale);
  store2(out, 0, s0, a, base, b);
  if (pairs > 1) store2(out, 16, s1, a, base, b);
  if (pairs > 2) store2(out, 32, s2, a, base, b);
  if (pairs > 3) store2(out, 48, s3, a, base, b);
  if (pairs > 4) store2(out, 64, s4, a, base, b);
  if (pairs > 5) store2(out, 80, s5, a, base, b);
  if (pairs > 6) store2(out, 96, s6, a, base, b);
  if (pairs > 7) store2(out, 112, s7, a, base, b);
}

// @inline
function single(pairs: i32, out: usize, block: usize, height: i32, width: i32, x: usize): void {
  panel(pairs, out, 1, 0, 0, block, height, width, x, 0, 0, 0, 0, 1);
}

/** out = the first `rows` rows of a block, times x. */
export function times(out: usize, block: usize, rows: i32, height: i32, width: i32, x: usize): void {
  let row = 0;
  for (; row + 2 * PANEL <= rows; row += 2 * PANEL) {
    single(8, at(out, row), at(block, row), height, width, x);
  }
  const rest = at(out, row);
  const part = at(block, row);
  const pairs = (rows - row) >> 1;
  if (pairs == 0) return;
  if (pairs <= 3) {
    if (pairs == 1) single(1, rest, part, height, width, x);
    else if (pairs == 2) single(2, rest, part, height, width, x);
    else single(3, rest, part, height, width, x);
  } else if (pairs == 4) single(4, rest, part, height, width, x);
  else if (pairs == 5) single(5, rest, part, height, width, x);
  else if (pairs == 6) single(6, rest, part, height, width, x);
  else single(7, rest, part, height, width, x);
}
