import { pulseTimes } from "../data/pulses.js";

import { uniformForest } from "../mesh/mesh.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { goalOf, measureOf, ordersOf } from "./budget.js";
import { bestDegree, type Scouted } from "./degree.js";
import type { Advance, Driver, Progress } from "./driver.js";
import { answerAt } from "./error-bars.js";
import { findEvents } from "./events.js";
import type { MarkingStrategy } from "./marking.js";
import { Pass, type Tools } from "./pass.js";
import type { NextPass, Outcome } from "./plan.js";
import { firstPilot, planAfter } from "./plan.js";
import { Remesher } from "./remesher.js";
import { type LimitName, type Plan, type RunState, totalsAt } from "./state.js";
import type { Accepted, Stepper } from "./stepper.js";
import { findFeatures, levelsForSize } from "./survey.js";
import { Timeline } from "./timeline.js";

const MOST_PILOTS = 40;
const MOST_ATTEMPTS = 6;
/** Between more breaks than this, no step is long enough to pass over much. */
const MOST_BREAKS = 2000;
/** The time survey looks at the source on cells of the domain's diagonal over this. */
const EVENT_CELLS = 8;

function prepare(stepper: Stepper, control: AdaptiveControl, strategy: MarkingStrategy): Tools {
  const { context } = stepper;
  const { problem } = context;
  const { roots } = problem.domain;
  const features = findFeatures(context, problem.breakpoints);
  const { mesh } = uniformForest(roots).adapt(levelsForSize(roots, context.extent / EVENT_CELLS));
  const { jumps, pulses } = findEvents(context, mesh, features);
  const remesher = new Remesher(context, control, strategy, features);
  // Breaks that would use up the steps allowed are left to the indicators, the kinks first.
  const all = context.catalogue.breaks().all();
  const breaks = [all, all.filter(({ jump }) => jump)].find(({ length }) => length < control.maxSteps / 2) ?? [];
  const timesOf = (kind: boolean): number[] => breaks.filter(({ jump }) => jump === kind).map(({ at }) => at);
  const loads = [...new Set([...context.catalogue.source().enclosed, ...context.catalogue.inflow().enclosed])];
  const factors = loads
    .flatMap((load) => load?.terms() ?? [])
    .flatMap(({ factor }) => (factor.formula.variesInTime ? factor : []));
  const shortPulses =
    all.length < MOST_BREAKS
      ? factors.flatMap((factor) =>
          pulseTimes(
            factor,
            all.map(({ at }) => at),
          ),
        )
      : [];
  // What the data do from the end on is no part of the run.
  const timeline = new Timeline(
    problem,
    [...timesOf(true), ...jumps, problem.endTime ?? 0],
    [...timesOf(false), ...pulses, ...(shortPulses.length < control.maxSteps / 4 ? shortPulses : [])],
  );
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
  controller = { ...controller, expenses: Array.from({ length: timeLevel.count }, (_, n) => controller.expenses[n]) };
  while (timeLevel.t < tools.timeline.endTime) {
    if (timeLevel.count >= tools.control.maxSteps)
      return { plan, timeLevel, records, controller: { ...controller, limit: "maxSteps" } };
    const accepted = yield* pass.step(timeLevel, controller);
    ({ timeLevel, controller } = accepted);
    records.push(accepted.record);
    if (plan.byBound && timeLevel.bound?.reason) break;
    yield report({ ...accepted, records, plan });
  }
  return { plan, timeLevel, controller, records };
}

function scouted({ timeLevel, controller }: Outcome, control: AdaptiveControl): Scouted {
  const expenses = controller.expenses.flatMap((own) => own ?? []);
  const square = expenses.reduce((sum, { space }) => sum + space, 0);
  const active = expenses.reduce((sum, own) => sum + own.active, 0) / expenses.length;
  return { timeLevel, active, error: Math.sqrt(square), goal: goalOf(control, totalsAt(timeLevel), timeLevel) };
}

/** Takes ever finer pilot passes, and then the real one. If that misses the goal, it is the next pilot. */
export function* driveAdaptively(
  stepper: Stepper,
  control: AdaptiveControl,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  let tools = prepare(stepper, control, strategy);
  const { problem } = stepper.context;
  let pilots = state?.pilots ?? [];
  let mayChoose = problem.method.choosesDegree && !state;
  const planNext = (outcome: Outcome): NextPass => {
    const { plan, timeLevel, records } = outcome;
    // Without a bound, the indicators steer.
    if (plan.byBound && timeLevel.bound?.reason) {
      pilots = [];
      return firstPilot(false);
    }
    if (timeLevel.t === tools.timeline.endTime)
      pilots = [...pilots, answerAt(problem, control, timeLevel, records[records.length - 1])];
    return planAfter(outcome, control, ordersOf(stepper.context.problem), stepper.conductivity);
  };
  let next = state?.plan
    ? { plan: state.plan, final: true, limit: null }
    : firstPilot(control.measure === "guaranteed");
  for (let [attempt, resume] = [state?.attempt ?? 1, state]; ; [attempt, resume] = [attempt + 1, undefined]) {
    for (let pilot = 1; !next.final && pilot <= MOST_PILOTS; pilot++) {
      const report = ({ record }: Accepted): Progress => ({ pilot, t: record.t, cells: record.cells });
      const outcome = yield* runPass(tools, { ...next, withError: false }, report);
      next = planNext(outcome);
      if (!mayChoose || next.plan.byBound !== outcome.plan.byBound) continue;
      mayChoose = false;
      const { context } = stepper;
      if (!next.final) stepper.setDegree(bestDegree(context, control, scouted(outcome, control)));
      if (stepper.context !== context)
        [tools, next] = [prepare(stepper, control, strategy), firstPilot(next.plan.byBound)];
    }
    const outcome = yield* runPass(tools, { ...next, final: true, withError, resume }, (step) => ({
      ...step,
      pilots,
      attempt,
    }));
    const { timeLevel, controller, records, plan } = outcome;
    const { totals } = records[records.length - 1];
    const [total, goal] = [measureOf(control, totals), goalOf(control, totals, timeLevel)];
    // A checkpoint holds no pilot, so what follows may depend on this pass alone.
    next = planNext(outcome);
    if (next.plan.byBound !== plan.byBound) continue;
    if (timeLevel.t < tools.timeline.endTime) return { limit: controller.limit, goal };
    // `maxError` also promises to land above half the goal, where a coarser run can.
    const hasSlack =
      next.plan.steps < 0.9 * records.length || records.some(({ cells }) => cells > tools.remesher.base.cellCount);
    const overdone = plan.byBound && total < goal / 2 && attempt < 3 && plan.localTolerance !== null && hasSlack;
    if (total <= goal && !overdone) return { limit: null, goal };
    const hopeless = overdone ? null : (next.limit ?? (plan.times.length === 0 ? controller.limit : null));
    if (hopeless || attempt >= MOST_ATTEMPTS) return { limit: hopeless ?? controller.limit ?? "attempts", goal };
  }
}
