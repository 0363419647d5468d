// The diffusion as a reference cell sees it.

import { getThird, inner, SOLID } from "../dimension";
import { cross, Doubles, getInt, getPair, Ints, mul } from "../memory";
import { takeBytes } from "../scratch";
import { AtPoints, CellMap, Jacobian, Points } from "../space/mapping";
import { Space } from "../space/space";

/** A symmetric tensor at quadrature points. Where it is constant in space, cells share the slot of their material. */
@unmanaged
export class Tensor {
  /** Null where each cell, or each side of a face, has its own slot. */
  slotOf: Ints | null;
  xx: Doubles;
  xy: Doubles;
  yy: Doubles;
  xz: Doubles | null;
  yz: Doubles | null;
  zz: Doubles | null;

  /** Where the values of a cell start. */
  start(cell: i32, points: i32): i32 {
    return (this.slotOf ? getInt(this.slotOf, cell) : cell) * points;
  }

  /** The components of a (x, y, z), at the points from index i on. */
  timesX(i: i32, x: v128, y: v128, z: v128): v128 {
    return inner(getPair(this.xx, i), x, getPair(this.xy, i), y, getThird(this.xz, i), z);
  }

  timesY(i: i32, x: v128, y: v128, z: v128): v128 {
    return inner(getPair(this.xy, i), x, getPair(this.yy, i), y, getThird(this.yz, i), z);
  }

  timesZ(i: i32, x: v128, y: v128, z: v128): v128 {
    return inner(getThird(this.xz, i), x, getThird(this.yz, i), y, getThird(this.zz, i), z);
  }

  /** a u · v */
  between(i: i32, ux: v128, uy: v128, uz: v128, vx: v128, vy: v128, vz: v128): v128 {
    return inner(vx, this.timesX(i, ux, uy, uz), vy, this.timesY(i, ux, uy, uz), vz, this.timesZ(i, ux, uy, uz));
  }
}

/** M = det J · J⁻¹ a J⁻ᵀ, so that ∫ a∇z·∇v is the integral of M∇z·∇v over the reference cell. */
@unmanaged
export class Metric {
  xx: v128;
  xy: v128;
  yy: v128;
  /** From that of a, which does not cancel on a thin cell. */
  determinant: v128;
  xz: v128;
  yz: v128;
  zz: v128;

  /** The components of M (x, y, z). */
  timesX(x: v128, y: v128, z: v128): v128 {
    return inner(this.xx, x, this.xy, y, this.xz, z);
  }

  timesY(x: v128, y: v128, z: v128): v128 {
    return inner(this.xy, x, this.yy, y, this.yz, z);
  }

  timesZ(x: v128, y: v128, z: v128): v128 {
    return inner(this.xz, x, this.yz, y, this.zz, z);
  }
}

/** The Jacobians and metrics at the points of one cell or one side of a face, in the working room. */
@unmanaged
export class Geometry {
  jacobians: AtPoints<Jacobian>;
  metrics: AtPoints<Metric>;

  static take(count: i32): Geometry {
    const geometry = changetype<Geometry>(takeBytes(offsetof<Geometry>()));
    geometry.jacobians = AtPoints.take<Jacobian>(count);
    geometry.metrics = AtPoints.take<Metric>(count);
    return geometry;
  }

  onCell(space: Space, a: Tensor, cell: i32): void {
    writeGeometry(this, space.map(cell), space.table(cell).points, a, a.start(cell, space.points));
  }
}

/** The values of a at these points begin at `start`. */
export function writeGeometry(out: Geometry, map: CellMap, points: Points, a: Tensor, start: i32): void {
  const jacobians = out.jacobians;
  const metrics = out.metrics;
  map.writeJacobians(jacobians, points);
  for (let q = 0, count = metrics.open(points.count, jacobians.isConstant() && a.slotOf !== null); q < count; q += 2) {
    const j = jacobians.at(q);
    const xx = getPair(a.xx, start + q);
    const xy = getPair(a.xy, start + q);
    const yy = getPair(a.yy, start + q);
    const inverse = f64x2.div(f64x2.splat(1), j.determinant);
    const metric = metrics.at(q);
    if (SOLID) {
      const i = start + q;
      const xz = getPair(a.xz, i);
      const yz = getPair(a.yz, i);
      metric.xx = mul(inverse, a.between(i, j.xiX, j.xiY, j.xiZ, j.xiX, j.xiY, j.xiZ));
      metric.xy = mul(inverse, a.between(i, j.xiX, j.xiY, j.xiZ, j.etaX, j.etaY, j.etaZ));
      metric.xz = mul(inverse, a.between(i, j.xiX, j.xiY, j.xiZ, j.zetaX, j.zetaY, j.zetaZ));
      metric.yy = mul(inverse, a.between(i, j.etaX, j.etaY, j.etaZ, j.etaX, j.etaY, j.etaZ));
      metric.yz = mul(inverse, a.between(i, j.etaX, j.etaY, j.etaZ, j.zetaX, j.zetaY, j.zetaZ));
      metric.zz = mul(inverse, a.between(i, j.zetaX, j.zetaY, j.zetaZ, j.zetaX, j.zetaY, j.zetaZ));
      const own = a.timesZ(i, cross(xy, yz, xz, yy), cross(xz, xy, xx, yz), cross(xx, yy, xy, xy));
      metric.determinant = mul(j.determinant, own);
    } else {
      const u = cross(xx, j.yEta, xy, j.xEta);
      const v = cross(xy, j.yEta, yy, j.xEta);
      metric.xx = mul(inverse, cross(u, j.yEta, v, j.xEta));
      metric.xy = mul(inverse, cross(v, j.xXi, u, j.yXi));
      metric.yy = mul(inverse, cross(cross(yy, j.xXi, xy, j.yXi), j.xXi, cross(xy, j.xXi, xx, j.yXi), j.yXi));
      metric.determinant = cross(xx, yy, xy, xy);
    }
  }
}
