// From reference coordinates to the domain. Of the kernels, only this file and bend.ts know what a map is made of.
import { add, cross, Doubles, getPair, mix, mul, setPair, sub } from "../memory";
import { borrow, takeBytes } from "../scratch";
import { evaluateBend, Jet } from "./bend";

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
  /** 2πx in a body of revolution, else 1. */
  weight: v128;

  density(): v128 {
    return mul(this.weight, this.determinant);
  }

  /** det J times the gradient of a function with these derivatives. */
  gradientX(alongXi: v128, alongEta: v128): v128 {
    return cross(this.yEta, alongXi, this.yXi, alongEta);
  }

  gradientY(alongXi: v128, alongEta: v128): v128 {
    return cross(this.xXi, alongEta, this.xEta, alongXi);
  }
}

/** The second derivatives of a function along the reference directions. */
@unmanaged
export class Hessian {
  xiXi: v128;
  xiEta: v128;
  etaEta: v128;
}

/** x = o + aξ + bη + cξη, plus the root's bend if there is one, as src/mesh/cell-map.ts writes it. */
@unmanaged
export class CellMap {
  private origin: v128;
  private a: v128;
  private b: v128;
  private c: v128;
  /** The cell's place in its root. */
  private corner: v128;
  private alongXi: v128;
  private alongEta: v128;
  private table: f64;
  private turn: f64;

  static of(maps: Doubles, cell: i32): CellMap {
    return changetype<CellMap>(changetype<usize>(maps) + <usize>cell * offsetof<CellMap>());
  }

  isCurved(): bool {
    return this.table != 0;
  }

  isRevolved(): bool {
    return this.turn != 0;
  }

  isWeighted(): bool {
    return this.table + this.turn != 0;
  }

  isTwisted(): bool {
    return v128.any_true(f64x2.ne(this.c, f64x2.splat(0)));
  }

  /** x and y of a point, less those of the origin, so that a difference of two keeps its digits. */
  offset(xi: v128, eta: v128): v128 {
    const straight = mix(this.a, xi, add(this.b, mul(this.c, xi)), eta);
    if (!this.isCurved()) return straight;
    const x = this.bend(0, xi, eta).value;
    return add(straight, v128.shuffle<f64>(x, this.bend(1, xi, eta).value, 0, 2));
  }

  point(xi: f64, eta: f64): v128 {
    return add(this.origin, this.offset(f64x2.splat(xi), f64x2.splat(eta)));
  }

  /** Takes from a function's second derivatives what its gradient (x, y) owes to those of the map. */
  straighten(hessian: Hessian, xi: v128, eta: v128, x: v128, y: v128): void {
    hessian.xiEta = sub(hessian.xiEta, mix(x, xOf(this.c), y, yOf(this.c)));
    for (let axis = 0; axis < 2 && this.isCurved(); axis++) {
      const jet = borrow<Jet>();
      evaluateBend(jet, this.bendTable(), axis, this.u(xi, eta), this.v(xi, eta), true);
      // A cell is its root scaled alike in both directions.
      const factor = mul(axis ? y : x, mul(f64x2.splat(4), mul(xOf(this.alongXi), xOf(this.alongXi))));
      hessian.xiXi = sub(hessian.xiXi, mul(factor, jet.uu));
      hessian.xiEta = sub(hessian.xiEta, mul(factor, jet.uv));
      hessian.etaEta = sub(hessian.etaEta, mul(factor, jet.vv));
    }
  }

  writePoints(x: Doubles, y: Doubles, points: Points): void {
    for (let q = 0; q < points.count; q += 2) {
      const xi = getPair(points.xi, q);
      const eta = getPair(points.eta, q);
      let ownX = this.offsetX(xi, eta);
      let ownY = mix(yOf(this.a), xi, add(yOf(this.b), mul(yOf(this.c), xi)), eta);
      if (this.isCurved()) {
        ownX = add(ownX, this.bend(0, xi, eta).value);
        ownY = add(ownY, this.bend(1, xi, eta).value);
      }
      setPair(x, q, add(xOf(this.origin), ownX));
      setPair(y, q, add(yOf(this.origin), ownY));
    }
  }

  writeJacobians(out: AtPoints<Jacobian>, points: Points): void {
    const weighted = this.isWeighted();
    for (let q = 0, count = out.open(points.count, !weighted && !this.isTwisted()); q < count; q += 2) {
      const xi = getPair(points.xi, q);
      const eta = getPair(points.eta, q);
      const j = out.at(q);
      j.xXi = add(xOf(this.a), mul(xOf(this.c), eta));
      j.yXi = add(yOf(this.a), mul(yOf(this.c), eta));
      j.xEta = add(xOf(this.b), mul(xOf(this.c), xi));
      j.yEta = add(yOf(this.b), mul(yOf(this.c), xi));
      j.weight = f64x2.splat(1);
      if (weighted) this.weigh(j, xi, eta);
      j.determinant = cross(j.xXi, j.yEta, j.yXi, j.xEta);
    }
  }

  private weigh(j: Jacobian, xi: v128, eta: v128): void {
    let x = this.offsetX(xi, eta);
    if (this.isCurved()) {
      let jet = this.bend(0, xi, eta);
      x = add(x, jet.value);
      j.xXi = add(j.xXi, slopeAlong(jet, this.alongXi));
      j.xEta = add(j.xEta, slopeAlong(jet, this.alongEta));
      jet = this.bend(1, xi, eta);
      j.yXi = add(j.yXi, slopeAlong(jet, this.alongXi));
      j.yEta = add(j.yEta, slopeAlong(jet, this.alongEta));
    }
    if (this.isRevolved()) j.weight = mul(f64x2.splat(this.turn), f64x2.pmax(f64x2.splat(0), add(xOf(this.origin), x)));
  }

  // @inline
  private offsetX(xi: v128, eta: v128): v128 {
    return mix(xOf(this.a), xi, add(xOf(this.b), mul(xOf(this.c), xi)), eta);
  }

  private bendTable(): Doubles {
    return changetype<Doubles>(<usize>this.table);
  }

  private u(xi: v128, eta: v128): v128 {
    return centred(add(xOf(this.corner), mix(xOf(this.alongXi), xi, xOf(this.alongEta), eta)));
  }

  private v(xi: v128, eta: v128): v128 {
    return centred(add(yOf(this.corner), mix(yOf(this.alongXi), xi, yOf(this.alongEta), eta)));
  }

  /** It lasts until the next call. */
  private bend(axis: i32, xi: v128, eta: v128): Jet {
    const jet = borrow<Jet>();
    evaluateBend(jet, this.bendTable(), axis, this.u(xi, eta), this.v(xi, eta), false);
    return jet;
  }
}

function centred(s: v128): v128 {
  return sub(add(s, s), f64x2.splat(1));
}

function slopeAlong(jet: Jet, direction: v128): v128 {
  return mul(f64x2.splat(2), mix(jet.u, xOf(direction), jet.v, yOf(direction)));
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
