// Values, moments and masses on cells.

import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, Ints, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "./mapping";
import { addMassBlock } from "./mass-block";
import { Space } from "./space";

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

/** Adds the mass matrix of each listed cell to its block. */
export function massBlocks(begin: i32, end: i32, space: Space, cells: Ints, blocks: Doubles): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.points);
  const weights = takeDoubles(space.points);
  const room = takeDoubles(space.points + space.stride);
  for (let i = begin; i < end; i++) {
    const cell = getInt(cells, i);
    const table = space.table(cell);
    space.map(cell).writeJacobians(jacobians, table.points);
    for (let q = 0; q < space.points; q += 2)
      setPair(weights, q, mul(getPair(table.weight, q), jacobians.at(q).density()));
    addMassBlock(at(blocks, i * space.size * space.stride), space, cell, weights, room);
  }
}

/** Multiplies the coefficients of each listed cell by its block, in place. */
export function applyInCells(begin: i32, end: i32, space: Space, cells: Ints, blocks: Doubles, x: Doubles): void {
  const stride = space.stride;
  resetScratch();
  const product = takeDoubles(stride);
  for (let i = begin; i < end; i++) {
    const own = at(x, getInt(cells, i) * stride);
    times(product, at(blocks, i * space.size * stride), stride, stride, space.size, own);
    for (let k = 0; k < stride; k += 2) setPair(own, k, getPair(product, k));
  }
}

/** The values of a field at the quadrature points. */
export function cellValues(begin: i32, end: i32, space: Space, field: Doubles, out: Doubles): void {
  resetScratch();
  for (let cell = begin; cell < end; cell++) space.evaluate(at(out, cell * space.points), cell, 0, 1, field);
}

/** The moments (v, φ) of v = values − minus, and ‖v − Πv‖² per cell. `denseOf` is a cell's place among `inverses`, or −1. */
export function cellMoments(
  begin: i32,
  end: i32,
  space: Space,
  values: Doubles,
  minus: Doubles | null,
  mass: Doubles,
  denseOf: Ints | null,
  inverses: Doubles | null,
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
      const weight = mul(getPair(table.weight, q), jacobians.at(q).density());
      setPair(v, q, value);
      setPair(measure, q, weight);
      setPair(work, q, mul(weight, value));
    }
    space.test(own, cell, 0, 1, work);
    for (let i = 0; i < stride; i += 2)
      setPair(projection, i, f64x2.div(getPair(own, i), getPair(mass, cell * stride + i)));
    if (denseOf !== null && getInt(denseOf, cell) >= 0)
      times(projection, at(inverses, getInt(denseOf, cell) * space.size * stride), stride, stride, space.size, own);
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
