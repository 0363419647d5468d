// The integrals of the diffusion over cells.

import { timesEach } from "../linear/panel";
import { add, at, Doubles, getInt, getPair, Ints, laneSum, mix, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";
import { Geometry, Metric, Tensor } from "./metric";

/** ‖√a (∇Z − g)‖² per cell, with g given at the points or 0. */
export function gradientSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  field: Doubles,
  gx: Doubles | null,
  gy: Doubles | null,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const jets = takeDoubles(2 * points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const start = a.start(cell, points);
    space.map(cell).writeJacobians(jacobians, table.points);
    space.evaluate(jets, cell, 1, 2, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const j = jacobians.at(q);
      let x = j.gradientX(getPair(jets, q), getPair(jets, points + q));
      let y = j.gradientY(getPair(jets, q), getPair(jets, points + q));
      if (gx) {
        x = sub(x, mul(j.determinant, getPair(gx, cell * points + q)));
        y = sub(y, mul(j.determinant, getPair(gy, cell * points + q)));
      }
      const xy = getPair(a.xy, start + q);
      const square = mix(x, mix(getPair(a.xx, start + q), x, xy, y), y, mix(xy, x, getPair(a.yy, start + q), y));
      sum = add(sum, mul(f64x2.div(getPair(table.weight, q), j.determinant), square));
    }
    set(out, cell, laneSum(sum));
  }
}

/** ‖g + ∇·(a∇Z)‖² per cell. The divergence of a is given at the points, or is 0. */
export function residualSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  divergenceX: Doubles | null,
  divergenceY: Doubles | null,
  field: Doubles,
  g: Doubles,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  const jets = takeDoubles(6 * points);
  for (let cell = begin; cell < end; cell++) {
    const weight = space.table(cell).weight;
    geometry.onCell(space, a, cell);
    const needsGradient = divergenceX !== null || !geometry.jacobians.isConstant();
    const first = needsGradient ? 1 : 3;
    space.evaluate(jets, cell, 0, 1, g);
    space.evaluate(at(jets, first * points), cell, first, 6 - first, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const j = geometry.jacobians.at(q);
      const m = geometry.metrics.at(q);
      const inverse = f64x2.div(f64x2.splat(1), j.determinant);
      let residual = getPair(jets, q);
      let mixed = getPair(jets, 4 * points + q);
      if (needsGradient) {
        const x = mul(inverse, j.gradientX(getPair(jets, points + q), getPair(jets, 2 * points + q)));
        const y = mul(inverse, j.gradientY(getPair(jets, points + q), getPair(jets, 2 * points + q)));
        mixed = sub(mixed, space.map(cell).twistAlong(x, y));
        const point = cell * points + q;
        if (divergenceX) residual = add(residual, mix(x, getPair(divergenceX, point), y, getPair(divergenceY, point)));
      }
      const second = add(
        m.timesX(getPair(jets, 3 * points + q), mixed),
        m.timesY(mixed, getPair(jets, 5 * points + q)),
      );
      residual = add(residual, mul(second, inverse));
      sum = add(sum, mul(mul(getPair(weight, q), j.determinant), mul(residual, residual)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** The weighted flux at the points, from a reference gradient there. */
// @inline
function weightedFlux(
  flux: Doubles,
  points: i32,
  weights: Doubles,
  metrics: AtPoints<Metric>,
  gradient: Doubles,
): void {
  for (let q = 0; q < points; q += 2) {
    const alongXi = mul(getPair(weights, q), getPair(gradient, q));
    const alongEta = mul(getPair(weights, q), getPair(gradient, points + q));
    const m = metrics.at(q);
    setPair(flux, q, m.timesX(alongXi, alongEta));
    setPair(flux, points + q, m.timesY(alongXi, alongEta));
  }
}

/** Tests `count` such fluxes with the gradient of every φ. */
function testFluxes(out: Doubles, space: Space, cell: i32, fluxes: Doubles, count: i32): void {
  const points = space.points;
  const stride = space.stride;
  timesEach(out, at(space.table(cell).tests, points * stride), stride, stride, 2 * points, fluxes, 2 * points, count);
}

/** The block (a∇φⱼ, ∇φᵢ) of each listed cell. */
export function cellBlocks(begin: i32, end: i32, space: Space, a: Tensor, cells: Ints, blocks: Doubles): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  const fluxes = takeDoubles(2 * points * space.size);
  for (let i = begin; i < end; i++) {
    const cell = getInt(cells, i);
    const table = space.table(cell);
    geometry.onCell(space, a, cell);
    for (let j = 0; j < space.size; j++)
      weightedFlux(
        at(fluxes, 2 * j * points),
        points,
        table.weight,
        geometry.metrics,
        at(table.jets, (6 * j + 1) * points),
      );
    testFluxes(at(blocks, i * space.size * space.stride), space, cell, fluxes, space.size);
  }
}

/** (a∇Z, ∇φ) on every cell, without the blocks. */
export function cellAction(begin: i32, end: i32, space: Space, a: Tensor, field: Doubles, out: Doubles): void {
  resetScratch();
  const geometry = Geometry.take(space.points);
  const gradient = takeDoubles(2 * space.points);
  for (let cell = begin; cell < end; cell++) {
    geometry.onCell(space, a, cell);
    space.evaluate(gradient, cell, 1, 2, field);
    weightedFlux(gradient, space.points, space.table(cell).weight, geometry.metrics, gradient);
    testFluxes(at(out, cell * space.stride), space, cell, gradient, 1);
  }
}
