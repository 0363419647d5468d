// Brings the state of an earlier version up to date.

import type { ControllerState, Plan, RunState, StepRecord } from "../../adapt/state.js";
import { atRest } from "../../adapt/state.js";
import type { Problem } from "../../problem/problem.js";

type Stored = Record<string, unknown>;

function renamed(stored: unknown, names: Readonly<Record<string, string>>): Stored | undefined {
  if (stored === undefined) return undefined;
  return Object.fromEntries(Object.entries(stored as Stored).map(([key, value]) => [names[key] ?? key, value]));
}

/** Version 1 knew a Dirichlet face by the coordinates of its ends, which stood before its norm. Now all count as changed. */
function boundFromVersion1({ sums, remainders, ...rest }: Stored): Stored {
  const norms = (remainders as Float64Array | undefined)?.filter((_, i) => i % 5 === 4);
  const faces = norms && { mesh: undefined, sides: new Int32Array(norms.length), norms };
  return { ...rest, sums: renamed(sums, { departure: "nonconformity" }), remainders: faces };
}

/** Its local tolerance was always in the units of ε², which overstates the bound's terms by about this factor. */
const overstatement = (degree: number): number => (5 + 6 * degree) ** 2;

function planFromVersion1({ price, aim, times, shares, fewestSteps }: Stored, byBound: boolean, degree: number): Plan {
  const localTolerance = price === null ? null : (price as number) / (byBound ? overstatement(degree) : 1);
  return {
    byBound,
    localTolerance,
    meanTolerance: null,
    firstStep: null,
    steps: fewestSteps,
    aim,
    times,
    shares,
  } as Plan;
}

export function stateFromVersion1(
  { position, pace, plan, records, ...rest }: Stored,
  { control, method }: Problem,
): RunState {
  const { bound, oscillation: _, ...timeLevel } = position as Stored;
  const byBound =
    control.kind === "adaptive" && control.measure === "guaranteed" && !(bound as Stored | undefined)?.reason;
  const { tau, limit } = (pace ?? {}) as ControllerState;
  return {
    ...rest,
    // Backward Euler has one stage, at the end.
    records: (records as StepRecord[]).map((record) => ({ ...record, meanHeatFlow: record.heatFlow })),
    timeLevel: { ...timeLevel, bound: bound && boundFromVersion1(bound as Stored) },
    controller: pace && { ...atRest(limit), tau },
    plan: plan && planFromVersion1(plan as Stored, byBound, method.degree),
  } as unknown as RunState;
}
