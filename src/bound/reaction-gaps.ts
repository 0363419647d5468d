// The two gaps on cells with a reaction: with s as it is, or faded. docs/round-bodies.md derives both.

import type { Records } from "../base/kernels.generated.js";
import type { Discretisation } from "../scheme/discretisation.js";
import type { Extremes } from "./data/coefficients.js";
import { geometryOf } from "./geometry.js";
import { Fading } from "./potential/fading.js";

/** How long a span lasts, infinite in a steady problem; its Gauss points; and a♯ and the range of κ on each cell over it. */
export interface SpanScales {
  readonly length: number;
  readonly instants: number;
  readonly lambdaMax: Float64Array;
  readonly reaction: Extremes | undefined;
}

export class ReactionGaps {
  /** For each cell, bounds of the means of ‖F‖², ‖N‖², ‖F₀‖² and ‖N₀‖², and the mean of (F₀, N₀). */
  private readonly flux: Float64Array;
  private readonly nonconformity: Float64Array;
  private readonly absorbed: Float64Array;
  private readonly reacted: Float64Array;
  private readonly products: Float64Array;
  private readonly fading: Fading | undefined;

  constructor(
    private readonly discretisation: Discretisation,
    private readonly span: SpanScales,
    private readonly reaction: Extremes,
  ) {
    [this.flux, this.nonconformity, this.absorbed, this.reacted, this.products] = [0, 1, 2, 3, 4].map(
      () => new Float64Array(discretisation.space.cellCount),
    );
    if (!discretisation.context.explicitPotential) this.fading = new Fading(discretisation, span.lambdaMax, reaction);
  }

  /** Takes what the kernel has found at one time, where s − U is `z`. */
  add(weight: number, z: Float64Array, squares: Records["GapSquares"], absorption: Records["Absorption"]): void {
    const { twist, gapTwist, normExcess } = geometryOf(this.discretisation.space);
    for (let cell = 0; cell < twist.length; cell++) {
      this.flux[cell] += weight * gapTwist[cell] * squares.flux[cell];
      this.nonconformity[cell] += weight * gapTwist[cell] * squares.nonconformity[cell];
      this.absorbed[cell] += weight * twist[cell] * absorption.flux[cell];
      this.reacted[cell] += weight * normExcess ** 2 * absorption.nonconformity[cell];
      this.products[cell] += weight * absorption.product[cell];
    }
    this.fading?.add(weight, z, absorption.rests);
  }

  /** Bounds the means of (‖F ± N‖ + charge)² on a cell. `squares` are those of ‖F ± N‖² without the reaction and `beside`. */
  with(cell: number, squares: readonly number[], charge: number, beside: number): number[] {
    const both = beside ** 2 + this.absorbed[cell] + this.reacted[cell];
    const plain = [2, -2].map(
      (sign, k) => (Math.sqrt(Math.max(0, squares[k] + both + sign * this.products[cell])) + charge) ** 2,
    );
    const { fading } = this;
    const faded = fading && fading.values[cell] < Infinity ? this.faded(fading, cell, charge, beside) : plain;
    return faded[0] + faded[1] < plain[0] + plain[1] ? faded : plain;
  }

  /** s fades in at the start of a span and out at its end, each over the time c/κ. */
  private faded(fading: Fading, cell: number, charge: number, beside: number): number[] {
    const { length, instants } = this.span;
    const share = this.discretisation.capacity[cell] / (this.reaction.least[cell] * length);
    const rootOf = (squares: Float64Array): number => Math.sqrt(squares[cell]);
    const [gap, gradient, value] = [rootOf(this.flux) + beside, rootOf(fading.gradients), rootOf(fading.values)];
    const onRamps =
      gap + gradient + value + rootOf(this.absorbed) + rootOf(this.nonconformity) + 2 * rootOf(this.reacted);
    // A polynomial in time with m coefficients stays below m times its root mean square, and its slope's is at most 2√3 (m − 1)² times that.
    const ramps = 2 * share * (instants * onRamps) ** 2;
    const drift = share * 2 * Math.sqrt(3) * (instants - 1) ** 2 * rootOf(this.reacted);
    const square = (gap + gradient) ** 2 + this.absorbed[cell] + value * (value + 2 * rootOf(fading.unseen)) + ramps;
    return [2, -2].map((sign) => (Math.sqrt(Math.max(0, square + sign * fading.products[cell])) + charge + drift) ** 2);
  }
}
