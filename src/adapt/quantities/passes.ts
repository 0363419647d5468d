// Single passes of a transient run, each planned from the one before.

import type { AdaptiveControl } from "../../problem/problem.js";
import { driveAdaptively } from "../adaptive.js";
import { STEP_LOAD } from "../budget.js";
import type { Advance, Progress } from "../driver.js";
import type { MarkingStrategy } from "../marking.js";
import { drivePrescribed } from "../prescribed.js";
import type { LimitName, RunState } from "../state.js";
import type { Stepper } from "../stepper.js";

export type Goal = Pick<AdaptiveControl, "goal" | "relative">;

export const stateOf = ({ timeLevel, records, plan, controller, pilots }: Advance): RunState => ({
  ...{ timeLevel, records, plan, controller, pilots },
  ...{ attempt: 1, solves: 0, seconds: 0 },
});

/**
 * The rest of a pass from a state within it. After a state at the end, or none, it takes pilots and one pass for the goal.
 * Returns the limit that kept it from reaching the end.
 */
export function* onePass(
  stepper: Stepper,
  goal: Goal,
  strategy: MarkingStrategy,
  withError: boolean,
  from: RunState | undefined,
): Generator<Advance | Progress | undefined, LimitName | null> {
  const { control, endTime } = stepper.context.problem;
  const start = from && { ...from, attempt: 1 };
  const driver =
    control.kind === "adaptive"
      ? driveAdaptively(stepper, { ...control, ...goal }, strategy, withError, start)
      : drivePrescribed(stepper, control, withError, start);
  for (;;) {
    const next = driver.next();
    if (next.done) return next.value.limit ?? "attempts";
    yield next.value;
    if (next.value && "record" in next.value && next.value.record.t === endTime) return null;
  }
}

/** About what a pass has cost. */
export const workOf = ({ records }: RunState, timeDegree: number): number =>
  (timeDegree + 1) * records.reduce((sum, { dofs, cells }) => sum + dofs * (1 + STEP_LOAD / cells), 0);

export const lastTotals = ({ records }: RunState) => records[records.length - 1].totals;
