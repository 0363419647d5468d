import type { Scope } from "../base/heap.js";
import { basisOf } from "../space/basis.js";
import type { Space } from "../space/space.js";
import type { DiffusionSample } from "./diffusion.js";
import type { Discretisation } from "./discretisation.js";

/** C for degrees 1 to 6: the paper's three, continued as about 10 (p + 1)². */
const USUAL_PENALTY = [40, 80, 160, 250, 360, 490];
/** How far `"auto"` stays above the bound that proves stability. */
const MARGIN = 1.25;

/** What the weight of a body of revolution can add to the trace inequality, on a cell at the axis. */
const REVOLVED = 2;

/** In each dimension, outline · diameter / volume is about this on a simplex cut from a cube. */
const SHAPELY = { 2: 10, 3: 26 };

export const stretchOf = ({ thinness, diameters, mesh }: Space, cell: number): number =>
  (thinness[cell] * diameters[cell]) / SHAPELY[mesh.dimension];

/** A face is short if a cell at it is this many times as long. */
const SHORT = 6;

/** Above 1 for a short face. */
export function shortness(space: Space, face: number): number {
  const { diameters, leftCell, faceMeasures } = space;
  const width = space.mesh.dimension === 2 ? faceMeasures[face] : Math.sqrt(faceMeasures[face]);
  return Math.max(diameters[leftCell[face]], diameters[space.across(face)]) / (SHORT * width);
}

export interface Penalty {
  /** σ of each face; 0 on a boundary that is not Dirichlet. */
  readonly sigma: Float64Array;
  /** The left cell's share of the mean flux. */
  readonly leftShare: Float64Array;
  /** The least ratio of σ to the bound; from 1 up, the symmetric scheme is certain to be stable. */
  readonly safety: number;
  /** 1 for well-shaped cells; else about a fifth of the worst aspect ratio. */
  readonly stretch: number;
}

/**
 * σ = C a♯ / h. Between two materials the mean leans to the poorer conductor and a♯ is the harmonic mean (Ern, Stephansen
 * and Zunino, IMA J. Numer. Anal. 29, 2009), which keeps the scheme accurate at any contrast.
 * By the trace inequality, B is positive definite where σ exceeds
 * Σ share² · a♯ · c(p) · outline / volume over the face's cells; `"auto"` raises σ wherever C falls short of that.
 */
export function choosePenalty(
  scope: Scope,
  discretisation: Discretisation,
  { lambdaMax, spread, faceLambdaMax }: DiffusionSample,
): Penalty {
  const { space, boundary, materialOf } = discretisation;
  const { leftCell, faceSizes, thinness, shapeOf, boundaryCount } = space;
  const { degree, penalty } = discretisation.context.problem.method;
  const constant = penalty === "auto" ? USUAL_PENALTY[degree - 1] : penalty;
  const margin = penalty === "auto" ? MARGIN : 0;
  const { control } = discretisation.context.problem;
  // A jump on a thin cell's short face is then worth the energy that closing it takes, which the bound and the solver rely on.
  const closesThinCells =
    space.mesh.dimension === 3 || (control.kind === "adaptive" && control.measure === "guaranteed");
  const traceConstants = space.mesh.topology.shapes.map(
    (cell) => (space.mesh.roots.axisymmetric ? REVOLVED : 1) * basisOf(cell).traceConstant(degree),
  );
  /** The flux through a face goes with a there, and the energy that holds it with the least a of the cell. */
  const need = (cell: number, side: number): number => {
    const onFace = faceLambdaMax ? Math.max(1, faceLambdaMax[side] / lambdaMax[cell]) : 1;
    return traceConstants[shapeOf[cell]] * thinness[cell] * lambdaMax[cell] * spread[cell] * onFace * onFace;
  };
  const sigma = scope.f64(space.faceCount);
  const leftShare = scope.f64(space.faceCount);
  let safety = Infinity;
  for (let face = 0; face < space.faceCount; face++) {
    const inner = face >= boundaryCount;
    if (!inner && boundary.kinds[face] !== "dirichlet") {
      sigma[face] = leftShare[face] = 0;
      continue;
    }
    const left = leftCell[face];
    const right = space.across(face);
    const share = !inner
      ? 1
      : materialOf[left] === materialOf[right]
        ? 0.5
        : lambdaMax[right] / (lambdaMax[left] + lambdaMax[right]);
    const bound = share * share * need(left, 2 * face) + (1 - share) * (1 - share) * need(right, 2 * face + 1);
    const usual = (constant * (share * lambdaMax[left] + (1 - share) * lambdaMax[right])) / faceSizes[face];
    sigma[face] = Math.max(usual, margin * bound * (closesThinCells ? Math.max(1, shortness(space, face)) : 1));
    leftShare[face] = share;
    if (sigma[face] < safety * bound) safety = sigma[face] / bound;
  }
  let stretch = 1;
  for (let cell = 0; cell < space.cellCount; cell++) stretch = Math.max(stretch, stretchOf(space, cell));
  return { sigma, leftShare, safety, stretch };
}
