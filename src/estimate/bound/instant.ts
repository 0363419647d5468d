// The flux q at one time, and the terms of the bound that it gives.
import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { boundaryTrace } from "./dirichlet.js";
import type { Drainage, Drained } from "./drainage.js";
import { NaturalFlux } from "./face-flux.js";
import { FluxTables } from "./flux-tables.js";
import { geometryOf } from "./geometry.js";
import type { Effort } from "./network.js";

/** What is known at one time. */
export interface Given {
  readonly t: number;
  /** U, s − U and ∂ₜs. */
  readonly solution: Float64Array;
  readonly departure: Float64Array;
  readonly rate: Float64Array;
  /** f at the cells' points, unless it is zero; g and k at the boundary's. */
  readonly source: Float64Array | undefined;
  readonly boundaryValues: Float64Array;
  readonly robin: Float64Array;
  /** A first guess of q through the faces, which is changed in place. */
  readonly flux: Float64Array;
}

/** q, as the moments of its divergence and the outflows through each cell's sides, with what it leaves of the data. */
export interface Equilibrium extends Drained {
  readonly loads: Float64Array;
  readonly sides: Float64Array;
  /** For each cell, the factor of ‖√a ∇v‖ in the residual that q cannot take up. */
  readonly oscillations: Float64Array;
  /** ∫ μ²/k over the Robin boundary. */
  readonly robin: number;
}

/** Finds a q with ∇·q = Π(f − c ∂ₜs) − ρ that meets the Neumann data. */
export function equilibrate(
  scope: Scope,
  on: Discretisation,
  drainage: Drainage,
  given: Given,
  effort: Effort,
): Equilibrium {
  const { space, setting, boundary } = on;
  const { cellCount, record } = space;
  const { flux } = given;
  const tables = FluxTables.of(setting, space.tables);
  const { poincare, partner } = geometryOf(space);
  const { flat } = on.diffusionAt(scope, given.t);
  const [loads, integrals, oscillations] = [space.vector(scope), scope.f64(cellCount), scope.f64(cellCount)];
  scope.kernels.cellLoads(
    cellCount,
    record,
    tables.record,
    given.source ?? 0,
    given.rate,
    on.capacity,
    poincare,
    flat,
    loads,
    integrals,
    oscillations,
  );
  let natural: NaturalFlux | undefined;
  if (boundary.kinds.some((kind) => kind !== "dirichlet")) {
    const [trace, departure] = [given.solution, given.departure].map((vector) => boundaryTrace(scope, on, vector));
    for (let point = 0; point < trace.length; point++) trace[point] += departure[point];
    natural = new NaturalFlux(scope, on, given.boundaryValues, given.robin, trace, drainage.firm);
    natural.impose(flux, flat, oscillations);
  }
  const { kept, cost } = drainage.balance(scope, flux, integrals, effort);
  const sides = scope.f64(4 * cellCount * tables.order);
  scope.kernels.sideOutflows(space.faceCount, record, tables.record, partner, flux, sides);
  return { kept, cost, loads, sides, oscillations, robin: natural?.robinSquare(flux) ?? 0 };
}

/** Squared norms, with F = a^(−½) (q + a∇U) and N = √a ∇(s − U). */
export interface Gaps {
  /** Of F + N and F − N, each with the oscillation added cell by cell. */
  readonly plus: number;
  readonly minus: number;
  /** Of F, N and the oscillation. */
  readonly flux: number;
  readonly departure: number;
  readonly data: number;
}

export function measureGaps(scope: Scope, on: Discretisation, given: Given, q: Equilibrium): Gaps {
  const { space, setting } = on;
  const terms = scope.f64(4 * space.cellCount);
  const { oscillations } = q;
  scope.kernels.fluxGaps(
    space.cellCount,
    space.record,
    FluxTables.of(setting, space.tables).record,
    on.diffusionAt(scope, given.t).record,
    given.solution,
    given.departure,
    q.loads,
    q.sides,
    oscillations,
    terms,
  );
  let [plus, minus, flux, departure, data] = [0, 0, 0, 0, 0];
  for (let cell = 0; cell < oscillations.length; cell++) {
    plus += terms[4 * cell];
    minus += terms[4 * cell + 1];
    flux += terms[4 * cell + 2];
    departure += terms[4 * cell + 3];
    data += oscillations[cell] ** 2;
  }
  return { plus, minus, flux, departure, data };
}
