/*
 * Shares the work of a transient run with the adjoints. With a work of W fᵅ for an error that is smaller by the factor f, and
 * a half-width that is the product of two errors, the total is least when α times the work is as much for the run as for all its adjoints.
 */

import type { Problem } from "../../problem/problem.js";
import { goalOf, ordersOf } from "../budget.js";
import type { RunState } from "../state.js";
import type { AdjointRun } from "./adjoint-run.js";
import { lastTotals, workOf } from "./passes.js";
import type { TransientQuantity } from "./transient-quantity.js";

/** A pass aims below its goal by itself. This is for what the ratio of the bound's parts may change by. */
const MARGIN = 0.95;
/** One pass lessens an adjoint's error by at least and at most these factors. */
const FALL = { least: 1.5, most: 6, unsteered: 2 };
/** Where `within` cannot steer the run, an adjoint goes on until it costs this many times as much, or this much. */
const ADJOINT = { times: 2, always: 1e6, forWithin: 8 };

/** A run with a smaller relative error is exact but for rounding, and no better adjoint narrows its intervals to any purpose. */
const EXACT = 1e-8;

/** Of the passes that lessen an error by a factor. The last and dearest are those that gain most. */
function firstFall(factor: number): number {
  const later = Math.max(0, Math.ceil(Math.log(factor) / Math.log(FALL.most)) - 1);
  return Math.max(factor / FALL.most ** later, FALL.least);
}

/** α */
function powerOf(problem: Problem): number {
  const { space, time } = ordersOf(problem);
  return 2 / space + 2 / time;
}

export interface Shares {
  /** By what factor the error of the run should fall in the end, and by what it must with the adjoints as they are. */
  readonly planned: number;
  readonly needed: number;
  /** The adjoints that should get better, each with the factor for its next pass. */
  readonly adjoints: readonly { readonly adjoint: AdjointRun; readonly factor: number }[];
  /** Whether those have cost less than the run so far. */
  readonly areCheaper: boolean;
}

/** `own` is the factor that the control asks for. `isFree` is false if the run cannot get better. */
export function shareWork(
  problem: Problem,
  run: RunState,
  quantities: readonly TransientQuantity[],
  own: number,
  isFree: boolean,
): Shares {
  const [power, work] = [powerOf(problem), workOf(run, problem.method.timeDegree)];
  const demands = quantities.flatMap((quantity) => {
    const demand = quantity.demand(run);
    if (!demand) return [];
    const room = MARGIN * Math.max(demand.target - demand.rounding, demand.rounding / 4);
    const adjoint =
      quantity.adjoint?.isStuck === false && demand.product > demand.doubt / (isFree ? 1 : 8)
        ? quantity.adjoint
        : undefined;
    return { adjoint, ratio: (demand.product + demand.doubt) / room, least: demand.doubt / room };
  });
  const needed = Math.max(own, ...demands.map(({ ratio }) => ratio));
  const open = demands.flatMap(({ adjoint, ratio }) =>
    adjoint && ratio > 1 ? { ratio, work: adjoint.work, power: powerOf(adjoint.problem) } : [],
  );
  const load = open.reduce((sum, own) => sum + own.power * own.work * own.ratio ** own.power, 0);
  const even = (load / (power * work)) ** (1 / (power + Math.max(0, ...open.map((own) => own.power))));
  const least = demands.map(({ adjoint, ratio, least }) => (adjoint ? 2 * least : ratio));
  const planned = isFree ? Math.max(1, Math.min(needed, Math.max(own, even, ...least))) : 1;
  const affordable = Math.max(ADJOINT.always, ADJOINT.times * work * planned ** power);
  const mayGrow = ({ work }: AdjointRun): boolean =>
    problem.control.kind === "adaptive" || work < ADJOINT.forWithin * affordable;
  const steered = demands.flatMap(({ adjoint, ratio }) =>
    adjoint && mayGrow(adjoint) && ratio / planned > (isFree ? FALL.least : 1)
      ? { adjoint, factor: firstFall(ratio / planned) }
      : [],
  );
  // Without a `within`, an adjoint is made as accurate as the run, while that is cheap.
  const { guaranteed, solutionNorm } = lastTotals(run);
  const goal = { goal: (guaranteed ?? 0) / solutionNorm / planned || 0, relative: true };
  const matched = quantities.flatMap(({ quantity, adjoint, reason }) => {
    if (goal.goal < EXACT) return [];
    if (quantity.within || reason || !adjoint?.last || adjoint.isStuck || adjoint.work >= affordable) return [];
    const factor = adjoint.error / goalOf(goal, lastTotals(adjoint.last), adjoint.last.timeLevel);
    return factor > FALL.least ? { adjoint, factor: Math.min(factor, FALL.unsteered) } : [];
  });
  const adjoints = [...steered, ...matched];
  return {
    planned,
    needed,
    adjoints,
    areCheaper: adjoints.reduce((sum, { adjoint }) => sum + adjoint.work, 0) <= work,
  };
}
