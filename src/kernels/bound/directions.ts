// How the map of an affine solid changes gradients. See `Geometry` in src/bound/geometry.ts.

import { inner, SOLID } from "../dimension";
import { extremeEigenvalues } from "../linear/eigenvalues";
import { Doubles, firstLane, lastLane, set } from "../memory";
import { resetScratch } from "../scratch";
import { AtPoints, Jacobian } from "../space/mapping";
import { Space } from "../space/space";

/** Writes each cell's `liftings`, and its `widths` if they are wanted. Those of a weighted cell are 0. */
export function cellDirections(begin: i32, end: i32, space: Space, liftings: Doubles, widths: Doubles | null): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(8);
  for (let cell = begin; SOLID && cell < end; cell++) {
    space.map(cell).writeJacobians(jacobians, space.table(cell).corners);
    const j = jacobians.at(0);
    const scale = jacobians.isConstant() ? 1 / firstLane(j.determinant) : 0;
    const ofCofactors = extremeEigenvalues(
      firstLane(inner(j.xiX, j.xiX, j.xiY, j.xiY, j.xiZ, j.xiZ)),
      firstLane(inner(j.etaX, j.etaX, j.etaY, j.etaY, j.etaZ, j.etaZ)),
      firstLane(inner(j.zetaX, j.zetaX, j.zetaY, j.zetaY, j.zetaZ, j.zetaZ)),
      firstLane(inner(j.xiX, j.etaX, j.xiY, j.etaY, j.xiZ, j.etaZ)),
      firstLane(inner(j.xiX, j.zetaX, j.xiY, j.zetaY, j.xiZ, j.zetaZ)),
      firstLane(inner(j.etaX, j.zetaX, j.etaY, j.zetaY, j.etaZ, j.zetaZ)),
    );
    set(liftings, cell, scale * lastLane(ofCofactors));
    if (!widths) continue;
    const xi = firstLane(inner(j.xXi, j.xXi, j.yXi, j.yXi, j.zXi, j.zXi));
    const eta = firstLane(inner(j.xEta, j.xEta, j.yEta, j.yEta, j.zEta, j.zEta));
    const zeta = firstLane(inner(j.xZeta, j.xZeta, j.yZeta, j.yZeta, j.zZeta, j.zZeta));
    const ofCosines = extremeEigenvalues(
      1,
      1,
      1,
      firstLane(inner(j.xXi, j.xEta, j.yXi, j.yEta, j.zXi, j.zEta)) / Math.sqrt(xi * eta),
      firstLane(inner(j.xXi, j.xZeta, j.yXi, j.yZeta, j.zXi, j.zZeta)) / Math.sqrt(xi * zeta),
      firstLane(inner(j.xEta, j.xZeta, j.yEta, j.yZeta, j.zEta, j.zZeta)) / Math.sqrt(eta * zeta),
    );
    set(widths, 3 * cell, scale * lastLane(ofCosines) * xi);
    set(widths, 3 * cell + 1, scale * lastLane(ofCosines) * eta);
    set(widths, 3 * cell + 2, scale * lastLane(ofCosines) * zeta);
  }
}
