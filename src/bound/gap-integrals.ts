import type { Scope } from "../base/heap.js";
import type { Records } from "../base/kernels.generated.js";
import { combine, multiply, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Warps } from "./data/charges.js";
import type { Tensors } from "./data/coefficients.js";
import type { Equilibrium, Given } from "./flux/equilibration.js";
import { FluxTables } from "./flux/flux-tables.js";
import { StackCorrection } from "./flux/stack-correction.js";
import { geometryOf } from "./geometry.js";
import { Fading } from "./potential/fading.js";

/** The squared norms of F = a^(−½) (q + a∇U) and of N = √a ∇(s − U), each with its part from the reaction. */
export type Gaps = Readonly<Record<"flux" | "nonconformity", number>>;

/** How long a span lasts, infinite in a steady problem; its Gauss points; and a♯ and the least κ of each cell over it. */
export interface SpanScales {
  readonly length: number;
  readonly instants: number;
  readonly lambdaMax: Float64Array;
  readonly leastReaction: Float64Array | undefined;
}

/** For each cell, means of ‖F‖² and ‖N‖², of the same for F₀ and N₀, and of (F₀, N₀). */
type Reacted = Readonly<Record<"flux" | "nonconformity" | "absorbed" | "reacted" | "products", Float64Array>>;

/** Measures q at the points of a rule in time. */
export class GapIntegrals {
  /** For each cell, the mean of the squared oscillation. */
  readonly oscillations: Float64Array;
  readonly warps: Warps | undefined;
  private readonly squares: Records["GapSquares"];
  private readonly reacted: (Reacted & { readonly fading: Fading }) | undefined;

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly span: SpanScales,
  ) {
    const { space, context } = discretisation;
    const zeros = (): Float64Array => scope.zeros(space.cellCount);
    this.squares = { plus: zeros(), minus: zeros(), flux: zeros(), nonconformity: zeros() };
    this.oscillations = zeros();
    this.warps = space.faceDensities && { norms: zeros(), masses: zeros(), ofFlux: zeros(), ofGradients: zeros() };
    this.reacted = context.reacts
      ? {
          flux: zeros(),
          nonconformity: zeros(),
          absorbed: zeros(),
          reacted: zeros(),
          products: zeros(),
          fading: new Fading(discretisation),
        }
      : undefined;
  }

  add(scope: Scope, { solution, nonconformity, weight, reaction }: Given, q: Equilibrium, tensors: Tensors): Gaps {
    const { space, context } = this.discretisation;
    const [{ loads, outflows, absorbed: totals, rests }, { errors, twist, normExcess }] = [q, geometryOf(space)];
    const zeros = (): Float64Array => scope.zeros(space.cellCount);
    const warp = errors && { errors, ofFlux: zeros(), ofGradients: zeros() };
    const absorption = reaction &&
      totals &&
      rests && { ...reaction, totals, rests, flux: zeros(), nonconformity: zeros(), product: zeros() };
    const given = {
      ...{ space: space.record, tables: FluxTables.of(context, space.tables).record, ...tensors },
      ...{ solution, nonconformity, loads, outflows, weight, squares: scope.record("GapSquares", this.squares) },
      warp: warp && scope.record("Warp", warp),
      reaction: absorption && scope.record("Absorption", absorption),
    };
    StackCorrection.of(this.discretisation)?.apply(scope, outflows, (lineFlows) =>
      scope.kernels.fluxGaps(space.cellCount, { ...given, lineFlows }),
    );
    scope.kernels.fluxGaps(space.cellCount, given);
    const addSquares = (means: Float64Array, norms: Float64Array): Float64Array =>
      combine(scope, means, 1, means, weight, multiply(scope, norms, norms, norms));
    addSquares(this.oscillations, q.oscillations);
    if (this.warps && warp && q.aliasing) {
      const own = { ...warp, ...q.aliasing };
      for (const name of Object.keys(this.warps) as (keyof Warps)[]) addSquares(this.warps[name], own[name]);
    }
    const gaps = { flux: sum(this.squares.flux), nonconformity: sum(this.squares.nonconformity) };
    const { reacted, squares } = this;
    if (!absorption || !reacted) return gaps;
    for (let cell = 0; cell < space.cellCount; cell++) {
      reacted.flux[cell] += weight * twist[cell] * squares.flux[cell];
      reacted.nonconformity[cell] += weight * twist[cell] * squares.nonconformity[cell];
      reacted.absorbed[cell] += weight * twist[cell] * absorption.flux[cell];
      reacted.reacted[cell] += weight * normExcess ** 2 * absorption.nonconformity[cell];
      reacted.products[cell] += weight * absorption.product[cell];
    }
    reacted.fading.add(weight, nonconformity, absorption.rests, this.span.lambdaMax, absorption);
    return {
      flux: gaps.flux + sum(absorption.flux),
      nonconformity: gaps.nonconformity + sum(absorption.nonconformity),
    };
  }

  /** Bounds the mean of (‖F ± N‖ + charge)² on each cell. The norms are added after integrating, since a rule is exact only for squares. */
  with(charges: Float64Array, beside: Float64Array): Record<"plus" | "minus", Float64Array> {
    const { squares, reacted } = this;
    const { twist } = geometryOf(this.discretisation.space);
    const [plus, minus] = [0, 1].map(() => new Float64Array(charges.length));
    for (let cell = 0; cell < charges.length; cell++) {
      const both = beside[cell] ** 2 + (reacted ? reacted.absorbed[cell] + reacted.reacted[cell] : 0);
      const product = reacted ? 2 * reacted.products[cell] : 0;
      plus[cell] = (Math.sqrt(Math.max(0, twist[cell] * squares.plus[cell] + both + product)) + charges[cell]) ** 2;
      minus[cell] = (Math.sqrt(Math.max(0, twist[cell] * squares.minus[cell] + both - product)) + charges[cell]) ** 2;
      const faded =
        reacted?.fading.values[cell] === Infinity ? undefined : this.faded(cell, charges[cell], beside[cell]);
      if (faded && faded[0] + faded[1] < plus[cell] + minus[cell]) [plus[cell], minus[cell]] = faded;
    }
    return { plus, minus };
  }

  /** The same with s faded. It fades in at the start of a span and out at its end, each over the time c/κ. */
  private faded(cell: number, charge: number, beside: number): number[] | undefined {
    const least = this.span.leastReaction?.[cell];
    if (!this.reacted || !least) return undefined;
    const [{ flux, nonconformity, absorbed, reacted, fading }, { length, instants }] = [this.reacted, this.span];
    const share = this.discretisation.capacity[cell] / (least * length);
    const [gap, gradient, value] = [
      Math.sqrt(flux[cell]) + beside,
      Math.sqrt(fading.gradients[cell]),
      Math.sqrt(fading.values[cell]),
    ];
    const norms = [
      gap,
      gradient,
      value,
      ...[absorbed, nonconformity, reacted, reacted].map((own) => Math.sqrt(own[cell])),
    ];
    // A polynomial in time with m coefficients stays below m times its root mean square, and its slope's is at most 2√3 (m − 1)² times that.
    const ramps = 2 * share * (instants * norms.reduce((total, norm) => total + norm)) ** 2;
    const drift = share * 2 * Math.sqrt(3) * (instants - 1) ** 2 * Math.sqrt(reacted[cell]);
    const square =
      (gap + gradient) ** 2 + absorbed[cell] + value * (value + 2 * Math.sqrt(fading.unseen[cell])) + ramps;
    return [2, -2].map((sign) => (Math.sqrt(Math.max(0, square + sign * fading.products[cell])) + charge + drift) ** 2);
  }
}
