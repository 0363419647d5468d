// The types as users name them: plane, unless they are given `Mesh3`. Inside the engine they serve any forest.

import type { Extreme as AnyExtreme, Extremes as AnyExtremes } from "./adapt/extremes.js";
import type { MarkingInput as AnyMarkingInput, MarkingStrategy as AnyMarkingStrategy } from "./adapt/marking.js";
import type { Result as AnyResult, Run as AnyRun, RunOptions as AnyRunOptions, Step as AnyStep } from "./adapt/run.js";
import type { TransferOperator as AnyTransferOperator } from "./adapt/stepper.js";
import type { Summary as AnySummary } from "./adapt/summary.js";
import type { Split as AnySplit } from "./analysis/analysis.js";
import type { Reconstruction as AnyReconstruction } from "./analysis/reconstruction.js";
import type {
  EllipticEstimator as AnyEllipticEstimator,
  EllipticProblem as AnyEllipticProblem,
} from "./estimate/elliptic.js";
import type { Forest } from "./mesh/forest.js";
import type { Mesh } from "./mesh/mesh.js";
import { Field as AnyField } from "./space/field.js";

export type EllipticEstimator<M extends Forest = Mesh> = AnyEllipticEstimator<M>;
export type EllipticProblem<M extends Forest = Mesh> = AnyEllipticProblem<M>;
export type Extreme<M extends Forest = Mesh> = AnyExtreme<M>;
export type Extremes<M extends Forest = Mesh> = AnyExtremes<M>;
export type MarkingInput<M extends Forest = Mesh> = AnyMarkingInput<M>;
export type MarkingStrategy<M extends Forest = Mesh> = AnyMarkingStrategy<M>;
export type Reconstruction<M extends Forest = Mesh> = AnyReconstruction<M>;
export type Result<M extends Forest = Mesh> = AnyResult<M>;
export type Run<M extends Forest = Mesh> = AnyRun<M>;
export type RunOptions<M extends Forest = Mesh> = AnyRunOptions<M>;
export type Split<M extends Forest = Mesh> = AnySplit<M>;
export type Step<M extends Forest = Mesh> = AnyStep<M>;
export type Summary<M extends Forest = Mesh> = AnySummary<M>;
export type TransferOperator<M extends Forest = Mesh> = AnyTransferOperator<M>;
export type Field<M extends Forest = Mesh> = AnyField<M>;
export const Field: typeof AnyField = AnyField;
