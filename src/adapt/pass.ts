import { sum } from "../linear/vectors.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { measureOf, priceAt } from "./budget.js";
import { MeshControl } from "./mesh-control.js";
import type { Remesher } from "./remesher.js";
import { AT_REST, type LimitName, type Pace, type Plan, type Position, totalsAt } from "./state.js";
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
  *begin(limit: LimitName | null): Working<{ position: Position; pace: Pace }> {
    const { stepper, remesher } = this.tools;
    const price = this.plan.price ?? Infinity;
    const pace = { ...AT_REST, tau: Infinity, limit };
    for (let mesh = remesher.revealFeatures(remesher.base, 0, 0); ; yield) {
      const { position, cost } = stepper.start(mesh);
      const allowed = INITIAL_LOAD * price * mesh.cellCount;
      const finer = sum(cost) > allowed ? remesher.refine(mesh, cost, 0.8 * allowed, 0.95) : { mesh, limit: null };
      pace.limit ??= finer.limit;
      if (finer.mesh === mesh) return { position, pace };
      mesh = finer.mesh;
    }
  }

  /** Coarsen, solve, estimate; then shorten the step, or mark and refine, until it can be accepted. */
  *step(start: Position, pace: Pace): Working<Accepted & { pace: Pace }> {
    const { stepper, remesher, timeline } = this.tools;
    const { meshes, steps } = this.controlsAt(start);
    let [from, tau] = [start, Math.min(pace.tau, steps.longest)];
    let interval = timeline.step(from, tau, steps.longest);
    let { mesh, limit } = meshes.foresee(from, interval, tau, pace.growth);
    for (let first: ReturnType<Stepper["start"]> | undefined; ; yield) {
      mesh = remesher.revealFeatures(mesh, interval.start, interval.end);
      // Until the first step is accepted, the initial data follow the mesh.
      if (from.count === 0 && first?.field.mesh !== mesh) first = stepper.start(mesh);
      from = first?.position ?? from;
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
        return { ...accepted, pace: steps.paceAfter(from, trial, { ...pace, tau }, limit) };
      }
      mesh = finer.mesh;
      interval = timeline.step(from, tau, steps.longest);
    }
  }

  private controlsAt(position: Position): { meshes: MeshControl; steps: StepControl } {
    const { plan } = this;
    const { stepper, control, remesher } = this.tools;
    const { setting } = stepper;
    const price = priceAt(plan, setting.problem.method.degree, position.t, measureOf(control, totalsAt(position)));
    return {
      meshes: new MeshControl(setting, remesher, price, plan.timeShare),
      steps: new StepControl(setting, control, plan, price),
    };
  }
}
