/*
 * Between its nodes and between the stages of a step, s misses the Dirichlet data by some δ, so Z + W is added to it.
 * Z is the continuous function with δ at the boundary's nodes and 0 at all others. W takes the rest of δ on each face
 * and fades across that face's cell like the k-th power of the distance from its far side; only its norms are needed.
 */

import type { Scope } from "../../base/heap.js";
import { combine, weigh } from "../../linear/vectors.js";
import { forEachOverlap } from "../../mesh/leaves.js";
import { QUAD } from "../../mesh/shapes.js";
import { cellOfSide } from "../../mesh/sides.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { TimeSlab } from "../../space/time-slab.js";
import { geometryOf } from "../geometry.js";
import type { BoundState, FaceNorms } from "../state.js";
import { DirichletData } from "./dirichlet.js";

/** A δ below this share of the solution's size is rounding. */
const ROUNDING = 1e-14;
/** At most four faces share a cell. */
const MOST_FACES_ROOT = 2;

/** δ at one end of a span. */
export interface LiftedEnd {
  readonly gap: Float64Array;
  /** For each face, a bound of what its samples miss. */
  readonly unsampled: Float64Array;
  readonly mayJump: boolean;
}

export class DirichletLifting {
  readonly data: DirichletData;
  /** k */
  private readonly fading: number;
  private readonly traces: TimeSlab;
  /** From ‖δ‖ on a face to ‖√c W‖, whose square is at most c · max D · ‖δ‖² / (2k + 1). */
  readonly weights: Float64Array;

  /** `size` is about the greatest |U|. */
  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    potential: TimeSlab,
    private readonly size: number,
  ) {
    this.data = DirichletData.of(discretisation);
    this.fading = discretisation.space.tables.degree + 2;
    this.traces = potential.with(potential.vectors.map((vector) => this.data.traceOf(scope, vector)));
    const { space, capacity } = discretisation;
    this.weights = scope.f64(this.data.faces.length);
    this.data.faces.forEach((face, i) => {
      const cell = space.leftCell[face];
      this.weights[i] = Math.sqrt((capacity[cell] * geometryOf(space).mostDensities[cell]) / (2 * this.fading + 1));
    });
  }

  /** δ at a share l of the step, with the data of time t. */
  gap(scope: Scope, l: number, t: number): Float64Array {
    const gap = this.data.at(scope, t);
    return combine(scope, gap, 1, gap, -1, this.traces.at(scope, l));
  }

  vanishes(gap: Float64Array): boolean {
    const noise = ROUNDING * this.size;
    for (let i = 0; i < gap.length; i++) if (Math.abs(gap[i]) > noise) return false;
    return true;
  }

  /** ‖√c Z‖ */
  nodalNorm(scope: Scope, gap: Float64Array): number {
    if (this.vanishes(gap)) return 0;
    const lifted = this.data.addLifted(scope, scope.copyF64(gap), scope.zeros(this.discretisation.space.length));
    return geometryOf(this.discretisation.space).normExcess * this.discretisation.capacityMass.norm(scope, lifted);
  }

  /** Bounds ‖∇W‖ on a cell, from the norms on [0, 1] of what it lifts from one face and of the slope of that. */
  gradientNorm(cell: number, value: number, slope: number): number {
    const { space } = this.discretisation;
    const k = this.fading;
    const along =
      space.shapeOf[cell] === QUAD
        ? Math.sqrt(slope ** 2 / (2 * k + 1) + (k * value) ** 2 / (2 * k - 1))
        : (slope + k * value) / Math.sqrt(2 * k);
    return Math.sqrt(geometryOf(space).liftings[cell]) * along;
  }

  /** Bounds how far Z + W leaps in the norm ‖√c ·‖ between two spans of a step. */
  timeJump(scope: Scope, before: LiftedEnd, after: LiftedEnd): number {
    if (!after.mayJump) return 0;
    const jump = scope.copyF64(after.gap.map((value, i) => value - before.gap[i]));
    const missed = this.data.missed(scope, jump, "values");
    const norms = this.weights.map((weight, i) => weight * (missed[i] + before.unsampled[i] + after.unsampled[i]));
    return this.nodalNorm(scope, jump) + MOST_FACES_ROOT * Math.sqrt(weigh(norms, norms));
  }

  /** The same at the start of a step, which is `fresh` if U solves no equation with its data there. */
  opening(scope: Scope, state: BoundState, fresh: boolean, first: LiftedEnd): number {
    const continuous = !fresh && !first.mayJump;
    // Z vanishes at an end whose s was built on this very mesh with these very data.
    const changed = !continuous || state.potential?.mesh !== this.discretisation.mesh;
    // A flux is carried only from a step whose Ť was its new mesh, so then W is the same on both sides.
    if (!changed && state.flux) return 0;
    const nodal = changed ? this.nodalNorm(scope, first.gap) : 0;
    return nodal + remainderJump(state.remainders, this.remainders(scope, first), continuous);
  }

  /** Undefined where W vanishes. */
  remainders(scope: Scope, { gap, unsampled }: LiftedEnd): FaceNorms | undefined {
    if (this.vanishes(gap) && this.vanishes(unsampled)) return undefined;
    const { mesh } = this.discretisation;
    const missed = this.data.missed(scope, scope.copyF64(gap), "values");
    const norms = Float64Array.from(this.weights, (weight, i) => weight * (missed[i] + unsampled[i]));
    return { mesh, sides: this.data.faces.map((face) => mesh.faces.left[face]), norms };
  }
}

/** Bounds ‖√c (W⁺ − W⁻)‖ between two steps. While the data are continuous, W stays as it is on a face that stays. */
function remainderJump(before: FaceNorms | undefined, after: FaceNorms | undefined, continuous: boolean): number {
  const stays = [before, after].map((own) => new Uint8Array(own?.mesh?.cellCount ?? 0));
  if (continuous && before?.mesh && after?.mesh) {
    forEachOverlap(before.mesh, after.mesh, (oldBegin, oldEnd, begin, end) => {
      if (oldEnd - oldBegin === end - begin) stays[0][oldBegin] = stays[1][begin] = 1;
    });
  }
  const [gone, come] = [before, after].map((own, k) =>
    own ? own.norms.reduce((sum, norm, i) => sum + (stays[k][cellOfSide(own.sides[i])] ? 0 : norm * norm), 0) : 0,
  );
  return MOST_FACES_ROOT * (Math.sqrt(gone) + Math.sqrt(come));
}
