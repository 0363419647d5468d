// Block diagonal matrices whose one block is a Kronecker product. See src/linear/kronecker.ts.
import { at, Doubles, get, getInt, getPair, Ints, mix, set, setPair } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { contractAll, Factor } from "./contraction";

@unmanaged
class KroneckerProduct {
  factor: Factor;
  axes: i32;
  /** Of the block, and the doubles from one item of x and of the result to the next. */
  height: i32;
  width: i32;
  xStride: i32;
  outStride: i32;
  /** Where in its item each entry of the grid lies, if not in the grid's own order. */
  rowOrder: Ints | null;
  columnOrder: Ints | null;
}

/** x in the order of the grid: itself, or a copy in `room`. */
// @inline
export function inGridOrder(room: Doubles, order: Ints | null, size: i32, x: Doubles): Doubles {
  if (!order) return x;
  for (let i = 0; i < size; i++) set(room, i, get(x, getInt(order, i)));
  return room;
}

/** Writes the `size` values of a grid to an item of `stride` entries, as `blockProduct` would. */
// @inline
export function updateItem(
  out: Doubles,
  order: Ints | null,
  size: i32,
  stride: i32,
  values: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  if (order && base) {
    for (let i = 0; i < size; i++) {
      const k = getInt(order, i);
      set(out, k, scale * get(values, i) + baseScale * get(base, k));
    }
  } else if (order) for (let i = 0; i < size; i++) set(out, getInt(order, i), get(values, i));
  else if (base) {
    const a = f64x2.splat(scale);
    const b = f64x2.splat(baseScale);
    for (let i = 0; i < size; i += 2) setPair(out, i, mix(a, getPair(values, i), b, getPair(base, i)));
  } else for (let i = 0; i < size; i += 2) setPair(out, i, getPair(values, i));
  for (let i = size; i < stride; i++) set(out, i, 0);
}

/** Like `blockProduct`. */
export function kroneckerProduct(
  begin: i32,
  end: i32,
  matrix: KroneckerProduct,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  const factor = matrix.factor;
  const stride = matrix.outStride;
  resetScratch();
  const room = takeDoubles(matrix.width);
  const product = takeDoubles(stride);
  set(product, stride - 1, 0);
  for (let i = begin; i < end; i++) {
    const own = inGridOrder(room, matrix.columnOrder, matrix.width, at(x, i * matrix.xStride));
    contractAll(product, factor, factor, matrix.axes == 3 ? factor : null, own, false);
    const from = base ? at(base, i * stride) : null;
    updateItem(at(out, i * stride), matrix.rowOrder, matrix.height, stride, product, scale, from, baseScale);
  }
}
