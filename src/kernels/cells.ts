// Integrals over cells.
import { add, at, getInt, getPair, getTwice, laneSum, mix, mul, scratch, set, setPair, sub } from "./memory";
import { times, timesEach } from "./panel";
import { alongEta, alongXi, cross, determinant, Space, Tensor } from "./records";

/** Where a cell's values start in a tensor. */
// @inline
function slotStart(space: Space, a: Tensor, cell: i32): i32 {
  return (a.slotOf ? getInt(a.slotOf, cell) : cell) * space.points;
}

/** Writes `count` rows of jets of a cell's polynomial, starting with jet `first`. */
// @inline
function evaluate(out: usize, space: Space, cell: i32, first: i32, count: i32, field: usize): void {
  const points = space.points;
  times(
    out,
    at(space.table(cell).jets, first * points),
    count * points,
    6 * points,
    space.size,
    at(field, cell * space.stride),
  );
}

/** The values of a field at the quadrature points. */
export function cellValues(begin: i32, end: i32, space: Space, field: usize, out: usize): void {
  for (let cell = begin; cell < end; cell++) evaluate(at(out, cell * space.points), space, cell, 0, 1, field);
}

/** The moments (v, φ) of v = values − minus, and ‖v − Πv‖² per cell. `minus` may be null. */
export function cellMoments(
  begin: i32,
  end: i32,
  space: Space,
  values: usize,
  minus: usize,
  mass: usize,
  moments: usize,
  remainders: usize,
): void {
  const points = space.points;
  const stride = space.stride;
  const v = scratch;
  const measure = at(v, points);
  const work = at(measure, points);
  const projection = at(work, points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    const own = at(moments, cell * stride);
    for (let q = 0; q < points; q += 2) {
      let value = getPair(values, cell * points + q);
      if (minus) value = sub(value, getPair(minus, cell * points + q));
      const weight = mul(getPair(table.weight, q), determinant(map, table.xi, table.eta, q));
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

/** Σ x² · mass over the entries of each cell, or Σ x² / mass if `divide` is 1. */
export function cellSquares(begin: i32, end: i32, stride: i32, x: usize, mass: usize, divide: i32, out: usize): void {
  for (let cell = begin; cell < end; cell++) {
    let sum = f64x2.splat(0);
    for (let i = cell * stride; i < (cell + 1) * stride; i += 2) {
      const square = mul(getPair(x, i), getPair(x, i));
      sum = add(sum, divide ? f64x2.div(square, getPair(mass, i)) : mul(square, getPair(mass, i)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** vᵀ a v at two points. */
// @inline
function quadratic(a: Tensor, slot: i32, x: v128, y: v128): v128 {
  const xy = getPair(a.xy, slot);
  return mix(x, mix(getPair(a.xx, slot), x, xy, y), y, mix(xy, x, getPair(a.yy, slot), y));
}

/** ‖√a (∇Z − g)‖² per cell, with g given at the points, or null. */
export function gradientSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  field: usize,
  gx: usize,
  gy: usize,
  out: usize,
): void {
  const points = space.points;
  const jets = scratch;
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    const slot = slotStart(space, a, cell);
    evaluate(jets, space, cell, 1, 2, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const xi = getPair(table.xi, q);
      const eta = getPair(table.eta, q);
      const ax = alongXi(map, 0, eta);
      const ay = alongXi(map, 1, eta);
      const bx = alongEta(map, 0, xi);
      const by = alongEta(map, 1, xi);
      const det = cross(ax, by, ay, bx);
      // The gradient times the determinant.
      let x = cross(by, getPair(jets, q), ay, getPair(jets, points + q));
      let y = cross(ax, getPair(jets, points + q), bx, getPair(jets, q));
      if (gx) {
        x = sub(x, mul(det, getPair(gx, cell * points + q)));
        y = sub(y, mul(det, getPair(gy, cell * points + q)));
      }
      sum = add(sum, mul(f64x2.div(getPair(table.weight, q), det), quadratic(a, slot + q, x, y)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** Writes det J, and then the three entries of det² · J⁻¹ a J⁻ᵀ, at a cell's points. */
function pullBack(out: usize, space: Space, a: Tensor, cell: i32): void {
  const points = space.points;
  const table = space.table(cell);
  const map = space.map(cell);
  const slot = slotStart(space, a, cell);
  for (let q = 0; q < points; q += 2) {
    const xi = getPair(table.xi, q);
    const eta = getPair(table.eta, q);
    const ax = alongXi(map, 0, eta);
    const ay = alongXi(map, 1, eta);
    const bx = alongEta(map, 0, xi);
    const by = alongEta(map, 1, xi);
    const xx = getPair(a.xx, slot + q);
    const xy = getPair(a.xy, slot + q);
    const yy = getPair(a.yy, slot + q);
    const u = cross(xx, by, xy, bx);
    const v = cross(xy, by, yy, bx);
    setPair(out, q, cross(ax, by, ay, bx));
    setPair(out, points + q, cross(u, by, v, bx));
    setPair(out, 2 * points + q, cross(v, ax, u, ay));
    setPair(out, 3 * points + q, cross(cross(yy, ax, xy, ay), ax, cross(xy, ax, xx, ay), ay));
  }
}

/** ‖g + ∇·(a∇Z)‖² per cell. The divergence of a is given at the points, or null. */
export function residualSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  divergenceX: usize,
  divergenceY: usize,
  field: usize,
  g: usize,
  out: usize,
): void {
  const points = space.points;
  const metric = scratch;
  const jets = at(metric, 4 * points);
  const two = f64x2.splat(2);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    const needsGradient = divergenceX != 0 || v128.any_true(f64x2.ne(getPair(map, 6), f64x2.splat(0)));
    pullBack(metric, space, a, cell);
    evaluate(jets, space, cell, 0, 1, g);
    if (needsGradient) evaluate(at(jets, points), space, cell, 1, 5, field);
    else evaluate(at(jets, 3 * points), space, cell, 3, 3, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const det = getPair(metric, q);
      const inverse = f64x2.div(f64x2.splat(1), det);
      let residual = getPair(jets, q);
      let mixed = getPair(jets, 4 * points + q);
      if (needsGradient) {
        const xi = getPair(table.xi, q);
        const eta = getPair(table.eta, q);
        const dXi = mul(inverse, getPair(jets, points + q));
        const dEta = mul(inverse, getPair(jets, 2 * points + q));
        const x = cross(alongEta(map, 1, xi), dXi, alongXi(map, 1, eta), dEta);
        const y = cross(alongXi(map, 0, eta), dEta, alongEta(map, 0, xi), dXi);
        // The map's own twist bends ∂ξη.
        mixed = sub(mixed, mix(x, getTwice(map, 6), y, getTwice(map, 7)));
        const point = cell * points + q;
        if (divergenceX) residual = add(residual, mix(x, getPair(divergenceX, point), y, getPair(divergenceY, point)));
      }
      const straight = mix(
        getPair(metric, points + q),
        getPair(jets, 3 * points + q),
        getPair(metric, 3 * points + q),
        getPair(jets, 5 * points + q),
      );
      const second = add(straight, mul(two, mul(getPair(metric, 2 * points + q), mixed)));
      residual = add(residual, mul(mul(second, inverse), inverse));
      sum = add(sum, mul(mul(getPair(table.weight, q), det), mul(residual, residual)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** Turns what `pullBack` wrote into the weights of the stiffness integral. */
function weighMetric(metric: usize, space: Space, cell: i32): void {
  const points = space.points;
  for (let q = 0; q < points; q += 2) {
    const weight = f64x2.div(getPair(space.table(cell).weight, q), getPair(metric, q));
    for (let k = points + q; k < 4 * points; k += points) setPair(metric, k, mul(weight, getPair(metric, k)));
  }
}

/** The weighted flux at the points, from a reference gradient there. */
// @inline
function weightedFlux(flux: usize, points: i32, metric: usize, gradient: usize): void {
  for (let q = 0; q < points; q += 2) {
    const dXi = getPair(gradient, q);
    const dEta = getPair(gradient, points + q);
    setPair(flux, q, mix(getPair(metric, points + q), dXi, getPair(metric, 2 * points + q), dEta));
    setPair(flux, points + q, mix(getPair(metric, 2 * points + q), dXi, getPair(metric, 3 * points + q), dEta));
  }
}

/** Tests `count` such fluxes with the gradient of every φ. */
function testFluxes(out: usize, space: Space, cell: i32, fluxes: usize, count: i32): void {
  const points = space.points;
  const stride = space.stride;
  timesEach(out, at(space.table(cell).tests, points * stride), stride, stride, 2 * points, fluxes, 2 * points, count);
}

/** The block (a∇φⱼ, ∇φᵢ) of each listed cell. */
export function cellBlocks(begin: i32, end: i32, space: Space, a: Tensor, cells: usize, blocks: usize): void {
  const points = space.points;
  for (let i = begin; i < end; i++) {
    const cell = getInt(cells, i);
    pullBack(scratch, space, a, cell);
    weighMetric(scratch, space, cell);
    const fluxes = at(scratch, 4 * points);
    for (let j = 0; j < space.size; j++) {
      weightedFlux(at(fluxes, 2 * j * points), points, scratch, at(space.table(cell).jets, (6 * j + 1) * points));
    }
    testFluxes(at(blocks, i * space.size * space.stride), space, cell, fluxes, space.size);
  }
}

/** (a∇Z, ∇φ) on every cell, without the blocks. */
export function cellAction(begin: i32, end: i32, space: Space, a: Tensor, field: usize, out: usize): void {
  const gradient = at(scratch, 4 * space.points);
  for (let cell = begin; cell < end; cell++) {
    pullBack(scratch, space, a, cell);
    weighMetric(scratch, space, cell);
    evaluate(gradient, space, cell, 1, 2, field);
    weightedFlux(gradient, space.points, scratch, gradient);
    testFluxes(at(out, cell * space.stride), space, cell, gradient, 1);
  }
}
