// Brings the state of an earlier version up to date.
import type { RunState } from "../../adapt/state.js";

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

export function stateFromVersion1({ position, pace, plan, ...rest }: Stored): RunState {
  const { bound, ...timeLevel } = position as Stored;
  return {
    ...rest,
    timeLevel: { ...timeLevel, bound: bound && boundFromVersion1(bound as Stored) },
    controller: pace,
    plan: renamed(plan, { price: "localTolerance" }),
  } as unknown as RunState;
}
