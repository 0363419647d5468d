import type { IndicatorName } from "../estimate/indicator.js";
import type { Start } from "../estimate/initial.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import type { AdaptiveControl } from "../problem/problem.js";
import type { RunContext } from "../scheme/run-context.js";
import { spaceRate } from "./mesh-control.js";
import { bendSquare } from "./split.js";
import type { ControllerState, LimitName, Plan, TimeLevel } from "./state.js";

/** No step is longer than the run over this, so that it cannot pass over much of the data. */
const FEWEST_STEPS = 8;
/** The most steps that are taken only for the sake of the mean temperature. */
const STEPS_FOR_MEAN = 400;
/** A load is a cost over the step's budget. A step is rejected above these: of θ + β + ζ, of ε⁺, and of the first ε⁺. */
const MOST_LOAD = { time: 2, forward: 12, firstForward: 2 };
/** ε² counts as dying away if a step takes it below this share. */
const FADING = 0.8;
/** Initial data count as rough if ε⁺ is this many times ε in the first step. */
const ROUGH = 30;
/** τ stays, with its set-up of the solver, while the best one is within these factors of it. */
const STEADY_BAND = [0.92, 1.15];
/** γ and δ are not among these: they grow as τ shrinks. */
const TIME_INDICATORS: readonly IndicatorName[] = ["theta", "beta", "zetaForward", "zetaBackward", "zetaMesh"];

/** Chooses the length of steps at one price. */
export class StepControl {
  /** ε⁺ is part of `estimate`. For the guaranteed bound it only stands for the jumps of U⁰, which are true error. */
  private readonly countsForward: boolean;

  readonly longest: number;

  constructor(
    { problem: { endTime = 0 }, normShift }: RunContext,
    control: AdaptiveControl,
    private readonly plan: Plan,
    private readonly localTolerance: number,
  ) {
    this.countsForward = control.measure === "estimate";
    // Where no side is held the bound does not see the mean temperature, whose relative error is about 1/steps.
    const forMean =
      normShift > 0 && control.relative && !this.countsForward ? Math.min(2 / control.goal, STEPS_FOR_MEAN) : 0;
    // The cap follows the price, so that a pass whose steps all meet it can still correct its course.
    const steps = Math.max(
      FEWEST_STEPS,
      forMean,
      plan.fewestSteps * Math.cbrt(plan.localTolerance ? plan.localTolerance / localTolerance : 1),
    );
    this.longest = Math.min(control.maxStep ?? Infinity, endTime / Math.min(steps, control.maxSteps));
  }

  /** Merging shows in ε⁺, magnified by the penalty. */
  mergedTooMuch(trial: StepEstimate): boolean {
    return this.forwardLoad(trial) > MOST_LOAD.forward && trial.overlay().coarsened;
  }

  /** A shorter step if the trial costs too much in time, or the limit that forbids one. */
  shorten(trial: StepEstimate, first: Start | undefined): { tau?: number; limit?: LimitName } {
    const { interval, discretisation } = trial.solve;
    if (first && this.localTolerance === Infinity) {
      // With no budget to go by, the first pilot must still not draw rough initial data out over a long step.
      const rough = trial.get("epsilonForward").value > ROUGH * trial.get("epsilon").value;
      return rough && first.settling > 0 && interval.tau > 1.2 * first.settling ? { tau: first.settling } : {};
    }
    const timeLoad = this.timeCost(trial) / this.budget(trial);
    // ε⁺ carries the old solution's jumps, which no refinement removes; only a shorter step makes it cost less.
    const forward =
      this.countsForward || first ? this.forwardLoad(trial) / (first ? MOST_LOAD.firstForward : MOST_LOAD.forward) : 0;
    const factor = Math.min(
      timeLoad > MOST_LOAD.time ? Math.max(0.1, 0.9 / Math.cbrt(timeLoad)) : 1,
      forward > 1 ? 0.5 / forward : 1,
    );
    if (factor === 1) return {};
    const resolution = Math.max(1e-13 * interval.start, 1e-30 * (discretisation.context.problem.endTime ?? 0));
    // Steps that follow the closing of the first jumps follow the penalty and not the solution, which the bound pays for.
    const shortest = Math.max(resolution, first && !this.countsForward ? first.settling : 0);
    if (interval.tau > 1.2 * shortest) return { tau: Math.max(shortest, factor * interval.tau) };
    return shortest === resolution ? { limit: "minStep" } : {};
  }

  /** Proposes the next step, and adds this one to the pass's accounts. */
  stateAfter(
    from: TimeLevel,
    trial: StepEstimate,
    controller: ControllerState,
    limit: LimitName | null,
  ): ControllerState {
    const { discretisation, interval } = trial.solve;
    const { longest } = this;
    const [budget, timeCost] = [this.budget(trial), this.timeCost(trial)];
    const rate = spaceRate(trial.get("epsilon"), trial.get("oscillation"));
    const sameMesh = from.field.mesh === discretisation.mesh;
    const fading = sameMesh && rate < FADING * trial.get("epsilonForward").value ** 2;
    const best = Math.min(
      interval.tau * Math.cbrt(budget / timeCost) || Infinity,
      // The next step inherits this ε as its ε⁺. While that dies away by itself, waiting is cheaper than refining.
      ((fading ? 0.9 : MOST_LOAD.forward / 4) * budget) / rate || Infinity,
      interval.tau < controller.tau ? controller.tau : 2 * controller.tau,
      longest,
    );
    const stays = best > STEADY_BAND[0] * controller.tau && best < STEADY_BAND[1] * controller.tau && best < longest;
    const before = sameMesh && from.epsilon && from.oscillation ? spaceRate(from.epsilon, from.oscillation) : 0;
    const lastRate = this.plan.times.length === 0 ? from.rate : undefined;
    return {
      tau: stays ? controller.tau : best,
      growth: before > 0 ? Math.min(Math.max(rate / before, 1), 1.5) : controller.growth,
      space: controller.space + interval.tau * rate,
      time: controller.time + timeCost * this.plan.timeShare,
      cellSteps: controller.cellSteps + discretisation.mesh.cellCount,
      neededSteps: controller.neededSteps + (Math.cbrt(timeCost / budget) || 0),
      stuck: controller.stuck + (limit ? interval.tau * rate : 0),
      indicated: controller.indicated + (lastRate ? timeCost * this.plan.timeShare : 0),
      bend: controller.bend + (lastRate ? interval.tau * bendSquare(trial.solve, lastRate) : 0),
      limit: controller.limit ?? limit,
    };
  }

  private budget({ solve }: StepEstimate): number {
    return this.localTolerance * solve.discretisation.mesh.cellCount;
  }

  private forwardLoad(trial: StepEstimate): number {
    return (trial.solve.interval.tau * trial.get("epsilonForward").value ** 2) / this.budget(trial);
  }

  /** τ (θ + β + ζ)², weighted to compare with the costs in space. */
  private timeCost(trial: StepEstimate): number {
    const indicator = TIME_INDICATORS.reduce((total, name) => total + trial.get(name).value, 0);
    return (trial.solve.interval.tau * indicator ** 2) / this.plan.timeShare;
  }
}
