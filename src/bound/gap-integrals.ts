import type { Scope } from "../base/heap.js";
import type { Records } from "../base/kernels.generated.js";
import { combine, multiply, sum } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Tensors } from "./data/coefficients.js";
import type { Equilibrium, Given } from "./flux/equilibration.js";
import { FluxTables } from "./flux/flux-tables.js";
import { StackCorrection } from "./flux/stack-correction.js";
import { geometryOf } from "./geometry.js";

/** The squared norms of F = a^(−½) (q + a∇U) and of N = √a ∇(s − U), each with its part from the reaction. */
export type Gaps = Readonly<Record<"flux" | "nonconformity", number>>;

/** For each cell, mean squares of what the rule misses where it is curved or revolved: of the load, of its integral, of D q, and of D ∇. */
export type Warps = Readonly<Record<"norms" | "masses" | "ofFlux" | "ofGradients", Float64Array>>;

/** Measures q at the points of a rule in time. */
export class GapIntegrals {
  /** For each cell, the mean of the squared oscillation. */
  readonly oscillations: Float64Array;
  readonly warps: Warps | undefined;
  private readonly squares: Records["GapSquares"];
  /** For each cell, bounds of the means of ‖F₀‖² + ‖N₀‖², and the mean of (F₀, N₀). */
  private readonly reacted: Record<"squares" | "products", Float64Array> | undefined;

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
  ) {
    const { space, context } = discretisation;
    const zeros = (): Float64Array => scope.zeros(space.cellCount);
    this.squares = { plus: zeros(), minus: zeros(), flux: zeros(), nonconformity: zeros() };
    this.oscillations = zeros();
    this.warps = space.faceDensities && { norms: zeros(), masses: zeros(), ofFlux: zeros(), ofGradients: zeros() };
    this.reacted = context.reacts ? { squares: zeros(), products: zeros() } : undefined;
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
    if (!absorption || !this.reacted) return gaps;
    for (let cell = 0; cell < space.cellCount; cell++) {
      this.reacted.squares[cell] +=
        weight * (twist[cell] * absorption.flux[cell] + normExcess ** 2 * absorption.nonconformity[cell]);
      this.reacted.products[cell] += weight * absorption.product[cell];
    }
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
      const both = beside[cell] ** 2 + (reacted ? reacted.squares[cell] : 0);
      const product = reacted ? 2 * reacted.products[cell] : 0;
      plus[cell] = (Math.sqrt(Math.max(0, twist[cell] * squares.plus[cell] + both + product)) + charges[cell]) ** 2;
      minus[cell] = (Math.sqrt(Math.max(0, twist[cell] * squares.minus[cell] + both - product)) + charges[cell]) ** 2;
    }
    return { plus, minus };
  }
}
