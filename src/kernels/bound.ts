// The flux of the guaranteed bound, and its distance from −a∇U. See docs/guaranteed-bound.md.
import { FluxTable, FluxTables } from "./bound-records";
import {
  add,
  at,
  get,
  getInt,
  getPair,
  getTwice,
  increase,
  laneSum,
  mix,
  mul,
  scratch,
  set,
  setPair,
  sub,
} from "./memory";
import { times } from "./panel";
import { alongEta, alongXi, cross, determinant, Space, Tensor } from "./records";

/** A metric whose squared trace exceeds its determinant by this factor is too far from the reference cell's. */
const STRETCHED: f64 = 25;
const MOST_RELAXATIONS = 5;

// @inline
function isTwisted(map: usize): bool {
  return v128.any_true(f64x2.ne(getPair(map, 6), f64x2.splat(0)));
}

/** Per cell: the greatest squared length of a mapped unit vector (a triangle's edge) over det J, and the area at the least det J. */
export function cellStretches(begin: i32, end: i32, space: Space, diameters: usize, stretch: usize, area: usize): void {
  for (let cell = begin; cell < end; cell++) {
    const map = space.map(cell);
    const quad = getInt(space.shapeOf, cell) != 0;
    let most: f64 = 0;
    let least = Infinity;
    for (let corner = isTwisted(map) ? 3 : 0; corner >= 0; corner--) {
      const ax = get(map, 2) + get(map, 6) * <f64>(corner & 1);
      const ay = get(map, 3) + get(map, 7) * <f64>(corner & 1);
      const bx = get(map, 4) + get(map, 6) * <f64>(corner >> 1);
      const by = get(map, 5) + get(map, 7) * <f64>(corner >> 1);
      const det = ax * by - ay * bx;
      const mean = (0.5 * (ax * ax + ay * ay + bx * bx + by * by)) / det;
      const h = get(diameters, cell);
      most = max(most, quad ? mean + Math.sqrt(max(0, mean * mean - 1)) : (h * h) / det);
      least = min(least, det);
    }
    set(stretch, cell, most);
    set(area, cell, quad ? least : 0.5 * least);
  }
}

/** The coefficients of (σ · jump − mean) · length on each face, with the penalty term damped as `faceTests` has it. */
export function numericalFluxes(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  sigma: usize,
  jumps: usize,
  means: usize,
  out: usize,
): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    const length = getTwice(space.normals, 3 * face + 2);
    const penalty = mul(length, getTwice(sigma, face));
    for (let q = 0; q < points; q += 2) {
      setPair(scratch, q, mul(penalty, getPair(jumps, face * points + q)));
      setPair(scratch, points + q, mul(length, getPair(means, face * points + q)));
    }
    times(at(out, face * tables.stride), tables.faceTests, tables.stride, tables.stride, 2 * points, scratch);
  }
}

// @inline
function sideStart(space: Space, face: i32, side: i32, order: i32): i32 {
  return (4 * space.cellAt(face, side) + ((getInt(space.faces, 4 * face + 2 + side) >> 2) & 3)) * order;
}

/** The outflow through each side of each cell. The first half of a hanging edge writes for its `partner` too. */
export function sideOutflows(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  partner: usize,
  fluxes: usize,
  sides: usize,
): void {
  const order = tables.order;
  const stride = tables.stride;
  const merged = at(scratch, 2 * order);
  for (let face = begin; face < end; face++) {
    const variant = getInt(space.faces, 4 * face + 3) & 3;
    const left = at(sides, sideStart(space, face, 0, order));
    const right = at(sides, sideStart(space, face, 1, order));
    if (variant < 2) {
      for (let i = 0; i < order; i++) {
        const flux = get(fluxes, face * stride + i);
        set(left, i, flux);
        if (variant) set(right, i, i & 1 ? flux : -flux);
      }
    } else if (variant == 2) {
      const other = getInt(partner, face);
      for (let i = 0; i < order; i++) {
        set(scratch, i, get(fluxes, face * stride + i));
        set(scratch, order + i, get(fluxes, other * stride + i));
      }
      times(merged, tables.hanging, 3 * stride, 3 * stride, 2 * order, scratch);
      for (let i = 0; i < order; i++) {
        set(right, i, get(merged, i));
        set(left, i, get(merged, stride + i));
        set(sides, sideStart(space, other, 0, order) + i, get(merged, 2 * stride + i));
      }
    }
  }
}

/**
 * Of v = (f − c · rate) det J on the reference cell: the moments, the integral, and the norm of v − Πv times
 * `poincare` / √a♭. Null `f` is zero.
 */
export function cellLoads(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  f: usize,
  rate: usize,
  capacity: usize,
  poincare: usize,
  flat: usize,
  loads: usize,
  integrals: usize,
  oscillations: usize,
): void {
  const points = space.points;
  const stride = space.stride;
  const v = scratch;
  const work = at(v, points);
  const zero = f64x2.splat(0);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    const load = at(loads, cell * stride);
    const c = getTwice(capacity, cell);
    const twisted = isTwisted(map);
    const det = f64x2.splat(get(map, 2) * get(map, 5) - get(map, 3) * get(map, 4));
    let missed = zero;
    if (twisted) times(work, table.jets, points, 6 * points, space.size, at(rate, cell * stride));
    if (f || twisted) {
      for (let q = 0; q < points; q += 2) {
        let value = f ? getPair(f, cell * points + q) : zero;
        if (twisted) value = mul(determinant(map, table.xi, table.eta, q), sub(value, mul(c, getPair(work, q))));
        else value = mul(det, value);
        setPair(v, q, value);
        setPair(work, q, mul(getPair(table.weight, q), value));
      }
      times(load, table.tests, stride, stride, points, work);
      times(work, table.jets, points, 6 * points, space.size, load);
      for (let q = 0; q < points; q += 2) {
        const gap = sub(getPair(v, q), getPair(work, q));
        missed = add(missed, mul(getPair(table.weight, q), mul(gap, gap)));
      }
    }
    const one = (getInt(space.shapeOf, cell) ? tables.quad : tables.triangle).one;
    let integral = zero;
    for (let i = 0; i < stride; i += 2) {
      let moment = f || twisted ? getPair(load, i) : zero;
      if (!twisted) moment = sub(moment, mul(mul(c, det), getPair(rate, cell * stride + i)));
      setPair(load, i, moment);
      integral = add(integral, mul(moment, getPair(one, i)));
    }
    set(integrals, cell, laneSum(integral));
    set(oscillations, cell, get(poincare, cell) * Math.sqrt(laneSum(missed) / get(flat, cell)));
  }
}

/** Writes M = det J · J⁻¹ a J⁻ᵀ and 1 / det M, as four pairs for each of the first `count` / 2 pairs of points. */
// @inline
function writeMetric(out: usize, space: Space, a: Tensor, cell: i32, count: i32): void {
  const table = space.table(cell);
  const map = space.map(cell);
  const slot = (a.slotOf ? getInt(a.slotOf, cell) : cell) * space.points;
  const one = f64x2.splat(1);
  for (let q = 0; q < count; q += 2) {
    const ax = alongXi(map, 0, getPair(table.eta, q));
    const ay = alongXi(map, 1, getPair(table.eta, q));
    const bx = alongEta(map, 0, getPair(table.xi, q));
    const by = alongEta(map, 1, getPair(table.xi, q));
    const xx = getPair(a.xx, slot + q);
    const xy = getPair(a.xy, slot + q);
    const yy = getPair(a.yy, slot + q);
    const u = cross(xx, by, xy, bx);
    const v = cross(xy, by, yy, bx);
    const inverse = f64x2.div(one, cross(ax, by, ay, bx));
    setPair(out, 4 * q, mul(inverse, cross(u, by, v, bx)));
    setPair(out, 4 * q + 2, mul(inverse, cross(v, ax, u, ay)));
    setPair(out, 4 * q + 4, mul(inverse, cross(cross(yy, ax, xy, ay), ax, cross(xy, ax, xx, ay), ay)));
    setPair(out, 4 * q + 6, f64x2.div(one, cross(xx, yy, xy, xy)));
  }
}

/** (x, y) · adj M (u, v) */
// @inline
function adjugateProduct(m: usize, x: v128, y: v128, u: v128, v: v128): v128 {
  return mix(x, cross(getPair(m, 4), u, getPair(m, 2), v), y, cross(getPair(m, 0), v, getPair(m, 2), u));
}

/** out = M⁻¹ field at the samples. Returns the integral of its product with `other`. */
function lowerField(out: usize, own: FluxTable, metric: usize, step: i32, field: usize, other: usize): f64 {
  const points = own.samples;
  let total = f64x2.splat(0);
  for (let q = 0; q < points; q += 2) {
    const m = at(metric, step * q);
    const x = mul(getPair(m, 6), cross(getPair(m, 4), getPair(field, q), getPair(m, 2), getPair(field, points + q)));
    const y = mul(getPair(m, 6), cross(getPair(m, 0), getPair(field, points + q), getPair(m, 2), getPair(field, q)));
    setPair(out, q, x);
    setPair(out, points + q, y);
    total = add(total, mul(getPair(own.weight, q), mix(x, getPair(other, q), y, getPair(other, points + q))));
  }
  return laneSum(total);
}

/** Adds eddies that shrink `gap` in the cell's own metric, by conjugate gradients. `skew` is xy of the reference metric. */
function relaxEddies(gap: usize, own: FluxTable, metric: usize, step: i32, skew: f64, room: usize): void {
  const points = own.samples;
  const direction = at(room, 2 * points);
  const eddy = at(direction, 2 * points);
  const shares = at(eddy, 2 * points);
  let before: f64 = 0;
  for (let iteration = 0; iteration < min(own.eddies, MOST_RELAXATIONS); iteration++) {
    const square = lowerField(room, own, metric, step, gap, gap);
    for (let q = 0; q < points; q++) {
      set(eddy, q, get(room, q) - skew * get(room, points + q));
      set(eddy, points + q, get(room, points + q) - skew * get(room, q));
    }
    times(shares, own.eddyTests, own.eddies, own.eddies, 2 * points, eddy);
    times(eddy, own.fields, 2 * points, 2 * points, own.eddies, shares);
    const slope = -lowerField(room, own, metric, step, gap, eddy);
    if (!(slope > 0)) return;
    for (let i = 0; i < 2 * points; i++)
      set(direction, i, iteration ? get(eddy, i) + (slope / before) * get(direction, i) : get(eddy, i));
    const length = slope / lowerField(room, own, metric, step, direction, direction);
    if (!(length * slope > 1e-3 * square && length < Infinity)) return;
    for (let i = 0; i < 2 * points; i++) set(gap, i, get(gap, i) + length * get(direction, i));
    before = slope;
  }
}

/**
 * Completes q in each cell from its outflows and its load. With F = a^(−½) (q + a∇U) and N = √a ∇(s − U), adds `share`
 * times ‖F + N‖², ‖F − N‖² and the squared oscillation to each cell's `sums`, and writes its ‖F‖² and ‖N‖²
 * to `squares`. A `floor` below a, unless null, takes its place in the weight a⁻¹ of a^½ F and a^½ N.
 */
export function fluxGaps(
  begin: i32,
  end: i32,
  space: Space,
  tables: FluxTables,
  a: Tensor,
  floor: Tensor,
  solution: usize,
  departure: usize,
  loads: usize,
  sides: usize,
  oscillations: usize,
  share: f64,
  sums: usize,
  squares: usize,
): void {
  const stride = space.stride;
  const metric = scratch;
  const floored = changetype<usize>(floor) != 0;
  const weighting = floored ? at(metric, 4 * space.points) : metric;
  const pull = at(weighting, 4 * space.points);
  const slope = at(pull, 2 * space.points);
  const flux = at(slope, 2 * space.points);
  const given = at(flux, 2 * space.points);
  for (let cell = begin; cell < end; cell++) {
    const plain = a.slotOf != 0 && !isTwisted(space.map(cell));
    const quad = getInt(space.shapeOf, cell) != 0;
    const own = plain ? (quad ? tables.plainQuad : tables.plainTriangle) : quad ? tables.quad : tables.triangle;
    const points = own.samples;
    const leading = own.leading;
    const step = plain ? 0 : 4;
    writeMetric(metric, space, a, cell, plain ? 2 : points);
    if (floored) writeMetric(weighting, space, floor, cell, plain ? 2 : points);
    times(pull, own.gradients, 2 * leading, 2 * leading, space.size, at(solution, cell * stride));
    times(slope, own.gradients, 2 * leading, 2 * leading, space.size, at(departure, cell * stride));
    for (let q = 0; q < leading; q += 2) {
      const m = at(metric, step * q);
      const x = getPair(pull, q);
      const y = getPair(pull, leading + q);
      setPair(pull, q, mix(getPair(m, 0), x, getPair(m, 2), y));
      setPair(pull, leading + q, mix(getPair(m, 2), x, getPair(m, 4), y));
    }
    if (own.eddies) times(given, own.leadingTests, own.eddies, own.eddies, 2 * leading, pull);
    for (let i = 0; i < stride; i += 2) setPair(given, own.eddies + i, getPair(loads, cell * stride + i));
    for (let i = 0; i < 4 * tables.order; i += 2)
      setPair(given, own.eddies + stride + i, getPair(sides, 4 * cell * tables.order + i));
    times(flux, own.fields, 2 * points, 2 * points, own.width, given);
    for (let q = 0; q < leading; q += 2) {
      setPair(flux, q, add(getPair(flux, q), getPair(pull, q)));
      setPair(flux, points + q, add(getPair(flux, points + q), getPair(pull, leading + q)));
    }
    const trace = get(metric, 0) + get(metric, 4);
    if (trace * trace * get(metric, 6) > STRETCHED) relaxEddies(flux, own, metric, step, quad ? 0 : 0.5, given);
    let gaps = f64x2.splat(0);
    let products = gaps;
    let slopes = gaps;
    for (let q = 0; q < points; q += 2) {
      const inverse = at(weighting, step * q);
      const weight = mul(getPair(own.weight, q), getPair(inverse, 6));
      const x = getPair(flux, q);
      const y = getPair(flux, points + q);
      gaps = add(gaps, mul(weight, adjugateProduct(inverse, x, y, x, y)));
      if (q >= leading) continue;
      const m = at(metric, step * q);
      const u = mix(getPair(m, 0), getPair(slope, q), getPair(m, 2), getPair(slope, leading + q));
      const v = mix(getPair(m, 2), getPair(slope, q), getPair(m, 4), getPair(slope, leading + q));
      products = add(products, mul(weight, adjugateProduct(inverse, x, y, u, v)));
      slopes = add(slopes, mul(weight, adjugateProduct(inverse, u, v, u, v)));
    }
    const both = laneSum(add(gaps, slopes));
    const oscillation = get(oscillations, cell) * get(oscillations, cell);
    increase(sums, 3 * cell, share * max(0, both + 2 * laneSum(products)));
    increase(sums, 3 * cell + 1, share * max(0, both - 2 * laneSum(products)));
    increase(sums, 3 * cell + 2, share * oscillation);
    set(squares, 2 * cell, laneSum(gaps));
    set(squares, 2 * cell + 1, laneSum(slopes));
  }
}
