/*
 * Between its nodes and between the ends of a step, s misses the Dirichlet data by some δ, so Z + W is added to it.
 * Z is the continuous function with δ at the boundary's nodes and 0 at all others. W takes the rest of δ on each face
 * and fades across that face's cell like the k-th power of the distance from its far side; only its norms are needed.
 */
import type { Scope } from "../../base/heap.js";
import { combine } from "../../linear/vectors.js";
import { jacobian } from "../../mesh/geometry.js";
import { QUAD } from "../../mesh/shapes.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { weightedSum } from "../indicator.js";
import { DirichletData } from "./dirichlet.js";
import { geometryOf } from "./geometry.js";
import { capacityNorm } from "./potential.js";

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
  private readonly ends: readonly Float64Array[];
  /** From ‖δ‖ on a face to ‖√c W‖, whose square is at most c · max det J · ‖δ‖² / (2k + 1). */
  readonly weights: Float64Array;

  /** `ends` are s at both ends of the step, and `size` is about the greatest |U|. */
  constructor(
    scope: Scope,
    private readonly on: Discretisation,
    ends: readonly Float64Array[],
    private readonly size: number,
  ) {
    this.data = DirichletData.of(on);
    this.fading = on.space.tables.degree + 2;
    this.ends = ends.map((vector) => this.data.traceOf(scope, vector));
    const { space, capacity } = on;
    this.weights = scope.f64(this.data.faces.length);
    this.data.faces.forEach((face, i) => {
      const cell = space.faces[4 * face];
      // det J is at most twice its value at the centre.
      this.weights[i] = Math.sqrt((2 * capacity[cell] * jacobian(space.maps, cell, 0.5, 0.5)) / (2 * this.fading + 1));
    });
  }

  /** δ at a share l of the step, with the data of time t. */
  gap(scope: Scope, l: number, t: number): Float64Array {
    const gap = this.data.at(scope, t);
    combine(scope, gap, 1, gap, l - 1, this.ends[0]);
    return combine(scope, gap, 1, gap, -l, this.ends[1]);
  }

  vanishes(gap: Float64Array): boolean {
    const noise = ROUNDING * this.size;
    for (let i = 0; i < gap.length; i++) if (Math.abs(gap[i]) > noise) return false;
    return true;
  }

  /** ‖√c Z‖ */
  nodalNorm(scope: Scope, gap: Float64Array): number {
    if (this.vanishes(gap)) return 0;
    return capacityNorm(
      scope,
      this.on,
      this.data.addLifted(scope, scope.copyF64(gap), scope.zeros(this.on.space.length)),
    );
  }

  /** Bounds ‖∇W‖ on a cell, from the norms on [0, 1] of what it lifts from one face and of the slope of that. */
  gradientNorm(cell: number, value: number, slope: number): number {
    const { space } = this.on;
    const k = this.fading;
    const along =
      space.shapeOf[cell] === QUAD
        ? Math.sqrt(slope ** 2 / (2 * k + 1) + (k * value) ** 2 / (2 * k - 1))
        : (slope + k * value) / Math.sqrt(2 * k);
    return Math.sqrt(geometryOf(space).stretch[cell]) * along;
  }

  /** Bounds how far Z + W leaps in the norm ‖√c ·‖ between two spans of a step. */
  leap(scope: Scope, before: LiftedEnd, after: LiftedEnd): number {
    if (!after.mayJump) return 0;
    const jump = scope.copyF64(after.gap.map((value, i) => value - before.gap[i]));
    const missed = this.data.missed(scope, jump, "values");
    const norms = this.weights.map((weight, i) => weight * (missed[i] + before.unsampled[i] + after.unsampled[i]));
    return this.nodalNorm(scope, jump) + MOST_FACES_ROOT * Math.sqrt(weightedSum(norms, norms));
  }

  /** For each face, x and y of its first sample, x and y of its last, and ‖√c W‖ of that face alone. */
  remainders(scope: Scope, { gap, unsampled }: LiftedEnd): Float64Array | undefined {
    if (this.vanishes(gap) && this.vanishes(unsampled)) return undefined;
    const { faces, width, x, y } = this.data;
    const missed = this.data.missed(scope, scope.copyF64(gap), "values");
    const list = new Float64Array(5 * faces.length);
    for (let i = 0; i < faces.length; i++) {
      const [first, last] = [i * width, (i + 1) * width - 1];
      list[5 * i] = x[first];
      list[5 * i + 1] = y[first];
      list[5 * i + 2] = x[last];
      list[5 * i + 3] = y[last];
      list[5 * i + 4] = this.weights[i] * (missed[i] + unsampled[i]);
    }
    return list;
  }
}

/** Bounds ‖√c (W⁺ − W⁻)‖ between two steps. While the data are continuous, W stays as it is on a face that stays. */
export function remainderLeap(lists: readonly (Float64Array | undefined)[], continuous: boolean): number {
  const [before = new Float64Array(), after = new Float64Array()] = lists;
  const keyOf = (list: Float64Array, at: number): number =>
    list[at] + Math.PI * list[at + 1] + Math.E * list[at + 2] + Math.SQRT2 * list[at + 3];
  const old = new Map<number, number>();
  for (let at = 0; continuous && at < before.length; at += 5) old.set(keyOf(before, at), at);
  const stays = new Uint8Array(before.length);
  let [gone, come] = [0, 0];
  for (let at = 0; at < after.length; at += 5) {
    const twin = old.get(keyOf(after, at));
    if (twin !== undefined && [0, 1, 2, 3].every((k) => before[twin + k] === after[at + k])) stays[twin] = 1;
    else come += after[at + 4] ** 2;
  }
  for (let at = 0; at < before.length; at += 5) if (!stays[at]) gone += before[at + 4] ** 2;
  return MOST_FACES_ROOT * (Math.sqrt(gone) + Math.sqrt(come));
}
