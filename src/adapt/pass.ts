import type { StepEstimate } from "../estimate/step-estimate.js";
import { sum } from "../linear/vectors.js";
import type { Mesh } from "../mesh/mesh.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { measureOf, priceAt } from "./budget.js";
import { MOST_LOAD, StepControl } from "./controller.js";
import type { Remesher } from "./remesher.js";
import { bendSquare } from "./split.js";
import { AT_REST, type LimitName, type Pace, type Plan, type Position, totalsAt } from "./state.js";
import type { Accepted, Stepper } from "./stepper.js";
import type { Timeline } from "./timeline.js";

/** The initial data may cost this many steps' budgets. */
const INITIAL_LOAD = Number(globalThis.process?.env.IL ?? 8);
/** ε² counts as dying away if a step takes it below this share. */
const FADING = Number(globalThis.process?.env.FD ?? 0.8);
/** τ stays, with its set-up of the solver, while the best one is within these factors of it. */
const STEADY_BAND = [0.92, 1.15];

export interface Tools {
  readonly stepper: Stepper;
  readonly control: AdaptiveControl;
  readonly remesher: Remesher;
  readonly timeline: Timeline;
}

/** Generators of this folder yield nothing after each solve that is not accepted, so that a caller can pause or stop. */
export type Working<Result> = Generator<undefined, Result>;

/** One adaptive pass over the time interval. */
export class Pass {
  private readonly longest: number;

  constructor(
    private readonly tools: Tools,
    private readonly plan: Plan,
    private readonly withError: boolean,
  ) {
    this.longest = Math.min(tools.control.maxStep ?? Infinity, tools.timeline.endTime / plan.fewestSteps);
  }

  /** Adapts the first mesh to the initial data. */
  *begin(limit: LimitName | null): Working<{ position: Position; pace: Pace }> {
    const { stepper, remesher } = this.tools;
    const price = this.plan.price ?? Infinity;
    const pace = { ...AT_REST, tau: this.longest, limit };
    for (let mesh = remesher.revealFeatures(remesher.base, 0, 0); ; yield) {
      const { position, cost } = stepper.start(mesh);
      const allowed = INITIAL_LOAD * price * mesh.cellCount;
      const finer = sum(cost) > allowed ? remesher.refine(mesh, cost, 0.8 * allowed, 0.95) : { mesh, limit: null };
      pace.limit ??= finer.limit;
      if (finer.mesh === mesh) return { position, pace };
      mesh = finer.mesh;
    }
  }

  /** Coarsen, solve, estimate, then shorten the step or mark and refine, until the step can be accepted. */
  *step(start: Position, pace: Pace): Working<Accepted & { pace: Pace }> {
    const { stepper, remesher, timeline } = this.tools;
    const control = this.controlAt(start);
    const shortest = Math.max(1e-13 * start.t, 1e-30 * timeline.endTime);
    let { tau } = pace;
    let from = start;
    let interval = timeline.step(from, tau, this.longest);
    let { mesh, limit } = control.foresee(from, interval, tau, pace.growth);
    for (let mayMerge = true; ; yield) {
      mesh = remesher.revealFeatures(mesh, interval.start, interval.end);
      // Until the first step is accepted, the initial data follow the mesh.
      if (from.count === 0 && from.field.mesh !== mesh) from = stepper.start(mesh).position;
      const trial = stepper.attempt(from, mesh, interval, control.solverSlack(from, mesh, tau));
      const budget = control.budget(mesh);
      const spaceRate = control.spaceRate(trial);
      const forwardLoad =
        (interval.tau * trial.get("epsilonForward").value ** 2) /
        budget /
        (from.count === 0 ? MOST_LOAD.first : MOST_LOAD.forward);
      const timeLoad = control.timeCost(trial) / budget;

      if (forwardLoad > 1 && mayMerge && trial.overlay().coarsened) {
        mayMerge = false;
        mesh = trial.overlay().common.mesh;
        continue;
      }
      // ε⁺ carries the old solution's jumps, which no refinement removes; only a shorter step makes it cost less.
      const factor = Math.min(
        timeLoad > MOST_LOAD.time ? Math.max(0.1, 0.9 / Math.cbrt(timeLoad)) : 1,
        forwardLoad > 1 ? 0.5 / forwardLoad : 1,
      );
      const shorten = factor < 1 && interval.tau > shortest;
      if (shorten) tau = Math.max(shortest, factor * interval.tau);
      else if (factor < 1) limit = "minStep";

      const finer = tau * spaceRate > MOST_LOAD.space * budget ? control.refine(trial, tau) : { mesh, limit };
      limit = finer.limit ?? limit;
      if (!shorten && finer.mesh === mesh) {
        const accepted = stepper.accept(from, trial, this.withError);
        return { ...accepted, pace: this.paceAfter(control, from, trial, { ...pace, tau }, limit) };
      }
      mesh = finer.mesh;
      interval = timeline.step(from, tau, this.longest);
    }
  }

  private controlAt(position: Position): StepControl {
    const { stepper, control, remesher } = this.tools;
    const { degree } = stepper.setting.problem.method;
    return new StepControl(
      stepper.setting,
      remesher,
      priceAt(this.plan, degree, position.t, measureOf(control, totalsAt(position))),
      this.plan.timeShare,
    );
  }

  private paceAfter(
    control: StepControl,
    from: Position,
    trial: StepEstimate,
    pace: Pace,
    limit: LimitName | null,
  ): Pace {
    const { here, interval } = trial.solve;
    const mesh: Mesh = here.mesh;
    const [timeCost, spaceRate] = [control.timeCost(trial), control.spaceRate(trial)];
    const budget = control.budget(mesh);
    const fading = from.field.mesh === mesh && spaceRate < FADING * trial.get("epsilonForward").value ** 2;
    const best = Math.min(
      interval.tau * Math.cbrt(budget / timeCost) || Infinity,
      // The next step inherits this ε as its ε⁺. While that dies away by itself, waiting is cheaper than refining.
      ((fading ? 0.9 : MOST_LOAD.forward / 4) * budget) / spaceRate || Infinity,
      interval.tau < pace.tau ? pace.tau : 2 * pace.tau,
      this.longest,
    );
    const stays = best > STEADY_BAND[0] * pace.tau && best < STEADY_BAND[1] * pace.tau && best < this.longest;
    const before =
      from.epsilon && from.oscillation && from.field.mesh === mesh
        ? from.epsilon.value ** 2 + from.oscillation.value ** 2
        : 0;
    const rate = this.plan.times.length === 0 ? from.rate : undefined;
    const cost = Math.max(timeCost, interval.tau * spaceRate);
    return {
      tau: stays ? pace.tau : best,
      growth: before > 0 ? Math.min(Math.max(spaceRate / before, 1), 1.5) : pace.growth,
      spent: pace.spent + cost,
      cellSteps: pace.cellSteps + mesh.cellCount,
      neededSteps: pace.neededSteps + (Math.cbrt(timeCost / budget) || 0),
      stuck: pace.stuck + (limit ? cost : 0),
      indicated: pace.indicated + (rate ? timeCost * control.timeShare : 0),
      bend: pace.bend + (rate ? interval.tau * bendSquare(trial.solve, rate) : 0),
      limit: pace.limit ?? limit,
    };
  }
}
