import { Mesh } from "../mesh/mesh.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { goalOf, measureOf } from "./budget.js";
import { FIRST_PILOT, type NextPass, type Outcome, planAfter } from "./calibration.js";
import type { Advance, Driver, Progress } from "./driver.js";
import { findEvents } from "./events.js";
import type { MarkingStrategy } from "./marking.js";
import { Pass, type Tools } from "./pass.js";
import { Remesher } from "./remesher.js";
import type { LimitName, Plan, RunState } from "./state.js";
import type { Stepper } from "./stepper.js";
import { findFeatures, levelsForSize } from "./survey.js";
import { Timeline } from "./timeline.js";

const MOST_PILOTS = 40;
const MOST_ATTEMPTS = 6;
/** The time survey looks at the source on cells of the domain's diagonal over this. */
const EVENT_CELLS = 8;

function prepare(stepper: Stepper, control: AdaptiveControl, strategy: MarkingStrategy): Tools {
  const { context } = stepper;
  const { problem } = context;
  const { roots } = problem.domain;
  const features = findFeatures(context, problem.breakpoints);
  const { mesh } = Mesh.uniform(roots).adapt(levelsForSize(roots, context.extent / EVENT_CELLS));
  const { jumps, pulses } = findEvents(context, mesh, features);
  const remesher = new Remesher(context, control, strategy, features);
  // Breaks that would use up the steps allowed are left to the indicators, the kinks first.
  const all = context.catalogue.breaks().all();
  const breaks = [all, all.filter(({ jump }) => jump)].find(({ length }) => length < control.maxSteps / 2) ?? [];
  const timesOf = (kind: boolean): number[] => breaks.filter(({ jump }) => jump === kind).map(({ at }) => at);
  const timeline = new Timeline(problem, [...timesOf(true), ...jumps], [...timesOf(false), ...pulses]);
  return { stepper, control, remesher, timeline };
}

interface PassOptions {
  readonly plan: Plan;
  readonly withError: boolean;
  readonly final: boolean;
  /** A limit that the pass is known to end at. */
  readonly limit: LimitName | null;
  readonly resume?: RunState;
}

function* runPass(
  tools: Tools,
  { plan, withError, final, limit, resume }: PassOptions,
  report: (step: Omit<Advance, "attempt">) => Advance | Progress,
): Generator<Advance | Progress | undefined, Outcome> {
  const pass = new Pass(tools, plan, withError, !final);
  let { timeLevel, controller } = resume?.controller
    ? { timeLevel: resume.timeLevel, controller: resume.controller }
    : yield* pass.begin(limit);
  const records = resume?.records.slice(0, timeLevel.count) ?? [];
  while (timeLevel.t < tools.timeline.endTime) {
    if (timeLevel.count >= tools.control.maxSteps)
      return { plan, timeLevel, records, controller: { ...controller, limit: "maxSteps" } };
    const accepted = yield* pass.step(timeLevel, controller);
    ({ timeLevel, controller } = accepted);
    records.push(accepted.record);
    yield report({ ...accepted, records, plan });
  }
  return { plan, timeLevel, controller, records };
}

/** Climbs down a ladder of pilot passes, then takes the real one. If that misses the goal, it is the next pilot. */
export function* driveAdaptively(
  stepper: Stepper,
  control: AdaptiveControl,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  const tools = prepare(stepper, control, strategy);
  const { degree } = stepper.context.problem.method;
  let next: NextPass = {
    plan: state?.plan ?? FIRST_PILOT,
    final: state !== undefined,
    limit: null,
  };
  let earlier: Outcome | undefined;
  let resume = state;
  for (let attempt = state?.attempt ?? 1; ; attempt++) {
    for (let pilot = 1; !next.final && pilot <= MOST_PILOTS; pilot++) {
      const outcome = yield* runPass(tools, { ...next, withError: false }, ({ record }) => ({
        pilot,
        t: record.t,
        cells: record.cells,
      }));
      next = planAfter(outcome, earlier, control, degree);
      earlier = outcome;
    }
    const outcome = yield* runPass(tools, { ...next, final: true, withError, resume }, (step) => ({
      ...step,
      attempt,
    }));
    const { timeLevel, controller, records, plan } = outcome;
    const { totals } = records[records.length - 1];
    const goal = goalOf(control, totals, timeLevel);
    if (timeLevel.t < tools.timeline.endTime) return { limit: controller.limit, goal };
    const total = measureOf(control, totals);
    // `maxError` also promises to land above half the goal, where a coarser run can.
    const overdone =
      control.measure === "guaranteed" && total < goal / 2 && attempt < 3 && plan.localTolerance !== null;
    if (total <= goal && !overdone) return { limit: null, goal };
    // A checkpoint holds no pilot, so what follows may depend on this pass alone.
    earlier = resume = undefined;
    next = planAfter(outcome, undefined, control, degree);
    const hopeless = overdone ? null : (next.limit ?? (plan.times.length === 0 ? controller.limit : null));
    if (hopeless || attempt === MOST_ATTEMPTS) return { limit: hopeless ?? controller.limit ?? "attempts", goal };
  }
}
