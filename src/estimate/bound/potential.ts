// The continuous function s.
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { dot, multiply } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { DirichletData } from "./dirichlet.js";

/** ‖√c v‖ */
export function capacityNorm(scope: Scope, on: Discretisation, v: Float64Array): number {
  return Math.sqrt(dot(scope, v, multiply(scope, on.space.vector(scope), v, on.capacityMass)));
}

/** Each cell's share in the mean at each of its nodes. The better conductor counts for more, since it pays more to move. */
function sharesAt(scope: Scope, on: Discretisation, t: number): Float64Array {
  const { space, conforming } = on;
  const { nodeOf } = conforming;
  const { stride } = space.tables;
  const { sharp } = on.diffusionAt(scope, t);
  const [shares, totals] = [space.vector(scope), scope.zeros(conforming.count)];
  for (let cell = 0, slot = 0; cell < space.cellCount; cell++)
    for (const end = slot + stride; slot < end; slot++) shares[slot] = sharp[cell];
  scope.kernels.scatter(nodeOf.length, nodeOf, shares, totals);
  for (let slot = 0; slot < shares.length; slot++) shares[slot] /= totals[nodeOf[slot]];
  return shares;
}

const steadyShares = memo((on: Discretisation) => sharesAt(on.scope, on, 0));

/** The mean of a solution at each node, with the Dirichlet data of time t. */
export function potentialOf(scope: Scope, on: Discretisation, solution: Float64Array, t: number): Float64Array {
  const { space, conforming, setting } = on;
  const local = space.perShape(scope, space.tables.toNodes).times(space.vector(scope), solution);
  multiply(scope, local, local, setting.diffusionVariesInTime ? sharesAt(scope, on, t) : steadyShares(on));
  const values = scope.zeros(conforming.count);
  scope.kernels.scatter(local.length, conforming.nodeOf, local, values);
  const data = DirichletData.of(on);
  data.impose(scope, data.at(scope, t), values);
  conforming.distribute(values, local);
  return space.perShape(scope, space.tables.fromNodes).times(space.vector(scope), local);
}
