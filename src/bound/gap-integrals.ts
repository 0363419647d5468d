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
import { ReactionGaps, type SpanScales } from "./reaction-gaps.js";

/** The squared norms of F = a^(−½) (q + a∇U) and of N = √a ∇(s − U), each with its part from the reaction. */
export type Gaps = Readonly<Record<"flux" | "nonconformity", number>>;

/** About this many spans are of one length, and what they add to m is summed before it is squared. */
const SPANS = 30;

/** Measures q at the points of a rule in time. */
export class GapIntegrals {
  /** For each cell, the mean of the squared oscillation. */
  readonly oscillations: Float64Array;
  /** For each thin cell that keeps it like ρ instead, the mean square on the reference shape. */
  readonly kept = new Map<number, number>();
  readonly warps: Warps | undefined;
  private readonly squares: Records["GapSquares"];
  private readonly reacted: ReactionGaps | undefined;

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly span: SpanScales,
  ) {
    const { space } = discretisation;
    const zeros = (): Float64Array => scope.zeros(space.cellCount);
    this.squares = { plus: zeros(), minus: zeros(), flux: zeros(), nonconformity: zeros() };
    this.oscillations = zeros();
    this.warps = space.faceDensities && { norms: zeros(), masses: zeros(), ofFlux: zeros(), ofGradients: zeros() };
    this.reacted = span.reaction && new ReactionGaps(discretisation, span, span.reaction);
  }

  add(scope: Scope, { solution, nonconformity, weight, reaction }: Given, q: Equilibrium, tensors: Tensors): Gaps {
    const { space, context } = this.discretisation;
    const [{ loads, outflows, absorbed: totals, rests }, { errors, edges }] = [q, geometryOf(space)];
    const zeros = (): Float64Array => scope.zeros(space.cellCount);
    const warp = errors && { errors, ofFlux: zeros(), ofGradients: zeros() };
    const absorption = reaction &&
      totals &&
      rests && { ...reaction, totals, rests, flux: zeros(), nonconformity: zeros(), product: zeros() };
    const given = {
      ...{ space: space.record, tables: FluxTables.of(context, space.tables).record, ...tensors },
      ...{ solution, nonconformity, loads, outflows, weight, squares: scope.record("GapSquares", this.squares) },
      edges: edges && scope.record("AxisEdges", edges),
      warp: warp && scope.record("Warp", warp),
      reaction: absorption && scope.record("Absorption", absorption),
    };
    StackCorrection.of(this.discretisation)?.apply(scope, outflows, (modes) =>
      scope.kernels.fluxGaps(space.cellCount, { ...given, measured: scope.record("GapModes", modes) }),
    );
    scope.kernels.fluxGaps(space.cellCount, given);
    const addSquares = (means: Float64Array, norms: Float64Array): Float64Array =>
      combine(scope, means, 1, means, weight, multiply(scope, norms, norms, norms));
    this.keep(q, weight);
    addSquares(this.oscillations, q.oscillations);
    if (this.warps && warp && q.aliasing) {
      const own = { ...warp, ...q.aliasing };
      for (const name of Object.keys(this.warps) as (keyof Warps)[]) addSquares(this.warps[name], own[name]);
    }
    const gaps = { flux: sum(this.squares.flux), nonconformity: sum(this.squares.nonconformity) };
    if (!absorption) return gaps;
    this.reacted?.add(weight, nonconformity, this.squares, absorption);
    return {
      flux: gaps.flux + sum(absorption.flux),
      nonconformity: gaps.nonconformity + sum(absorption.nonconformity),
    };
  }

  /** Bounds the mean of (‖F ± N‖ + charge)² on each cell. The norms are added after integrating, since a rule is exact only for squares. */
  with(charges: Float64Array, beside: Float64Array): Record<"plus" | "minus", Float64Array> {
    const { squares, reacted } = this;
    const { gapTwist: twist } = geometryOf(this.discretisation.space);
    const [plus, minus] = [0, 1].map(() => new Float64Array(charges.length));
    for (let cell = 0; cell < charges.length; cell++) {
      const [ofSum, ofDifference] = [twist[cell] * squares.plus[cell], twist[cell] * squares.minus[cell]];
      if (reacted) [plus[cell], minus[cell]] = reacted.with(cell, [ofSum, ofDifference], charges[cell], beside[cell]);
      else {
        plus[cell] = (Math.sqrt(ofSum + beside[cell] ** 2) + charges[cell]) ** 2;
        minus[cell] = (Math.sqrt(ofDifference + beside[cell] ** 2) + charges[cell]) ** 2;
      }
    }
    return { plus, minus };
  }

  /** Takes the oscillation from the thin cells that heat would need far longer to cross than the span lasts. */
  private keep({ oscillations, unresolved }: Equilibrium, weight: number): void {
    const { space, capacity } = this.discretisation;
    const { thin, mostDensities } = geometryOf(space);
    for (const cell of thin) {
      const [charged, square] = [oscillations[cell] ** 2, unresolved[cell] ** 2];
      if (!(charged * capacity[cell] * mostDensities[cell] > SPANS * this.span.length * square)) continue;
      this.kept.set(cell, (this.kept.get(cell) ?? 0) + weight * square);
      oscillations[cell] = 0;
    }
  }
}
