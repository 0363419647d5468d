// Refines a steady problem and the adjoints of its quantities in turn. An interval is a product, so the smaller run goes next.

import { sum } from "../../linear/vectors.js";
import { isTooWide } from "../../quantities/result.js";
import { goalOf } from "../budget.js";
import type { Advance, Driver } from "../driver.js";
import type { MarkingStrategy } from "../marking.js";
import { drivePrescribed } from "../prescribed.js";
import type { LimitName, RunState } from "../state.js";
import { SteadyRefinement } from "../steady.js";
import type { Accepted, Stepper } from "../stepper.js";
import { SteadyQuantity } from "./steady-quantity.js";

/** Where `within` cannot steer the run, an adjoint may grow to this many times its unknowns, or to this many. */
const ADJOINT = { times: 4, always: 20_000 };

/** The share to which the error of an adjoint should fall to be as accurate as the run, while that is cheap. */
function matching({ adjoint }: SteadyQuantity, { record }: Accepted): number {
  if (!adjoint || adjoint.limit) return 1;
  const own = adjoint.solved.accepted;
  if (own.record.dofs >= Math.max(ADJOINT.always, ADJOINT.times * record.dofs)) return 1;
  const goal = (record.totals.guaranteed ?? 0) / record.totals.solutionNorm || 0;
  return goalOf({ goal, relative: true }, own.record.totals, own.timeLevel) / adjoint.total;
}

export function* driveSteadyQuantities(
  stepper: Stepper,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  if (state?.quantities?.ending) return state.quantities.ending;
  const { control, quantities } = stepper.context.problem;
  const run = control.kind === "adaptive" ? new SteadyRefinement(stepper, control, strategy) : undefined;
  const fixed = control.kind === "prescribed" && (drivePrescribed(stepper, control, withError).next().value as Advance);
  const latest = (): Accepted => run?.solved.accepted ?? (fixed as Advance);
  const all: SteadyQuantity[] = [];
  for (const quantity of quantities) {
    yield;
    all.push(new SteadyQuantity(stepper, quantity));
  }
  const hasGoal = (): boolean =>
    control.kind === "adaptive" &&
    (!control.isNominal || all.some((own) => own.quantity.within && own.reason(latest())));

  /** The run's next mesh, or the adjoints that are next with the shares that their errors should fall to. */
  const nextMove = () => {
    const last = latest();
    const isFree = run !== undefined && run.limit === null;
    if (isFree && hasGoal() && !(run.total <= run.goal)) return { share: run.goal / run.total };
    const open = all.flatMap((own) => {
      const demand = own.demand(last);
      return demand ? { own, ...demand, share: Math.min(1, demand.target / (demand.product + demand.doubt)) } : [];
    });
    const mendable = open.filter(({ own, product, doubt }) => {
      const dofs = own.adjoint?.solved.accepted.record.dofs ?? 0;
      const isAffordable =
        run !== undefined || dofs < ADJOINT.times * Math.max(ADJOINT.always, ADJOINT.times * last.record.dofs);
      return own.adjoint?.limit === null && isAffordable && product > doubt / (isFree ? 1 : 8);
    });
    const dofs = mendable.reduce((total, { own }) => total + (own.adjoint?.solved.accepted.record.dofs ?? 0), 0);
    if (isFree && open.length > 0 && (mendable.length === 0 || last.record.dofs <= dofs)) {
      const [{ costs }, weights] = [run.solved, new Float64Array(last.record.cells)];
      for (const { own, product, target } of open) {
        const [doubts, scale] = [own.doubtsOn(last), product / 2 / sum(costs) || 0];
        for (const [cell, cost] of costs.entries()) weights[cell] += (scale * cost + (doubts?.[cell] ?? 0)) / target;
      }
      return { share: Math.min(...open.map(({ share }) => share)), costs: weights };
    }
    const others = all.filter((own) => !own.quantity.within && !own.reason(last));
    const adjoints =
      open.length > 0 && mendable.length > 0
        ? mendable
        : others.map((own) => ({ own, share: matching(own, last) })).filter(({ share }) => share < 1);
    return adjoints.length > 0 ? { adjoints } : undefined;
  };

  for (let [pilot, move] = [1, nextMove()]; move; move = nextMove()) {
    yield { pilot: pilot++, t: 0, cells: latest().record.cells };
    const mesh = move.adjoints ? undefined : run?.finer(move.share, move.costs);
    if (mesh) run?.moveTo(mesh);
    for (const { own, share } of move.adjoints ?? []) {
      own.refine(share);
      yield;
    }
  }
  const results = all.map((own) => own.result(latest()));
  const wide = all.filter(({ quantity }, k) => isTooWide(quantity, results[k]));
  const missed = run && hasGoal() && !(run.total <= run.goal);
  const limit: LimitName | null = missed || wide.length > 0 ? (run?.limit ?? "within") : null;
  const ending = { limit, goal: run && hasGoal() ? run.goal : null };
  yield { ...(run?.step(withError, limit) ?? (fixed as Advance)), quantities: { results, ending } };
  return ending;
}
