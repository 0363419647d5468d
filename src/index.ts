export type { Progress } from "./adapt/forecast.js";
export type { LimitName, StepRecord } from "./adapt/state.js";
export type { ProbePeak, ProbeReading } from "./adapt/watch.js";
export { type Analysis, analyse, type FinerSpace, type Norms } from "./analysis/analysis.js";
export { run, solve } from "./api.js";
export { InputError, MemoryLimitError } from "./base/errors.js";
export type { Guarantee, GuaranteedParts } from "./bound/state.js";
export type { HeatFlow } from "./estimate/heat-flow.js";
export type { Indicator, IndicatorName } from "./estimate/indicator.js";
export type { Totals } from "./estimate/totals.js";
export { readGmsh } from "./formats/gmsh/index.js";
export { parseProblem } from "./formats/parse-problem.js";
export { readTable } from "./formats/table/index.js";
export {
  type EllipticEstimator,
  type EllipticProblem,
  type Extreme,
  type Extremes,
  Field,
  type MarkingInput,
  type MarkingStrategy,
  type Reconstruction,
  type Result,
  type Run,
  type RunOptions,
  type Split,
  type Step,
  type Summary,
  type TransferOperator,
} from "./plane-defaults.js";
export type { Domain } from "./problem/problem.js";
export type { ProblemSpec } from "./problem/spec.js";
export type { QuantityResult } from "./quantities/result.js";
export { transfer } from "./space/transfer.js";
