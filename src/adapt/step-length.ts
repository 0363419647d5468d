import type { AdaptiveControl } from "../problem/problem.js";
import type { Orders } from "./budget.js";
import { LOAD } from "./budget.js";
import type { ControllerState, Plan } from "./state.js";

/** No step is longer than the run over this, or than this many times the one before. */
const FEWEST_STEPS = 8;
const MOST_GROWTH = 4;
/** θ vanishes where the solution turns, just where the scheme errs most, so under it no step exceeds this many mean steps. */
const LONGEST_OVER_MEAN = 1.5;
/** Steps come in this many lengths for each doubling, so that many share one set-up of the solver. */
const LENGTHS = 4;

/** A step's length, and its cost in time over its budget. */
export interface Tried {
  readonly tau: number;
  readonly load: number;
}

/** Chooses τ so that the load in time comes to its aim. */
export class StepLength {
  readonly longest: number;
  /** The power of τ in the cost of a step, where all is smooth. */
  private readonly power: number;

  constructor(
    { maxStep = Infinity, maxSteps }: AdaptiveControl,
    plan: Plan,
    orders: Orders,
    private readonly endTime: number,
  ) {
    const steps = Math.max(FEWEST_STEPS, plan.byBound ? 0 : plan.steps / LONGEST_OVER_MEAN);
    this.longest = Math.min(maxStep, endTime / Math.min(steps, maxSteps));
    this.power = orders.time + 1;
  }

  /** For a step from time t that was rejected; undefined where t has no more digits. Rough data have a lower power, which a second rejection shows. */
  shorter(t: number, { tau, load }: Tried, earlier: Tried | undefined): number | undefined {
    const seen = earlier ? Math.log(earlier.load / load) / Math.log(earlier.tau / tau) : this.power;
    // A cost that rises as the step shrinks is none of τ's, and one that stays is a pulse that the step still holds.
    if (seen < -0.5) return tau;
    const factor = Math.max(
      (LOAD.aim / load) ** (1 / Math.min(Math.max(seen, 1), this.power)),
      seen > 0.5 ? 1e-4 : 0.1,
    );
    const shortest = this.shortestAt(t);
    return tau > 2 * shortest ? this.rounded(Math.max(shortest, Math.min(0.8, factor) * tau)) : undefined;
  }

  /** After an accepted step, which a stop may have cut short of the length `wanted`. */
  next(
    t: number,
    { tau, load }: Tried,
    wanted: number,
    before: ControllerState,
  ): Pick<ControllerState, "tau" | "best"> {
    // A step that was accepted far over its budget could not be made to meet it.
    const best =
      load > LOAD.most ? tau : Math.max(this.shortestAt(t), tau * (LOAD.aim / load) ** (1 / this.power) || Infinity);
    // Two steps that were far too short for their budgets show a trend, as after a shock.
    const idle = load < LOAD.aim / 4 ? best : Infinity;
    const trend = idle < Infinity ? Math.min(Math.max(idle / before.best, 1), 2) : 1;
    return { best: idle, tau: this.rounded(Math.min(trend * best, tau < wanted / 2 ? wanted : MOST_GROWTH * wanted)) };
  }

  private shortestAt(t: number): number {
    return Math.max(1e-13 * t, 1e-30 * this.endTime);
  }

  private rounded(tau: number): number {
    return this.longest * 2 ** Math.min(0, Math.round(LENGTHS * Math.log2(tau / this.longest)) / LENGTHS);
  }
}
