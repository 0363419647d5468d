import type { Scope } from "../base/heap.js";
import type { DiffusionSample } from "./diffusion.js";
import type { Discretisation } from "./discretisation.js";
import { choosePenalty, type Penalty } from "./penalty.js";
import { Stiffness } from "./stiffness.js";

/** s in B(z,v) = ∫ a∇z·∇v + ∫_Γ ( s {a∇v}·[z] − {a∇z}·[v] + σ [z]·[v] ) + ∫_Robin k z v */
export const SYMMETRY = { symmetric: -1, incomplete: 0, nonsymmetric: 1 } as const;

/** A field at the points of all faces. On the boundary each is the trace. */
export interface Traces {
  /** [Z] */
  readonly jumps: Float64Array;
  /** [a∇Z]·n */
  readonly kinks: Float64Array;
}

/** The interior penalty form B on one mesh at one time, with the loads that boundary data put on it. */
export class Form {
  readonly diffusion: DiffusionSample;
  readonly penalty: Penalty;
  /** k at the points of the boundary faces. */
  readonly robin: Float64Array;
  readonly symmetry: number;
  private faceForm: Int32Array | undefined;
  private assembled: Stiffness | undefined;

  /** `penalty` is given for A₊, which takes σ from another time. */
  constructor(
    readonly scope: Scope,
    readonly here: Discretisation,
    readonly t: number,
    penalty?: Penalty,
  ) {
    this.diffusion = here.diffusionAt(scope, t);
    this.penalty = penalty ?? choosePenalty(scope, here, this.diffusion);
    this.robin = here.boundary.coefficients(scope, t);
    this.symmetry = SYMMETRY[here.setting.problem.method.scheme];
  }

  /** The kernels' `FaceForm`. */
  get record(): Int32Array {
    const { sigma, leftShare } = this.penalty;
    this.faceForm ??= this.scope.record({ tensor: this.diffusion.faceRecord, sigma, leftShare, robin: this.robin });
    return this.faceForm;
  }

  get stiffness(): Stiffness {
    this.assembled ??= new Stiffness(this.scope, this, 1, this.symmetry);
    return this.assembled;
  }

  /** Also writes {a∇Z}·n to `means`, if given. The jumps go to `jumps`, which may outlive the scope. */
  traces(scope: Scope, field: Float64Array, means?: Float64Array, jumps = this.here.space.atFacePoints(scope)): Traces {
    const { space } = this.here;
    const kinks = space.atFacePoints(scope);
    scope.kernels.faceFluxes(space.faceCount, space.record, this.record, field, jumps, kinks, means ?? 0);
    return { jumps, kinks };
  }

  /** B(Z, φ) for all φ. A form that is not assembled for a solve is applied without its blocks. */
  apply(scope: Scope, field: Float64Array): Float64Array {
    const { space } = this.here;
    const out = space.vector(scope);
    if (this.assembled) return this.assembled.times(out, field);
    scope.heap.temporarily((work) => {
      const means = space.atFacePoints(work);
      const { jumps } = this.traces(work, field, means);
      work.kernels.cellAction(space.cellCount, space.record, this.diffusion.record, field, out);
      this.addFaceTerms(this.symmetry, jumps, means, out);
    });
    return out;
  }

  /** Adds `scale` times the load of the boundary data g: σ g φ + s g a∇φ·n on Dirichlet faces, g φ on Neumann, k g φ on Robin. */
  addBoundaryLoad(out: Float64Array, values: Float64Array, scale = 1): Float64Array {
    const { boundary } = this.here;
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

  /** Adds B(φ, 1), the heat that φ loses through the boundary. */
  addOutflow(out: Float64Array): void {
    this.scope.heap.temporarily((scope) => {
      const [ones, zeros] = [scope.f64(this.robin.length).fill(1), scope.zeros(this.robin.length)];
      this.addFaceTerms(-1, ones, zeros, out);
    });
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
    const { tables, record } = this.here.space;
    const count = jumps.length / tables.facePoints;
    this.scope.heap.temporarily((scope) => {
      const moments = scope.f64(2 * count * tables.stride);
      scope.kernels.faceMoments(count, record, this.record, symmetry, jumps, means, moments);
      scope.kernels.addFaceMoments(count, record, moments, out);
    });
  }
}
