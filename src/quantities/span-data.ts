// The data of a problem on the mesh of a pairing over one span, with what is proved of them.

import type { Scope } from "../base/heap.js";
import { isBounded } from "../data/bounded.js";
import { DiffusionRange } from "../data/diffusion-range.js";
import type { EnclosedFormula } from "../data/enclosed-formula.js";
import type { Span } from "../data/frame.js";
import { LoadCover } from "../data/load-cover.js";
import type { Patch } from "../data/patch.js";
import { boundaryFacesOf, cellsOf, type Run, runsBySite, type Sites } from "../data/sites.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { pointsFor } from "../space/quadrature.js";
import { constantFactor, type Factor } from "./factor.js";

/** A patch of a coefficient serves the sites below it if polynomials miss no more than this share of it. */
const RESOLVED = 1e-12;

type Data = readonly (EnclosedFormula | undefined)[];

/** Undefined where no datum varies. `allowance` is a heat flow that is not worth more work. */
export function coverOf(
  scope: Scope,
  { mesh, space, context }: Discretisation,
  where: "cells" | "faces",
  data: Data,
  span: Span,
  allowance: number,
): LoadCover | undefined {
  if (!data.some(Boolean)) return undefined;
  const { materialOf, conditionOf } = context.problem;
  const [sites, pieceOf] = where === "cells" ? [cellsOf(mesh), materialOf] : [boundaryFacesOf(mesh), conditionOf];
  // An allowance of 0 would say that none is known.
  return new LoadCover(scope, {
    sites,
    pieceOf,
    data,
    span,
    tables: space.tables,
    allowance: allowance || Number.MIN_VALUE,
  });
}

export class Coefficients {
  /** For each cell or boundary face on which κ or k varies. */
  readonly reaction: readonly (Run | undefined)[];
  readonly robin: readonly (Run | undefined)[];
  private readonly range: DiffusionRange | undefined;

  constructor(scope: Scope, discretisation: Discretisation, span: Span) {
    const { mesh, space, context } = discretisation;
    const [{ catalogue, problem }, points] = [context, pointsFor(space.tables.exactness)];
    const order = 2 * (points - space.tables.degree);
    const runsOf = (sites: Sites, pieceOf: Int32Array, data: Data): (Run | undefined)[] => {
      if (!data.some(Boolean)) return [];
      const serves = (patch: Patch, depth: number): boolean =>
        !patch.cut &&
        isBounded(patch) &&
        patch.spaceError(order, depth) <= RESOLVED * patch.low &&
        patch.high <= 2 * patch.low;
      const treeOf = (top: number) => data[pieceOf[top]]?.patches(order);
      return runsBySite(sites, span, treeOf, serves, (patch) => patch.sharpened(0, () => false));
    };
    this.reaction = runsOf(cellsOf(mesh), problem.materialOf, catalogue.reaction().enclosed);
    this.robin = runsOf(boundaryFacesOf(mesh), problem.conditionOf, catalogue.robin().enclosed);
    const tensors = catalogue.diffusion().enclosed;
    if (!tensors.some(Boolean)) return;
    const seen = discretisation.diffusionAt(scope, (span[0] + span[1]) / 2);
    this.range = new DiffusionRange(mesh, problem.materialOf, tensors, span, points, order, seen);
  }

  /** Whether some cell's diffusion has an enclosure that is of no use there. */
  get isUnproved(): boolean {
    return (this.range?.unproved ?? -1) >= 0;
  }

  /** In the spectral norm. `seen` is the greatest eigenvalue of the samples. */
  diffusion(cell: number, seen: number): Factor {
    const { range } = this;
    if (!range?.encloses(cell)) return constantFactor(seen);
    const radius = range.radius(cell);
    return {
      magnitude: range.lambdaMax[cell] + radius,
      range: radius,
      bend: radius,
      inSpace: (k) => range.spaceError(cell, k),
      inTime: (k) => range.timeError(cell, k),
    };
  }
}
