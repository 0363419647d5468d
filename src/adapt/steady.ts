import { advanceBound } from "../bound/advance.js";
import { ellipticCosts } from "../estimate/costs.js";
import { sum } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { activeCells, goalOf, measureOf, ordersOf } from "./budget.js";
import { bestDegree } from "./degree.js";
import type { Advance, Driver } from "./driver.js";
import { answerAt } from "./error-bars.js";
import type { MarkingStrategy } from "./marking.js";
import { AIM } from "./plan.js";
import { Remesher } from "./remesher.js";
import { atRest, type LimitName, type PilotAnswer, type RunState, totalsAt } from "./state.js";
import type { Accepted, Stepper } from "./stepper.js";
import { findFeatures } from "./survey.js";

/** Each refinement marks at most this share of the squared indicator. */
const BULK = 0.6;

/** What the solver, and the integration of the data, may miss, as shares of the last ε. */
const SOLVER_SHARE = 1e-5;
const DATA_SHARE = 0.04;

interface Solved {
  readonly accepted: Accepted;
  readonly costs: Float64Array;
  /** The same with its error. It needs the stepper's last trial. */
  readonly withError: () => Accepted;
}

/** A steady problem on ever finer meshes. */
export class SteadyRefinement {
  solved: Solved;
  /** Set once the mesh could not be refined. */
  limit: LimitName | null = null;
  private readonly remesher: Remesher;
  private readonly pilots: PilotAnswer[] = [];

  /** Solves on the coarsest mesh. */
  constructor(
    readonly stepper: Stepper,
    private readonly control: AdaptiveControl,
    strategy: MarkingStrategy,
  ) {
    this.remesher = new Remesher(stepper.context, control, strategy, findFeatures(stepper.context, []));
    this.solved = this.solveOn(this.remesher.revealFeatures(this.remesher.base, 0, 0), undefined);
  }

  /** The total that the control bounds, and its goal. */
  get total(): number {
    return measureOf(this.control, this.solved.accepted.record.totals);
  }

  get goal(): number {
    const { record, timeLevel } = this.solved.accepted;
    return goalOf(this.control, record.totals, timeLevel);
  }

  /** The mesh on which the root of the sum of `costs` may fall to this share. Undefined at a limit. */
  finer(share: number, costs = this.solved.costs): Forest | undefined {
    const { mesh } = this.solved.accepted.timeLevel.field;
    const finer = this.remesher.refine(mesh, costs, sum(costs) * (AIM * share) ** 2, undefined, BULK);
    if (finer.mesh !== mesh) return finer.mesh;
    this.limit = finer.limit ?? (mesh.maxLevel < this.control.maxLevel ? "attempts" : "maxLevel");
    return undefined;
  }

  moveTo(mesh: Forest): void {
    const { accepted } = this.solved;
    this.pilots.push(answerAt(this.stepper.context.problem, this.control, accepted.timeLevel, accepted.record));
    this.solved = this.solveOn(mesh, accepted);
  }

  /** The last solve as the run's one step. */
  step(withError: boolean, limit: LimitName | null): Advance {
    const { solved, pilots } = this;
    const accepted = withError ? solved.withError() : solved.accepted;
    const controller = { ...atRest(limit), costs: { space: solved.costs, data: solved.costs } };
    return { ...accepted, records: [accepted.record], controller, pilots, attempt: 1 };
  }

  private solveOn(mesh: Forest, last: Accepted | undefined): Solved {
    const { stepper, control } = this;
    const epsilon = last?.record.epsilon ?? 0;
    const effort = { slack: SOLVER_SHARE * epsilon, allowance: DATA_SHARE * epsilon, overstated: true };
    const { from, trial } = stepper.attemptSteady(mesh, last?.timeLevel.field, effort);
    const steering = control.measure === "guaranteed" ? { isWorthwhile: () => true } : {};
    const certificate = from.bound && advanceBound(from.bound, trial, { pilot: false, ...steering });
    const bound = certificate?.bound;
    return {
      accepted: stepper.accept(from, trial, { withError: false, bound }),
      costs: certificate?.costs?.space ?? ellipticCosts(trial.get("epsilon"), trial.get("oscillation")),
      withError: () => stepper.accept(from, trial, { withError: true, bound }),
    };
  }
}

/** Solves, estimates, marks and refines until the goal is met. The last solve is the run's one step. */
export function* driveSteady(
  stepper: Stepper,
  control: AdaptiveControl,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  if (state) {
    const totals = totalsAt(state.timeLevel);
    const goal = goalOf(control, totals, state.timeLevel);
    return { limit: measureOf(control, totals) <= goal ? null : (state.controller?.limit ?? "attempts"), goal };
  }
  let run = new SteadyRefinement(stepper, control, strategy);
  if (stepper.context.problem.method.choosesDegree && run.total > run.goal) {
    const [{ context }, { accepted, costs }] = [stepper, run.solved];
    const active = activeCells(costs, ordersOf(context.problem));
    stepper.setDegree(bestDegree(context, control, { ...accepted, active, error: run.total, goal: run.goal }));
    if (stepper.context !== context) run = new SteadyRefinement(stepper, control, strategy);
  }
  for (let pilot = 1; ; pilot++) {
    const { total, goal } = run;
    const mesh = total <= goal ? undefined : run.finer(goal / total);
    if (!mesh) {
      yield run.step(withError, run.limit);
      return { limit: run.limit, goal };
    }
    yield { pilot, t: 0, cells: run.solved.accepted.record.cells };
    run.moveTo(mesh);
  }
}
