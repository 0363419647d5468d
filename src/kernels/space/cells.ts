// Values, moments and masses on cells.

import { add, at, Doubles, get, getInt, getPair, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "./mapping";
import { addMassBlock } from "./mass-block";
import { Space } from "./space";
import { isUnassembled, massRoom, overMass, timesMass, WeightedMasses } from "./weighted-mass";

/** The diagonal of the mass matrix, times a factor per cell if given. It is all of it unless the cell is weighted. */
export function cellMasses(begin: i32, end: i32, space: Space, factors: Doubles | null, out: Doubles): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.stride);
  for (let cell = begin; cell < end; cell++) {
    const factor = f64x2.splat(factors ? get(factors, cell) : 1);
    space.map(cell).writeJacobians(jacobians, space.table(cell).massPoints);
    for (let i = 0; i < space.stride; i += 2)
      setPair(out, cell * space.stride + i, mul(factor, jacobians.at(i).density()));
  }
}

/** Fills `forward`, which must be cleared, and for hexahedra `inverse`. */
export function weighMasses(begin: i32, end: i32, space: Space, masses: WeightedMasses): void {
  const points = space.points;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(max(points, space.stride));
  const room = takeDoubles(2 * points + space.stride);
  for (let i = begin; i < end; i++) {
    const cell = getInt(masses.cells, i);
    const table = space.table(cell);
    const weights = isUnassembled(space, cell) ? at(masses.forward, i * points) : room;
    space.map(cell).writeJacobians(jacobians, table.points);
    for (let q = 0; q < points; q += 2) setPair(weights, q, mul(getPair(table.weight, q), jacobians.at(q).density()));
    if (isUnassembled(space, cell)) {
      space.map(cell).writeJacobians(jacobians, table.massPoints);
      for (let k = 0; k < space.stride; k += 2)
        setPair(masses.inverse, i * space.stride + k, f64x2.div(f64x2.splat(1), jacobians.at(k).density()));
    } else addMassBlock(at(masses.forward, i * space.size * space.stride), space, cell, weights, at(room, points));
  }
}

/** Multiplies the coefficients of each weighted cell by its mass matrix or the inverse, in place. */
export function applyMasses(
  begin: i32,
  end: i32,
  space: Space,
  masses: WeightedMasses,
  invert: bool,
  x: Doubles,
): void {
  const stride = space.stride;
  resetScratch();
  const product = takeDoubles(stride);
  const room = takeDoubles(massRoom(space));
  for (let i = begin; i < end; i++) {
    const cell = getInt(masses.cells, i);
    const own = at(x, cell * stride);
    if (invert) overMass(product, space, masses, cell, own, room);
    else timesMass(product, space, masses, cell, own, room);
    for (let k = 0; k < stride; k += 2) setPair(own, k, getPair(product, k));
  }
}

/** The values of a field at the quadrature points. */
export function cellValues(begin: i32, end: i32, space: Space, field: Doubles, out: Doubles): void {
  resetScratch();
  for (let cell = begin; cell < end; cell++) space.evaluate(at(out, cell * space.points), cell, 0, 1, field);
}

/** The moments (v, φ) of v = values − minus, and ‖v − Πv‖² per cell. */
export function cellMoments(
  begin: i32,
  end: i32,
  space: Space,
  values: Doubles,
  minus: Doubles | null,
  mass: Doubles,
  weighted: WeightedMasses | null,
  moments: Doubles,
  remainders: Doubles,
): void {
  const points = space.points;
  const stride = space.stride;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const v = takeDoubles(points);
  const measure = takeDoubles(points);
  const work = takeDoubles(massRoom(space));
  const projection = takeDoubles(stride);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const own = at(moments, cell * stride);
    space.map(cell).writeJacobians(jacobians, table.points);
    for (let q = 0; q < points; q += 2) {
      let value = getPair(values, cell * points + q);
      if (minus) value = sub(value, getPair(minus, cell * points + q));
      const weight = mul(getPair(table.weight, q), jacobians.at(q).density());
      setPair(v, q, value);
      setPair(measure, q, weight);
      setPair(work, q, mul(weight, value));
    }
    space.test(own, cell, 0, 1, work);
    for (let i = 0; i < stride; i += 2)
      setPair(projection, i, f64x2.div(getPair(own, i), getPair(mass, cell * stride + i)));
    if (weighted !== null && getInt(weighted.placeOf, cell) >= 0)
      overMass(projection, space, weighted, cell, own, work);
    space.evaluateOwn(work, cell, 0, 1, projection);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const gap = sub(getPair(v, q), getPair(work, q));
      sum = add(sum, mul(getPair(measure, q), mul(gap, gap)));
    }
    set(remainders, cell, laneSum(sum));
  }
}

/** Σ x · y over the entries of each cell. */
export function cellProducts(begin: i32, end: i32, stride: i32, x: Doubles, y: Doubles, out: Doubles): void {
  for (let cell = begin; cell < end; cell++) {
    let sum = f64x2.splat(0);
    for (let i = cell * stride; i < (cell + 1) * stride; i += 2) sum = add(sum, mul(getPair(x, i), getPair(y, i)));
    set(out, cell, max(0, laneSum(sum)));
  }
}
