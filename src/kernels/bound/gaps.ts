// The two terms of the Prager–Synge identity: the distance of q from −a∇U, and that of s from U. See docs/guaranteed-bound.md.

import { DIMENSION, getThird, inner, SOLID, setThird } from "../dimension";
import { Geometry, Tensor } from "../form/metric";
import { times } from "../linear/panel";
import { add, at, Doubles, get, getInt, getPair, Ints, increase, laneSum, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { Space } from "../space/space";
import { Absorption, absorb } from "./absorption";
import { AxisEdges } from "./axis";
import { boxGaps, isDiagonal } from "./box-gaps";
import { FIELD_ROOM, FluxTable, FluxTables } from "./flux-tables";
import { ModeTable } from "./modes";
import { invert, isDistorted, relaxBubbles, setEase } from "./resistance";

/** For each cell, the integrals in time of ‖F + N‖² and ‖F − N‖²; and ‖F‖² and ‖N‖² at the latest time. */
@unmanaged
class GapSquares {
  plus: Doubles;
  minus: Doubles;
  flux: Doubles;
  nonconformity: Doubles;

  include(cell: i32, weight: f64, ofFlux: f64, ofBoth: f64, ofPotential: f64): void {
    increase(this.plus, cell, weight * max(0, ofFlux + ofPotential + 2 * ofBoth));
    increase(this.minus, cell, weight * max(0, ofFlux + ofPotential - 2 * ofBoth));
    set(this.flux, cell, ofFlux);
    set(this.nonconformity, cell, ofPotential);
  }
}

/** For the cells that have a start, the modes of each component of q + a∇U. */
@unmanaged
class GapModes {
  startOf: Ints;
  modes: Doubles;
}

/** Writes M∇v at the leading samples, times the weight. */
// @inline
function referenceFlux(out: Doubles, space: Space, own: FluxTable, geometry: Geometry, cell: i32, v: Doubles): void {
  const leading = own.leading;
  const gradients = own.gradients;
  if (gradients)
    times(out, gradients, DIMENSION * leading, DIMENSION * leading, space.size, at(v, cell * space.stride));
  else space.evaluate(out, cell, 1, DIMENSION, v);
  for (let q = 0; q < leading; q += 2) {
    const m = geometry.metrics.at(q);
    const x = SOLID ? getPair(out, q) : mul(geometry.jacobians.at(q).weight, getPair(out, q));
    const y = SOLID ? getPair(out, leading + q) : mul(geometry.jacobians.at(q).weight, getPair(out, leading + q));
    const z = getThird(out, 2 * leading + q);
    setPair(out, q, m.timesX(x, y, z));
    setPair(out, leading + q, m.timesY(x, y, z));
    setThird(out, 2 * leading + q, m.timesZ(x, y, z));
  }
}

/** On weighted cells: their `errors`, and for each the norms of what the rule misses of D q and of D ∇U and D ∇(s − U) together. */
@unmanaged
class Warp {
  errors: Doubles;
  ofFlux: Doubles;
  ofGradients: Doubles;
}

/** Of the components of a field, times the cell's functions from `first` on in steps of `step`. `room` holds two values at each point. */
function missedOf(modes: ModeTable, warp: Warp, cell: i32, field: Doubles, first: i32, step: i32, room: Doubles): f64 {
  let total: f64 = 0;
  for (let axis = 0; axis < DIMENSION; axis++) {
    modes.setAxisSquares(room, at(field, axis * modes.points), at(room, modes.points));
    total += modes.missed(room, modes.errorsOf(warp.errors, cell, first + step * axis), modes.count);
  }
  return total;
}

/**
 * Completes q in each cell from its outflows and its load, and adds F = a^(−½) (q + a∇U) and N = √a ∇(s − U) to `squares`
 * with this `weight` in time. A `floor` below a takes its place in the weight a⁻¹ of a^½ F and a^½ N.
 * With `measured` it adds nothing, and fills that.
 */
export function fluxGaps(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  a: Tensor,
  floor: Tensor | null,
  solution: Doubles,
  nonconformity: Doubles,
  loads: Doubles,
  outflows: Doubles,
  weight: f64,
  squares: GapSquares,
  reaction: Absorption | null,
  warp: Warp | null,
  edges: AxisEdges | null,
  measured: GapModes | null,
): void {
  resetScratch();
  const geometry = Geometry.take(space.points);
  const metrics = geometry.metrics;
  const ofSolution = takeDoubles(DIMENSION * space.points);
  const ofNonconformity = takeDoubles(DIMENSION * space.points);
  const gap = takeDoubles(DIMENSION * space.points);
  const ease = takeDoubles(DIMENSION);
  const room = takeDoubles((2 * DIMENSION + 1 + FIELD_ROOM) * space.points);
  for (let cell = begin; cell < end; cell++) {
    if (measured !== null && getInt(measured.startOf, cell) < 0) continue;
    geometry.onCell(space, a, cell);
    const constant = metrics.isConstant();
    const isPlain = constant && !reaction && !measured;
    const own = (isPlain ? tables.byCoefficients : tables.byPoints).at(getInt(space.shapeOf, cell));
    const first = cell * space.stride;
    const outflow = at(outflows, cell * tables.outflows);
    const lines = own.lines;
    if (isPlain && lines !== null && !floor && isDiagonal(ease, metrics.at(0))) {
      boxGaps(gap, lines, ease, at(solution, first), at(nonconformity, first), at(loads, first), outflow, room);
      squares.include(cell, weight, get(gap, 0), get(gap, 1), get(gap, 2));
      continue;
    }
    const points = own.samples;
    const leading = own.leading;
    referenceFlux(ofSolution, space, own, geometry, cell, solution);
    if (!measured) referenceFlux(ofNonconformity, space, own, geometry, cell, nonconformity);
    invert(metrics, space.points);
    setEase(ease, own, metrics);
    own.complete(gap, ofSolution, at(loads, first), outflow, ease, room);
    for (let axis = 0; axis < DIMENSION; axis++) {
      const part = at(gap, axis * points);
      for (let q = 0; q < leading; q += 2)
        setPair(part, q, add(getPair(part, q), getPair(ofSolution, axis * leading + q)));
    }
    const modes = tables.modes.at(getInt(space.shapeOf, cell));
    if (measured) {
      for (let axis = 0; axis < DIMENSION; axis++)
        modes.expand(at(measured.modes, getInt(measured.startOf, cell) + axis * points), at(gap, axis * points));
      continue;
    }
    if (isDistorted(own, metrics.at(0))) relaxBubbles(gap, own, metrics, ease, room);
    if (reaction) absorb(space, own, geometry, cell, reaction, gap, nonconformity, ease, room);
    if (warp !== null && space.map(cell).isWeighted()) {
      const rest = at(room, DIMENSION * points);
      for (let q = 0; q < DIMENSION * points; q += 2) setPair(room, q, sub(getPair(gap, q), getPair(ofSolution, q)));
      set(warp.ofFlux, cell, missedOf(modes, warp, cell, room, 1, 1, rest));
      space.evaluate(room, cell, 1, DIMENSION, solution);
      set(warp.ofGradients, cell, missedOf(modes, warp, cell, room, 2 * DIMENSION, -1, rest));
      space.evaluate(room, cell, 1, DIMENSION, nonconformity);
      increase(warp.ofGradients, cell, missedOf(modes, warp, cell, room, 2 * DIMENSION, -1, rest));
    }
    if (floor) {
      geometry.onCell(space, floor, cell);
      invert(metrics, space.points);
    }
    let gaps = f64x2.splat(0);
    let products = gaps;
    let slopes = gaps;
    for (let q = 0; q < points; q += 2) {
      const m = metrics.at(constant ? 0 : q);
      const measure = SOLID
        ? getPair(own.weight, q)
        : f64x2.div(getPair(own.weight, q), geometry.jacobians.at(q).weight);
      const f = getPair(gap, q);
      const g = getPair(gap, points + q);
      const h = getThird(gap, 2 * points + q);
      const x = m.timesX(f, g, h);
      const y = m.timesY(f, g, h);
      const z = m.timesZ(f, g, h);
      gaps = add(gaps, mul(measure, inner(x, f, y, g, z, h)));
      if (q >= leading) continue;
      const u = getPair(ofNonconformity, q);
      const v = getPair(ofNonconformity, leading + q);
      const w = getThird(ofNonconformity, 2 * leading + q);
      products = add(products, mul(measure, inner(x, u, y, v, z, w)));
      slopes = add(slopes, mul(measure, inner(u, m.timesX(u, v, w), v, m.timesY(u, v, w), w, m.timesZ(u, v, w))));
    }
    let ofFlux = laneSum(gaps);
    let ofBoth = laneSum(products);
    let ofPotential = laneSum(slopes);
    if (!SOLID && edges !== null && getInt(edges.blockAt, cell) >= 0) {
      const ofGap = at(room, 2 * points);
      const ofSlope = at(ofGap, 2 * space.facePoints);
      edges.trace(ofGap, space, cell, geometry.jacobians, gap, room);
      edges.trace(ofSlope, space, cell, geometry.jacobians, ofNonconformity, room);
      ofFlux += edges.product(space, floor ? floor : a, cell, ofGap, ofGap);
      ofBoth += edges.product(space, floor ? floor : a, cell, ofGap, ofSlope);
      ofPotential += edges.product(space, floor ? floor : a, cell, ofSlope, ofSlope);
    }
    squares.include(cell, weight, ofFlux, ofBoth, ofPotential);
  }
}
