// Refines a steady problem and the adjoints of its quantities in turn. An interval is a product, so the smaller run goes next.

import { sum } from "../../linear/vectors.js";
import { isTooWide } from "../../quantities/result.js";
import type { Enclosed } from "../../quantities/tally.js";
import { goalOf } from "../budget.js";
import type { Advance, Driver } from "../driver.js";
import type { MarkingStrategy } from "../marking.js";
import { drivePrescribed } from "../prescribed.js";
import type { RunState } from "../state.js";
import { SteadyRefinement } from "../steady.js";
import type { Accepted, Stepper } from "../stepper.js";
import { SteadyQuantity } from "./steady-quantity.js";

/** Without a `within` an adjoint may grow to this many times the run's unknowns, or to this many; on a prescribed mesh with one, some times more. */
const ADJOINT = { times: 4, always: 20_000, forWithin: 8 };
/** Without a `within` the run may grow by this factor, while the pairing doubts more than the two errors leave. */
const FOR_DOUBTS = 2;

/** Either the run is refined, by its own costs or by others, or some adjoints are. Each error should fall to its share. */
type Move =
  | { readonly share: number; readonly costs?: Float64Array }
  | { readonly adjoints: readonly { readonly own: SteadyQuantity; readonly share: number }[] };

type Demand = Enclosed & { readonly own: SteadyQuantity; readonly target: number; readonly share: number };

const dofsOf = ({ adjoint }: SteadyQuantity): number => adjoint?.solved.accepted.record.dofs ?? 0;

class Steering {
  private readonly all: SteadyQuantity[] = [];
  /** One of the two. */
  private readonly run: SteadyRefinement | undefined;
  private readonly prescribed: Advance | undefined;
  /** The run's unknowns when nothing but doubts was left. */
  private settled: number | undefined;

  constructor(
    private readonly stepper: Stepper,
    strategy: MarkingStrategy,
    private readonly withError: boolean,
  ) {
    const { control } = stepper.context.problem;
    if (control.kind === "adaptive") this.run = new SteadyRefinement(stepper, control, strategy);
    else this.prescribed = drivePrescribed(stepper, control, withError).next().value as Advance;
  }

  *drive(): Driver {
    const { all, run, stepper } = this;
    for (const quantity of stepper.context.problem.quantities) {
      yield;
      all.push(new SteadyQuantity(stepper, quantity));
    }
    for (let [pilot, move] = [1, this.nextMove()]; move; move = this.nextMove()) {
      yield { pilot: pilot++, t: 0, cells: this.last.record.cells };
      const mesh = "share" in move && run?.finer(move.share, move.costs);
      if (mesh) run?.moveTo(mesh);
      for (const { own, share } of "adjoints" in move ? move.adjoints : []) {
        own.refine(share);
        yield;
      }
    }
    const results = all.map((own) => own.result(this.last));
    const missed = this.missesGoal || all.some(({ quantity }, k) => isTooWide(quantity, results[k]));
    const ending = { limit: missed ? (run?.limit ?? "within") : null, goal: this.goal };
    yield {
      ...(run?.step(this.withError, ending.limit) ?? (this.prescribed as Advance)),
      quantities: { results, ending },
    };
    return ending;
  }

  private get last(): Accepted {
    return this.run?.solved.accepted ?? (this.prescribed as Advance);
  }

  /** That of the control, if it counts. */
  private get goal(): number | null {
    const { control } = this.stepper.context.problem;
    const isNominal = control.kind === "adaptive" && control.isNominal;
    const counts = !isNominal || this.all.some((own) => own.quantity.within && own.reason(this.last));
    return this.run && counts ? this.run.goal : null;
  }

  private get missesGoal(): boolean {
    return this.run !== undefined && !(this.run.total <= (this.goal ?? Infinity));
  }

  private get affordable(): number {
    return Math.max(ADJOINT.always, ADJOINT.times * this.last.record.dofs);
  }

  private nextMove(): Move | undefined {
    const { run, last } = this;
    const isFree = run?.limit === null;
    if (isFree && this.missesGoal) return { share: run.goal / run.total };
    const open = this.all.flatMap((own): Demand | [] => {
      const demand = own.demand(last);
      return demand ? { own, ...demand, share: Math.min(1, demand.target / (demand.product + demand.doubt)) } : [];
    });
    const most = run ? Infinity : ADJOINT.forWithin * this.affordable;
    const adjoints = open.filter(
      ({ own, product, doubt }) =>
        own.adjoint?.limit === null && dofsOf(own) < most && product > doubt / (isFree ? 1 : 8),
    );
    const dofs = adjoints.reduce((total, { own }) => total + dofsOf(own), 0);
    if (isFree && open.length > 0 && (adjoints.length === 0 || last.record.dofs <= dofs)) return this.ofRun(open);
    return adjoints.length > 0 ? { adjoints } : this.unasked(isFree);
  }

  /** By what each cell adds to the half-widths. */
  private ofRun(open: readonly Demand[]): Move {
    const own = (this.run as SteadyRefinement).solved.costs;
    const costs = new Float64Array(own.length);
    for (const { own: quantity, product, target } of open) {
      const [doubts, scale] = [quantity.doubtsOn(this.last), product / 2 / sum(own) || 0];
      for (const [cell, cost] of own.entries()) costs[cell] += (scale * cost + (doubts?.[cell] ?? 0)) / target;
    }
    return { share: Math.min(...open.map(({ share }) => share)), costs };
  }

  /** Without a `within`, an adjoint is made as accurate as the run, and then the doubts as small as the product, while that is cheap. */
  private unasked(isFree: boolean): Move | undefined {
    const { last } = this;
    const { guaranteed, solutionNorm } = last.record.totals;
    const goal = { goal: (guaranteed ?? 0) / solutionNorm || 0, relative: true };
    const others = this.all.filter((own) => !own.quantity.within && !own.reason(last));
    const adjoints = others.flatMap((own) => {
      const { adjoint } = own;
      if (adjoint?.limit !== null || dofsOf(own) >= this.affordable || this.settled) return [];
      const { record, timeLevel } = adjoint.solved.accepted;
      const share = goalOf(goal, record.totals, timeLevel) / adjoint.total;
      return share < 1 ? { own, share } : [];
    });
    if (adjoints.length > 0) return { adjoints };
    this.settled ??= last.record.dofs;
    if (!isFree || last.record.dofs >= FOR_DOUBTS * this.settled) return undefined;
    const doubtful = others.flatMap((own): Demand | [] => {
      const enclosed = own.enclosedOn(last);
      const { product, doubt, rounding } = enclosed;
      if (!(doubt > product && product > rounding)) return [];
      return { own, ...enclosed, product: 0, target: product, share: Math.sqrt(product / doubt) };
    });
    return doubtful.length > 0 ? this.ofRun(doubtful) : undefined;
  }
}

export function* driveSteadyQuantities(
  stepper: Stepper,
  strategy: MarkingStrategy,
  withError: boolean,
  state?: RunState,
): Driver {
  return state?.quantities?.ending ?? (yield* new Steering(stepper, strategy, withError).drive());
}
