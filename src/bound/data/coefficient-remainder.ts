/*
 * A rule sees a∇w and κU only through their interpolants. The part of ∇w or U of degree j is multiplied exactly by any
 * polynomial of j degrees less than the rule has points, so it pays only for the distance of a or κ from those. See docs/enclosed-data.md.
 */

import type { Scope } from "../../base/heap.js";
import type { DiffusionRange } from "../../data/diffusion-range.js";
import { lebesgueConstant } from "../../data/interpolation-error.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { SiteRuns } from "../../scheme/enclosed-data.js";
import { legendre } from "../../space/line.js";
import { type LineRule, pointsFor } from "../../space/quadrature.js";
import { FluxTables } from "../flux/flux-tables.js";
import { geometryOf } from "../geometry.js";
import { WeightedCells } from "../weighted-cells.js";
import type { Charges } from "./charges.js";

export class CoefficientRemainder {
  /** The Legendre coefficients in time of U, and of s − U. */
  private readonly modes: readonly Float64Array[][];
  private readonly points: number;

  /** U and s have this many `nodes` in time, unless s is `lifted`. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly rule: LineRule,
    nodes: number,
    lifted: boolean,
  ) {
    const count = rule.points.length;
    const own = Math.min(count, nodes);
    this.points = pointsFor(discretisation.space.tables.exactness);
    this.modes = [own, lifted ? count : own].map((length) =>
      Array.from({ length }, () => scope.zeros(discretisation.space.length)),
    );
  }

  /** Takes U and s − U at point j of the rule. */
  add(scope: Scope, j: number, vectors: readonly Float64Array[]): void {
    const { points, weights } = this.rule;
    const polynomials = legendre(points.length, points[j]);
    for (const [k, modes] of this.modes.entries()) {
      for (const [i, mode] of modes.entries())
        combine(scope, mode, 1, mode, weights[j] * polynomials[i][0], vectors[k]);
    }
  }

  chargeDiffusion(scope: Scope, range: DiffusionRange, charges: Charges): void {
    const [{ space, context, materialOf }, { points }] = [this.discretisation, this];
    const { cellCount } = space;
    const { leastDensities } = geometryOf(space);
    const [inSpace, squares] = [new Float64Array(points * cellCount), scope.f64(points * cellCount)];
    // On a plain cell the parts beyond the scheme's degree vanish.
    const degrees = space.faceDensities ? points : space.tables.degree + 1;
    for (let i = 0; context.diffusionVariesInSpace && i < inSpace.length; i++)
      if (i % points < degrees) inSpace[i] = range.spaceError(Math.floor(i / points), points - (i % points));
    for (const modes of this.modes) {
      const energies = new Float64Array(cellCount);
      for (const [i, field] of modes.entries()) {
        this.grade(squares, field, true);
        for (let cell = 0; cell < cellCount; cell++) {
          const radius = range.radius(cell);
          if (radius === 0) continue;
          const inTime = range.timeError(cell, this.rule.points.length - i);
          let [total, square] = [0, 0];
          for (let j = points * cell; j < points * cell + degrees; j++) {
            total += (inSpace[j] + inTime) * Math.sqrt(squares[j]);
            square += squares[j];
          }
          if (range.rough[cell])
            energies[cell] += ((range.lambdaMax[cell] - range.lambdaMin[cell]) * square) / leastDensities[cell];
          else
            charges.cells[cell] +=
              (2 * Math.min(total, radius * Math.sqrt(square))) /
              Math.sqrt(leastDensities[cell] * range.lambdaMin[cell]);
        }
      }
      for (let cell = 0; cell < cellCount; cell++) charges.beside[cell] += Math.sqrt(energies[cell]);
    }
    if (range.unproved >= 0)
      charges.sampled.add(context.problem.materials[materialOf[range.unproved]].diffusion.rows[0][0].key);
  }

  /** What κU leaves is a source like any other. Its norms here hold at each time. */
  chargeReaction(scope: Scope, runs: SiteRuns, charges: Charges): void {
    const [{ space, context, materialOf }, { points, rule }] = [this.discretisation, this];
    const weighted = WeightedCells.of(space);
    const [norms, masses] = [0, 1].map(() => new Float64Array(space.cellCount));
    const [squares, growth] = [scope.f64(points * space.cellCount), lebesgueConstant(rule.points)];
    const inSpace = runs.map(
      (run) => run && Array.from({ length: 2 * points }, (_, k) => run.patch.spaceError(k + 1, run.depth)),
    );
    for (const [i, field] of this.modes[0].entries()) {
      this.grade(squares, field, false);
      for (const [cell, errors] of inSpace.entries()) {
        const inTime = (1 + growth) * (runs[cell]?.patch.timeError(rule.points.length - i) ?? 0);
        for (let j = 0; errors && j < points; j++) {
          const size = Math.sqrt((2 * i + 1) * squares[points * cell + j]);
          norms[cell] += size * (inTime + 2 * growth * errors[points - j - 1]) || 0;
          masses[cell] += size * (inTime + 2 * growth * errors[2 * points - j - 1]) || 0;
        }
      }
    }
    for (const [cell, own] of norms.entries()) {
      const keyOf = (): string => context.problem.materials[materialOf[cell]].reaction?.key ?? "reaction";
      if (charges.finite(own, keyOf) === 0) continue;
      const density = weighted?.has(cell) ? weighted.frameDensity(cell) : 1;
      const [norm, mass] = [
        density * own,
        Math.SQRT2 * density * masses[cell] * Math.sqrt(space.mesh.referenceCell(cell).volume),
      ];
      charges.addLoad(cell, { orthogonal: 0, aliased: norm, aliasedNorm: norm, mass });
    }
  }

  private grade(out: Float64Array, field: Float64Array, ofGradient: boolean): void {
    const { space, context } = this.discretisation;
    const tables = FluxTables.of(context, space.tables).record;
    space.scope.kernels.gradedSquares(space.cellCount, { space: space.record, tables, field, ofGradient, out });
  }
}
