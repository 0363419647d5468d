import { memo } from "../base/memo.js";
import type { Problem } from "./problem.js";

/** The connected parts of a steady problem that no side holds or cools. On each, u is known only up to a constant. */
export interface FloatingParts {
  /** For each root, its part, or −1. */
  readonly of: Int32Array;
  /** For each part. */
  readonly areas: readonly number[];
}

export const floatingPartsOf = memo(
  ({ domain: { roots }, conditions, conditionOf, endTime }: Problem): FloatingParts => {
    const { of, count } = roots.components();
    const holds = conditions.map((c) => (c.kind === "robin" ? c.coefficient.constant !== 0 : c.kind === "dirichlet"));
    const floats = new Uint8Array(count).fill(endTime === undefined ? 1 : 0);
    for (const side of roots.boundarySides()) if (holds[conditionOf[side]]) floats[of[side >> 2]] = 0;
    const areas: number[] = [];
    const indices = Array.from(floats, (own) => (own ? areas.push(0) - 1 : -1));
    const partOf = of.map((component) => indices[component]);
    for (const [root, part] of partOf.entries()) if (part >= 0) areas[part] += roots.area(root);
    return { of: partOf, areas };
  },
);
