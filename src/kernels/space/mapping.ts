// From reference coordinates to the domain. Of the kernels, only this file knows what a map is made of.
import { add, cross, Doubles, getPair, mix, mul, setPair } from "../memory";
import { takeBytes } from "../scratch";

/** Points of a reference cell: an even number, the first repeated as padding. */
@unmanaged
export class Points {
  count: i32;
  xi: Doubles;
  eta: Doubles;
}

/** A record of SIMD pairs for every two points, in the working room. Where all would be the same, one serves. */
@unmanaged
export class AtPoints<Pair> {
  /** Bytes per point, or 0. */
  private step: usize;

  static take<Pair>(count: i32): AtPoints<Pair> {
    return changetype<AtPoints<Pair>>(takeBytes(16 + <usize>(count >> 1) * offsetof<Pair>()));
  }

  /** Returns how many of `count` points need their record written. */
  open(count: i32, constant: bool): i32 {
    this.step = constant ? 0 : offsetof<Pair>() >> 1;
    return constant ? 2 : count;
  }

  isConstant(): bool {
    return this.step == 0;
  }

  /** For points q and q + 1. */
  at(q: i32): Pair {
    return changetype<Pair>(changetype<usize>(this) + 16 + <usize>q * this.step);
  }
}

@unmanaged
export class Jacobian {
  xXi: v128;
  yXi: v128;
  xEta: v128;
  yEta: v128;
  determinant: v128;

  /** det J times the gradient of a function with these derivatives. */
  gradientX(alongXi: v128, alongEta: v128): v128 {
    return cross(this.yEta, alongXi, this.yXi, alongEta);
  }

  gradientY(alongXi: v128, alongEta: v128): v128 {
    return cross(this.xXi, alongEta, this.xEta, alongXi);
  }
}

/** x = o + aξ + bη + cξη, as src/mesh/mapping.ts writes it. */
@unmanaged
export class CellMap {
  private origin: v128;
  private a: v128;
  private b: v128;
  private c: v128;

  static of(maps: Doubles, cell: i32): CellMap {
    return changetype<CellMap>(changetype<usize>(maps) + <usize>cell * offsetof<CellMap>());
  }

  isAffine(): bool {
    return !v128.any_true(f64x2.ne(this.c, f64x2.splat(0)));
  }

  /** x and y of a point, less those of the origin, so that a difference of two keeps its digits. */
  offset(xi: v128, eta: v128): v128 {
    return mix(this.a, xi, add(this.b, mul(this.c, xi)), eta);
  }

  point(xi: f64, eta: f64): v128 {
    return add(this.origin, this.offset(f64x2.splat(xi), f64x2.splat(eta)));
  }

  /** The mixed derivative of the map, which is its only second one, times a vector. */
  twistAlong(x: v128, y: v128): v128 {
    return mix(x, xOf(this.c), y, yOf(this.c));
  }

  writePoints(x: Doubles, y: Doubles, points: Points): void {
    for (let q = 0; q < points.count; q += 2) {
      const xi = getPair(points.xi, q);
      const eta = getPair(points.eta, q);
      setPair(x, q, add(xOf(this.origin), mix(xOf(this.a), xi, add(xOf(this.b), mul(xOf(this.c), xi)), eta)));
      setPair(y, q, add(yOf(this.origin), mix(yOf(this.a), xi, add(yOf(this.b), mul(yOf(this.c), xi)), eta)));
    }
  }

  writeJacobians(out: AtPoints<Jacobian>, points: Points): void {
    for (let q = 0, count = out.open(points.count, this.isAffine()); q < count; q += 2) {
      const xXi = add(xOf(this.a), mul(xOf(this.c), getPair(points.eta, q)));
      const yXi = add(yOf(this.a), mul(yOf(this.c), getPair(points.eta, q)));
      const xEta = add(xOf(this.b), mul(xOf(this.c), getPair(points.xi, q)));
      const yEta = add(yOf(this.b), mul(yOf(this.c), getPair(points.xi, q)));
      const jacobian = out.at(q);
      jacobian.xXi = xXi;
      jacobian.yXi = yXi;
      jacobian.xEta = xEta;
      jacobian.yEta = yEta;
      jacobian.determinant = cross(xXi, yEta, yXi, xEta);
    }
  }
}

/** One coordinate of a vector in both lanes. */
// @inline
export function xOf(vector: v128): v128 {
  return v128.shuffle<f64>(vector, vector, 0, 0);
}

// @inline
export function yOf(vector: v128): v128 {
  return v128.shuffle<f64>(vector, vector, 1, 1);
}
