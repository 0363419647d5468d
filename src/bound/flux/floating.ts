/*
 * On a floating part, u solves the problem whose source is lowered by the constant that balances it, and e is known
 * only up to a constant. docs/enclosed-data.md derives what follows from that.
 */
import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Floating } from "../../scheme/floating.js";
import { geometryOf } from "../geometry.js";

/** The samples of f, less the constants with which the cells' `integrals` of them sum to the outflow of `flux`. */
export function balancedSource(
  scope: Scope,
  { space }: Discretisation,
  floating: Floating,
  { source, flux }: { readonly source: Float64Array | undefined; readonly flux: Float64Array },
  integrals: Float64Array,
): Float64Array {
  const stride = flux.length / space.faceCount;
  const excess = floating.spread(
    (cell) => integrals[cell],
    (face) => -flux[face * stride],
  );
  return floating.raiseValues(source ? scope.copyF64(source) : space.atPoints(scope).fill(0), -1, excess);
}

/** For each part, the cell at which e is taken to have mean zero. Any will do; heat reaches a good conductor best. */
export function groundCells({ partOf, areas }: Floating, lambdaMin: Float64Array): number[] {
  const cells = areas.map(() => -1);
  for (const [cell, part] of partOf.entries())
    if (part >= 0 && !(lambdaMin[cell] <= lambdaMin[cells[part]])) cells[part] = cell;
  return cells;
}

/**
 * What the samples miss of a part's heat also moves its balancing constant, by at most the sum of `loads` over its area.
 * Adds that to the loads; and to `charges` what it does where the density varies, so that ∫ e is not the area times the mean.
 */
export function chargeBalancing(
  { space }: Discretisation,
  floating: Floating,
  lambdaMin: Float64Array,
  loads: Float64Array,
  charges: Float64Array,
): void {
  const { stretches, leastDensities, mostDensities } = geometryOf(space);
  const doubts = floating.spread(
    (cell) => loads[cell],
    () => 0,
  );
  for (const [cell, part] of floating.partOf.entries()) {
    if (part < 0) continue;
    const { volume } = space.mesh.referenceCell(cell);
    // D is within half its range of a constant. At the axis its true least value is 0.
    const twist =
      (Math.sqrt(volume) * (mostDensities[cell] - (space.mesh.roots.axisymmetric ? 0 : leastDensities[cell]))) / 2;
    loads[cell] += doubts[part] * volume * mostDensities[cell];
    charges[cell] += (doubts[part] * twist * Math.sqrt(stretches[cell] / lambdaMin[cell])) / Math.PI;
  }
}
