// The mass matrix of a cell on which the basis is not orthogonal. See src/space/mass.ts.
import { SOLID } from "../dimension";
import { times } from "../linear/panel";
import { add, at, Doubles, getInt, getPair, Ints, laneSum, mul, setPair, sub } from "../memory";
import { Space } from "./space";

/** The squared residual, against the load's, at which conjugate gradients have reached rounding. */
const SETTLED = 1e-29;

/** A hexahedron keeps the weights of its points and the reciprocals of a diagonal; any other cell its block and the inverse. */
@unmanaged
export class WeightedMasses {
  cells: Ints;
  /** For each cell, its place in that list, or −1. */
  placeOf: Ints;
  forward: Doubles;
  inverse: Doubles;
}

// @inline
export function isUnassembled(space: Space, cell: i32): bool {
  return SOLID && space.table(cell).line !== null;
}

/** The doubles of `room` that the functions below need. */
// @inline
export function massRoom(space: Space): i32 {
  return space.points + 3 * space.stride;
}

export function timesMass(
  out: Doubles,
  space: Space,
  masses: WeightedMasses,
  cell: i32,
  x: Doubles,
  room: Doubles,
): void {
  const place = getInt(masses.placeOf, cell);
  const stride = space.stride;
  if (!isUnassembled(space, cell)) {
    times(out, at(masses.forward, place * space.size * stride), stride, stride, space.size, x);
    return;
  }
  const weights = at(masses.forward, place * space.points);
  space.evaluateOwn(room, cell, 0, 1, x);
  for (let q = 0; q < space.points; q += 2) setPair(room, q, mul(getPair(room, q), getPair(weights, q)));
  space.test(out, cell, 0, 1, room);
}

/** The diagonal is the rule at the basis's own points, which misses so little that a few iterations do. */
export function overMass(
  out: Doubles,
  space: Space,
  masses: WeightedMasses,
  cell: i32,
  x: Doubles,
  room: Doubles,
): void {
  const place = getInt(masses.placeOf, cell);
  const stride = space.stride;
  if (!isUnassembled(space, cell)) {
    times(out, at(masses.inverse, place * space.size * stride), stride, stride, space.size, x);
    return;
  }
  const reciprocals = at(masses.inverse, place * stride);
  const residual = at(room, space.points);
  const direction = at(residual, stride);
  const image = at(direction, stride);
  const zero = f64x2.splat(0);
  for (let i = 0; i < stride; i += 2) {
    setPair(residual, i, getPair(x, i));
    setPair(direction, i, zero);
    setPair(out, i, zero);
  }
  for (let left = 4 * stride, before: f64 = Infinity, goal: f64 = 0; left > 0; left--) {
    let sum = zero;
    for (let i = 0; i < stride; i += 2)
      sum = add(sum, mul(getPair(residual, i), mul(getPair(residual, i), getPair(reciprocals, i))));
    const square = laneSum(sum);
    goal = max(goal, SETTLED * square);
    if (!(square > goal)) {
      // Nothing was solved if the squares left the range of doubles.
      for (let i = 0; before == Infinity && i < stride; i += 2)
        setPair(out, i, mul(getPair(x, i), getPair(reciprocals, i)));
      return;
    }
    const kept = f64x2.splat(square / before);
    for (let i = 0; i < stride; i += 2)
      setPair(direction, i, add(mul(kept, getPair(direction, i)), mul(getPair(residual, i), getPair(reciprocals, i))));
    timesMass(image, space, masses, cell, direction, room);
    sum = zero;
    for (let i = 0; i < stride; i += 2) sum = add(sum, mul(getPair(direction, i), getPair(image, i)));
    if (!(laneSum(sum) > 0)) return;
    const step = f64x2.splat(square / laneSum(sum));
    for (let i = 0; i < stride; i += 2) {
      setPair(out, i, add(getPair(out, i), mul(step, getPair(direction, i))));
      setPair(residual, i, sub(getPair(residual, i), mul(step, getPair(image, i))));
    }
    before = square;
  }
}
