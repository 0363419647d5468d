import { DIMENSION, SOLID } from "../dimension";
import { add, at, Doubles, get, getTwice, mul } from "../memory";

/** A bend at two points: its value and its derivatives along u, v and a solid's w, to second order. See src/mesh/polynomial.ts. */
@unmanaged
export class Jet {
  value: v128;
  u: v128;
  v: v128;
  uu: v128;
  uv: v128;
  vv: v128;
  w: v128;
  uw: v128;
  vw: v128;
  ww: v128;
}

/** Of one coordinate, by Horner's rule. The table is that of src/mesh/bend.ts. */
// @inline
export function evaluateBend(out: Jet, table: Doubles, axis: i32, u: v128, v: v128, w: v128, second: bool): void {
  const zero = f64x2.splat(0);
  let next = at(table, SOLID ? 1 : 0);
  if (SOLID) memory.fill(changetype<usize>(out), 0, offsetof<Jet>());
  for (let layers = SOLID ? <i32>get(table, 0) : 1; layers > 0; layers--) {
    let value = zero;
    let alongU = zero;
    let alongV = zero;
    let uu = zero;
    let uv = zero;
    let vv = zero;
    let rows = <i32>get(next, 0);
    for (next = at(next, 1); rows > 0; rows--) {
      let own = zero;
      let slope = zero;
      let bending = zero;
      const length = <i32>get(next, 0);
      for (let i = 0; i < length; i++) {
        if (second) bending = add(mul(bending, u), slope);
        slope = add(mul(slope, u), own);
        own = add(mul(own, u), getTwice(next, 1 + DIMENSION * i + axis));
      }
      next = at(next, 1 + DIMENSION * length);
      if (second) {
        vv = add(mul(vv, v), alongV);
        uv = add(mul(uv, v), alongU);
        uu = add(mul(uu, v), bending);
      }
      alongV = add(mul(alongV, v), value);
      alongU = add(mul(alongU, v), slope);
      value = add(mul(value, v), own);
    }
    if (SOLID && second) {
      out.ww = raised(out.ww, w, add(out.w, out.w));
      out.uw = raised(out.uw, w, out.u);
      out.vw = raised(out.vw, w, out.v);
    }
    if (second) {
      out.uu = raised(out.uu, w, add(uu, uu));
      out.uv = raised(out.uv, w, uv);
      out.vv = raised(out.vv, w, add(vv, vv));
    }
    if (SOLID) out.w = raised(out.w, w, out.value);
    out.u = raised(out.u, w, alongU);
    out.v = raised(out.v, w, alongV);
    out.value = raised(out.value, w, value);
  }
}

/** Adds a layer below those of the higher powers of w. In the plane there is only one. */
// @inline
function raised(higher: v128, w: v128, layer: v128): v128 {
  return SOLID ? add(mul(higher, w), layer) : layer;
}
