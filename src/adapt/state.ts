// All that a run carries from one step to the next. A run that goes on from a state ends bit for bit as it would have.
import type { BoundState, Guarantee } from "../bound/state.js";
import { guaranteeOf } from "../bound/state.js";
import type { HeatFlow } from "../estimate/heat-flow.js";
import type { Indicator, IndicatorName } from "../estimate/indicator.js";
import { type Sums, type Totals, totalsOf } from "../estimate/totals.js";
import type { Field } from "../space/field.js";

/** What kept a run from its tolerance: a key of `control`, the resolution of time, a strategy that marks nothing, or repeated misses. */
export type LimitName = "maxDofs" | "maxLevel" | "maxSteps" | "minStep" | "marking" | "attempts";

/** An accepted step in numbers, as the summary lists it. */
export interface StepRecord extends Readonly<Record<IndicatorName, number>> {
  readonly t: number;
  readonly tau: number;
  readonly cells: number;
  readonly dofs: number;
  readonly commonCells: number;
  readonly maxLevel: number;
  /** The splits made and undone since the last step. */
  readonly refined: number;
  readonly coarsened: number;
  readonly iterations: number;
  readonly heatFlow: HeatFlow;
  /** From time 0 to the end of this step. */
  readonly totals: Totals & Guarantee;
}

/** The solution at the end of a step, or at time 0. */
export interface TimeLevel {
  /** Steps taken so far. */
  readonly count: number;
  readonly t: number;
  /** When the data for `t` were read. */
  readonly dataTime: number;
  readonly field: Field;
  /** (Uⁿ − IUⁿ⁻¹)/τ, from which the solver's next start is extrapolated. */
  readonly rate: Field | undefined;
  readonly epsilon: Indicator | undefined;
  readonly oscillation: Indicator | undefined;
  readonly sums: Sums;
  /** Undefined unless `method.certify` is on. */
  readonly bound: BoundState | undefined;
  /** Σ τ a♯ |U|² over the coefficients: the scale of rounding in the indicators. */
  readonly magnitude: number;
}

export function totalsAt({ sums, bound }: Pick<TimeLevel, "sums" | "bound">): Totals & Guarantee {
  return { ...totalsOf(sums), ...guaranteeOf(bound) };
}

/** How a pass over the time interval spends the tolerance. See `budget.ts`. */
export interface Plan {
  /** The squared error that one cell may add in one step; null for no bound. */
  readonly localTolerance: number | null;
  /** What a step may add in time, over what it may add in space. */
  readonly timeShare: number;
  /** No step is longer than the run over this. */
  readonly fewestSteps: number;
  /** The total to end at, and the share of its square that the pilot had spent at each of its times. Empty in a pilot. */
  readonly aim: number;
  readonly times: readonly number[];
  readonly shares: readonly number[];
}

/** The step control's memory. */
export interface ControllerState {
  /** The next step, before it is cut to fit a stop. */
  readonly tau: number;
  /** By what factor the squared space indicator rose in the last step on an unchanged mesh. */
  readonly growth: number;
  /** Σ τ (ε² + osc²), Σ τ (θ + β + ζ)², and the sum of the steps' cells. */
  readonly space: number;
  readonly time: number;
  readonly cellSteps: number;
  /** How many steps the time indicators alone have called for. */
  readonly neededSteps: number;
  /** The part of `space` in steps that a limit held back. */
  readonly stuck: number;
  /** In a pilot, `time` over the steps after the first, and the same of the residual that it stands for. See `split.ts`. */
  readonly indicated: number;
  readonly bend: number;
  readonly limit: LimitName | null;
}

export const AT_REST: ControllerState = {
  tau: 0,

  growth: 1,
  space: 0,
  time: 0,
  cellSteps: 0,
  neededSteps: 0,
  stuck: 0,
  indicated: 0,
  bend: 0,
  limit: null,
};

export interface RunState {
  readonly timeLevel: TimeLevel;
  /** The steps of this attempt. Only the first `position.count` belong to the state: the list grows as the run goes on. */
  readonly records: readonly StepRecord[];
  /** Absent with prescribed steps and in steady problems. */
  readonly plan: Plan | undefined;
  readonly controller: ControllerState | undefined;
  /** 1, unless the run missed its tolerance and started again. */
  readonly attempt: number;
  readonly solves: number;
  readonly seconds: number;
}
