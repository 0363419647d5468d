import { add, at, Doubles, get, getTwice, mul } from "../memory";

/** A bend at two points: its value and its derivatives along u and v, to second order. See src/mesh/bivariate.ts. */
@unmanaged
export class Jet {
  value: v128;
  u: v128;
  v: v128;
  uu: v128;
  uv: v128;
  vv: v128;
}

/** Of one coordinate, by Horner's rule. The table is that of src/mesh/bend.ts. */
// @inline
export function evaluateBend(out: Jet, table: Doubles, axis: i32, u: v128, v: v128, second: bool): void {
  const zero = f64x2.splat(0);
  let value = zero;
  let alongU = zero;
  let alongV = zero;
  let uu = zero;
  let uv = zero;
  let vv = zero;
  let next = at(table, 1);
  for (let rows = <i32>get(table, 0); rows > 0; rows--) {
    let own = zero;
    let slope = zero;
    let bending = zero;
    const length = <i32>get(next, 0);
    for (let i = 0; i < length; i++) {
      if (second) bending = add(mul(bending, u), slope);
      slope = add(mul(slope, u), own);
      own = add(mul(own, u), getTwice(next, 1 + 2 * i + axis));
    }
    next = at(next, 1 + 2 * length);
    if (second) {
      vv = add(mul(vv, v), alongV);
      uv = add(mul(uv, v), alongU);
      uu = add(mul(uu, v), bending);
    }
    alongV = add(mul(alongV, v), value);
    alongU = add(mul(alongU, v), slope);
    value = add(mul(value, v), own);
  }
  out.value = value;
  out.u = alongU;
  out.v = alongV;
  out.uu = add(uu, uu);
  out.uv = uv;
  out.vv = add(vv, vv);
}
