// One term of the pairing, the integral of γ F v, with a bound of what its rule misses. docs/quantities.md has the proof.

import type { LoadCover } from "../data/load-cover.js";
import { type Factor, ONE, productOf } from "./factor.js";
import type { Sites } from "./sites.js";

/** Rounding is allowed this share of the size of each term. */
export const ROUNDING = 16 * Number.EPSILON;

/** A sum of terms on one mesh. */
export class Ledger {
  value = 0;
  rounding = 0;
  /** For each cell, a bound of what the value misses. */
  readonly doubts: Float64Array;
  /** Set if a remainder was not finite, and has been left out. */
  sampled = false;

  constructor(cellCount: number) {
    this.doubts = new Float64Array(cellCount);
  }

  doubt(cell: number, amount: number): void {
    if (amount < Infinity) this.doubts[cell] += amount;
    else this.sampled = true;
  }
}

/** Of a quantity's integral, and of the measure that it is divided by. */
export type Ledgers = Readonly<Record<"value" | "measure", Ledger>>;

/** How many coefficients a polynomial factor may have for the rule to stay exact, along a line and in time. */
export type Spare = Readonly<Record<"space" | "time", number>>;

/** For polynomials whose norms multiply to 1. The rule and the integral each take their share, direction by direction. */
export const ruleError = (factor: Factor, dimension: number, { space, time }: Spare): number =>
  factor.range === 0 ? 0 : 2 * (dimension * factor.inSpace(space) + factor.inTime(time));

export interface Terms {
  /** Of the span, times the sign of the term. */
  readonly length: number;
  readonly spare: Spare;
  /** γ without the density. */
  readonly coefficient?: (site: number) => Factor;
  /** Of the datum in F, which has corrected the samples at so many instants. */
  readonly cover?: LoadCover | undefined;
  readonly instants?: number;
  /** The time at the span's end. A datum's breaks are known only up to its rounding, however short the span is. */
  readonly clock?: number;
}

/** For each site, bounds over the span of the norms of γF and of γv, and for all sites one of ∫ |γF|. */
export interface Sizes {
  readonly loads: Float64Array;
  readonly tests: Float64Array;
  readonly mass: number;
}

export class Product {
  private value = 0;
  /** For each site: the greatest |F| at its points, and the range of v. They bound the norms of polynomials. */
  private readonly most: Float64Array;
  private readonly low: Float64Array;
  private readonly high: Float64Array;

  constructor(private readonly sites: Sites) {
    [this.most, this.low, this.high] = [0, Infinity, -Infinity].map((own) => new Float64Array(sites.count).fill(own));
  }

  /** Takes the values at the points, at an instant with this weight. */
  add(weight: number, load: Float64Array, test: Float64Array, coefficient?: Float64Array): this {
    const { count, points, weights } = this.sites;
    let total = 0;
    for (let site = 0, point = 0; site < count; site++) {
      let own = 0;
      let most = this.most[site];
      let low = this.low[site];
      let high = this.high[site];
      for (const end = point + points; point < end; point++) {
        const f = load[point];
        const v = test[point];
        own += (coefficient ? weights[point] * coefficient[point] : weights[point]) * f * v;
        if (Math.abs(f) > most) most = Math.abs(f);
        if (v < low) low = v;
        if (v > high) high = v;
      }
      total += own;
      this.most[site] = most;
      this.low[site] = low;
      this.high[site] = high;
    }
    this.value += weight * total;
    return this;
  }

  /** The greatest |F| and |v| on a site. */
  greatest(site: number): [number, number] {
    return [this.most[site], Math.max(-this.low[site], this.high[site])];
  }

  enter(ledger: Ledger, { length, spare, coefficient, cover, instants = 1, clock = 0 }: Terms): Sizes {
    const { count, dimension, densities, even, least, cellOf } = this.sites;
    const [remainders, oscillations] = [cover?.remainders(instants, "norms"), cover?.takeOscillations()];
    const [loads, tests] = [new Float64Array(count), new Float64Array(count)];
    let mass = 0;
    ledger.value += length * this.value;
    for (let site = 0; site < count; site++) {
      const own = coefficient?.(site) ?? ONE;
      const factor = own === ONE ? densities[site] : productOf(own, densities[site]);
      const [middle, radius] = [Math.abs(this.high[site] + this.low[site]) / 2, (this.high[site] - this.low[site]) / 2];
      const size = this.most[site] * (middle + radius);
      let [doubt, hidden] = [size && size * ruleError(factor, dimension, spare), 0];
      if (remainders) {
        const [{ magnitude, range, bend }, scale] = even[site] > 0 ? [factor, 1 / even[site]] : [own, 1];
        const aliased = remainders.aliased[site];
        const orthogonal = remainders.orthogonal[site] + (oscillations?.get(site) ?? 0);
        const onMiddle = magnitude * remainders.mass[site] + range * aliased + bend * orthogonal;
        if (middle + radius > 0)
          doubt += scale * (middle * onMiddle + radius * (magnitude * aliased + range * orthogonal));
        if (aliased + orthogonal < Infinity) hidden = (aliased + orthogonal) / least[site];
      }
      if (doubt !== 0) ledger.doubt(cellOf(site), Math.abs(length) * doubt);
      ledger.rounding += ROUNDING * (Math.abs(length) + clock) * factor.magnitude * size;
      const root = own.magnitude * Math.sqrt(densities[site].magnitude);
      loads[site] = root * (this.most[site] + hidden);
      tests[site] = root * (middle + radius);
      mass += factor.magnitude * (this.most[site] + hidden);
    }
    return { loads, tests, mass };
  }
}
