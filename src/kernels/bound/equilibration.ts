// What the equilibrated flux q is built from: its outflows through faces, and its divergence in cells.

import { DIMENSION, SOLID } from "../dimension";
import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, getTwice, Ints, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";
import { FluxTables } from "./flux-tables";

/** The coefficients of (σ · jump − mean) · area on each face, with the penalty term damped as `faceTests` has it. */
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
      const area = space.faceDensity(face, q);
      setPair(terms, q, mul(mul(area, getTwice(sigma, face)), getPair(jumps, face * points + q)));
      setPair(terms, points + q, mul(area, getPair(means, face * points + q)));
    }
    times(at(out, face * tables.stride), tables.faceTests, tables.stride, tables.stride, 2 * points, terms);
  }
}

// @inline
function outflowOf(outflows: Doubles, space: Space, tables: FluxTables, face: i32, side: i32): Doubles {
  return at(outflows, space.cellAt(face, side) * tables.outflows + space.trace(face, side).face * tables.order);
}

/** Writes a flux as the right cell of its face sees it, or `back` from that. `out` has room for an even number. */
// @inline
function turn(out: Doubles, tables: FluxTables, orientations: Ints | null, face: i32, back: i32, flux: Doubles): void {
  const order = tables.order;
  const stride = tables.stride;
  if (SOLID)
    times(out, at(tables.turns, (2 * getInt(orientations, face) + back) * stride * order), stride, stride, order, flux);
  // In the plane it runs along the face the other way, which turns the odd polynomials over.
  else for (let i = 0; i < order; i++) set(out, i, i & 1 ? -get(flux, i) : get(flux, i));
}

// @inline
function copy(out: Doubles, sign: f64, flux: Doubles, order: i32): void {
  for (let i = 0; i < order; i++) set(out, i, sign * get(flux, i));
}

const SUBFACES = 1 << (DIMENSION - 1);

/** The outflow through each face of each cell. The first part of a hanging face writes for all, which `partner` lists in turn. */
export function cellOutflows(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  partner: Ints,
  orientations: Ints | null,
  fluxes: Doubles,
  outflows: Doubles,
): void {
  const order = tables.order;
  const stride = tables.stride;
  const all = SUBFACES * order;
  resetScratch();
  const parts = takeDoubles(all + 1);
  const turned = takeDoubles(stride);
  for (let face = begin; face < end; face++) {
    const inner = space.sideCount(face) == 2;
    const part = inner ? space.trace(face, 1).part : 0;
    if (part == 0) {
      copy(outflowOf(outflows, space, tables, face, 0), 1, at(fluxes, face * stride), order);
      if (!inner) continue;
      turn(turned, tables, orientations, face, 0, at(fluxes, face * stride));
      copy(outflowOf(outflows, space, tables, face, 1), -1, turned, order);
    } else if (part == 1) {
      for (let k = 0, own = face; k < SUBFACES; k++, own = getInt(partner, own))
        turn(at(parts, k * order), tables, orientations, own, 0, at(fluxes, own * stride));
      times(turned, tables.merge, stride, stride, all, parts);
      copy(outflowOf(outflows, space, tables, face, 1), -1, turned, order);
      times(parts, tables.split, all, all, order, turned);
      for (let k = 0, own = face; k < SUBFACES; k++, own = getInt(partner, own)) {
        turn(turned, tables, orientations, own, 1, at(parts, k * order));
        copy(outflowOf(outflows, space, tables, own, 0), 1, turned, order);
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

/**
 * Of v = (f − c · rate − κU) D on the reference cell: the moments, the integral, ‖v − Πv‖, and that times `poincare` / √a♭,
 * or less on a stretched hexahedron with `widths`.
 */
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
  widths: Doubles | null,
  lambdaMin: Doubles,
  loads: Doubles,
  integrals: Doubles,
  unresolved: Doubles,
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
      space.test(load, cell, 0, 1, work);
      space.evaluateOwn(work, cell, 0, 1, load);
      for (let q = 0; q < points; q += 2) {
        const gap = sub(getPair(v, q), getPair(work, q));
        if (SOLID) setPair(v, q, gap);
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
    let dual = get(poincare, cell) * get(poincare, cell) * laneSum(missed);
    if (SOLID && widths !== null && dual > 0 && isStretched(at(widths, 3 * cell)))
      dual = tables.modes.at(getInt(space.shapeOf, cell)).dualSquare(v, at(widths, 3 * cell), work);
    set(unresolved, cell, (1 - absorbed) * Math.sqrt(laneSum(missed)));
    set(oscillations, cell, (1 - absorbed) * Math.sqrt(dual / get(lambdaMin, cell)));
  }
}

/** Whether the directions differ enough to be worth telling apart. */
function isStretched(widths: Doubles): bool {
  const least = min(get(widths, 0), min(get(widths, 1), get(widths, 2)));
  return max(get(widths, 0), max(get(widths, 1), get(widths, 2))) > 2 * least;
}
