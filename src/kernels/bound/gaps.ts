// The two terms of the Prager–Synge identity: the distance of q from −a∇U, and that of s from U. See docs/guaranteed-bound.md.

import { Geometry, Metric, Tensor } from "../form/metric";
import { times } from "../linear/panel";
import {
  add,
  at,
  Doubles,
  firstLane,
  get,
  getInt,
  getPair,
  increase,
  laneSum,
  mix,
  mul,
  set,
  setPair,
  sub,
} from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints } from "../space/mapping";
import { Space } from "../space/space";
import { Absorption, absorb } from "./absorption";
import { AxisEdges } from "./axis";
import { FluxTable, FluxTables } from "./flux-tables";
import { ModeTable } from "./modes";

/** A metric whose squared trace exceeds its determinant by this factor is too far from the reference cell's. */
const STRETCHED: f64 = 25;
const MOST_RELAXATIONS = 30;

/** For each cell, the integrals in time of ‖F + N‖² and ‖F − N‖²; and ‖F‖² and ‖N‖² at the latest time. */
@unmanaged
class GapSquares {
  plus: Doubles;
  minus: Doubles;
  flux: Doubles;
  nonconformity: Doubles;
}

/** out = M⁻¹ field at the samples. Returns the integral of its product with `other`. */
function lowerField(out: Doubles, own: FluxTable, metrics: AtPoints<Metric>, field: Doubles, other: Doubles): f64 {
  const points = own.samples;
  let total = f64x2.splat(0);
  for (let q = 0; q < points; q += 2) {
    const m = metrics.at(q);
    const inverse = f64x2.div(f64x2.splat(1), m.determinant);
    const x = mul(inverse, m.adjugateX(getPair(field, q), getPair(field, points + q)));
    const y = mul(inverse, m.adjugateY(getPair(field, q), getPair(field, points + q)));
    setPair(out, q, x);
    setPair(out, points + q, y);
    total = add(total, mul(getPair(own.weight, q), mix(x, getPair(other, q), y, getPair(other, points + q))));
  }
  return laneSum(total);
}

/** Adds divergence-free bubbles that shrink `gap` in the cell's own metric, by conjugate gradients. `room` holds four fields. */
function relaxBubbles(gap: Doubles, own: FluxTable, metrics: AtPoints<Metric>, room: Doubles): void {
  const points = own.samples;
  const direction = at(room, 2 * points);
  const bubble = at(direction, 2 * points);
  const shares = at(bubble, 2 * points);
  let before: f64 = 0;
  for (let iteration = 0; iteration < min(own.bubbles, MOST_RELAXATIONS); iteration++) {
    const square = lowerField(room, own, metrics, gap, gap);
    for (let q = 0; q < points; q++) {
      set(bubble, q, get(room, q) - own.skew * get(room, points + q));
      set(bubble, points + q, get(room, points + q) - own.skew * get(room, q));
    }
    times(shares, own.bubbleTests, own.bubbles, own.bubbles, 2 * points, bubble);
    times(bubble, own.fields, 2 * points, 2 * points, own.bubbles, shares);
    const slope = -lowerField(room, own, metrics, gap, bubble);
    if (!(slope > 0)) return;
    for (let i = 0; i < 2 * points; i++)
      set(direction, i, get(bubble, i) + (iteration ? (slope / before) * get(direction, i) : 0));
    const length = slope / lowerField(room, own, metrics, direction, direction);
    if (!(length * slope > 1e-3 * square && length < Infinity)) return;
    for (let i = 0; i < 2 * points; i++) increase(gap, i, length * get(direction, i));
    before = slope;
  }
}

/** Writes M∇v at the leading samples, times the weight. */
// @inline
function referenceFlux(out: Doubles, own: FluxTable, geometry: Geometry, size: i32, v: Doubles): void {
  const leading = own.leading;
  times(out, own.gradients, 2 * leading, 2 * leading, size, v);
  for (let q = 0; q < leading; q += 2) {
    const x = mul(geometry.jacobians.at(q).weight, getPair(out, q));
    const y = mul(geometry.jacobians.at(q).weight, getPair(out, leading + q));
    setPair(out, q, geometry.metrics.at(q).timesX(x, y, y));
    setPair(out, leading + q, geometry.metrics.at(q).timesY(x, y, y));
  }
}

/** On curved or revolved cells: their `errors`, and for each the norms of what the rule misses of D q and of D ∇U and D ∇(s − U) together. */
@unmanaged
class Warp {
  errors: Doubles;
  ofFlux: Doubles;
  ofGradients: Doubles;
}

/** Of the two components of a field, times two of the cell's functions. `room` holds two values at each point. */
function missedOf(
  modes: ModeTable,
  warp: Warp,
  cell: i32,
  field: Doubles,
  first: i32,
  second: i32,
  room: Doubles,
): f64 {
  let total: f64 = 0;
  for (let axis = 0; axis < 2; axis++) {
    modes.setAxisSquares(room, at(field, axis * modes.points), at(room, modes.points));
    total += modes.missed(room, modes.errorsOf(warp.errors, cell, axis ? second : first), modes.count);
  }
  return total;
}

/**
 * Completes q in each cell from its outflows and its load, and adds F = a^(−½) (q + a∇U) and N = √a ∇(s − U) to `squares`
 * with this `weight` in time. A `floor` below a takes its place in the weight a⁻¹ of a^½ F and a^½ N.
 * With `lineFlows` it adds nothing, and writes there what `lineTests` give for q + a∇U.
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
  lineFlows: Doubles | null,
): void {
  const stride = space.stride;
  resetScratch();
  const geometry = Geometry.take(space.points);
  const floored = floor ? Geometry.take(space.points) : geometry;
  const metrics = geometry.metrics;
  const ofSolution = takeDoubles(2 * space.points);
  const ofNonconformity = takeDoubles(2 * space.points);
  const gap = takeDoubles(2 * space.points);
  const given = takeDoubles(2 * space.points + stride + tables.outflows);
  const room = takeDoubles(8 * space.points);
  for (let cell = begin; cell < end; cell++) {
    geometry.onCell(space, a, cell);
    if (floor) floored.onCell(space, floor, cell);
    const own = (metrics.isConstant() && !reaction ? tables.byCoefficients : tables.byPoints).at(
      getInt(space.shapeOf, cell),
    );
    const points = own.samples;
    const leading = own.leading;
    referenceFlux(ofSolution, own, geometry, space.size, at(solution, cell * stride));
    referenceFlux(ofNonconformity, own, geometry, space.size, at(nonconformity, cell * stride));
    if (own.bubbles) times(given, own.leadingTests, own.bubbles, own.bubbles, 2 * leading, ofSolution);
    for (let i = 0; i < stride; i += 2) setPair(given, own.bubbles + i, getPair(loads, cell * stride + i));
    for (let i = 0; i < tables.outflows; i += 2)
      setPair(given, own.bubbles + stride + i, getPair(outflows, cell * tables.outflows + i));
    times(gap, own.fields, 2 * points, 2 * points, own.width, given);
    for (let q = 0; q < leading; q += 2) {
      setPair(gap, q, add(getPair(gap, q), getPair(ofSolution, q)));
      setPair(gap, points + q, add(getPair(gap, points + q), getPair(ofSolution, leading + q)));
    }
    if (lineFlows) {
      const lines = 2 * (tables.order + 1);
      times(at(lineFlows, cell * lines), own.lineTests, lines, lines, 2 * points, gap);
      continue;
    }
    const trace = firstLane(add(metrics.at(0).xx, metrics.at(0).yy));
    if (trace * trace > STRETCHED * firstLane(metrics.at(0).determinant)) relaxBubbles(gap, own, metrics, room);
    if (reaction) absorb(space, own, geometry, cell, reaction, gap, nonconformity, room);
    if (warp !== null && space.map(cell).isWeighted()) {
      const modes = tables.modes.at(getInt(space.shapeOf, cell));
      const rest = at(room, 2 * points);
      for (let q = 0; q < 2 * points; q += 2) setPair(room, q, sub(getPair(gap, q), getPair(ofSolution, q)));
      set(warp.ofFlux, cell, missedOf(modes, warp, cell, room, 1, 2, rest));
      space.evaluate(room, cell, 1, 2, solution);
      set(warp.ofGradients, cell, missedOf(modes, warp, cell, room, 4, 3, rest));
      space.evaluate(room, cell, 1, 2, nonconformity);
      increase(warp.ofGradients, cell, missedOf(modes, warp, cell, room, 4, 3, rest));
    }
    let gaps = f64x2.splat(0);
    let products = gaps;
    let slopes = gaps;
    for (let q = 0; q < points; q += 2) {
      const m = floored.metrics.at(metrics.isConstant() ? 0 : q);
      const measure = f64x2.div(getPair(own.weight, q), mul(m.determinant, geometry.jacobians.at(q).weight));
      const x = mul(measure, m.adjugateX(getPair(gap, q), getPair(gap, points + q)));
      const y = mul(measure, m.adjugateY(getPair(gap, q), getPair(gap, points + q)));
      gaps = add(gaps, mix(x, getPair(gap, q), y, getPair(gap, points + q)));
      if (q >= leading) continue;
      const u = getPair(ofNonconformity, q);
      const v = getPair(ofNonconformity, leading + q);
      products = add(products, mix(x, u, y, v));
      slopes = add(slopes, mul(measure, mix(u, m.adjugateX(u, v), v, m.adjugateY(u, v))));
    }
    let ofFlux = laneSum(gaps);
    let ofBoth = laneSum(products);
    let ofPotential = laneSum(slopes);
    if (edges !== null && getInt(edges.blockAt, cell) >= 0) {
      const first = at(room, 2 * points);
      const second = at(first, 2 * space.facePoints);
      edges.trace(first, space, cell, geometry.jacobians, gap, room);
      edges.trace(second, space, cell, geometry.jacobians, ofNonconformity, room);
      ofFlux += edges.product(space, floor ? floor : a, cell, first, first);
      ofBoth += edges.product(space, floor ? floor : a, cell, first, second);
      ofPotential += edges.product(space, floor ? floor : a, cell, second, second);
    }
    increase(squares.plus, cell, weight * max(0, ofFlux + ofPotential + 2 * ofBoth));
    increase(squares.minus, cell, weight * max(0, ofFlux + ofPotential - 2 * ofBoth));
    set(squares.flux, cell, ofFlux);
    set(squares.nonconformity, cell, ofPotential);
  }
}
