/*
 * The equilibrated flux q at one time. As in Ern, Nicaise and Vohralík (C. R. Math. 345, 2007), it is the Raviart–Thomas
 * field whose normal component is the scheme's numerical flux. That balances the cells only at the end of a step and for
 * an exact solve, so we add a correction that balances them anyway.
 */

import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { ReactionSample } from "../../scheme/reaction.js";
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
  /** κ at the cells' points, with bounds of it on each cell. */
  readonly reaction: ReactionSample | undefined;
  /** A first guess of q through the faces, which is changed in place. */
  readonly flux: Float64Array;
}

/** q, as the moments of its divergence and the outflows through each cell's faces, with what it leaves of the data. */
export interface Equilibrium extends Corrected, Loads {
  readonly outflows: Float64Array;
  /** ∫ μ²/k over the Robin boundary. */
  readonly robin: number;
}

/** Of f − c ∂ₜs − κU in each cell. */
interface Loads {
  /** The moments, and the integral. */
  readonly loads: Float64Array;
  readonly integrals: Float64Array;
  /** Of what the moments miss: its norm, its factor of ‖√a ∇v‖, and at the points the share that the reaction takes up. */
  readonly unresolved: Float64Array;
  readonly oscillations: Float64Array;
  readonly rests: Float64Array | undefined;
  /** On weighted cells, the norm and the integral of what the rule misses of its product with the density. */
  readonly aliasing: Record<"norms" | "masses", Float64Array> | undefined;
}

export function loadsOf(
  scope: Scope,
  discretisation: Discretisation,
  { lambdaMin, source, rate, solution, reaction }: Pick<Given, "lambdaMin" | "source" | "rate"> & Partial<Given>,
): Loads {
  const { space, context, capacity } = discretisation;
  const [{ cellCount }, { poincare, widths, leastDensities, errors }] = [space, geometryOf(space)];
  const out = {
    loads: space.vector(scope),
    integrals: scope.f64(cellCount),
    unresolved: scope.f64(cellCount),
    oscillations: scope.f64(cellCount),
  };
  const aliasing = errors && { norms: scope.zeros(cellCount), masses: scope.zeros(cellCount) };
  const rests = reaction && solution && space.atPoints(scope);
  // This split makes the sum of the two squared costs least.
  const shares = reaction?.least.map(
    (least, cell) => 1 - 1 / (1 + (poincare[cell] ** 2 * least * leastDensities[cell]) / lambdaMin[cell]),
  );
  scope.kernels.cellLoads(cellCount, {
    ...{
      space: space.record,
      tables: FluxTables.of(context, space.tables).record,
      capacity,
      poincare,
      widths,
      lambdaMin,
    },
    ...{ f: source, rate, ...out },
    reaction:
      rests &&
      shares &&
      scope.record("ReactionLoad", { values: reaction.values, solution, shares: scope.copyF64(shares), rests }),
    aliasing: aliasing && scope.record("Aliasing", { errors, ...aliasing }),
  });
  return { ...out, rests, aliasing };
}

/** Finds a q with ∇·q = Π(f − c ∂ₜs − κU) − ρ, less what the reaction takes up, that meets the Neumann data. */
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
  const { partner, orientations } = geometryOf(space);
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
  const loads = loadsOf(scope, discretisation, { ...given, source });
  const corrected = correction.balance(scope, flux, loads.integrals, effort);
  const outflows = scope.f64(cellCount * tables.outflows);
  scope.kernels.cellOutflows(space.faceCount, {
    space: record,
    tables: tables.record,
    partner,
    orientations,
    fluxes: flux,
    outflows,
  });
  return { ...corrected, ...loads, outflows, robin: natural?.robinSquare(flux) ?? 0 };
}
