// From reference coordinates to the domain. Of the kernels, only this file and bend.ts know what a map is made of.
import { DIMENSION, getThird, inner, SOLID, setThird } from "../dimension";
import { add, at, cross, Doubles, get, getPair, getTwice, mix, mul, setPair, sub } from "../memory";
import { borrow, takeBytes } from "../scratch";
import { evaluateBend, Jet } from "./bend";

/** Points of a reference cell: an even number, the first repeated as padding. */
@unmanaged
export class Points {
  count: i32;
  xi: Doubles;
  eta: Doubles;
  zeta: Doubles | null;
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
  /** The rest is a solid's: its other entries, then det J times the gradient of each reference coordinate. */
  zXi: v128;
  zEta: v128;
  xZeta: v128;
  yZeta: v128;
  zZeta: v128;
  xiX: v128;
  xiY: v128;
  xiZ: v128;
  etaX: v128;
  etaY: v128;
  etaZ: v128;
  zetaX: v128;
  zetaY: v128;
  zetaZ: v128;

  density(): v128 {
    return mul(this.weight, this.determinant);
  }

  /** det J times the gradient of a function with these derivatives. */
  gradientX(alongXi: v128, alongEta: v128, alongZeta: v128): v128 {
    if (SOLID) return inner(this.xiX, alongXi, this.etaX, alongEta, this.zetaX, alongZeta);
    return cross(this.yEta, alongXi, this.yXi, alongEta);
  }

  gradientY(alongXi: v128, alongEta: v128, alongZeta: v128): v128 {
    if (SOLID) return inner(this.xiY, alongXi, this.etaY, alongEta, this.zetaY, alongZeta);
    return cross(this.xXi, alongEta, this.xEta, alongXi);
  }

  gradientZ(alongXi: v128, alongEta: v128, alongZeta: v128): v128 {
    return SOLID ? inner(this.xiZ, alongXi, this.etaZ, alongEta, this.zetaZ, alongZeta) : f64x2.splat(0);
  }

  /** Derives the rest from the entries. */
  complete(): void {
    if (!SOLID) {
      this.determinant = cross(this.xXi, this.yEta, this.yXi, this.xEta);
      return;
    }
    this.xiX = cross(this.yEta, this.zZeta, this.zEta, this.yZeta);
    this.xiY = cross(this.zEta, this.xZeta, this.xEta, this.zZeta);
    this.xiZ = cross(this.xEta, this.yZeta, this.yEta, this.xZeta);
    this.etaX = cross(this.yZeta, this.zXi, this.zZeta, this.yXi);
    this.etaY = cross(this.zZeta, this.xXi, this.xZeta, this.zXi);
    this.etaZ = cross(this.xZeta, this.yXi, this.yZeta, this.xXi);
    this.zetaX = cross(this.yXi, this.zEta, this.zXi, this.yEta);
    this.zetaY = cross(this.zXi, this.xEta, this.xXi, this.zEta);
    this.zetaZ = cross(this.xXi, this.yEta, this.yXi, this.xEta);
    this.determinant = inner(this.xXi, this.xiX, this.yXi, this.xiY, this.zXi, this.xiZ);
  }
}

/** The second derivatives of a function along the reference directions. The last three are a solid's. */
@unmanaged
export class Hessian {
  xiXi: v128;
  xiEta: v128;
  etaEta: v128;
  xiZeta: v128;
  etaZeta: v128;
  zetaZeta: v128;
}

/** A product of reference coordinates has one of these bits for each. */
const XI = 1;
const ETA = 2;
const ZETA = 4;
/** Where the terms after the straight ones start. */
const PLACE = DIMENSION << DIMENSION;
const TABLE = PLACE + DIMENSION * (DIMENSION + 1);
const TURN = TABLE + 1;

/** A straight map, plus the root's bend if there is one, as src/mesh/cell-map.ts writes it. */
@unmanaged
export class CellMap {
  static of(maps: Doubles, cell: i32): CellMap {
    return changetype<CellMap>(changetype<usize>(maps) + ((<usize>(cell * (TURN + 1))) << 3));
  }

  isCurved(): bool {
    return get(this.terms(), TABLE) != 0;
  }

  isRevolved(): bool {
    return !SOLID && get(this.terms(), TURN) != 0;
  }

  isTwisted(): bool {
    const terms = this.terms();
    let bits = getPair(terms, 3 * DIMENSION);
    if (SOLID) {
      bits = v128.or(v128.or(bits, getPair(terms, 10)), v128.or(getPair(terms, 15), getPair(terms, 17)));
      bits = v128.or(v128.or(bits, getPair(terms, 19)), v128.or(getPair(terms, 21), getPair(terms, 22)));
    }
    return v128.any_true(f64x2.ne(bits, f64x2.splat(0)));
  }

  /** Whether the normal and the density may vary over a face. */
  hasBentFaces(): bool {
    return this.isCurved() || (SOLID && this.isTwisted());
  }

  isWeighted(): bool {
    return this.hasBentFaces() || this.isRevolved();
  }

  /** A coordinate of two points, less that of the origin, so that a difference of two keeps its digits. */
  offset(axis: i32, xi: v128, eta: v128, zeta: v128): v128 {
    const straight = this.straightOffset(axis, xi, eta, zeta);
    return this.isCurved() ? add(straight, this.bend(axis, xi, eta, zeta).value) : straight;
  }

  coordinate(axis: i32, xi: v128, eta: v128, zeta: v128): v128 {
    return add(this.term(0, axis), this.offset(axis, xi, eta, zeta));
  }

  /** Takes from a function's second derivatives what one component of its gradient owes to those of the map. */
  straighten(hessian: Hessian, xi: v128, eta: v128, zeta: v128, axis: i32, slope: v128): void {
    hessian.xiEta = sub(hessian.xiEta, mul(slope, this.twist(XI | ETA, axis, zeta)));
    if (SOLID) {
      hessian.xiZeta = sub(hessian.xiZeta, mul(slope, this.twist(XI | ZETA, axis, eta)));
      hessian.etaZeta = sub(hessian.etaZeta, mul(slope, this.twist(ETA | ZETA, axis, xi)));
    }
    if (!this.isCurved()) return;
    const jet = borrow<Jet>();
    const w = SOLID ? this.inRoot(2, xi, eta, zeta) : zeta;
    evaluateBend(jet, this.bendTable(), axis, this.inRoot(0, xi, eta, zeta), this.inRoot(1, xi, eta, zeta), w, true);
    hessian.xiXi = sub(hessian.xiXi, mul(slope, this.bendingAlong(jet, 0, 0)));
    hessian.xiEta = sub(hessian.xiEta, mul(slope, this.bendingAlong(jet, 0, 1)));
    hessian.etaEta = sub(hessian.etaEta, mul(slope, this.bendingAlong(jet, 1, 1)));
    if (!SOLID) return;
    hessian.xiZeta = sub(hessian.xiZeta, mul(slope, this.bendingAlong(jet, 0, 2)));
    hessian.etaZeta = sub(hessian.etaZeta, mul(slope, this.bendingAlong(jet, 1, 2)));
    hessian.zetaZeta = sub(hessian.zetaZeta, mul(slope, this.bendingAlong(jet, 2, 2)));
  }

  /** Writes from index `start` on. */
  writePoints(x: Doubles, y: Doubles, z: Doubles | null, start: i32, points: Points): void {
    if (!this.isCurved() && !this.isTwisted()) {
      for (let axis = 0; axis < DIMENSION; axis++)
        this.writeAffine(at(axis == 0 ? x : axis == 1 ? y : z, start), axis, points);
      return;
    }
    for (let q = 0; q < points.count; q += 2) {
      const xi = getPair(points.xi, q);
      const eta = getPair(points.eta, q);
      const zeta = getThird(points.zeta, q);
      setPair(x, start + q, this.coordinate(0, xi, eta, zeta));
      setPair(y, start + q, this.coordinate(1, xi, eta, zeta));
      if (SOLID) setThird(z, start + q, this.coordinate(2, xi, eta, zeta));
    }
  }

  writeJacobians(out: AtPoints<Jacobian>, points: Points): void {
    const weighted = this.isCurved() || this.isRevolved();
    for (let q = 0, count = out.open(points.count, !weighted && !this.isTwisted()); q < count; q += 2) {
      const xi = getPair(points.xi, q);
      const eta = getPair(points.eta, q);
      const zeta = getThird(points.zeta, q);
      const j = out.at(q);
      j.xXi = this.slope(0, XI, ETA, eta, ZETA, zeta);
      j.yXi = this.slope(1, XI, ETA, eta, ZETA, zeta);
      j.xEta = this.slope(0, ETA, XI, xi, ZETA, zeta);
      j.yEta = this.slope(1, ETA, XI, xi, ZETA, zeta);
      if (SOLID) {
        j.zXi = this.slope(2, XI, ETA, eta, ZETA, zeta);
        j.zEta = this.slope(2, ETA, XI, xi, ZETA, zeta);
        j.xZeta = this.slope(0, ZETA, XI, xi, ETA, eta);
        j.yZeta = this.slope(1, ZETA, XI, xi, ETA, eta);
        j.zZeta = this.slope(2, ZETA, XI, xi, ETA, eta);
      }
      j.weight = f64x2.splat(1);
      if (weighted) this.weigh(j, xi, eta, zeta);
      j.complete();
    }
  }

  private writeAffine(out: Doubles, axis: i32, points: Points): void {
    const origin = this.term(0, axis);
    const alongXi = this.term(XI, axis);
    const alongEta = this.term(ETA, axis);
    const alongZeta = SOLID ? this.term(ZETA, axis) : origin;
    const xi = points.xi;
    const eta = points.eta;
    const zeta = points.zeta;
    for (let q = 0, count = points.count; q < count; q += 2) {
      const offset = inner(alongXi, getPair(xi, q), alongEta, getPair(eta, q), alongZeta, getThird(zeta, q));
      setPair(out, q, add(origin, offset));
    }
  }

  private weigh(j: Jacobian, xi: v128, eta: v128, zeta: v128): void {
    let x = this.straightOffset(0, xi, eta, zeta);
    if (this.isCurved()) {
      let jet = this.bend(0, xi, eta, zeta);
      x = add(x, jet.value);
      j.xXi = add(j.xXi, this.slopeAlong(jet, 0));
      j.xEta = add(j.xEta, this.slopeAlong(jet, 1));
      if (SOLID) j.xZeta = add(j.xZeta, this.slopeAlong(jet, 2));
      jet = this.bend(1, xi, eta, zeta);
      j.yXi = add(j.yXi, this.slopeAlong(jet, 0));
      j.yEta = add(j.yEta, this.slopeAlong(jet, 1));
      if (SOLID) {
        j.yZeta = add(j.yZeta, this.slopeAlong(jet, 2));
        jet = this.bend(2, xi, eta, zeta);
        j.zXi = add(j.zXi, this.slopeAlong(jet, 0));
        j.zEta = add(j.zEta, this.slopeAlong(jet, 1));
        j.zZeta = add(j.zZeta, this.slopeAlong(jet, 2));
      }
    }
    if (this.isRevolved())
      j.weight = mul(getTwice(this.terms(), TURN), f64x2.pmax(f64x2.splat(0), add(this.term(0, 0), x)));
  }

  private terms(): Doubles {
    return changetype<Doubles>(this);
  }

  private term(product: i32, axis: i32): v128 {
    return getTwice(this.terms(), DIMENSION * product + axis);
  }

  /** Of the straight map: its derivative along two directions, given the third coordinate. */
  private twist(product: i32, axis: i32, third: v128): v128 {
    return SOLID ? add(this.term(product, axis), mul(this.term(7, axis), third)) : this.term(product, axis);
  }

  /** Its derivative along one, given the other two with their coordinates. */
  private slope(axis: i32, along: i32, first: i32, s: v128, second: i32, t: v128): v128 {
    const inPlane = add(this.term(along, axis), mul(this.term(along | first, axis), s));
    return SOLID ? add(inPlane, mul(this.twist(along | second, axis, s), t)) : inPlane;
  }

  private straightOffset(axis: i32, xi: v128, eta: v128, zeta: v128): v128 {
    const inPlane = mix(this.term(XI, axis), xi, add(this.term(ETA, axis), mul(this.term(XI | ETA, axis), xi)), eta);
    return SOLID ? add(inPlane, mul(this.slope(axis, ZETA, XI, xi, ETA, eta), zeta)) : inPlane;
  }

  /** Of the cell's place in its root: its origin for k = 0, else column k − 1. */
  private place(k: i32, axis: i32): v128 {
    return getTwice(this.terms(), PLACE + DIMENSION * k + axis);
  }

  private bendTable(): Doubles {
    return changetype<Doubles>(<usize>get(this.terms(), TABLE));
  }

  /** A variable of the bend, which runs from −1 to 1 over the root. */
  private inRoot(axis: i32, xi: v128, eta: v128, zeta: v128): v128 {
    const moved = inner(this.place(1, axis), xi, this.place(2, axis), eta, this.place(DIMENSION, axis), zeta);
    const s = add(this.place(0, axis), moved);
    return sub(add(s, s), f64x2.splat(1));
  }

  /** From derivatives along the bend's variables to that along one of the cell's directions. */
  private along(k: i32, u: v128, v: v128, w: v128): v128 {
    const sum = inner(u, this.place(1 + k, 0), v, this.place(1 + k, 1), w, this.place(1 + k, DIMENSION - 1));
    return add(sum, sum);
  }

  private slopeAlong(jet: Jet, k: i32): v128 {
    return this.along(k, jet.u, jet.v, jet.w);
  }

  private bendingAlong(jet: Jet, k: i32, l: i32): v128 {
    const w = this.along(l, jet.uw, jet.vw, jet.ww);
    return this.along(k, this.along(l, jet.uu, jet.uv, jet.uw), this.along(l, jet.uv, jet.vv, jet.vw), w);
  }

  /** It lasts until the next call. */
  private bend(axis: i32, xi: v128, eta: v128, zeta: v128): Jet {
    const jet = borrow<Jet>();
    const w = SOLID ? this.inRoot(2, xi, eta, zeta) : zeta;
    bendAt(jet, this.bendTable(), axis, this.inRoot(0, xi, eta, zeta), this.inRoot(1, xi, eta, zeta), w);
    return jet;
  }
}

/** Not inlined, so that the loops over straight cells stay short. */
function bendAt(jet: Jet, table: Doubles, axis: i32, u: v128, v: v128, w: v128): void {
  evaluateBend(jet, table, axis, u, v, w, false);
}
