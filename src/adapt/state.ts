// All that a run carries from one step to the next. A run that goes on from a state ends bit for bit as it would have.

import type { BoundState, Guarantee } from "../bound/state.js";
import { guaranteeOf } from "../bound/state.js";
import type { StepCosts } from "../estimate/costs.js";
import type { HeatFlow } from "../estimate/heat-flow.js";
import type { Indicator, IndicatorName } from "../estimate/indicator.js";
import { type Sums, type Totals, totalsOf } from "../estimate/totals.js";
import type { QuantityResult } from "../quantities/result.js";
import type { Tally } from "../quantities/tally.js";
import type { Field } from "../space/field.js";

/** What kept a run from its tolerance: a key of `control`, the resolution of time, a strategy that marks nothing, repeated misses, or a `within` that no run can meet. */
export type LimitName = "maxDofs" | "maxLevel" | "maxSteps" | "minStep" | "marking" | "attempts" | "within";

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
  /** At the end of the step, and the mean over it, with which the heat balances. */
  readonly heatFlow: HeatFlow;
  readonly meanHeatFlow: HeatFlow;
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
  /** ∂ₜU, from which the solver's next start is extrapolated. */
  readonly rate: Field | undefined;
  readonly epsilon: Indicator | undefined;
  readonly sums: Sums;
  /** Undefined unless `method.certify` is on. */
  readonly bound: BoundState | undefined;
  /** Σ τ a♯ |U|² over the coefficients: the scale of rounding in the indicators. */
  readonly magnitude: number;
}

export function totalsAt({ sums, bound }: Pick<TimeLevel, "sums" | "bound">): Totals & Guarantee {
  return { ...totalsOf(sums), ...guaranteeOf(bound) };
}

/** How a pass over the time interval spends the tolerance. See `plan.ts`. */
export interface Plan {
  /** Whether the bound's terms steer, or the paper's indicators. */
  readonly byBound: boolean;
  /** The squared error that one cell may add in one step, and how far the mean of U may stray in one; null for no limit. */
  readonly localTolerance: number | null;
  readonly meanTolerance: number | null;
  /** The length to try first. */
  readonly firstStep: number | null;
  /** The forecast: the steps, the total, and the share of its square that is spent at some times. The lists are empty in a pilot. */
  readonly steps: number;
  readonly aim: number;
  readonly times: readonly number[];
  readonly shares: readonly number[];
}

/** What a step has cost in space and in time, at which local tolerance, and the mean of U after it. */
export interface Expense {
  readonly space: number;
  readonly time: number;
  /** `space` as far as splitting cells is worth its work, and the `activeCells` of that. */
  readonly active: number;
  readonly worth: number;
  readonly tolerance: number | null;
  readonly mean: number;
  /** Whether a limit held it back. */
  readonly stuck: boolean;
}

/** The controller's memory. */
export interface ControllerState {
  /** The next step, before it is cut to fit a stop. */
  readonly tau: number;
  /** The length that would have spent the last step's budget, if it spent little of it. */
  readonly best: number;
  /** Those of the last step, on its mesh. */
  readonly costs: Pick<StepCosts, "space" | "data"> | undefined;
  /** One for each step, like `records`. A checkpoint of version 1 has none. */
  readonly expenses: (Expense | undefined)[];
  readonly limit: LimitName | null;
}

export const atRest = (limit: LimitName | null): ControllerState => ({
  tau: Infinity,
  best: Infinity,
  costs: undefined,
  expenses: [],
  limit,
});

/** What an earlier pass, or an earlier mesh of a steady problem, answered, and the total that steered it. */
export interface PilotAnswer {
  readonly total: number;
  readonly probes: readonly number[];
  readonly heatFlow: HeatFlow;
}

/** The first step of an adjoint's pass, from which the others follow; or why it has none. */
export interface AdjointMemory {
  readonly first: RunState | undefined;
  /** m after its last step, which tells whether a repeated pass is the same. */
  readonly radius: number | undefined;
  readonly failure: string | null;
  readonly isStuck: boolean;
}

/** See `quantities/transient-quantity.ts`. */
export interface QuantityMemory {
  readonly tally: Tally;
  readonly bound: BoundState | undefined;
  readonly effort: { readonly allowance: number; readonly slices: number } | null;
  readonly adjoint: AdjointMemory | undefined;
}

export interface QuantitiesState {
  /** In the problem's order. */
  readonly results: readonly QuantityResult[];
  /** Of a steady run. */
  readonly ending?: { readonly limit: LimitName | null; readonly goal: number | null };
  /** Of a transient one: the goal of this pass, and the limit that keeps the run from a better one. */
  readonly passes?: {
    readonly goal: { readonly goal: number; readonly relative: boolean };
    readonly limit: LimitName | null;
    readonly memories: readonly QuantityMemory[];
  };
}

export interface RunState {
  readonly timeLevel: TimeLevel;
  /** The steps of this attempt. Only the first `timeLevel.count` belong to the state: the list grows as the run goes on. */
  readonly records: readonly StepRecord[];
  /** Absent with prescribed steps and in steady problems. */
  readonly plan: Plan | undefined;
  readonly controller: ControllerState | undefined;
  /** From the coarsest on. Absent with prescribed steps, and in checkpoints of earlier releases. */
  readonly pilots?: readonly PilotAnswer[] | undefined;
  /** Absent unless the problem has quantities. */
  readonly quantities?: QuantitiesState | undefined;
  /** 1, unless the run missed its tolerance and started again. */
  readonly attempt: number;
  readonly solves: number;
  readonly seconds: number;
}
