// A checked problem with every default filled in: what the engine works on.
import type { Scope } from "../base/heap.js";
import type { Formula, Points } from "../formula/index.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Roots } from "../mesh/roots.js";

/** Writes the values at time `t` to `out`, a heap array. Refuses a value that is not finite, naming key and place. */
export type Sampler = (t: number, out: Float64Array) => void;

/** A scalar function of place and time, from a formula or from a user's plain function. */
export interface Datum {
  /** The key that messages name. */
  readonly key: string;
  readonly variesInSpace: boolean;
  readonly variesInTime: boolean;
  /** Its value, where it varies in neither. */
  readonly constant: number | undefined;
  /** @internal Undefined for a plain function, which can only be sampled. */
  readonly formula: Formula | undefined;
  /** Whether a sampler keeps work from one time to the next. If not, binding anew costs next to nothing. */
  readonly keepsValues: boolean;
  /** One value, unchecked. */
  at(point: readonly number[], t: number): number;
  /** Prepares evaluation at fixed points, given as heap arrays. What does not depend on t may be kept in `scope`. */
  bind(scope: Scope, points: Points): Sampler;
}

export interface Diffusion {
  /** Symmetric, from the upper triangle. For a scalar, one object fills the diagonal, and the constant 0 the rest. */
  readonly rows: readonly (readonly Datum[])[];
  /** The entries under the diagonal that are not plainly those above it, so that symmetry must be checked by value. */
  readonly below: readonly { readonly row: number; readonly column: number; readonly entry: Datum }[];
  /** Of each row. */
  readonly divergence: readonly Datum[];
  readonly variesInSpace: boolean;
  readonly variesInTime: boolean;
}

/** The data of one region. Regions with the same datum hold the same object. */
export interface Material {
  readonly diffusion: Diffusion;
  readonly capacity: number;
  /** κ. Undefined where it is not given, or is 0. */
  readonly reaction: Datum | undefined;
  readonly source: Datum;
  readonly initial: Datum;
  /** Given in every region or in none. */
  readonly exact: { readonly value: Datum; readonly gradient: readonly Datum[] } | undefined;
}

/** `dirichlet`: u = value. `neumann`: a∇u·n = value. `robin`: a∇u·n = coefficient · (value − u). */
export type Condition =
  | { readonly kind: "dirichlet" | "neumann"; readonly value: Datum }
  | { readonly kind: "robin"; readonly value: Datum; readonly coefficient: Datum };

/** Plane unless it says otherwise: `Domain<Roots3>` is a solid, and `Domain<RootMesh>` either. */
export interface Domain<R extends RootMesh = Roots> {
  readonly roots: R;
  /** The roots of each named region. Groups may overlap and need not cover the domain. */
  readonly regions: ReadonlyMap<string, Int32Array>;
  /** The sides (4 · root + edge, or in a solid 8 · root + face) of each named part of the boundary. */
  readonly boundaries: ReadonlyMap<string, Int32Array>;
  readonly warnings: readonly string[];
  /** @internal Whether it comes from a mesh file, whose cells may only approximate the shape that was drawn. */
  readonly isMeshed?: boolean;
}

export interface Method {
  readonly degree: number;
  /** @internal Whether that is only the degree of the first pilot, after which the run chooses. */
  readonly choosesDegree?: boolean;
  /** q of dG(q); 0 in a steady problem. */
  readonly timeDegree: number;
  readonly scheme: "symmetric" | "incomplete" | "nonsymmetric";
  readonly penalty: number | "auto";
  readonly transfer: "projection" | "interpolation";
  readonly timeIndicator: "energy" | "operator";
  readonly sourceInTime: "endpoint" | "mean";
  readonly dualNorm: "l2" | "poincare" | "discrete";
  /** At least twice the degree. Left out, the engine chooses each rule. */
  readonly quadrature: number | undefined;
  /** Left out, the solver stops once its error is a small part of the step's indicators. */
  readonly solverTolerance: number | undefined;
  /** Always true under `maxError`. */
  readonly certify: boolean;
}

export interface Limits {
  readonly maxDofs: number;
  readonly maxLevel: number;
  readonly maxSteps: number;
  readonly maxStep: number | undefined;
}

export type MarkingName = "bulk" | "maximum" | "equidistribution";

export interface AdaptiveControl extends Limits {
  readonly kind: "adaptive";
  /** The total that must end at or below the goal. */
  readonly measure: "estimate" | "guaranteed";
  readonly goal: number;
  /** If true, `goal` is a fraction of `solutionNorm`. */
  readonly relative: boolean;
  /** Set where the quantities alone steer. The goal then only sizes the layers of roots, and serves if none of them has an interval. */
  readonly isNominal?: boolean;
  readonly marking: MarkingName;
}

export interface PrescribedControl extends Limits {
  readonly kind: "prescribed";
  /** 1 for a steady problem. */
  readonly steps: number;
  readonly level: Datum;
}

export interface Output {
  readonly probes: readonly Coordinates[];
  /** Straight cuts by name. Parts of one may lie outside the domain. */
  readonly lines: ReadonlyMap<string, readonly [from: Coordinates, to: Coordinates]>;
  /** Ascending, within [0, endTime]. */
  readonly times: readonly number[] | undefined;
  readonly every: number | undefined;
}

/** A jump of the Dirichlet data along the boundary, which the conditions bridge with a short ramp. */
export interface Ramp {
  /** The key of the datum; of the later entry, where two meet. */
  readonly key: string;
  readonly at: Coordinates;
  /** The names in `domain.boundaries` that have just one of the two sides, and so an unbounded heat flow. */
  readonly boundaries: readonly string[];
}

/** What a quantity is of. A region or a boundary without a name is the whole of it. */
export type Subject =
  | { readonly kind: "regionMean"; readonly region: string | undefined }
  | { readonly kind: "boundaryMean" | "heatFlow" | "heat"; readonly boundary: string | undefined }
  | { readonly kind: "sensor"; readonly at: Coordinates; readonly radius: number };

export type Quantity = Subject & {
  readonly name: string;
  /** Undefined in a steady problem. */
  readonly time: number | undefined;
  /** The greatest half-width, which may be a share of the value. */
  readonly within: { readonly amount: number; readonly relative: boolean } | undefined;
};

export interface Problem {
  readonly name: string | undefined;
  readonly domain: Domain<RootMesh>;
  readonly materials: readonly Material[];
  /** For each root, its index in `materials`. */
  readonly materialOf: Int32Array;
  readonly conditions: readonly Condition[];
  /** For each side on the boundary, its index in `conditions`; −1 elsewhere. */
  readonly conditionOf: Int32Array;
  readonly ramps: readonly Ramp[];
  /** Undefined for a steady problem. */
  readonly endTime: number | undefined;
  /** Ascending, within (0, endTime]. */
  readonly breakpoints: readonly number[];
  readonly method: Method;
  readonly control: AdaptiveControl | PrescribedControl;
  readonly output: Output;
  readonly quantities: readonly Quantity[];
  /** Set if it is the adjoint problem of a quantity. */
  readonly isAdjoint?: boolean;
  /** Where its load is known to have a narrow peak from the start. */
  readonly peak?: { readonly at: Coordinates; readonly width: number };
  readonly warnings: readonly string[];
}
