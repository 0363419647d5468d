// The gaps on a face that lies on the axis, which count with the logarithm of the cut. See src/bound/axis.ts.

import { Tensor } from "../form/metric";
import { times } from "../linear/panel";
import { at, Doubles, get, getInt, getPair, Ints, mix, setPair } from "../memory";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";

@unmanaged
export class AxisEdges {
  /** For each cell its block, from values at its points to weighted ones on that face, or −1; and a factor. */
  blockAt: Ints;
  weights: Doubles;
  blocks: Doubles;

  /** Writes both components of J times a field, on the face. `room` holds those at the cell's points. */
  trace(out: Doubles, space: Space, cell: i32, jacobians: AtPoints<Jacobian>, field: Doubles, room: Doubles): void {
    const points = space.points;
    const rows = space.facePoints;
    for (let q = 0; q < points; q += 2) {
      const j = jacobians.at(q);
      setPair(room, q, mix(j.xXi, getPair(field, q), j.xEta, getPair(field, points + q)));
      setPair(room, points + q, mix(j.yXi, getPair(field, q), j.yEta, getPair(field, points + q)));
    }
    const block = at(this.blocks, getInt(this.blockAt, cell) * rows * points);
    for (let axis = 0; axis < 2; axis++)
      times(at(out, axis * rows), block, rows, rows, points, at(room, axis * points));
  }

  /** Of two such traces, with a⁻¹ between them. a is taken as constant on the cell. */
  product(space: Space, a: Tensor, cell: i32, u: Doubles, v: Doubles): f64 {
    const rows = space.facePoints;
    const xx = get(a.xx, a.start(cell, space.points));
    const xy = get(a.xy, a.start(cell, space.points));
    const yy = get(a.yy, a.start(cell, space.points));
    let total: f64 = 0;
    for (let i = 0; i < rows; i++)
      total +=
        get(u, i) * (yy * get(v, i) - xy * get(v, rows + i)) +
        get(u, rows + i) * (xx * get(v, rows + i) - xy * get(v, i));
    return (get(this.weights, cell) * total) / (xx * yy - xy * xy);
  }
}
