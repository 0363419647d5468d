import { JETS } from "../dimension";
import { add, at, Doubles, getPair, mul, setPair } from "../memory";
import { Space } from "./space";

/** Adds to a block the products of the basis functions, weighted with these values at the points. `room` holds such values and a vector. */
export function addMassBlock(block: Doubles, space: Space, cell: i32, weights: Doubles, room: Doubles): void {
  const points = space.points;
  const table = space.table(cell);
  const column = at(room, points);
  for (let j = 0; j < space.size; j++) {
    for (let q = 0; q < points; q += 2)
      setPair(room, q, mul(getPair(weights, q), getPair(table.jets, JETS * j * points + q)));
    space.test(column, cell, 0, 1, room);
    for (let i = 0; i < space.stride; i += 2)
      setPair(block, j * space.stride + i, add(getPair(block, j * space.stride + i), getPair(column, i)));
  }
}
