import { meshAt } from "../adapt/prescribed.js";
import { InputError } from "../base/errors.js";

import { uniformForest } from "../mesh/mesh.js";
import { CEILINGS } from "../problem/limits.js";
import { Numbers } from "../problem/numbers.js";
import type { Problem } from "../problem/problem.js";
import { describeCount, describeValue } from "../problem/values.js";
import { STEP_LAW } from "./axes.js";

/**
 * A study's h, or null if the mesh is adaptive: the side of a square or cube as large as the largest cell at t = 0, a triangle
 * counting twice and a tetrahedron six times. It is 1/N on a unit square or cube with N divisions, of either shape.
 */
export function meshWidth({ domain, control, method }: Problem): number | null {
  if (control.kind !== "prescribed") return null;
  const mesh = meshAt(uniformForest(domain.roots), control, method.degree, 0);
  let largest = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    largest = Math.max(largest, mesh.content(cell) / mesh.referenceCell(cell).volume);
  }
  return Number((largest ** (1 / mesh.dimension)).toPrecision(13));
}

/** The fewest equal steps that are no longer than `law`, a number or a formula in h and the degree p. */
export function stepsByLaw(law: unknown, problem: Problem): number {
  if (typeof law !== "number" && typeof law !== "string") {
    throw new InputError(`expected a number or a formula such as 0.1*h^2, found ${describeValue(law)}`, STEP_LAW);
  }
  if (problem.endTime === undefined) throw new InputError("needs a problem with an endTime", STEP_LAW);
  const tau = new Numbers({ h: meshWidth(problem) ?? 0, p: problem.method.degree }).positive(law, STEP_LAW);
  const steps = Math.ceil((problem.endTime / tau) * (1 - 1e-11));
  if (steps <= CEILINGS.maxSteps) return steps;
  throw new InputError(
    `gives ${describeCount(steps)} steps; the limit is ${describeCount(CEILINGS.maxSteps)}`,
    STEP_LAW,
  );
}
