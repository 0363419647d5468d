import type { ProblemSpec } from "../spec.js";

/** Kept as a value, so that running it needs no parser; its YAML text is written from this. */
export interface Example {
  readonly description: string;
  readonly spec: ProblemSpec;
  /** The comment above each key, by its path. */
  readonly notes: Readonly<Record<string, string>>;
}
