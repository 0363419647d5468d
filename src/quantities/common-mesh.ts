// The common refinement of the meshes of a run and of an adjoint, with both potentials on it.

import type { Scope } from "../base/heap.js";
import { carry } from "../estimate/overlay.js";
import { combination, sum, weigh } from "../linear/vectors.js";
import { commonRefinement } from "../mesh/common-refinement.js";
import type { Forest } from "../mesh/forest.js";
import { Discretisation } from "../scheme/discretisation.js";
import type { RunContext } from "../scheme/run-context.js";
import { withDegree } from "../space/degree.js";
import type { Field } from "../space/field.js";
import { interpolation } from "../space/line.js";
import { gauss, pointsFor } from "../space/quadrature.js";
import { pairingRule } from "./rule.js";
import { type Cells, cellSites, faceSites, type Sites } from "./sites.js";
import type { Part } from "./slices.js";

/** A polynomial in time, by shares of a slice. */
export interface Course {
  readonly degree: number;
  at(scope: Scope, share: number, derivative?: 0 | 1): Float64Array;
}

export class CommonMesh {
  readonly discretisation: Discretisation;
  readonly cells: Cells;
  readonly faces: Sites;
  /** For each cell, that of the run's mesh which holds it. */
  readonly inRun: Int32Array;

  /** It has a scope of its own, until `release`. */
  constructor(
    context: RunContext,
    readonly ofRun: Forest,
    readonly ofAdjoint: Forest | undefined,
  ) {
    const { exactness, coarsest } = pairingRule(context);
    const { mesh, inFirst } = commonRefinement(
      ofRun,
      ofAdjoint ? commonRefinement(ofAdjoint, coarsest).mesh : coarsest,
    );
    this.discretisation = new Discretisation(context.heap.scope(), context, mesh, context.tablesFor(exactness));
    [this.cells, this.faces] = [cellSites(this.discretisation.space), faceSites(this.discretisation.space)];
    this.inRun = inFirst;
  }

  release(): void {
    this.discretisation.scope.release();
  }

  /** 0 without a field. */
  vectorOf(scope: Scope, field: Field | undefined): Float64Array {
    const { discretisation } = this;
    const { length, tables } = discretisation.space;
    return field ? carry(scope, withDegree(field, tables.degree), discretisation) : scope.zeros(length);
  }

  courseOf(scope: Scope, part: Part | undefined): Course {
    if (!part) return { degree: 0, at: (work) => this.vectorOf(work, undefined) };
    const [{ fields }, [start, end]] = [part.piece, part.shares];
    const vectors = fields.map((field) => this.vectorOf(scope, field));
    return {
      degree: fields.length - 1,
      at(work, share, derivative = 0) {
        const [weights] = interpolation(gauss(fields.length).points, [start + share * (end - start)], derivative);
        return combination(work, derivative ? weights.map((own) => own * (end - start)) : weights, vectors);
      },
    };
  }

  /** At the cells' points. */
  valuesOf(scope: Scope, field: Float64Array): Float64Array {
    const { space } = this.discretisation;
    const out = space.atPoints(scope);
    scope.kernels.cellValues(space.cellCount, { space: space.record, field, out });
    return out;
  }

  /** The same times the capacity. */
  heatOf(scope: Scope, field: Float64Array): Float64Array {
    const [values, { count, points }, { capacity }] = [this.valuesOf(scope, field), this.cells, this.discretisation];
    for (let cell = 0, point = 0; cell < count; cell++)
      for (const end = point + points; point < end; point++) values[point] *= capacity[cell];
    return values;
  }

  /** `Spare.space` of a product with a test function. A covered datum has all the coefficients that its samples can give. */
  spare(isCovered: boolean): number {
    const { degree, exactness } = this.discretisation.space.tables;
    const points = pointsFor(exactness);
    return isCovered ? points + 1 - degree : 2 * (points - degree);
  }

  /** About what a unit of heat that is spread evenly over the section adds to the integral against these values. */
  meanSize(values: Float64Array): number {
    return weigh(this.cells.weights, values.map(Math.abs)) / sum(this.discretisation.space.volumes);
  }
}
