import type { Guarantee } from "../estimate/bound/state.js";
import type { Totals } from "../estimate/totals.js";
import type { Problem } from "../problem/problem.js";
import type { Field } from "../space/field.js";
import type { Ending } from "./driver.js";
import { type LimitName, type RunState, type StepRecord, totalsAt } from "./state.js";

/** What a run found, in plain numbers: the object that `chronomesh run --json` prints. */
export interface Summary extends Totals, Guarantee {
  /** Whether the run reached its end and met its tolerance. */
  readonly converged: boolean;
  /** What kept it from that. */
  readonly limit: LimitName | null;
  /** The tolerance in absolute terms; null for a prescribed run, and before the end. */
  readonly tolerance: number | null;
  /** The sum of `dofs` over the accepted steps. */
  readonly work: number;
  /** Linear solves, those of rejected steps and pilot passes included. */
  readonly solves: number;
  readonly seconds: number;
  /** At the last step: U at each of `output.probes`, and the integral of cU. */
  readonly probes: readonly number[];
  readonly integral: number;
  readonly heatFlow: StepRecord["heatFlow"];
  readonly warnings: readonly string[];
  readonly steps: readonly StepRecord[];
}

/** ∫ cU */
export function heatContent({ materials, materialOf }: Problem, field: Field): number {
  return field.integral((cell) => materials[materialOf[field.mesh.root[cell]]].capacity);
}

function unguaranteed({ control }: Problem, { guaranteedReason }: Guarantee): string[] {
  if (guaranteedReason === null || control.kind !== "adaptive" || control.measure !== "guaranteed") return [];
  return [
    `control.maxError: no bound can be guaranteed, because ${guaranteedReason}; the run was steered by the estimate instead`,
  ];
}

export function summarise(
  problem: Problem,
  { position, records, solves, seconds }: RunState,
  ending: Ending | undefined,
): Summary {
  const totals = totalsAt(position);
  const steps = records.slice(0, position.count);
  return {
    converged: ending?.limit === null,
    limit: ending?.limit ?? null,
    tolerance: ending?.goal ?? null,
    ...totals,
    work: steps.reduce((work, { dofs }) => work + dofs, 0),
    solves,
    seconds,
    probes: problem.output.probes.map(([x, y]) => position.field.at(x, y)),
    integral: heatContent(problem, position.field),
    heatFlow: steps[steps.length - 1].heatFlow,
    warnings: [...problem.warnings, ...unguaranteed(problem, totals)],
    steps,
  };
}
