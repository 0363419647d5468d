// The integrals of the diffusion and the reaction over cells. κ is given at the points, or is 0.

import { times, timesEach } from "../linear/panel";
import { add, at, Doubles, getInt, getPair, Ints, laneSum, mix, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeBytes, takeDoubles } from "../scratch";
import { AtPoints, Hessian, Jacobian } from "../space/mapping";
import { addMassBlock } from "../space/mass-block";
import { Space } from "../space/space";
import { Geometry, Tensor } from "./metric";

// @inline
function reactionWeight(
  space: Space,
  jacobians: AtPoints<Jacobian>,
  reaction: Doubles | null,
  cell: i32,
  q: i32,
): v128 {
  const weight = mul(getPair(space.table(cell).weight, q), jacobians.at(q).density());
  return mul(weight, getPair(reaction, cell * space.points + q));
}

/** ‖√a (∇Z − g)‖² + ‖√κ (Z − u)‖² per cell, with g and u given at the points or 0. */
export function energySquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  reaction: Doubles | null,
  field: Doubles,
  gx: Doubles | null,
  gy: Doubles | null,
  u: Doubles | null,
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
      sum = add(sum, mul(f64x2.div(mul(j.weight, getPair(table.weight, q)), j.determinant), square));
    }
    if (reaction) space.evaluate(jets, cell, 0, 1, field);
    for (let q = 0; reaction !== null && q < points; q += 2) {
      const gap = u ? sub(getPair(jets, q), getPair(u, cell * points + q)) : getPair(jets, q);
      sum = add(sum, mul(reactionWeight(space, jacobians, reaction, cell, q), mul(gap, gap)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** ‖g + ∇·(a∇Z) − κZ‖² per cell. The divergence of a is given at the points, or is 0. */
export function residualSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  divergenceX: Doubles | null,
  divergenceY: Doubles | null,
  reaction: Doubles | null,
  field: Doubles,
  g: Doubles,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  const jets = takeDoubles(6 * points);
  const loads = takeDoubles(points);
  const hessian = changetype<Hessian>(takeBytes(offsetof<Hessian>()));
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    geometry.onCell(space, a, cell);
    const needsGradient = divergenceX !== null || !geometry.jacobians.isConstant();
    const first = reaction ? 0 : needsGradient ? 1 : 3;
    space.evaluate(loads, cell, 0, 1, g);
    space.evaluate(at(jets, first * points), cell, first, 6 - first, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const point = cell * points + q;
      const j = geometry.jacobians.at(q);
      const m = geometry.metrics.at(q);
      const inverse = f64x2.div(f64x2.splat(1), j.determinant);
      let residual = getPair(loads, q);
      if (reaction) residual = sub(residual, mul(getPair(reaction, point), getPair(jets, q)));
      hessian.xiXi = getPair(jets, 3 * points + q);
      hessian.xiEta = getPair(jets, 4 * points + q);
      hessian.etaEta = getPair(jets, 5 * points + q);
      if (needsGradient) {
        const x = mul(inverse, j.gradientX(getPair(jets, points + q), getPair(jets, 2 * points + q)));
        const y = mul(inverse, j.gradientY(getPair(jets, points + q), getPair(jets, 2 * points + q)));
        map.straighten(hessian, getPair(table.points.xi, q), getPair(table.points.eta, q), x, y);
        if (divergenceX) residual = add(residual, mix(x, getPair(divergenceX, point), y, getPair(divergenceY, point)));
        if (map.isRevolved()) {
          const own = a.start(cell, points) + q;
          const radial = mix(getPair(a.xx, own), x, getPair(a.xy, own), y);
          residual = add(residual, f64x2.div(mul(f64x2.splat(2 * Math.PI), radial), j.weight));
        }
      }
      const second = add(m.timesX(hessian.xiXi, hessian.xiEta), m.timesY(hessian.xiEta, hessian.etaEta));
      residual = add(residual, mul(second, inverse));
      sum = add(sum, mul(mul(getPair(table.weight, q), j.density()), mul(residual, residual)));
    }
    set(out, cell, laneSum(sum));
  }
}

/** The weighted flux at the points, from a reference gradient there. */
// @inline
function weightedFlux(flux: Doubles, points: i32, weights: Doubles, geometry: Geometry, gradient: Doubles): void {
  for (let q = 0; q < points; q += 2) {
    const weight = mul(getPair(weights, q), geometry.jacobians.at(q).weight);
    const alongXi = mul(weight, getPair(gradient, q));
    const alongEta = mul(weight, getPair(gradient, points + q));
    const m = geometry.metrics.at(q);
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

/** The block (a∇φⱼ, ∇φᵢ) + (κφⱼ, φᵢ) of each listed cell. */
export function cellBlocks(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  reaction: Doubles | null,
  cells: Ints,
  blocks: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  const fluxes = takeDoubles(2 * points * space.size + space.stride);
  for (let i = begin; i < end; i++) {
    const cell = getInt(cells, i);
    const table = space.table(cell);
    geometry.onCell(space, a, cell);
    for (let j = 0; j < space.size; j++)
      weightedFlux(at(fluxes, 2 * j * points), points, table.weight, geometry, at(table.jets, (6 * j + 1) * points));
    const block = at(blocks, i * space.size * space.stride);
    testFluxes(block, space, cell, fluxes, space.size);
    if (!reaction) continue;
    for (let q = 0; q < points; q += 2)
      setPair(fluxes, q, reactionWeight(space, geometry.jacobians, reaction, cell, q));
    addMassBlock(block, space, cell, fluxes, at(fluxes, points));
  }
}

/** (a∇Z, ∇φ) + (κZ, φ) on every cell, without the blocks. */
export function cellAction(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  reaction: Doubles | null,
  field: Doubles,
  out: Doubles,
): void {
  const points = space.points;
  const stride = space.stride;
  const first = reaction ? 0 : 1;
  resetScratch();
  const geometry = Geometry.take(points);
  const jets = takeDoubles(3 * points);
  const tested = at(jets, first * points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    geometry.onCell(space, a, cell);
    space.evaluate(tested, cell, first, 3 - first, field);
    weightedFlux(at(jets, points), points, table.weight, geometry, at(jets, points));
    for (let q = 0; reaction !== null && q < points; q += 2)
      setPair(jets, q, mul(getPair(jets, q), reactionWeight(space, geometry.jacobians, reaction, cell, q)));
    times(
      at(out, cell * stride),
      at(table.tests, first * points * stride),
      stride,
      stride,
      (3 - first) * points,
      tested,
    );
  }
}
