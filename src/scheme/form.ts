import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { memo } from "../base/memo.js";
import type { Operator } from "../linear/operator.js";
import { combine } from "../linear/vectors.js";
import type { DiffusionSample } from "./diffusion.js";
import type { Discretisation } from "./discretisation.js";
import { choosePenalty, type Penalty } from "./penalty.js";
import { type ReactionSample, sampleReaction } from "./reaction.js";
import { timeCache } from "./time-cache.js";

/** s in B(z,v) = ∫ (a∇z·∇v + κ z v) + ∫_Γ ( s {a∇v}·[z] − {a∇z}·[v] + σ [z]·[v] ) + ∫_Robin k z v */
export const SYMMETRY = { symmetric: -1, incomplete: 0, nonsymmetric: 1 } as const;

/** A field at the points of all faces. On the boundary each is the trace. */
export interface Traces {
  /** [Z] */
  readonly jumps: Float64Array;
  /** [a∇Z]·n */
  readonly fluxJumps: Float64Array;
}

/**
 * The interior penalty form B (Arnold, SIAM J. Numer. Anal. 19, 1982) on one mesh at one time, with the loads that boundary
 * data put on it. Its numerical flux is σ[U] − {a∇U}·n, in `faceMoments` and `faceBlocks` of src/kernels/form/faces.ts.
 */
export class Form implements Operator {
  readonly diffusion: DiffusionSample;
  readonly reaction: ReactionSample | undefined;
  readonly penalty: Penalty;
  /** k at the points of the boundary faces. */
  readonly robin: Float64Array;
  readonly symmetry: number;
  private faceForm: KernelRecord<"FaceForm"> | undefined;

  /** `penalty` is given for A₊, which takes σ from another time. */
  constructor(
    readonly scope: Scope,
    readonly discretisation: Discretisation,
    readonly t: number,
    penalty?: Penalty,
  ) {
    this.diffusion = discretisation.diffusionAt(scope, t);
    this.reaction = sampleReaction(scope, discretisation, t);
    this.penalty = penalty ?? choosePenalty(scope, discretisation, this.diffusion);
    this.robin = discretisation.boundary.coefficients(scope, t);
    this.symmetry = SYMMETRY[discretisation.context.problem.method.scheme];
  }

  get record(): KernelRecord<"FaceForm"> {
    const { sigma, leftShare } = this.penalty;
    this.faceForm ??= this.scope.record("FaceForm", {
      tensor: this.diffusion.faceRecord,
      penalty: sigma,
      leftShare,
      robin: this.robin,
    });
    return this.faceForm;
  }

  /** What the kernels of the cells take. */
  get inCells(): { space: KernelRecord<"Space">; a: KernelRecord<"Tensor">; reaction: Float64Array | undefined } {
    return { space: this.discretisation.space.record, a: this.diffusion.record, reaction: this.reaction?.values };
  }

  /** On the first `count` faces. Also writes {a∇Z}·n to `means`, if given. */
  traces(scope: Scope, field: Float64Array, means?: Float64Array, count = this.discretisation.space.faceCount): Traces {
    const { record, tables } = this.discretisation.space;
    const traces = { jumps: scope.f64(count * tables.facePoints), fluxJumps: scope.f64(count * tables.facePoints) };
    scope.kernels.faceFluxes(count, { space: record, form: this.record, field, means, ...traces });
    return traces;
  }

  /** B(Z, φ) for all φ, without assembling it. */
  apply(out: Float64Array, field: Float64Array): Float64Array {
    const { space } = this.discretisation;
    this.scope.heap.temporarily((work) => {
      const means = space.atFacePoints(work);
      const { jumps } = this.traces(work, field, means);
      work.kernels.cellAction(space.cellCount, { ...this.inCells, field, out });
      this.addFaceTerms(this.symmetry, jumps, means, out);
    });
    return out;
  }

  /** Adds `scale` times the load of the boundary data g: σ g φ + s g a∇φ·n on Dirichlet faces, g φ on Neumann, k g φ on Robin. */
  addBoundaryLoad(out: Float64Array, values: Float64Array, scale = 1): Float64Array {
    const { boundary } = this.discretisation;
    if (boundary.homogeneous) return out;
    this.scope.heap.temporarily((scope) => {
      const [traces, fluxes] = [scope.f64(values.length), scope.zeros(values.length)];
      for (let point = 0; point < values.length; point++) traces[point] = scale * values[point];
      boundary.forEachPoint("neumann", (point) => {
        fluxes[point] = -traces[point];
      });
      this.addFaceTerms(this.symmetry, traces, fluxes, out);
    });
    return out;
  }

  /** Adds B(φ, 1), the heat that φ loses through the boundary and to the reaction. */
  addOutflow(out: Float64Array): Float64Array {
    this.scope.heap.temporarily((scope) => {
      const [ones, zeros] = [scope.f64(this.robin.length).fill(1), scope.zeros(this.robin.length)];
      this.addFaceTerms(-1, ones, zeros, out);
      const taken = this.reaction && this.discretisation.space.mass.moments(scope, this.reaction.values);
      if (taken) combine(scope, out, 1, out, 1, taken.moments);
    });
    return out;
  }

  /** Adds ∫ flux · φ over the boundary. */
  addBoundaryFlux(out: Float64Array, flux: Float64Array): Float64Array {
    this.scope.heap.temporarily((scope) => {
      const inward = scope.copyF64(flux.map((value) => -value));
      this.addFaceTerms(0, scope.zeros(flux.length), inward, out);
    });
    return out;
  }

  /** Adds the face terms of B(z, φ), given [z] and {a∇z}·n on all faces or on those of the boundary. */
  private addFaceTerms(symmetry: number, jumps: Float64Array, means: Float64Array, out: Float64Array): void {
    const { tables, record } = this.discretisation.space;
    const count = jumps.length / tables.facePoints;
    this.scope.heap.temporarily((scope) => {
      const moments = scope.f64(2 * count * tables.stride);
      scope.kernels.faceMoments(count, { space: record, form: this.record, symmetry, jumps, means, out: moments });
      scope.kernels.addFaceMoments({ count, space: record, moments, out });
    });
  }
}

const formsOf = memo((discretisation: Discretisation) =>
  timeCache(
    discretisation.scope,
    discretisation.context.formVariesInTime,
    (scope, t) => new Form(scope, discretisation, t),
  ),
);

export const formAt = (scope: Scope, discretisation: Discretisation, t: number): Form =>
  formsOf(discretisation)(scope, t);
