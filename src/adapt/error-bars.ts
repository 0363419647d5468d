// How far the probes and heat flows of an adaptive run may be off: an estimate, with no proof. docs/results.md has the method.

import type { AdaptiveControl, Problem } from "../problem/problem.js";
import { measureOf } from "./budget.js";
import { PointReader } from "./point-reader.js";
import type { PilotAnswer, StepRecord, TimeLevel } from "./state.js";

export function answerAt(
  problem: Problem,
  control: AdaptiveControl,
  { field }: TimeLevel,
  last: StepRecord,
): PilotAnswer {
  return {
    total: measureOf(control, last.totals),
    probes: new PointReader(problem.output.probes).read(field),
    heatFlow: last.heatFlow,
  };
}
