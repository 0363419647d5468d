import { advanceBound } from "../bound/advance.js";
import type { Certificate } from "../bound/certify-step.js";
import type { BoundState } from "../bound/state.js";
import type { StepCosts } from "../estimate/costs.js";
import { indicatedCosts } from "../estimate/costs.js";
import type { StepEstimate } from "../estimate/step-estimate.js";
import { sum } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { areaOf } from "../scheme/enclosed-data.js";
import type { Interval } from "../scheme/interval.js";
import type { Field } from "../space/field.js";
import { FieldSlab } from "../space/time-slab.js";
import type { Orders } from "./budget.js";
import { activeCells, LOAD, localToleranceAt, measureOf, ordersOf, timeAllowance } from "./budget.js";
import { offerFamilies } from "./coarsening.js";
import type { Remeshed, Remesher } from "./remesher.js";
import type { ControllerState, Expense, LimitName, Plan, TimeLevel } from "./state.js";
import { atRest, totalsAt } from "./state.js";
import type { Tried } from "./step-length.js";
import { StepLength } from "./step-length.js";
import type { Accepted, Stepper } from "./stepper.js";
import type { Timeline } from "./timeline.js";

/** The first mesh serves about this many steps, so a cost that is paid once counts that much less. */
const LEAP_STEPS = 8;
/** With this many times the load in time, what a step misses of the data is no fault of its mesh. */
const FAR_TOO_LONG = 4;
/** The load that merging may add in any step. */
const LEAST_ROOM = 0.1;
/** The solver's error, as a share of the root of the cost in space; the data may miss twice that. The paper's indicators overstate. */
const SLACK = { bound: 0.1, indicators: 0.02 };

export interface Tools {
  readonly stepper: Stepper;
  readonly control: AdaptiveControl;
  readonly remesher: Remesher;
  readonly timeline: Timeline;
}

/** Yields nothing after each solve that is not accepted, so that a caller can pause or stop. */
export type Working<Result> = Generator<undefined, Result>;

/** A solved step and what it costs. `finer` is its own mesh unless that is too coarse. */
interface Trial {
  readonly estimate: StepEstimate;
  readonly bound: BoundState | undefined;
  readonly costs: StepCosts;
  readonly finer: Remeshed;
  readonly timeLoad: number;
}

/** One adaptive pass over the time interval. `budget.ts` has its principle. */
export class Pass {
  private readonly orders: Orders;
  private readonly lengths: StepLength;

  constructor(
    private readonly tools: Tools,
    private readonly plan: Plan,
    private readonly withError: boolean,
    private readonly pilot: boolean,
  ) {
    this.orders = ordersOf(tools.stepper.context.problem);
    this.lengths = new StepLength(tools.control, plan, this.orders, tools.timeline.endTime);
  }

  /** Adapts the first mesh to the initial indicator. The bound has the initial data among the costs of its first step. */
  *begin(limit: LimitName | null): Working<{ timeLevel: TimeLevel; controller: ControllerState }> {
    const [{ stepper, remesher }, { byBound, localTolerance, firstStep }] = [this.tools, this.plan];
    for (let mesh = remesher.revealFeatures(remesher.base, 0, 0); ; yield) {
      const { timeLevel, cost } = stepper.start(mesh);
      const allowed = byBound ? Infinity : LEAP_STEPS * (localTolerance ?? Infinity) * mesh.cellCount;
      const finer = sum(cost) > allowed ? remesher.refine(mesh, cost, LOAD.aim * allowed) : { mesh, limit: null };
      if (finer.mesh === mesh)
        return { timeLevel, controller: { ...atRest(limit ?? finer.limit), tau: firstStep ?? Infinity } };
      mesh = finer.mesh;
    }
  }

  /** Coarsen, solve, estimate; then mark and refine, or else shorten the step, until it can be accepted. */
  *step(start: TimeLevel, controller: ControllerState): Working<Accepted & { controller: ControllerState }> {
    const [{ stepper, remesher, timeline, control }, lengths] = [this.tools, this.lengths];
    const tolerance = localToleranceAt(this.plan, this.orders, start.t, measureOf(control, totalsAt(start)));
    let [from, wanted] = [start, Math.min(controller.tau, lengths.longest)];
    let { mesh, limit } = this.firstMesh(from, controller, wanted, tolerance);
    let guess: FieldSlab | undefined;
    for (let rejected: Tried | undefined; ; yield) {
      const interval = timeline.step(from, wanted, lengths.longest);
      mesh = remesher.revealFeatures(mesh, interval.start, interval.end);
      // Until the first step is accepted, the initial data follow the mesh.
      if (from.count === 0 && from.field.mesh !== mesh) from = stepper.start(mesh).timeLevel;
      const { estimate, bound, costs, finer, timeLoad } = this.attempt(
        from,
        mesh,
        interval,
        tolerance,
        controller,
        guess,
      );
      const tried = { tau: interval.tau, load: timeLoad };
      limit = finer.limit ?? limit;
      // What merging has lost costs the more, the shorter the step, so that is undone first.
      const next = finer.mesh === mesh && timeLoad > LOAD.most ? estimate.overlay().common.mesh : finer.mesh;
      const shorter = next === mesh && timeLoad > LOAD.most ? lengths.shorter(from.t, tried, rejected) : interval.tau;
      if (next !== mesh) [mesh, rejected] = [next, undefined];
      else if (shorter !== undefined && shorter < interval.tau) [wanted, rejected] = [shorter, tried];
      else {
        limit = shorter === undefined ? "minStep" : limit;
        const accepted = stepper.accept(from, estimate, { withError: this.withError, pilot: this.pilot, bound });
        const { expenses } = controller;
        expenses[from.count] = this.expenseOf(accepted.timeLevel.field, costs, interval.tau, tolerance, limit !== null);
        // A step that closes a leap foretells nothing of the next.
        const isRough = costs.leaps && LEAP_STEPS * sum(costs.leaps) > interval.tau * sum(costs.space);
        const kept = { space: remesher.worth(mesh, costs.space), data: remesher.worth(mesh, costs.data) };
        return {
          ...accepted,
          controller: {
            ...lengths.next(interval.end, tried, wanted, controller),
            costs: isRough ? undefined : kept,
            expenses,
            limit: controller.limit ?? limit,
          },
        };
      }
      const { slab, discretisation } = estimate.solve;
      const fields = this.plan.byBound ? slab.vectors.map((own) => discretisation.field(own, true)) : undefined;
      guess = fields && new FieldSlab(slab.element, interval.start, interval.end, fields);
    }
  }

  /** From the last step's costs. The mesh stays as it is while it is good enough, which saves its set-up. */
  private firstMesh(from: TimeLevel, { costs }: ControllerState, tau: number, tolerance: number): Remeshed {
    const [{ stepper, remesher }, { mesh }] = [this.tools, from.field];
    if (!costs) return { mesh, limit: null };
    const [space, budget] = [costs.space.map((rate) => tau * rate), tolerance * activeCells(costs.space, this.orders)];
    const load = sum(space) / budget;
    const room = Math.max(LEAST_ROOM, (LOAD.aim - load) / 2) * budget;
    const marks = offerFamilies(stepper.context, from, costs, {
      tau,
      tolerance,
      room,
      baseLevel: remesher.baseLevel,
      byBound: this.plan.byBound,
      urgent: load > LOAD.act,
    });
    if (!marks) return { mesh, limit: null };
    remesher.markFeatures(mesh, marks, from.t, from.t + tau);
    return remesher.refine(
      mesh,
      space,
      LOAD.aim * budget,
      marks.map((mark) => Math.min(mark, 0)),
    );
  }

  private attempt(
    from: TimeLevel,
    mesh: Forest,
    interval: Interval,
    tolerance: number,
    { costs: last }: ControllerState,
    guess: FieldSlab | undefined,
  ): Trial {
    const [{ stepper, remesher }, { byBound, meanTolerance }, { orders, pilot }] = [this.tools, this.plan, this];
    const allowed = Math.sqrt(
      (tolerance * Math.max(mesh.cellCount / 10, last ? activeCells(last.space, orders) : 0)) / interval.tau,
    );
    const expected = Math.min(allowed, last ? Math.sqrt(sum(last.space)) : Infinity);
    const slack = expected < Infinity ? (byBound ? SLACK.bound : SLACK.indicators) * expected : 0;
    const estimate = stepper.attempt(
      from,
      mesh,
      interval,
      { slack, allowance: 2 * slack, overstated: !byBound },
      guess,
    );
    let [finer, spaceLoad]: [Remeshed, number] = [{ mesh, limit: null }, 0];
    const meshServes = (costs: StepCosts, leastLoad = LOAD.most): boolean => {
      const own = this.worthOf(mesh, costs, interval.tau);
      const budget = tolerance * activeCells(own, orders);
      spaceLoad = sum(own) / budget;
      if (spaceLoad > leastLoad) finer = remesher.refine(mesh, own, LOAD.aim * budget);
      return finer.mesh === mesh;
    };
    const request = { expected: allowed < Infinity ? allowed : undefined, pilot, isWorthwhile: meshServes };
    const nothing = new Float64Array(mesh.cellCount);
    // Where the bound fails the pass is given up, so the step needs no more work.
    const { bound, costs = { space: nothing, data: nothing, time: 0, misplaced: 0 } }: Certificate =
      byBound && from.bound
        ? advanceBound(from.bound, estimate, request)
        : { costs: indicatedCosts(estimate, meshServes) };
    const timeLoad = Math.max(
      (interval.tau * costs.time) / (tolerance * timeAllowance(orders, mesh.cellCount)),
      (costs.misplaced / (meanTolerance ?? Infinity)) ** 2,
    );
    if (byBound && finer.mesh === mesh) meshServes(costs, Math.max(LOAD.most, timeLoad / FAR_TOO_LONG));
    // Where a limit holds the mesh back, a step need not be better in time than in space.
    return { estimate, bound, costs, finer, timeLoad: finer.limit ? timeLoad / Math.max(1, spaceLoad) : timeLoad };
  }

  /** Each cell's cost in space, as far as splitting it is worth the work. */
  private worthOf(mesh: Forest, { space, leaps }: StepCosts, tau: number): Float64Array {
    return this.tools.remesher.worth(
      mesh,
      space.map((rate, cell) => tau * rate + (leaps?.[cell] ?? 0) / LEAP_STEPS),
    );
  }

  private expenseOf(field: Field, costs: StepCosts, tau: number, tolerance: number, stuck: boolean): Expense {
    const [{ normShift, problem }, worth] = [this.tools.stepper.context, this.worthOf(field.mesh, costs, tau)];
    return {
      space: tau * sum(costs.space) + (costs.leaps ? sum(costs.leaps) : 0),
      time: tau * costs.time,
      worth: sum(worth),
      active: activeCells(worth, this.orders),
      tolerance: tolerance < Infinity ? tolerance : null,
      mean: normShift > 0 ? field.integral() / areaOf(problem)[0] : 0,
      stuck,
    };
  }
}
