// Values, moments and masses on cells.

import { times } from "../linear/panel";
import { add, at, Doubles, get, getPair, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "./mapping";
import { Space } from "./space";

/** The diagonal of the mass matrix, times a factor per cell if given. */
export function cellMasses(begin: i32, end: i32, space: Space, factors: Doubles | null, out: Doubles): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.stride);
  for (let cell = begin; cell < end; cell++) {
    const factor = f64x2.splat(factors ? get(factors, cell) : 1);
    space.map(cell).writeJacobians(jacobians, space.table(cell).massPoints);
    for (let i = 0; i < space.stride; i += 2)
      setPair(out, cell * space.stride + i, mul(factor, jacobians.at(i).determinant));
  }
}

/** The values of a field at the quadrature points. */
export function cellValues(begin: i32, end: i32, space: Space, field: Doubles, out: Doubles): void {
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
  moments: Doubles,
  remainders: Doubles,
): void {
  const points = space.points;
  const stride = space.stride;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const v = takeDoubles(points);
  const measure = takeDoubles(points);
  const work = takeDoubles(points);
  const projection = takeDoubles(stride);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const own = at(moments, cell * stride);
    space.map(cell).writeJacobians(jacobians, table.points);
    for (let q = 0; q < points; q += 2) {
      let value = getPair(values, cell * points + q);
      if (minus) value = sub(value, getPair(minus, cell * points + q));
      const weight = mul(getPair(table.weight, q), jacobians.at(q).determinant);
      setPair(v, q, value);
      setPair(measure, q, weight);
      setPair(work, q, mul(weight, value));
    }
    times(own, table.tests, stride, stride, points, work);
    for (let i = 0; i < stride; i += 2)
      setPair(projection, i, f64x2.div(getPair(own, i), getPair(mass, cell * stride + i)));
    times(work, table.jets, points, 6 * points, space.size, projection);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const gap = sub(getPair(v, q), getPair(work, q));
      sum = add(sum, mul(getPair(measure, q), mul(gap, gap)));
    }
    set(remainders, cell, laneSum(sum));
  }
}

/** Σ x² · mass over the entries of each cell, or Σ x² / mass with `divide`. */
export function cellSquares(
  begin: i32,
  end: i32,
  stride: i32,
  x: Doubles,
  mass: Doubles,
  divide: bool,
  out: Doubles,
): void {
  for (let cell = begin; cell < end; cell++) {
    let sum = f64x2.splat(0);
    for (let i = cell * stride; i < (cell + 1) * stride; i += 2) {
      const square = mul(getPair(x, i), getPair(x, i));
      sum = add(sum, divide ? f64x2.div(square, getPair(mass, i)) : mul(square, getPair(mass, i)));
    }
    set(out, cell, laneSum(sum));
  }
}
