// What the equilibrated flux q is built from: its outflows through faces, and its divergence in cells.

import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, getTwice, Ints, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";
import { FluxTables } from "./flux-tables";

/** The coefficients of (σ · jump − mean) · length on each face, with the penalty term damped as `faceTests` has it. */
export function numericalFluxes(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  sigma: Doubles,
  jumps: Doubles,
  means: Doubles,
  out: Doubles,
): void {
  const points = space.facePoints;
  resetScratch();
  const terms = takeDoubles(2 * points);
  for (let face = begin; face < end; face++) {
    for (let q = 0; q < points; q += 2) {
      const length = space.faceDensity(face, q);
      setPair(terms, q, mul(mul(length, getTwice(sigma, face)), getPair(jumps, face * points + q)));
      setPair(terms, points + q, mul(length, getPair(means, face * points + q)));
    }
    times(at(out, face * tables.stride), tables.faceTests, tables.stride, tables.stride, 2 * points, terms);
  }
}

// @inline
function outflowOf(outflows: Doubles, space: Space, tables: FluxTables, face: i32, side: i32): Doubles {
  return at(outflows, space.cellAt(face, side) * tables.outflows + space.trace(face, side).face * tables.order);
}

/** The outflow through each face of each cell. The first half of a hanging face writes for its `partner` too. */
export function cellOutflows(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  partner: Ints,
  fluxes: Doubles,
  outflows: Doubles,
): void {
  const order = tables.order;
  const stride = tables.stride;
  resetScratch();
  const halves = takeDoubles(2 * order);
  const merged = takeDoubles(3 * stride);
  for (let face = begin; face < end; face++) {
    const inner = space.sideCount(face) == 2;
    const part = inner ? space.trace(face, 1).part : 0;
    const left = outflowOf(outflows, space, tables, face, 0);
    const right = inner ? outflowOf(outflows, space, tables, face, 1) : left;
    if (part == 0) {
      for (let i = 0; i < order; i++) {
        const flux = get(fluxes, face * stride + i);
        // The right cell runs along the face the other way, which turns the odd polynomials over.
        set(right, i, i & 1 ? flux : -flux);
        set(left, i, flux);
      }
    } else if (part == 1) {
      const other = getInt(partner, face);
      for (let i = 0; i < order; i++) {
        set(halves, i, get(fluxes, face * stride + i));
        set(halves, order + i, get(fluxes, other * stride + i));
      }
      times(merged, tables.hanging, 3 * stride, 3 * stride, 2 * order, halves);
      for (let i = 0; i < order; i++) {
        set(right, i, get(merged, i));
        set(left, i, get(merged, stride + i));
        set(outflowOf(outflows, space, tables, other, 0), i, get(merged, 2 * stride + i));
      }
    }
  }
}

/** The reaction's part in the load: κ at the points and U; and each cell's share of v − Πv that it takes up, written to `rests`. */
@unmanaged
class ReactionLoad {
  values: Doubles;
  solution: Doubles;
  shares: Doubles;
  rests: Doubles;
}

/** On curved or revolved cells: their `errors`, and for each the norm and the integral of what the rule misses of v. */
@unmanaged
class Aliasing {
  errors: Doubles;
  norms: Doubles;
  masses: Doubles;
}

/** Of v = (f − c · rate − κU) D on the reference cell: the moments, the integral, and ‖v − Πv‖ · `poincare` / √a♭. */
export function cellLoads(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  f: Doubles | null,
  rate: Doubles,
  reaction: ReactionLoad | null,
  aliasing: Aliasing | null,
  capacity: Doubles,
  poincare: Doubles,
  lambdaMin: Doubles,
  loads: Doubles,
  integrals: Doubles,
  oscillations: Doubles,
): void {
  const points = space.points;
  const stride = space.stride;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const v = takeDoubles(points);
  const work = takeDoubles(points);
  const squares = takeDoubles(points);
  const zero = f64x2.splat(0);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const load = at(loads, cell * stride);
    const c = getTwice(capacity, cell);
    space.map(cell).writeJacobians(jacobians, table.points);
    const affine = jacobians.isConstant();
    const sampled = f !== null || reaction !== null || !affine;
    const absorbed = reaction ? get(reaction.shares, cell) : 0;
    let missed = zero;
    if (!affine) space.evaluate(work, cell, 0, 1, rate);
    if (reaction) space.evaluate(v, cell, 0, 1, reaction.solution);
    if (sampled) {
      for (let q = 0; q < points; q += 2) {
        let value = f ? getPair(f, cell * points + q) : zero;
        if (reaction) value = sub(value, mul(getPair(reaction.values, cell * points + q), getPair(v, q)));
        setPair(v, q, affine ? value : sub(value, mul(c, getPair(work, q))));
      }
      if (aliasing !== null && space.map(cell).isWeighted()) {
        const modes = tables.modes.at(getInt(space.shapeOf, cell));
        const errors = modes.errorsOf(aliasing.errors, cell, 0);
        modes.setAxisSquares(squares, v, work);
        set(aliasing.norms, cell, modes.missed(squares, errors, modes.count));
        set(aliasing.masses, cell, Math.sqrt(table.volume) * modes.missed(squares, errors, 2 * modes.count));
      }
      for (let q = 0; q < points; q += 2) {
        setPair(v, q, mul(jacobians.at(q).density(), getPair(v, q)));
        setPair(work, q, mul(getPair(table.weight, q), getPair(v, q)));
      }
      times(load, table.tests, stride, stride, points, work);
      times(work, table.jets, points, 6 * points, space.size, load);
      for (let q = 0; q < points; q += 2) {
        const gap = sub(getPair(v, q), getPair(work, q));
        missed = add(missed, mul(getPair(table.weight, q), mul(gap, gap)));
        if (reaction) setPair(reaction.rests, cell * points + q, mul(f64x2.splat(absorbed), gap));
      }
    }
    const one = tables.byPoints.at(getInt(space.shapeOf, cell)).one;
    const storing = affine ? mul(c, jacobians.at(0).determinant) : zero;
    let integral = zero;
    for (let i = 0; i < stride; i += 2) {
      const moment = sub(sampled ? getPair(load, i) : zero, mul(storing, getPair(rate, cell * stride + i)));
      setPair(load, i, moment);
      integral = add(integral, mul(moment, getPair(one, i)));
    }
    set(integrals, cell, laneSum(integral));
    set(oscillations, cell, (1 - absorbed) * get(poincare, cell) * Math.sqrt(laneSum(missed) / get(lambdaMin, cell)));
  }
}
