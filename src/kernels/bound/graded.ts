// The parts by degree of what a varying coefficient multiplies. See src/bound/data/coefficient-remainder.ts.

import { DIMENSION, getThird, setThird } from "../dimension";
import { at, Doubles, getInt, getPair, mul, setPair } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";
import { FluxTables } from "./flux-tables";

/** For each cell and degree, the squared norm of that part of D ∇z; or without `ofGradient`, of z, times det J on a plain cell. */
export function gradedSquares(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  field: Doubles,
  ofGradient: bool,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const jets = takeDoubles(DIMENSION * points);
  const room = takeDoubles(points);
  for (let cell = begin; cell < end; cell++) {
    const modes = tables.modes.at(getInt(space.shapeOf, cell));
    const map = space.map(cell);
    map.writeJacobians(jacobians, space.table(cell).points);
    space.evaluate(jets, cell, ofGradient ? 1 : 0, ofGradient ? DIMENSION : 1, field);
    for (let q = 0; q < points; q += 2) {
      const j = jacobians.at(q);
      const first = getPair(jets, q);
      if (ofGradient) {
        const second = getPair(jets, points + q);
        const third = getThird(jets, 2 * points + q);
        setPair(jets, q, mul(j.weight, j.gradientX(first, second, third)));
        setPair(jets, points + q, mul(j.weight, j.gradientY(first, second, third)));
        setThird(jets, 2 * points + q, j.gradientZ(first, second, third));
      } else if (!map.isWeighted()) setPair(jets, q, mul(j.determinant, first));
    }
    modes.setSquares(at(out, cell * modes.count), jets, room);
    for (let axis = 1; ofGradient && axis < DIMENSION; axis++)
      modes.addSquares(at(out, cell * modes.count), at(jets, axis * points), room);
  }
}
