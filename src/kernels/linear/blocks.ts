// Matrices made of shared dense blocks.
import {
  add,
  addressOf,
  at,
  Doubles,
  get,
  getInt,
  getPair,
  getTwice,
  Ints,
  increase,
  mul,
  set,
  setInt,
  setPair,
  sub,
} from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { PANEL, Pairs, panel, timesEach } from "./panel";

/** See src/linear/block-matrix.ts. */
@unmanaged
class BlockMatrix {
  height: i32;
  width: i32;
  xStride: i32;
  blocks: Doubles;
  blockOf: Ints;
  rowStart: Ints | null;
  columnOf: Ints | null;
}

function rows<Height>(
  begin: i32,
  end: i32,
  matrix: BlockMatrix,
  row: i32,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  const height = matrix.height;
  const width = matrix.width;
  const stride = matrix.xStride;
  const blocks = at(matrix.blocks, row);
  const blockOf = matrix.blockOf;
  const rowStart = matrix.rowStart;
  const columnOf = matrix.columnOf;
  if (!rowStart) {
    for (let i = begin; i < end; i++) {
      const block = at(blocks, getInt(blockOf, i) * height * width);
      const from = base ? at(base, i * height + row) : null;
      const to = at(out, i * height + row);
      panel<Height>(to, scale, from, baseScale, block, height, width, at(x, i * stride), 0, null, null, 0, 1);
    }
    return;
  }
  for (let i = begin; i < end; i++) {
    const to = at(out, i * height + row);
    const from = base ? at(base, i * height + row) : null;
    const first = getInt(rowStart, i);
    const last = getInt(rowStart, i + 1);
    panel<Height>(to, scale, from, baseScale, blocks, height, width, x, stride, blockOf, columnOf, first, last);
  }
}

/** out = matrix · x, or with a `base`, baseScale · base + scale · that. `base` may be `out`; `x` may not. */
export function blockProduct(
  begin: i32,
  end: i32,
  matrix: BlockMatrix,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  // Tall blocks take several passes, so go in runs that stay in the cache.
  const run = matrix.height > 2 * PANEL ? 4 : end - begin;
  for (let from = begin; from < end; from += run) {
    const to = min(end, from + run);
    for (let row = 0; row < matrix.height; row += 2 * PANEL) {
      const pairs = (matrix.height - row) >> 1;
      if (pairs == 1) rows<Pairs.One>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 2) rows<Pairs.Two>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 3) rows<Pairs.Three>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 4) rows<Pairs.Four>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 5) rows<Pairs.Five>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 6) rows<Pairs.Six>(from, to, matrix, row, x, out, scale, base, baseScale);
      else if (pairs == 7) rows<Pairs.Seven>(from, to, matrix, row, x, out, scale, base, baseScale);
      else rows<Pairs.Eight>(from, to, matrix, row, x, out, scale, base, baseScale);
    }
  }
}

/** Block i of `out` is the sum of the blocks that its `width` terms name; a negative term names none, and the first is not negative. */
export function sumBlocks(
  begin: i32,
  end: i32,
  size: i32,
  width: i32,
  terms: Ints,
  blocks: Doubles,
  out: Doubles,
): void {
  resetScratch();
  const sources = changetype<Ints>(takeDoubles(width));
  for (let i = begin; i < end; i++) {
    const sum = addressOf(out, i * size);
    let count = 0;
    for (let k = 0; k < width; k++) {
      const term = getInt(terms, i * width + k);
      if (term >= 0) setInt(sources, count++, <i32>addressOf(blocks, term * size));
    }
    for (let offset: usize = 0; offset < <usize>(size << 3); offset += 16) {
      let pair = v128.load(<usize>getInt(sources, 0) + offset);
      for (let k = 1; k < count; k++) pair = add(pair, v128.load(<usize>getInt(sources, k) + offset));
      v128.store(sum + offset, pair);
    }
  }
}

/** Block i of `out` is block i, with `scale` times the mass matrix of item `itemOf[i]` added. See src/space/mass.ts. */
export function addMasses(
  begin: i32,
  end: i32,
  height: i32,
  width: i32,
  blocks: Doubles,
  scale: f64,
  vector: Doubles,
  itemOf: Ints,
  denseOf: Ints | null,
  dense: Doubles | null,
  out: Doubles,
): void {
  for (let i = begin; i < end; i++) {
    const block = at(out, i * height * width);
    for (let j = 0; j < height * width; j += 2) setPair(block, j, getPair(blocks, i * height * width + j));
    const diagonal = at(vector, getInt(itemOf, i) * height);
    const own = denseOf ? getInt(denseOf, getInt(itemOf, i)) : -1;
    if (own < 0) for (let j = 0; j < width; j++) increase(block, j * height + j, scale * get(diagonal, j));
    else
      for (let j = 0; j < height * width; j++)
        increase(block, j, scale * get(diagonal, 0) * get(dense, own * height * width + j));
  }
}

/**
 * out = scale · block⁻¹, by Gauss–Jordan on columns. A zero pivot is padding and stays zero. `failed` is set at a
 * negative pivot, which a block with a positive definite symmetric part never has.
 */
export function invertBlocks(
  begin: i32,
  end: i32,
  height: i32,
  width: i32,
  blocks: Doubles,
  scale: f64,
  out: Doubles,
  failed: Ints,
): void {
  const size = height * width;
  for (let i = begin; i < end; i++) {
    const block = at(out, i * size);
    const source = at(blocks, i * size);
    for (let j = 0; j < size; j += 2) setPair(block, j, mul(f64x2.splat(1 / scale), getPair(source, j)));
    for (let k = 0; k < width; k++) {
      const pivotColumn = at(block, k * height);
      const pivot = get(pivotColumn, k);
      if (pivot == 0) continue;
      if (!(pivot > 0)) setInt(failed, 0, 1);
      for (let r = 0; r < height; r += 2) setPair(pivotColumn, r, mul(f64x2.splat(1 / pivot), getPair(pivotColumn, r)));
      for (let j = 0; j < width; j++) {
        if (j == k) continue;
        const column = at(block, j * height);
        const factor = getTwice(column, k);
        for (let r = 0; r < height; r += 2)
          setPair(column, r, sub(getPair(column, r), mul(factor, getPair(pivotColumn, r))));
        set(column, k, -f64x2.extract_lane(factor, 0) / pivot);
      }
      set(pivotColumn, k, 1 / pivot);
    }
  }
}

/** Block i of `out` is Pᵀ · block i · P, with the P and Pᵀ that `from` and `to` have in row `rowOf[i]`. */
export function changeBasis(
  begin: i32,
  end: i32,
  blocks: Doubles,
  from: BlockMatrix,
  to: BlockMatrix,
  rowOf: Ints,
  out: Doubles,
): void {
  resetScratch();
  const product = takeDoubles(from.height * from.width);
  for (let i = begin; i < end; i++) {
    const which = getInt(from.blockOf, getInt(rowOf, i));
    const p = at(from.blocks, which * from.height * from.width);
    const transposed = at(to.blocks, which * to.height * to.width);
    timesEach(
      product,
      at(blocks, i * from.height * to.width),
      from.height,
      from.height,
      to.width,
      p,
      from.height,
      from.width,
    );
    timesEach(
      at(out, i * to.height * from.width),
      transposed,
      to.height,
      to.height,
      to.width,
      product,
      from.height,
      from.width,
    );
  }
}

/** The sum of absolute values along each row of each block. */
export function absoluteRowSums(begin: i32, end: i32, height: i32, width: i32, blocks: Doubles, out: Doubles): void {
  for (let i = begin; i < end; i++) {
    for (let r = 0; r < height; r += 2) {
      let sum = f64x2.splat(0);
      for (let j = 0; j < width; j++) sum = add(sum, f64x2.abs(getPair(blocks, (i * width + j) * height + r)));
      setPair(out, i * height + r, sum);
    }
  }
}
