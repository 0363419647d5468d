/*
 * The equilibrated flux q at one time. As in Ern, Nicaise and Vohralík (C. R. Math. 345, 2007), it is the Raviart–Thomas
 * field whose normal component is the scheme's numerical flux. That balances the cells only at the end of a step and for
 * an exact solve, so we add a correction that balances them anyway.
 */

import type { Scope } from "../../base/heap.js";
import { SIDES_PER_CELL } from "../../mesh/sides.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { geometryOf } from "../geometry.js";
import { balancedSource } from "./floating.js";
import type { Corrected, FluxCorrection } from "./flux-correction.js";
import { FluxTables } from "./flux-tables.js";
import type { Effort } from "./graph-laplacian.js";
import type { NaturalFlux } from "./natural-flux.js";

/** What is known at one time. */
export interface Given {
  readonly t: number;
  /** Its weight in the rule, and a♭ of each cell. */
  readonly weight: number;
  readonly lambdaMin: Float64Array;
  /** U, s − U and ∂ₜs. */
  readonly solution: Float64Array;
  readonly nonconformity: Float64Array;
  readonly rate: Float64Array;
  /** f at the cells' points, unless it is zero; g and k at the boundary's. */
  readonly source: Float64Array | undefined;
  readonly boundaryValues: Float64Array;
  readonly robin: Float64Array;
  /** A first guess of q through the faces, which is changed in place. */
  readonly flux: Float64Array;
}

/** q, as the moments of its divergence and the outflows through each cell's faces, with what it leaves of the data. */
export interface Equilibrium extends Corrected {
  readonly loads: Float64Array;
  readonly outflows: Float64Array;
  /** For each cell, the factor of ‖√a ∇v‖ in what q cannot take up of the sampled source. */
  readonly oscillations: Float64Array;
  /** ∫ μ²/k over the Robin boundary. */
  readonly robin: number;
}

/** Of f − c ∂ₜs in each cell: the moments, the integral, and the oscillation that the moments miss. */
export function loadsOf(
  scope: Scope,
  discretisation: Discretisation,
  { lambdaMin, source, rate }: Pick<Given, "lambdaMin" | "source" | "rate">,
): Record<"loads" | "integrals" | "oscillations", Float64Array> {
  const { space, context } = discretisation;
  const { cellCount } = space;
  const out = { loads: space.vector(scope), integrals: scope.f64(cellCount), oscillations: scope.f64(cellCount) };
  const tables = { space: space.record, tables: FluxTables.of(context, space.tables).record };
  const constants = { capacity: discretisation.capacity, poincare: geometryOf(space).poincare, lambdaMin };
  scope.kernels.cellLoads(cellCount, { ...tables, ...constants, f: source, rate, ...out });
  return out;
}

/** Finds a q with ∇·q = Π(f − c ∂ₜs) − ρ that meets the Neumann data. */
export function equilibrate(
  scope: Scope,
  discretisation: Discretisation,
  correction: FluxCorrection,
  natural: NaturalFlux | undefined,
  given: Given,
  effort: Effort,
): Equilibrium {
  const { space, context } = discretisation;
  const { cellCount, record } = space;
  const { flux } = given;
  const tables = FluxTables.of(context, space.tables);
  const { partner } = geometryOf(space);
  if (natural) {
    const [trace, nonconformity] = [given.solution, given.nonconformity].map((vector) =>
      space.boundaryTrace(scope, vector),
    );
    for (let point = 0; point < trace.length; point++) trace[point] += nonconformity[point];
    natural.impose(flux, given, trace, given.weight);
  }
  const source = discretisation.floating
    ? balancedSource(
        scope,
        discretisation,
        discretisation.floating,
        given,
        loadsOf(scope, discretisation, given).integrals,
      )
    : given.source;
  const { loads, integrals, oscillations } = loadsOf(scope, discretisation, { ...given, source });
  const { kept, cost } = correction.balance(scope, flux, integrals, effort);
  const outflows = scope.f64(SIDES_PER_CELL * cellCount * tables.order);
  scope.kernels.cellOutflows(space.faceCount, {
    space: record,
    tables: tables.record,
    partner,
    fluxes: flux,
    outflows,
  });
  return { kept, cost, loads, outflows, oscillations, robin: natural?.robinSquare(flux) ?? 0 };
}
