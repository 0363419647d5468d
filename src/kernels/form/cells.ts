// The integrals of the diffusion and the reaction over cells. κ is given at the points, or is 0.

import { DIMENSION, FIRST_JETS, getThird, inner, JETS, SOLID, setThird } from "../dimension";
import { timesEach } from "../linear/panel";
import { add, at, Doubles, getInt, getPair, Ints, laneSum, mul, set, setPair, sub } from "../memory";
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
  gz: Doubles | null,
  u: Doubles | null,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  const jets = takeDoubles(DIMENSION * points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const start = a.start(cell, points);
    space.map(cell).writeJacobians(jacobians, table.points);
    space.evaluate(jets, cell, 1, DIMENSION, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const j = jacobians.at(q);
      const alongXi = getPair(jets, q);
      const alongEta = getPair(jets, points + q);
      const alongZeta = getThird(jets, 2 * points + q);
      let x = j.gradientX(alongXi, alongEta, alongZeta);
      let y = j.gradientY(alongXi, alongEta, alongZeta);
      let z = j.gradientZ(alongXi, alongEta, alongZeta);
      if (gx) {
        x = sub(x, mul(j.determinant, getPair(gx, cell * points + q)));
        y = sub(y, mul(j.determinant, getPair(gy, cell * points + q)));
        z = sub(z, mul(j.determinant, getThird(gz, cell * points + q)));
      }
      const square = a.between(start + q, x, y, z, x, y, z);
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
  divergenceZ: Doubles | null,
  reaction: Doubles | null,
  field: Doubles,
  g: Doubles,
  out: Doubles,
): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  const jets = takeDoubles(JETS * points);
  const loads = takeDoubles(points);
  const hessian = changetype<Hessian>(takeBytes(offsetof<Hessian>()));
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const map = space.map(cell);
    geometry.onCell(space, a, cell);
    const needsGradient = divergenceX !== null || !geometry.jacobians.isConstant();
    const first = reaction ? 0 : needsGradient ? 1 : FIRST_JETS;
    space.evaluate(loads, cell, 0, 1, g);
    space.evaluate(at(jets, first * points), cell, first, JETS - first, field);
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const point = cell * points + q;
      const j = geometry.jacobians.at(q);
      const m = geometry.metrics.at(q);
      const inverse = f64x2.div(f64x2.splat(1), j.determinant);
      let residual = getPair(loads, q);
      if (reaction) residual = sub(residual, mul(getPair(reaction, point), getPair(jets, q)));
      const seconds = at(jets, FIRST_JETS * points + q);
      hessian.xiXi = getPair(seconds, 0);
      hessian.xiEta = getPair(seconds, points);
      hessian.etaEta = getPair(seconds, 2 * points);
      hessian.xiZeta = getThird(seconds, 3 * points);
      hessian.etaZeta = getThird(seconds, 4 * points);
      hessian.zetaZeta = getThird(seconds, 5 * points);
      if (needsGradient) {
        const alongXi = getPair(jets, points + q);
        const alongEta = getPair(jets, 2 * points + q);
        const alongZeta = getThird(jets, 3 * points + q);
        const x = mul(inverse, j.gradientX(alongXi, alongEta, alongZeta));
        const y = mul(inverse, j.gradientY(alongXi, alongEta, alongZeta));
        const z = mul(inverse, j.gradientZ(alongXi, alongEta, alongZeta));
        const own = table.points;
        for (let axis = 0; axis < DIMENSION && !geometry.jacobians.isConstant(); axis++) {
          const slope = axis == 0 ? x : axis == 1 ? y : z;
          map.straighten(hessian, getPair(own.xi, q), getPair(own.eta, q), getThird(own.zeta, q), axis, slope);
        }
        if (divergenceX) {
          const alongZ = getThird(divergenceZ, point);
          residual = add(residual, inner(x, getPair(divergenceX, point), y, getPair(divergenceY, point), z, alongZ));
        }
        if (map.isRevolved()) {
          const radial = a.timesX(a.start(cell, points) + q, x, y, z);
          residual = add(residual, f64x2.div(mul(f64x2.splat(2 * Math.PI), radial), j.weight));
        }
      }
      let second = add(
        m.timesX(hessian.xiXi, hessian.xiEta, hessian.xiZeta),
        m.timesY(hessian.xiEta, hessian.etaEta, hessian.etaZeta),
      );
      if (SOLID) second = add(second, m.timesZ(hessian.xiZeta, hessian.etaZeta, hessian.zetaZeta));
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
    const alongZeta = mul(weight, getThird(gradient, 2 * points + q));
    const m = geometry.metrics.at(q);
    setPair(flux, q, m.timesX(alongXi, alongEta, alongZeta));
    setPair(flux, points + q, m.timesY(alongXi, alongEta, alongZeta));
    setThird(flux, 2 * points + q, m.timesZ(alongXi, alongEta, alongZeta));
  }
}

/** Tests `count` such fluxes with the gradient of every φ. */
function testFluxes(out: Doubles, space: Space, cell: i32, fluxes: Doubles, count: i32): void {
  const points = space.points;
  const stride = space.stride;
  timesEach(
    out,
    at(space.table(cell).tests, points * stride),
    stride,
    stride,
    DIMENSION * points,
    fluxes,
    DIMENSION * points,
    count,
  );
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
  const fluxes = takeDoubles(DIMENSION * points * space.size + space.stride);
  for (let i = begin; i < end; i++) {
    const cell = getInt(cells, i);
    const table = space.table(cell);
    geometry.onCell(space, a, cell);
    for (let j = 0; j < space.size; j++)
      weightedFlux(
        at(fluxes, DIMENSION * j * points),
        points,
        table.weight,
        geometry,
        at(table.jets, (JETS * j + 1) * points),
      );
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
  const jets = takeDoubles(FIRST_JETS * points);
  const tested = at(jets, first * points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    geometry.onCell(space, a, cell);
    space.evaluate(tested, cell, first, FIRST_JETS - first, field);
    weightedFlux(at(jets, points), points, table.weight, geometry, at(jets, points));
    for (let q = 0; reaction !== null && q < points; q += 2)
      setPair(jets, q, mul(getPair(jets, q), reactionWeight(space, geometry.jacobians, reaction, cell, q)));
    space.test(at(out, cell * stride), cell, first, FIRST_JETS - first, tested);
  }
}
