import type { Scope } from "../base/heap.js";
import { multiply } from "../linear/vectors.js";
import type { ConformingSpace } from "./conforming.js";
import type { Space } from "./space.js";

/**
 * Oswald's averaging, as in Karakashian and Pascal (SIAM J. Numer. Anal. 41, 2003): each Lagrange node takes
 * the mean of its cells' values. We weight that mean, so that the poorer conductor closes a jump, and a hanging node follows
 * its coarse face.
 */
export class OswaldAveraging {
  private readonly shares: Float64Array;

  /** `weights` has one entry per cell. */
  constructor(
    scope: Scope,
    private readonly space: Space,
    private readonly conforming: ConformingSpace,
    weights: Float64Array,
  ) {
    const [shares, { stride }] = [space.vector(scope), space.tables];
    for (let cell = 0, slot = 0; cell < space.cellCount; cell++)
      for (const end = slot + stride; slot < end; slot++) shares[slot] = weights[cell];
    const totals = conforming.sumAtNodes(scope.f64(conforming.count), shares);
    for (let slot = 0; slot < shares.length; slot++) shares[slot] /= totals[conforming.nodeOf[slot]];
    this.shares = shares;
  }

  /** `impose` overwrites the means at the Dirichlet nodes. */
  apply(scope: Scope, vector: Float64Array, impose: (means: Float64Array) => void): Float64Array {
    const { space, conforming } = this;
    const local = space.toNodes(scope).apply(space.vector(scope), vector);
    const means = conforming.sumAtNodes(scope.f64(conforming.count), multiply(scope, local, local, this.shares));
    impose(means);
    return space.fromNodes(scope).apply(space.vector(scope), conforming.distribute(means, local));
  }
}
