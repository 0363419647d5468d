import { sum } from "../linear/vectors.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { localToleranceAt, measureOf } from "./budget.js";
import { MeshControl } from "./mesh-control.js";
import type { Remesher } from "./remesher.js";
import { AT_REST, type ControllerState, type LimitName, type Plan, type TimeLevel, totalsAt } from "./state.js";
import { StepControl } from "./step-control.js";
import type { Accepted, Stepper } from "./stepper.js";
import type { Timeline } from "./timeline.js";

/** The initial data may cost this many steps' budgets, since the first mesh serves about that many steps. */
const INITIAL_LOAD = 8;

export interface Tools {
  readonly stepper: Stepper;
  readonly control: AdaptiveControl;
  readonly remesher: Remesher;
  readonly timeline: Timeline;
}

/** Yields nothing after each solve that is not accepted, so that a caller can pause or stop. */
export type Working<Result> = Generator<undefined, Result>;

/** One adaptive pass over the time interval. */
export class Pass {
  constructor(
    private readonly tools: Tools,
    private readonly plan: Plan,
    private readonly withError: boolean,
    private readonly pilot: boolean,
  ) {}

  /** Adapts the first mesh to the initial data. */
  *begin(limit: LimitName | null): Working<{ timeLevel: TimeLevel; controller: ControllerState }> {
    const { stepper, remesher } = this.tools;
    const localTolerance = this.plan.localTolerance ?? Infinity;
    const controller = { ...AT_REST, tau: Infinity, limit };
    for (let mesh = remesher.revealFeatures(remesher.base, 0, 0); ; yield) {
      const { timeLevel, cost } = stepper.start(mesh);
      const allowed = INITIAL_LOAD * localTolerance * mesh.cellCount;
      const finer = sum(cost) > allowed ? remesher.refine(mesh, cost, 0.8 * allowed, 0.95) : { mesh, limit: null };
      controller.limit ??= finer.limit;
      if (finer.mesh === mesh) return { timeLevel, controller };
      mesh = finer.mesh;
    }
  }

  /** Coarsen, solve, estimate; then shorten the step, or mark and refine, until it can be accepted. */
  *step(start: TimeLevel, controller: ControllerState): Working<Accepted & { controller: ControllerState }> {
    const { stepper, remesher, timeline } = this.tools;
    const { meshes, steps } = this.controlsAt(start);
    let [from, tau] = [start, Math.min(controller.tau, steps.longest)];
    let interval = timeline.step(from, tau, steps.longest);
    let { mesh, limit } = meshes.predictMesh(from, interval, tau, controller.growth);
    for (let first: ReturnType<Stepper["start"]> | undefined; ; yield) {
      mesh = remesher.revealFeatures(mesh, interval.start, interval.end);
      // Until the first step is accepted, the initial data follow the mesh.
      if (from.count === 0 && first?.field.mesh !== mesh) first = stepper.start(mesh);
      from = first?.timeLevel ?? from;
      const trial = stepper.attempt(from, mesh, interval, meshes.solverSlack(from, mesh, tau));
      if (steps.mergedTooMuch(trial)) {
        mesh = trial.overlay().common.mesh;
        continue;
      }
      const shorter = steps.shorten(trial, first);
      tau = shorter.tau ?? tau;
      const finer = meshes.refine(trial, tau);
      limit = finer.limit ?? shorter.limit ?? limit;
      if (shorter.tau === undefined && finer.mesh === mesh) {
        const accepted = stepper.accept(from, trial, this.withError, this.pilot);
        return { ...accepted, controller: steps.stateAfter(from, trial, { ...controller, tau }, limit) };
      }
      mesh = finer.mesh;
      interval = timeline.step(from, tau, steps.longest);
    }
  }

  private controlsAt(timeLevel: TimeLevel): { meshes: MeshControl; steps: StepControl } {
    const { plan } = this;
    const { stepper, control, remesher } = this.tools;
    const { context } = stepper;
    const localTolerance = localToleranceAt(
      plan,
      context.problem.method.degree,
      timeLevel.t,
      measureOf(control, totalsAt(timeLevel)),
    );
    return {
      meshes: new MeshControl(context, remesher, localTolerance, plan.timeShare),
      steps: new StepControl(context, control, plan, localTolerance),
    };
  }
}
