import type { Problem } from "../problem/problem.js";
import { holdsThroughout } from "./bounded.js";
import type { Catalogue } from "./catalogue.js";
import { Frame } from "./frame.js";

/** The connected parts of a steady problem that no side holds or cools, and that have no reaction. On each, u is known only up to a constant. */
export interface FloatingParts {
  /** For each root, its part, or −1. */
  readonly of: Int32Array;
  /** For each part, its measure. */
  readonly areas: readonly number[];
}

export function findFloatingParts(problem: Problem, catalogue: Catalogue): FloatingParts {
  const { domain, conditions, conditionOf, materials, materialOf, endTime } = problem;
  const { roots } = domain;
  /** A Robin side cools unless its coefficient is proved to be 0 all along it. */
  const holds = (side: number): boolean => {
    const condition = conditions[conditionOf[side]];
    if (condition.kind !== "robin") return condition.kind === "dirichlet";
    if (condition.coefficient.constant !== undefined) return condition.coefficient.constant > 0;
    const [k, frame] = [catalogue.robin().enclosed[conditionOf[side]], Frame.ofSide(roots, side)];
    return (
      !k ||
      !holdsThroughout(
        k.enclosure,
        ({ high }) => high <= 0,
        frame,
        () => [frame],
        [0, 0],
      )
    );
  };
  const { of, count } = roots.components();
  const floats = new Uint8Array(count).fill(endTime === undefined ? 1 : 0);
  for (const side of roots.boundarySides()) {
    const part = of[roots.topology.cellOfSide(side)];
    if (floats[part] && holds(side)) floats[part] = 0;
  }
  for (const [root, part] of of.entries()) if (materials[materialOf[root]].reaction) floats[part] = 0;
  const areas: number[] = [];
  const indices = Array.from(floats, (own) => (own ? areas.push(0) - 1 : -1));
  const partOf = of.map((component) => indices[component]);
  for (const [root, part] of partOf.entries()) if (part >= 0) areas[part] += roots.measure(root);
  return { of: partOf, areas };
}
