// The axis of a body of revolution, which is no boundary of it.

import { describePlace, InputError } from "../base/errors.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { planeRoots } from "../mesh/roots.js";
import { placesOnSide } from "../mesh/samples.js";
import type { Context } from "./context.js";
import type { Problem } from "./problem.js";

/** A radius below this share of the coordinates is 0. */
const ROUNDING = 1e-12;
const PLACES = Array.from({ length: 65 }, (_, k) => [k / 64]);

const pointsOn = (roots: RootMesh, side: number): number[][] =>
  placesOnSide(roots, side, roots.bends?.[roots.topology.cellOfSide(side)] ? PLACES : roots.faceCell.corners);

export const isOnAxis = (roots: RootMesh, side: number, { axisymmetric, magnitude }: Context): boolean =>
  axisymmetric && pointsOn(roots, side).every(([x]) => x <= ROUNDING * magnitude);

export function refuseCrossedAxis({ axisymmetric, domain: { roots }, magnitude }: Context): void {
  if (axisymmetric && roots.dimension === 3)
    throw new InputError(
      "takes a plane section, but this domain is a solid; draw the section, or remove this key",
      "axisymmetric",
    );
  const points = axisymmetric ? [...roots.boundarySides()].flatMap((side) => pointsOn(roots, side)) : [];
  const leftmost = points.reduce((least, point) => (point[0] < least[0] ? point : least), [0, 0]);
  if (leftmost[0] >= -ROUNDING * magnitude) return;
  const cause = `the domain reaches ${describePlace(...leftmost)}, beyond the axis x = 0`;
  throw new InputError(`${cause}; x is the radius, so draw only the half of the section with x ≥ 0`, "axisymmetric");
}

export function conditionOnAxis(key: string): InputError {
  const advice = "leave it out, or start the domain at the radius of a bore";
  return new InputError(
    `selects the axis x = 0, which lies inside the body of revolution and takes no condition; ${advice}`,
    key,
  );
}

export function revolved(problem: Problem): Problem {
  return {
    ...problem,
    domain: { ...problem.domain, roots: planeRoots(problem.domain.roots).with({ axisymmetric: true }) },
  };
}
