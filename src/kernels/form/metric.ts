// The diffusion as a reference cell sees it.

import { cross, Doubles, getInt, getPair, Ints, mix, mul } from "../memory";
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

  /** Where the values of a cell start. */
  start(cell: i32, points: i32): i32 {
    return (this.slotOf ? getInt(this.slotOf, cell) : cell) * points;
  }
}

/** M = det J · J⁻¹ a J⁻ᵀ, so that ∫ a∇z·∇v is the integral of M∇z·∇v over the reference cell. */
@unmanaged
export class Metric {
  xx: v128;
  xy: v128;
  yy: v128;
  /** That of a, which is the same and does not cancel on a thin cell. */
  determinant: v128;

  /** The components of M (x, y). */
  timesX(x: v128, y: v128): v128 {
    return mix(this.xx, x, this.xy, y);
  }

  timesY(x: v128, y: v128): v128 {
    return mix(this.xy, x, this.yy, y);
  }

  /** Those of det M · M⁻¹ (x, y). */
  adjugateX(x: v128, y: v128): v128 {
    return cross(this.yy, x, this.xy, y);
  }

  adjugateY(x: v128, y: v128): v128 {
    return cross(this.xx, y, this.xy, x);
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
    const u = cross(xx, j.yEta, xy, j.xEta);
    const v = cross(xy, j.yEta, yy, j.xEta);
    const inverse = f64x2.div(f64x2.splat(1), j.determinant);
    const metric = metrics.at(q);
    metric.xx = mul(inverse, cross(u, j.yEta, v, j.xEta));
    metric.xy = mul(inverse, cross(v, j.xXi, u, j.yXi));
    metric.yy = mul(inverse, cross(cross(yy, j.xXi, xy, j.yXi), j.xXi, cross(xy, j.xXi, xx, j.yXi), j.yXi));
    metric.determinant = cross(xx, yy, xy, xy);
  }
}
