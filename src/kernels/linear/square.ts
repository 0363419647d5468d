// Square matrices along the axes of a cell's own coefficients. Their size is a type, so that every stride is a constant.
import { SOLID } from "../dimension";
import { Doubles } from "../memory";
import { contractColumns } from "./contraction";
import { Pairs } from "./panel";

/** The doubles of an n × n matrix, packed like a `Factor`. */
// @inline
export function packedSize(n: i32): i32 {
  return ((n + 1) & ~1) * n;
}

// @inline
export function packedIndex(n: i32, row: i32, column: i32): i32 {
  return (row & ~1) * n + 2 * column + (row & 1);
}

// @inline
export function gridSize(n: i32): i32 {
  return SOLID ? n * n * n : n * n;
}

// @inline
function alongAxis<Size>(out: Doubles, matrix: Doubles, axis: i32, x: Doubles, keep: bool): void {
  const n = <i32>offsetof<Size>();
  if (axis == 0) contractColumns<Size>(out, matrix, n, n, x, 1, SOLID ? n * n : n, keep);
  else if (axis == 1 || !SOLID) contractColumns<Size>(out, matrix, n, n, x, n, SOLID ? n : 1, keep);
  else contractColumns<Size>(out, matrix, n, n, x, n * n, 1, keep);
}

function ofSize<Size>(out: Doubles, matrix: Doubles, axis: i32, x: Doubles, keep: bool): void {
  if (keep) alongAxis<Size>(out, matrix, axis, x, true);
  else alongAxis<Size>(out, matrix, axis, x, false);
}

/** Like `contract`, for n from 2 to 7 in a solid and from 4 in the plane. */
// @inline
export function along(out: Doubles, matrix: Doubles, n: i32, axis: i32, x: Doubles, keep: bool): void {
  if (SOLID && n == 3) ofSize<Pairs.Three>(out, matrix, axis, x, keep);
  else if (SOLID && n == 2) ofSize<Pairs.Two>(out, matrix, axis, x, keep);
  else if (n == 4) ofSize<Pairs.Four>(out, matrix, axis, x, keep);
  else if (n == 5) ofSize<Pairs.Five>(out, matrix, axis, x, keep);
  else if (n == 6) ofSize<Pairs.Six>(out, matrix, axis, x, keep);
  else ofSize<Pairs.Seven>(out, matrix, axis, x, keep);
}
