import { MAX_LEVEL } from "../mesh/tree.js";
import { MAX_DEGREE } from "../space/basis.js";
import { MAX_TIME_DEGREE } from "../space/time-element.js";

/** The version of the problem format that this release reads and writes. */
export const PROBLEM_VERSION = 1;

export const DEFAULT_LIMITS = { maxDofs: 5_000_000, maxLevel: 40, maxSteps: 100_000 } as const;

/** The most that a problem may ask for. */
export const CEILINGS = {
  maxDofs: 50_000_000,
  maxLevel: MAX_LEVEL,
  maxSteps: 100_000_000,
  degree: MAX_DEGREE,
  timeDegree: MAX_TIME_DEGREE,
  quadrature: 40,
  /** Entries of `boundary`, `regions` and `output.probes`. */
  entries: 10_000,
  /** Entries of `output.lines`, and of `quantities`. */
  lines: 100,
  quantities: 100,
  /** Entries of `breakpoints`, `output.times` and a table. */
  times: 1_000_000,
} as const;
