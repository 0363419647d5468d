import type { Forest } from "../mesh/forest.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "../space/field.js";

/** The sources of a guaranteed bound. Their squares sum to its square. */
export type GuaranteedParts = Readonly<Record<"space" | "time" | "data" | "nonconforming", number>>;

/**
 * What a bound rests on. `enclosed`: proved for the data as written. `sampled`: some datum was seen only at points.
 * `smoothed`: proved for the data with a jump along the boundary ramped.
 */
export type GuaranteedBasis = "enclosed" | "sampled" | "smoothed";

export interface Guarantee {
  /** An upper bound of `error` with no unknown constant. Null unless `method.certify` is on and its assumptions hold. */
  readonly guaranteed: number | null;
  readonly guaranteedParts: GuaranteedParts | null;
  /** Null where `guaranteed` is. */
  readonly guaranteedBasis: GuaranteedBasis | null;
  /** Why `guaranteed` is null although it was asked for. */
  readonly guaranteedReason: string | null;
}

/** The integrals in time that make up the bound. See docs/guaranteed-bound.md. */
export interface BoundSums {
  /** m, which bounds ‖√c (u − s)‖ as well. */
  readonly radius: number;
  /** D = ∫ ‖F − N‖² / 4 */
  readonly offset: number;
  /** J² = ∫ ‖√σ̌ [U]‖² */
  readonly jumps: number;
  /** For the parts alone: integrals of squares. Then what time and the data add to m directly. */
  readonly space: number;
  readonly time: number;
  readonly data: number;
  readonly nonconformity: number;
  readonly timeDrift: number;
  readonly dataDrift: number;
}

/** The sums, with φ of each connected part; see potential/mean-correction.ts. A missing level is 0. */
export interface Progress {
  readonly sums: BoundSums;
  readonly levels?: readonly number[] | undefined;
}

/** A norm for each of some sides of a mesh. Without the mesh, no face counts as known. */
export interface FaceNorms {
  readonly mesh: Forest | undefined;
  readonly sides: Int32Array;
  readonly norms: Float64Array;
}

/** For each cell, norms of what a polynomial leaves of s: of its gradient, of itself, and on the cell's faces that are on the boundary but not Dirichlet ones. */
export type Rest = Readonly<Record<"gradients" | "norms" | "traces", Float64Array>>;

/** s from one time to another: the polynomial through its values at the Gauss points, and a rest. */
export interface Piece {
  readonly from: number;
  readonly to: number;
  readonly fields: readonly Field[];
  /** Root mean squares in time. At no time is a norm above that times the number of points. */
  readonly rest: Rest | undefined;
}

/** What the bound carries from step to step. */
export interface BoundState extends Progress {
  /** Set once an assumption has failed. */
  readonly reason: string | null;
  /** The keys of the data that were only sampled, and whether a jump was ramped. Version 1 of the checkpoint may lack both. */
  readonly sampled: readonly string[] | undefined;
  readonly smoothed: boolean | undefined;
  /** sⁿ */
  readonly potential: Field | undefined;
  /** The scheme's flux through the faces of Tₙ, if the last step had it at hand. */
  readonly flux: Float64Array | undefined;
  /** ‖√c W‖ of each Dirichlet face alone, at the end of the last step. */
  readonly remainders: FaceNorms | undefined;
  /** s over the last step, where it is explicit. No later step needs it. */
  readonly course?: readonly Piece[] | undefined;
}

export const startBound = ({ ramps }: Problem): BoundState => ({
  sums: { radius: 0, offset: 0, jumps: 0, space: 0, time: 0, data: 0, nonconformity: 0, timeDrift: 0, dataDrift: 0 },
  reason: null,
  sampled: [],
  smoothed: ramps.length > 0,
  potential: undefined,
  flux: undefined,
  remainders: undefined,
});

/** In place of a key, for the steps of a release that enclosed no data. */
export const EARLIER_STEPS = "the checkpoint";

export const sampledIn = ({ sampled }: BoundState): readonly string[] => sampled ?? [EARLIER_STEPS];

/** Thrown where an assumption of the bound fails. */
export class NoGuarantee extends Error {}

/** After s has leapt by this much in the norm ‖√c ·‖. */
export function afterTimeJump(sums: BoundSums, distance: number): BoundSums {
  return { ...sums, radius: sums.radius + distance, dataDrift: sums.dataDrift + distance };
}

/** Bounds ‖√c (s − sⁿ)‖ at the end of a step, as far as m does not hold it. At most four faces share a cell. */
export const liftedNorm = ({ remainders }: BoundState): number =>
  2 * Math.sqrt(remainders?.norms.reduce((sum, norm) => sum + norm * norm, 0) ?? 0);

/** Of the error without its jumps. */
export const gradientBound = ({ offset, radius }: BoundSums): number => Math.sqrt(offset) + radius / Math.SQRT2;

/** error² ≤ J² + (√D + m/√2)² */
export function guaranteeOf(state: BoundState | undefined): Guarantee {
  if (!state || state.reason)
    return { guaranteed: null, guaranteedParts: null, guaranteedBasis: null, guaranteedReason: state?.reason ?? null };
  const { sums } = state;
  const gradient = gradientBound(sums);
  const sizes = [
    Math.sqrt(sums.space),
    Math.sqrt(sums.time) + sums.timeDrift / Math.SQRT2,
    Math.sqrt(sums.data) + sums.dataDrift / Math.SQRT2,
    Math.sqrt(sums.nonconformity),
  ];
  const [space, time, data, nonconformity] = sizes.map((size) => gradient * (size / Math.hypot(...sizes)) || 0);
  const jumps = Math.sqrt(sums.jumps);
  return {
    guaranteed: Math.sqrt(sums.jumps + gradient ** 2),
    guaranteedParts: { space, time, data, nonconforming: Math.hypot(nonconformity, jumps) },
    guaranteedBasis: sampledIn(state).length > 0 ? "sampled" : state.smoothed ? "smoothed" : "enclosed",
    guaranteedReason: null,
  };
}
