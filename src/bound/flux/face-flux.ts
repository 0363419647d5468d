// The normal component of q on the faces, before the cells are balanced.

import type { Scope } from "../../base/heap.js";
import { DiscreteState } from "../../estimate/discrete-state.js";
import type { Forest } from "../../mesh/forest.js";
import { forEachOverlap } from "../../mesh/leaves.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Form } from "../../scheme/form.js";
import { formAt } from "../../scheme/form.js";
import { shortness } from "../../scheme/penalty.js";
import { FluxTables } from "./flux-tables.js";

/** By `shortness`; and by the share of its cell's outline, which tells the rim of a plate. */
const VERY_SHORT = 10;
const VERY_NARROW = 1 / 125;
/** Where a reaction acts within a cell, it takes up the penalty's flow more cheaply than q. Any factor gives a bound. */
const ABSORBING = 2;

/**
 * σ on the faces of a finer mesh as it was on the mesh that a solution came from. It is left out on a thin cell's short
 * faces, where it would magnify the solver's error by the aspect ratio.
 */
function penaltyFrom(
  scope: Scope,
  { discretisation, penalty, diffusion, reaction }: Form,
  coarser: Forest,
): Float64Array {
  const { mesh, space } = discretisation;
  if (coarser === mesh && penalty.stretch === 1 && !reaction) return penalty.sigma;
  const { leftCell, diameters, faceSizes } = space;
  const sizes = scope.copyF64(diameters);
  forEachOverlap(coarser, mesh, (old, _, begin, end) => {
    if (end - begin > 1)
      for (let cell = begin; cell < end; cell++) sizes[cell] *= 2 ** (mesh.level[cell] - coarser.level[old]);
  });
  const sigma = scope.f64(space.faceCount);
  for (let face = 0; face < sigma.length; face++) {
    const both = sizes[leftCell[face]] + sizes[space.across(face)];
    const outline = space.thinness[leftCell[face]] * space.leastVolumes[leftCell[face]];
    const isLeftOut = shortness(space, face) > VERY_SHORT || space.faceMeasures[face] < VERY_NARROW * outline;
    sigma[face] = isLeftOut ? 0 : (2 * penalty.sigma[face] * faceSizes[face]) / both;
    if (!reaction) continue;
    const swiftness = (cell: number): number =>
      reaction.least[cell] / (diffusion.lambdaMax[cell] * space.thinness[cell] ** 2);
    sigma[face] /= 1 + ABSORBING * Math.min(swiftness(leftCell[face]), swiftness(space.across(face)));
  }
  return sigma;
}

/** The scheme's own flux σ[U] − {a∇U}·n, and k (U − g) on Robin faces, of a solution that was found on `origin`. */
export class SchemeFlux {
  private readonly discretisation: Discretisation;
  private readonly jumps: Float64Array;
  private readonly means: Float64Array;
  private readonly sigma: Float64Array;

  /** `state` has the form and the data of its own time. */
  constructor(
    private readonly scope: Scope,
    { form, vector, boundaryValues, residuals }: DiscreteState,
    origin: Forest,
  ) {
    const { boundary, space } = form.discretisation;
    const { jumps, means } = residuals();
    this.discretisation = form.discretisation;
    this.jumps = jumps;
    this.means = means ?? space.atFacePoints(scope);
    if (!means) form.traces(scope, vector, this.means);
    boundary.forEachPoint("robin", (point) => {
      this.means[point] = form.robin[point] * (boundaryValues[point] - jumps[point]);
    });
    this.sigma = penaltyFrom(scope, form, origin);
  }

  static at(
    scope: Scope,
    discretisation: Discretisation,
    t: number,
    solution: Float64Array,
    origin: Forest,
  ): SchemeFlux {
    const [form, values] = [formAt(scope, discretisation, t), discretisation.boundary.values(scope, t)];
    return new SchemeFlux(scope, new DiscreteState(scope, form, solution, values), origin);
  }

  /** With the penalty term of `other`, for a solution whose own jumps solve no equation. */
  coefficients(other: SchemeFlux = this): Float64Array {
    return this.withPenalty(other.sigma, other.jumps);
  }

  withoutPenalty(): Float64Array {
    return this.withPenalty(this.scope.zeros(this.sigma.length), this.jumps);
  }

  private withPenalty(sigma: Float64Array, jumps: Float64Array): Float64Array {
    const { scope } = this;
    const { space, context } = this.discretisation;
    const tables = FluxTables.of(context, space.tables);
    const flux = scope.f64(space.faceCount * tables.stride);
    const records = { space: space.record, tables: tables.record };
    scope.kernels.numericalFluxes(space.faceCount, { ...records, sigma, jumps, means: this.means, out: flux });
    return flux;
  }
}
