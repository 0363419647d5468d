// From the sums of a pairing and the two bounds to an interval. docs/quantities.md derives it.

import { type BoundState, liftedNorm } from "../bound/state.js";
import { sum } from "../linear/vectors.js";
import { type Ledgers, ROUNDING } from "./product.js";

/** The quantity is level + (value ± doubt ± rounding ± the product of the errors) / (measure ± its doubt). */
export interface Tally {
  readonly level: number;
  readonly value: number;
  readonly doubt: number;
  readonly rounding: number;
  readonly measure: number;
  readonly measureDoubt: number;
  /** Whether a datum could only be sampled somewhere. */
  readonly sampled: boolean;
}

/** A heat flow is divided by nothing. */
export const emptyTally = (isMean: boolean): Tally => ({
  level: 0,
  value: 0,
  doubt: 0,
  rounding: 0,
  measure: isMean ? 0 : 1,
  measureDoubt: 0,
  sampled: false,
});

export const withLedgers = (tally: Tally, { value: ledger, measure }: Ledgers): Tally => ({
  level: tally.level,
  value: tally.value + ledger.value,
  doubt: tally.doubt + sum(ledger.doubts),
  rounding: tally.rounding + ledger.rounding + Number.EPSILON * Math.abs(tally.value),
  measure: tally.measure + measure.value,
  measureDoubt: tally.measureDoubt + sum(measure.doubts) + measure.rounding,
  sampled: tally.sampled || ledger.sampled || measure.sampled,
});

/** m; what was added to it directly; and a bound of the norm ‖E‖ of the rest of the residual. */
function residualOf({ sums: { radius, timeDrift, dataDrift } }: BoundState) {
  const drift = Math.min(radius, timeDrift + dataDrift);
  return { radius, drift, flux: Math.sqrt(2 * (radius - drift) * (radius + drift)) };
}

/** Bounds the adjoint's residual, tested with the error of the run. */
export function errorProduct(run: BoundState, adjoint: BoundState | undefined): number {
  if (!adjoint) return 0;
  const [own, other] = [run, adjoint].map(residualOf);
  return other.flux * (own.radius / Math.SQRT2 + own.flux / 2) + other.drift * (own.radius + liftedNorm(run));
}

/** A value, and the parts of its half-width: from the two errors, from the pairing's own rules, and from rounding. */
export type Enclosed = Readonly<Record<"value" | "product" | "doubt" | "rounding" | "halfWidth", number>>;

export function enclose(tally: Tally, product: number): Enclosed {
  const least = Math.max(0, tally.measure - tally.measureDoubt);
  const excess = tally.value / tally.measure;
  const parts = {
    product: product / least,
    doubt: (tally.doubt + Math.abs(excess) * tally.measureDoubt) / least,
    rounding: tally.rounding / least + ROUNDING * (Math.abs(tally.level) + Math.abs(excess)),
  };
  return { value: tally.level + excess, ...parts, halfWidth: parts.product + parts.doubt + parts.rounding };
}
