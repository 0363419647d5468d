// The flux q at one time, and the terms of the bound that it gives.
import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Tensors } from "./coefficients.js";
import { boundaryTrace } from "./dirichlet.js";
import type { Drainage, Drained } from "./drainage.js";
import { balancedSource } from "./floating.js";
import { FluxTables } from "./flux-tables.js";
import { geometryOf } from "./geometry.js";
import type { NaturalFlux } from "./natural-flux.js";
import type { Effort } from "./network.js";

/** What is known at one time. */
export interface Given {
  readonly t: number;
  /** Its weight in the rule, and a♭ of each cell. */
  readonly weight: number;
  readonly flat: Float64Array;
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
  /** For each cell, the factor of ‖√a ∇v‖ in what q cannot take up of the sampled source. */
  readonly oscillations: Float64Array;
  /** ∫ μ²/k over the Robin boundary. */
  readonly robin: number;
}

/** Of f − c ∂ₜs in each cell: the moments, the integral, and the oscillation that the moments miss. */
export function loadsOf(
  scope: Scope,
  on: Discretisation,
  { flat, source, rate }: Pick<Given, "flat" | "source" | "rate">,
): Record<"loads" | "integrals" | "oscillations", Float64Array> {
  const { space, setting } = on;
  const { cellCount } = space;
  const [loads, integrals, oscillations] = [space.vector(scope), scope.f64(cellCount), scope.f64(cellCount)];
  scope.kernels.cellLoads(
    cellCount,
    space.record,
    FluxTables.of(setting, space.tables).record,
    source ?? 0,
    rate,
    on.capacity,
    geometryOf(space).poincare,
    flat,
    loads,
    integrals,
    oscillations,
  );
  return { loads, integrals, oscillations };
}

/** Finds a q with ∇·q = Π(f − c ∂ₜs) − ρ that meets the Neumann data. */
export function equilibrate(
  scope: Scope,
  on: Discretisation,
  drainage: Drainage,
  natural: NaturalFlux | undefined,
  given: Given,
  effort: Effort,
): Equilibrium {
  const { space, setting } = on;
  const { cellCount, record } = space;
  const { flux } = given;
  const tables = FluxTables.of(setting, space.tables);
  const { partner } = geometryOf(space);
  if (natural) {
    const [trace, departure] = [given.solution, given.departure].map((vector) => boundaryTrace(scope, on, vector));
    for (let point = 0; point < trace.length; point++) trace[point] += departure[point];
    natural.impose(flux, given, trace, given.weight);
  }
  const source = on.floating
    ? balancedSource(scope, on, on.floating, given, loadsOf(scope, on, given).integrals)
    : given.source;
  const { loads, integrals, oscillations } = loadsOf(scope, on, { ...given, source });
  const { kept, cost } = drainage.balance(scope, flux, integrals, effort);
  const sides = scope.f64(4 * cellCount * tables.order);
  scope.kernels.sideOutflows(space.faceCount, record, tables.record, partner, flux, sides);
  return { kept, cost, loads, sides, oscillations, robin: natural?.robinSquare(flux) ?? 0 };
}

/** The squared norms of F = a^(−½) (q + a∇U) and of N = √a ∇(s − U). */
export type Gaps = Readonly<Record<"flux" | "departure", number>>;

/** Measures q at the points of a rule in time. */
export class GapIntegrals {
  /** For each cell, the integrals of ‖F + N‖², ‖F − N‖² and the squared oscillation. */
  private readonly sums: Float64Array;

  constructor(
    scope: Scope,
    private readonly on: Discretisation,
  ) {
    this.sums = scope.zeros(3 * on.space.cellCount);
  }

  add(scope: Scope, given: Given, q: Equilibrium, [tensor, floor]: Tensors): Gaps {
    const { space, setting } = this.on;
    const squares = scope.f64(2 * space.cellCount);
    scope.kernels.fluxGaps(
      space.cellCount,
      space.record,
      FluxTables.of(setting, space.tables).record,
      tensor,
      floor,
      given.solution,
      given.departure,
      q.loads,
      q.sides,
      q.oscillations,
      given.weight,
      this.sums,
      squares,
    );
    let [flux, departure] = [0, 0];
    for (let i = 0; i < squares.length; i += 2) {
      flux += squares[i];
      departure += squares[i + 1];
    }
    return { flux, departure };
  }

  readonly oscillationSquare = (cell: number): number => this.sums[3 * cell + 2];

  /** Bounds the mean of Σ (‖F ± N‖ + charge)². The norms are added after integrating, since a rule is exact only for squares. */
  with(charges: Float64Array, beside: Float64Array): { plus: number; minus: number } {
    const { sums } = this;
    const { twist } = geometryOf(this.on.space);
    let [plus, minus] = [0, 0];
    for (let cell = 0; cell < charges.length; cell++) {
      plus += (Math.sqrt(twist[cell] * sums[3 * cell] + beside[cell] ** 2) + charges[cell]) ** 2;
      minus += (Math.sqrt(twist[cell] * sums[3 * cell + 1] + beside[cell] ** 2) + charges[cell]) ** 2;
    }
    return { plus, minus };
  }
}
