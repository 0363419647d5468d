import { sum } from "../linear/vectors.js";
import type { AdaptiveControl } from "../problem/problem.js";
import { goalOf, measureOf } from "./budget.js";
import type { Driver } from "./driver.js";
import type { MarkingStrategy } from "./marking.js";
import { spaceCosts } from "./mesh-control.js";
import { Remesher } from "./remesher.js";
import { AT_REST, type RunState, totalsAt } from "./state.js";
import type { Accepted, Stepper } from "./stepper.js";
import { findFeatures } from "./survey.js";

/** Each refinement marks at most this share of the squared indicator, and the last aims at this share of the goal. */
const BULK = 0.6;
const AIM = 0.85;
const SOLVER_SHARE = 1e-5;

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
  for (let pilot = 1; ; pilot++) {
    const { from, trial } = stepper.attemptSteady(
      mesh,
      last?.timeLevel.field,
      SOLVER_SHARE * (last?.record.epsilon ?? 0),
      last?.record.epsilon,
    );
    last = stepper.accept(from, trial, false);
    const { record, indicators, timeLevel } = last;
    const [total, goal] = [measureOf(control, record.totals), goalOf(control, record.totals, timeLevel)];
    const costs = spaceCosts(indicators.epsilon, indicators.oscillation, 1);
    const finer =
      total <= goal
        ? { mesh, limit: null }
        : remesher.refine(mesh, costs, sum(costs) * ((AIM * goal) / total) ** 2, BULK);
    if (finer.mesh === mesh) {
      const limit =
        total <= goal ? null : (finer.limit ?? (mesh.maxLevel < control.maxLevel ? "attempts" : "maxLevel"));
      const accepted = withError ? stepper.accept(from, trial, true) : last;
      const controller = { ...AT_REST, limit };
      yield { ...accepted, records: [accepted.record], controller, attempt: 1 };
      return { limit, goal };
    }
    yield { pilot, t: 0, cells: mesh.cellCount };
    mesh = finer.mesh;
  }
}
