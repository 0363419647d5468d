// Sum factorisation: a small matrix applied along one axis of an array. The first axis of an array runs fastest.
import { add, addressOf, at, Doubles, mul } from "../memory";
import { borrowDoubles } from "../scratch";
import { PANEL, Pairs } from "./panel";

/** A small matrix, by pairs of rows: entry (i, j) is number (i & ~1) · columns + 2j + (i & 1). See src/linear/kronecker.ts. */
@unmanaged
export class Factor {
  rows: i32;
  columns: i32;
  entries: Doubles;
}

// @inline
function put(to: usize, pair: v128, both: bool, keep: bool): void {
  if (both) v128.store(to, keep ? add(pair, v128.load(to)) : pair);
  else v128.store64_lane(to, keep ? add(pair, v128.load64_zero(to)) : pair, 0);
}

/** Σ xⱼ · the entries of column j: those of both rows, or with `twice` that of the first in both lanes. */
// @inline
function row<Width>(
  m: usize,
  twice: bool,
  x0: v128,
  x1: v128,
  x2: v128,
  x3: v128,
  x4: v128,
  x5: v128,
  x6: v128,
  x7: v128,
): v128 {
  const n = offsetof<Width>();
  let sum = mul(x0, twice ? v128.load64_splat(m) : v128.load(m));
  if (n > 1) sum = add(sum, mul(x1, twice ? v128.load64_splat(m, 16) : v128.load(m, 16)));
  if (n > 2) sum = add(sum, mul(x2, twice ? v128.load64_splat(m, 32) : v128.load(m, 32)));
  if (n > 3) sum = add(sum, mul(x3, twice ? v128.load64_splat(m, 48) : v128.load(m, 48)));
  if (n > 4) sum = add(sum, mul(x4, twice ? v128.load64_splat(m, 64) : v128.load(m, 64)));
  if (n > 5) sum = add(sum, mul(x5, twice ? v128.load64_splat(m, 80) : v128.load(m, 80)));
  if (n > 6) sum = add(sum, mul(x6, twice ? v128.load64_splat(m, 96) : v128.load(m, 96)));
  if (n > 7) sum = add(sum, mul(x7, twice ? v128.load64_splat(m, 112) : v128.load(m, 112)));
  return sum;
}

/** Along the first axis the two lanes are two rows of the matrix. */
// @inline
function alongFirst<Width>(to: usize, m: usize, rows: i32, columns: i32, from: usize, outer: i32, keep: bool): void {
  const n = offsetof<Width>();
  const step = (<usize>columns) << 3;
  for (const stop = from + <usize>outer * step; from < stop; from += step) {
    const x0 = v128.load64_splat(from);
    const x1 = n > 1 ? v128.load64_splat(from, 8) : x0;
    const x2 = n > 2 ? v128.load64_splat(from, 16) : x0;
    const x3 = n > 3 ? v128.load64_splat(from, 24) : x0;
    const x4 = n > 4 ? v128.load64_splat(from, 32) : x0;
    const x5 = n > 5 ? v128.load64_splat(from, 40) : x0;
    const x6 = n > 6 ? v128.load64_splat(from, 48) : x0;
    const x7 = n > 7 ? v128.load64_splat(from, 56) : x0;
    let own = m;
    for (let left = rows; left > 1; left -= 2, own += 2 * step, to += 16)
      put(to, row<Width>(own, false, x0, x1, x2, x3, x4, x5, x6, x7), true, keep);
    if (rows & 1) {
      put(to, row<Width>(own, false, x0, x1, x2, x3, x4, x5, x6, x7), false, keep);
      to += 8;
    }
  }
}

/** Along a later axis they are two neighbouring lines of the array, or with `both` off its last line alone. */
// @inline
function twoLines<Width>(
  to: usize,
  m: usize,
  rows: i32,
  columns: i32,
  from: usize,
  step: usize,
  both: bool,
  keep: bool,
): void {
  const n = offsetof<Width>();
  const x0 = both ? v128.load(from) : v128.load64_zero(from);
  const x1 = n < 2 ? x0 : both ? v128.load(from + step) : v128.load64_zero(from + step);
  const x2 = n < 3 ? x0 : both ? v128.load(from + 2 * step) : v128.load64_zero(from + 2 * step);
  const x3 = n < 4 ? x0 : both ? v128.load(from + 3 * step) : v128.load64_zero(from + 3 * step);
  const x4 = n < 5 ? x0 : both ? v128.load(from + 4 * step) : v128.load64_zero(from + 4 * step);
  const x5 = n < 6 ? x0 : both ? v128.load(from + 5 * step) : v128.load64_zero(from + 5 * step);
  const x6 = n < 7 ? x0 : both ? v128.load(from + 6 * step) : v128.load64_zero(from + 6 * step);
  const x7 = n < 8 ? x0 : both ? v128.load(from + 7 * step) : v128.load64_zero(from + 7 * step);
  for (let left = rows; left > 1; left -= 2, m += (<usize>columns) << 4, to += 2 * step) {
    put(to, row<Width>(m, true, x0, x1, x2, x3, x4, x5, x6, x7), both, keep);
    put(to + step, row<Width>(m + 8, true, x0, x1, x2, x3, x4, x5, x6, x7), both, keep);
  }
  if (rows & 1) put(to, row<Width>(m, true, x0, x1, x2, x3, x4, x5, x6, x7), both, keep);
}

/** For the first `Width` columns, whose entries of x stay in registers. */
// @inline
export function contractColumns<Width>(
  out: Doubles,
  entries: Doubles,
  rows: i32,
  columns: i32,
  x: Doubles,
  inner: i32,
  outer: i32,
  keep: bool,
): void {
  const m = addressOf(entries);
  if (inner == 1) {
    alongFirst<Width>(addressOf(out), m, rows, columns, addressOf(x), outer, keep);
    return;
  }
  const step = (<usize>inner) << 3;
  for (let slab = 0; slab < outer; slab++) {
    let to = addressOf(out, slab * rows * inner);
    let from = addressOf(x, slab * columns * inner);
    for (let left = inner; left > 1; left -= 2, to += 16, from += 16)
      twoLines<Width>(to, m, rows, columns, from, step, true, keep);
    if (inner & 1) twoLines<Width>(to, m, rows, columns, from, step, false, keep);
  }
}

function some<Width>(
  out: Doubles,
  m: Doubles,
  rows: i32,
  n: i32,
  x: Doubles,
  inner: i32,
  outer: i32,
  keep: bool,
): void {
  if (keep) contractColumns<Width>(out, m, rows, n, x, inner, outer, true);
  else contractColumns<Width>(out, m, rows, n, x, inner, outer, false);
}

/**
 * From an array x of inner × columns × outer entries to one of inner × rows × outer: in place of `out`, or with `keep`
 * added to it. Nothing is padded, nothing beyond either array is touched, and the two must not overlap.
 */
export function contract(out: Doubles, factor: Factor, x: Doubles, inner: i32, outer: i32, keep: bool): void {
  const rows = factor.rows;
  const n = factor.columns;
  let m = factor.entries;
  let left = n;
  for (; left > PANEL; left -= PANEL, m = at(m, 2 * PANEL), x = at(x, PANEL * inner), keep = true)
    some<Pairs.Eight>(out, m, rows, n, x, inner, outer, keep);
  if (left <= 4) {
    if (left == 4) some<Pairs.Four>(out, m, rows, n, x, inner, outer, keep);
    else if (left == 3) some<Pairs.Three>(out, m, rows, n, x, inner, outer, keep);
    else if (left == 2) some<Pairs.Two>(out, m, rows, n, x, inner, outer, keep);
    else some<Pairs.One>(out, m, rows, n, x, inner, outer, keep);
  } else if (left == 5) some<Pairs.Five>(out, m, rows, n, x, inner, outer, keep);
  else if (left == 6) some<Pairs.Six>(out, m, rows, n, x, inner, outer, keep);
  else if (left == 7) some<Pairs.Seven>(out, m, rows, n, x, inner, outer, keep);
  else some<Pairs.Eight>(out, m, rows, n, x, inner, outer, keep);
}

/** Applies a along the first axis of x, b along the second and c, if given, along the third. It borrows its working room. */
export function contractAll(out: Doubles, a: Factor, b: Factor, c: Factor | null, x: Doubles, keep: bool): void {
  const layers = c ? c.columns : 1;
  const firstSize = a.rows * b.columns * layers;
  const first = borrowDoubles(firstSize + a.rows * b.rows * layers);
  contract(first, a, x, 1, b.columns * layers, false);
  if (c) {
    contract(at(first, firstSize), b, first, a.rows, layers, false);
    contract(out, c, at(first, firstSize), a.rows * b.rows, 1, keep);
  } else contract(out, b, first, a.rows, 1, keep);
}
