// The mesh-dependent factors of the squared indicators.
import { memo } from "../base/memo.js";
import type { Form } from "../scheme/form.js";

export interface Weights {
  /** h²/a♭ of each cell, and at most 1/κ. */
  readonly cell: Float64Array;
  /** h/a♭ of each face that has a flux residual, else 0; at most 1/k on a Robin face. */
  readonly fluxJump: Float64Array;
  /** For κ, c·h; and for δ, the square of its weight: both 0 on a face that has no penalty. */
  readonly kappa: Float64Array;
  readonly delta: Float64Array;
}

/**
 * a♭ of a face is the harmonic mean of its cells'. Between two materials the flux residual takes the plain mean
 * instead: the better conductor absorbs it, and the estimate does not grow with the contrast. A jump there is
 * closed on the side of the poorer conductor, so c leans to that side as the mean flux does.
 */
export const weightsOf = memo((form: Form): Weights => {
  const { scope, discretisation, diffusion, penalty } = form;
  const { space, materialOf, capacity } = discretisation;
  const { leftCell, faceSizes, diameters, faceCount, boundaryCount } = space;
  const { lambdaMin } = diffusion;
  const discrete = discretisation.context.problem.method.dualNorm === "discrete";
  const [cell, fluxJump, kappa, delta] = [space.cellCount, faceCount, faceCount, faceCount].map((length) =>
    scope.f64(length),
  );
  for (let i = 0; i < cell.length; i++) cell[i] = (diameters[i] * diameters[i]) / lambdaMin[i];
  for (let face = 0; face < faceCount; face++) {
    const left = leftCell[face];
    const right = space.across(face);
    const h = faceSizes[face];
    const penalised = penalty.sigma[face] > 0;
    const share = penalty.leftShare[face];
    const c = penalised ? share * capacity[left] + (1 - share) * capacity[right] : 0;
    const sum = lambdaMin[left] + lambdaMin[right];
    const overHarmonic = (h * sum) / (2 * lambdaMin[left] * lambdaMin[right]);
    fluxJump[face] =
      face < boundaryCount && penalised ? 0 : materialOf[left] === materialOf[right] ? overHarmonic : (2 * h) / sum;
    kappa[face] = c * h;
    delta[face] = c * c * h * (discrete ? (h * overHarmonic) / Math.PI ** 2 : 1);
  }
  // The energy holds k v² on a Robin face, which bounds the residual better than the trace does once k exceeds a/h.
  const { facePoints } = space.tables;
  for (let face = 0; face < boundaryCount; face++) {
    if (discretisation.boundary.kinds[face] !== "robin") continue;
    const least = Math.min(...form.robin.subarray(face * facePoints, (face + 1) * facePoints));
    if (least * fluxJump[face] > 1) fluxJump[face] = 1 / least;
  }
  // The energy holds κ v² too, so h/√a gives way to 1/√κ, and on a face to the mean of the two.
  const least = form.reaction?.least;
  for (let i = 0; least && i < cell.length; i++) cell[i] = Math.min(cell[i], 1 / least[i]);
  for (let face = 0; least && face < faceCount; face++) {
    const [left, right] = [leftCell[face], space.across(face)];
    const absorbing = Math.sqrt(Math.min(lambdaMin[left] * least[left], lambdaMin[right] * least[right]));
    fluxJump[face] = Math.min(fluxJump[face], 1 / absorbing);
  }
  return { cell, fluxJump, kappa, delta };
});
