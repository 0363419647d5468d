import { advanceBound } from "../bound/advance.js";
import { ellipticCosts } from "../estimate/costs.js";
import { sum } from "../linear/vectors.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { goalOf, measureOf } from "./budget.js";
import type { Driver } from "./driver.js";
import { answerAt } from "./error-bars.js";
import type { MarkingStrategy } from "./marking.js";
import { AIM } from "./plan.js";
import { Remesher } from "./remesher.js";
import { atRest, type PilotAnswer, type RunState, totalsAt } from "./state.js";
import type { Accepted, Stepper } from "./stepper.js";
import { findFeatures } from "./survey.js";

/** Each refinement marks at most this share of the squared indicator. */
const BULK = 0.6;

/** What the solver, and the integration of the data, may miss, as shares of the last ε. */
const SOLVER_SHARE = 1e-5;
const DATA_SHARE = 0.04;

/** Solves, estimates, marks and refines until the goal is met. The last solve is the run's one step. */
export function* driveSteady(
  stepper: Stepper,
  control: AdaptiveControl,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  const { context } = stepper;
  if (state) {
    const totals = totalsAt(state.timeLevel);
    const goal = goalOf(control, totals, state.timeLevel);
    return { limit: measureOf(control, totals) <= goal ? null : (state.controller?.limit ?? "attempts"), goal };
  }
  const remesher = new Remesher(context, control, strategy, findFeatures(context, []));
  let mesh = remesher.revealFeatures(remesher.base, 0, 0);
  let last: Accepted | undefined;
  const pilots: PilotAnswer[] = [];
  for (let pilot = 1; ; pilot++) {
    const epsilon = last?.record.epsilon ?? 0;
    const effort = { slack: SOLVER_SHARE * epsilon, allowance: DATA_SHARE * epsilon, overstated: true };
    const { from, trial } = stepper.attemptSteady(mesh, last?.timeLevel.field, effort);
    const steering = control.measure === "guaranteed" ? { isWorthwhile: () => true } : {};
    const certificate = from.bound && advanceBound(from.bound, trial, { pilot: false, ...steering });
    const bound = certificate?.bound;
    last = stepper.accept(from, trial, { withError: false, bound });
    const { record, timeLevel } = last;
    const [total, goal] = [measureOf(control, record.totals), goalOf(control, record.totals, timeLevel)];
    const costs = certificate?.costs?.space ?? ellipticCosts(trial.get("epsilon"), trial.get("oscillation"));
    const finer =
      total <= goal
        ? { mesh, limit: null }
        : remesher.refine(mesh, costs, sum(costs) * ((AIM * goal) / total) ** 2, undefined, BULK);
    if (finer.mesh === mesh) {
      const limit =
        total <= goal ? null : (finer.limit ?? (mesh.maxLevel < control.maxLevel ? "attempts" : "maxLevel"));
      const accepted = withError ? stepper.accept(from, trial, { withError, bound }) : last;

      yield {
        ...accepted,
        records: [accepted.record],
        controller: { ...atRest(limit), costs: { space: costs, data: costs } },
        pilots,
        attempt: 1,
      };
      return { limit, goal };
    }
    pilots.push(answerAt(context.problem, control, timeLevel, record));
    yield { pilot, t: 0, cells: mesh.cellCount };
    mesh = finer.mesh;
  }
}
