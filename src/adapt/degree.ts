// `degree: auto`: from what the coarsest mesh leaves at one degree, the degree that reaches the goal with the least work.

import { CEILINGS } from "../problem/limits.js";
import type { AdaptiveControl } from "../problem/problem.js";
import type { RunContext } from "../scheme/run-context.js";
import { countDofs } from "../space/space.js";
import { overstatement } from "./budget.js";
import { AIM } from "./plan.js";
import { type TimeLevel, totalsAt } from "./state.js";

/** What the first pilot has shown. */
export interface Scouted {
  readonly timeLevel: TimeLevel;
  /** The `activeCells`. */
  readonly active: number;
  /** What the mesh adds to the total, and what the total may be. */
  readonly error: number;
  readonly goal: number;
}

/** Besides the work on its cells, a solve costs about as much as this many more. */
const SOLVE_LOAD = 60;
/** An unknown costs in proportion to this plus the degree, where cells are applied by sum factorisation and where by dense blocks. */
const PER_UNKNOWN = { cube: 6, simplex: 2 };
/** Past this share a mesh does not resolve the solution, and a higher degree gains nothing on it. */
const UNRESOLVED = 0.5;

/**
 * The error at degree p is taken to be (ρ h)ᵖ, with ρ from the pilot. Only the active cells need splitting, and none can merge,
 * so a fine root mesh gets a low degree and a tight goal a high one.
 */
export function bestDegree(
  { problem }: RunContext,
  { maxDofs, measure }: AdaptiveControl,
  { timeLevel, active, error, goal }: Scouted,
): number {
  const [{ mesh }, { solutionNorm, guaranteed }] = [timeLevel.field, totalsAt(timeLevel)];
  const { degree: tried, quadrature = Infinity } = problem.method;
  const share = error / solutionNorm / (measure === "guaranteed" && guaranteed !== null ? 1 : overstatement(tried));
  const decay = (share < UNRESOLVED ? share / UNRESOLVED : 1) ** (1 / tried);
  const base = PER_UNKNOWN[mesh.referenceCell(0).isSimplex ? "simplex" : "cube"];
  let [best, least] = [tried, Infinity];
  for (let degree = 1; degree <= Math.min(CEILINGS.degree, quadrature / 2); degree++) {
    const growth = Math.max(1, ((error * decay ** (degree - tried)) / (AIM * goal)) ** (mesh.dimension / degree));
    const cells = mesh.cellCount + active * (growth - 1);
    const perCell = countDofs(mesh, degree) / mesh.cellCount;
    const work = (cells + SOLVE_LOAD) * perCell * (base + degree);
    if (work < least && (degree === 1 || perCell * mesh.cellCount <= maxDofs)) [best, least] = [degree, work];
  }
  return best;
}
