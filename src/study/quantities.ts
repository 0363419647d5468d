// What a study can tabulate, and what it can set that against.
import { INDICATOR_NAMES } from "../estimate/indicator.js";

const TOTALS = [
  "error",
  "guaranteed",
  "estimate",
  "parabolic",
  "elliptic",
  "nonconforming",
  "oscillation",
  "initial",
  "theoremBound",
  "solutionNorm",
];

/** The totals of a run, and each indicator η as (Σ τ η²)^½. */
export const QUANTITIES: readonly string[] = [...new Set([...TOTALS, ...INDICATOR_NAMES])];

/** Shown unless a study chooses, each where some case has it and it is not zero. */
export const USUAL_QUANTITIES: readonly string[] = TOTALS.slice(0, 5);

/** `value` is that of the key along which a series runs. */
export const MEASURES = ["h", "tau", "dofs", "work", "value"] as const;

export type Measure = (typeof MEASURES)[number];

/** The slope of log(quantity) over log(measure) at order 1: errors fall with h, but with rising effort. */
export const slopePerOrder = (measure: Measure): number => (measure === "dofs" || measure === "work" ? -1 : 1);
