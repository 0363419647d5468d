// Looks for what no bound can cover. In data that are only sampled, finding nothing proves nothing.

import { describePlace } from "../../base/errors.js";
import { memo } from "../../base/memo.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { Problem } from "../../problem/problem.js";
import type { RunContext } from "../../scheme/run-context.js";
import { dirichletJump } from "./data-jumps.js";
import { sourceSingularity } from "./singular-source.js";

/** Shares of the run at which data are looked at: none is a simple fraction, where they tend to vanish. */
const SHARES = [0.137, 0.541, 0.887];
const MOST_BREAKPOINTS = 8;
const MOST_ROOTS = 200;
const INSIDE = [0.13, 0.35, 0.44];

function timesToLookAt({ endTime, breakpoints }: Problem): number[] {
  if (endTime === undefined) return [0];
  const stops = [0, ...breakpoints.slice(0, MOST_BREAKPOINTS)];
  const between = stops.slice(1).map((stop, i) => stops[i] + SHARES[1] * (stop - stops[i]));
  return [...SHARES.map((share) => share * endTime), ...between];
}

/** The size of the exact solution, if one is given. What is derived from it carries rounding of that size. */
function exactSize({ domain: { roots }, materials, materialOf }: Problem, t: number): number {
  let size = 0;
  for (let root = 0; root < roots.count; root += Math.ceil(roots.count / MOST_ROOTS)) {
    const place = roots.map(root).point(INSIDE.slice(-roots.dimension));
    size = Math.max(size, Math.abs(materials[materialOf[root]].exact?.value.at(place, t) ?? 0) || 0);
  }
  return size;
}

const jumpAt = (place: Coordinates): string =>
  `the Dirichlet data jump at ${describePlace(...place)}, so the solution has infinite energy`;

/** Why no bound can be guaranteed for a problem, if that can be seen from its data. */
export const failedAssumption = memo(({ problem, catalogue }: RunContext): string | null => {
  const { jump, unproved } = catalogue.continuity();
  if (jump) return jumpAt(jump);
  const sources = catalogue.source().sampled.filter((datum) => datum !== undefined);
  const dirichlet = [...unproved, ...catalogue.dirichlet().sampled.filter((datum) => datum !== undefined)];
  for (const [i, t] of timesToLookAt(problem).entries()) {
    const [inSource, inDirichlet] = [sources, dirichlet].map((data) =>
      data.some(({ variesInTime }) => i === 0 || variesInTime),
    );
    const size = inSource || inDirichlet ? exactSize(problem, t) : 0;
    const peak = inSource && sourceSingularity(problem, t, size);
    if (peak) return `the source is not square-integrable near ${describePlace(...peak)}`;
    const place = inDirichlet && dirichletJump(problem, t, size);
    if (place) return jumpAt(place);
  }
  return null;
});
