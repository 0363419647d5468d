// What must be said of a bound: the data that it only sampled, and an error that it fails to cover.
import { type BoundState, EARLIER_STEPS, guaranteeOf, sampledIn } from "./state.js";

/** The bound ignores rounding, which stays below this share of the solution's size. */
const ROUNDING = 1e-9;

export function samplingWarnings(bound: BoundState | undefined): string[] {
  if (!bound || bound.reason) return [];
  return sampledIn(bound).map((key) =>
    key === EARLIER_STEPS
      ? "the checkpoint is from a release that only sampled the data, so the bound holds only if the points of its steps resolved them; run the problem again for a proof"
      : `${key}: could only be sampled, so the bound holds only if the sample points resolve it; a proof needs a formula whose every part stays bounded, with no 0/0, and on a Dirichlet side a bounded slope too`,
  );
}

/** Throws if the error against `exact` refutes a proved bound. `size` is the scale of rounding in both. */
export function requireCovered(bound: BoundState | undefined, error: number | null, size: number): void {
  const { guaranteed, guaranteedBasis } = guaranteeOf(bound);
  if (guaranteed === null || error === null || guaranteedBasis !== "enclosed") return;
  if (!(error > guaranteed + ROUNDING * size)) return;
  throw new Error(
    `the error against "exact", ${error.toPrecision(6)}, exceeds the guaranteed bound, ${guaranteed.toPrecision(6)}. ` +
      'If "exact" solves this problem, that is a fault of chronomesh: please report it with the problem. ' +
      "If it does not, correct it, remove it, or skip the comparison with --no-error or {error: false}",
  );
}
