// One quantity of a steady problem, with its adjoint.

import type { BoundState, Piece } from "../../bound/state.js";
import type { Quantity } from "../../problem/problem.js";
import { adjointOf } from "../../quantities/adjoint.js";
import { isHopeless, RULE_SHARE, targetOf } from "../../quantities/demand.js";
import { type Functional, functionalOf } from "../../quantities/functional.js";
import { Pairing } from "../../quantities/pairing.js";
import { allowedAt, proved, type QuantityResult, reasonOf, unproved } from "../../quantities/result.js";
import { type Enclosed, emptyTally, enclose, errorProduct, type Tally } from "../../quantities/tally.js";
import { RunContext } from "../../scheme/run-context.js";
import { MARKING } from "../marking.js";
import { SteadyRefinement } from "../steady.js";
import { type Accepted, Stepper } from "../stepper.js";
import { flowOf, isFlow, piecesOf } from "./readings.js";

/** The value is found anew once the two runs have grown by this factor. */
const GROWTH = 3;

interface Paired {
  readonly tally: Tally;
  readonly enclosed: Enclosed;
  readonly dofs: number;
  readonly of: readonly (Accepted | undefined)[];
}

export class SteadyQuantity {
  readonly adjoint: SteadyRefinement | undefined;
  private readonly functional: Functional;
  private readonly pairing: Pairing;
  private paired: Paired | undefined;

  constructor(
    private readonly stepper: Stepper,
    readonly quantity: Quantity,
  ) {
    const { context } = stepper;
    this.functional = functionalOf(context, quantity);
    this.pairing = new Pairing(context, this.functional);
    const problem = this.functional.reason ? undefined : adjointOf(context.problem, this.functional);
    const own = problem && new Stepper(new RunContext(context.heap, problem), {});
    this.adjoint = problem && own && new SteadyRefinement(own, problem.control, MARKING.bulk);
    this.afterSolve();
  }

  /** For each cell of the run, its part in the `doubt`. Undefined unless that was found on this very solve. */
  doubtsOn(run: Accepted): Float64Array | undefined {
    const scale = 1 / (this.paired?.tally.measure ?? 1);
    return this.paired?.of[0] === run ? this.pairing.doubts.map((doubt) => scale * doubt) : undefined;
  }

  reason(run: Accepted): string | null {
    return reasonOf(this.functional, boundOf(run), this.adjointBound);
  }

  /** Refines the adjoint, so that its error may fall to this share. */
  refine(share: number): void {
    const mesh = this.adjoint?.finer(share);
    if (mesh) this.adjoint?.moveTo(mesh);
    this.afterSolve();
  }

  /** Undefined if `within` is met, or cannot be. The pairing is repeated only where it might change that. */
  demand(run: Accepted): (Enclosed & { readonly target: number }) | undefined {
    const { quantity } = this;
    if (!quantity.within || this.reason(run)) return undefined;
    const last = this.paired ?? this.pair(run);
    const { product } = enclose(last.tally, errorProduct(boundOf(run), this.adjointBound));
    const least = Math.max(targetOf(quantity, last.enclosed), last.enclosed.rounding, 2 * last.enclosed.doubt);
    if (product > least && this.dofsWith(run) < GROWTH * last.dofs)
      return { ...last.enclosed, product, target: targetOf(quantity, last.enclosed) };
    const { enclosed, tally } = this.pair(run);
    const norms = [run, this.adjoint?.solved.accepted].map((own) => own?.record.totals.solutionNorm ?? 0);
    const isMet = enclosed.halfWidth <= allowedAt(quantity, enclosed.value);
    if (isMet || isHopeless(quantity, enclosed, (norms[0] * norms[1]) / tally.measure)) return undefined;
    return { ...enclosed, target: targetOf(quantity, enclosed) };
  }

  enclosedOn(run: Accepted): Enclosed {
    return this.pair(run).enclosed;
  }

  result(run: Accepted): QuantityResult {
    const { functional, quantity } = this;
    const reason = this.reason(run);
    if (reason && isFlow(quantity)) return unproved(functional, flowOf(quantity, [run.record]), reason);
    const { enclosed, tally } = this.pair(run);
    if (reason) return unproved(functional, enclosed.value, reason);
    return proved(functional, enclosed, tally, [boundOf(run), this.adjointBound]);
  }

  private get adjointBound(): BoundState | undefined {
    return this.adjoint?.solved.accepted.timeLevel.bound;
  }

  private dofsWith(run: Accepted): number {
    return run.record.dofs + (this.adjoint?.solved.accepted.record.dofs ?? 0);
  }

  private pair(run: Accepted): Paired {
    const { paired, pairing, quantity } = this;
    const adjoint = this.adjoint?.solved.accepted;
    if (paired?.of[0] === run && paired.of[1] === adjoint) return paired;
    const product = errorProduct(boundOf(run), this.adjointBound);
    const wanted = paired && quantity.within ? targetOf(quantity, paired.enclosed) * paired.tally.measure : 0;
    const pieces: (Piece | undefined)[] = [piecesOf(run)[0], adjoint && piecesOf(adjoint)[0]];
    const allowance = RULE_SHARE * Math.max(product, wanted);
    const tally = pairing.steady(emptyTally(!isFlow(quantity)), pieces[0] as Piece, pieces[1], allowance);
    pairing.release();
    this.paired = { tally, enclosed: enclose(tally, product), dofs: this.dofsWith(run), of: [run, adjoint] };
    return this.paired;
  }

  /** An adjoint keeps only its fields between two solves. */
  private afterSolve(): void {
    if (this.adjoint) this.adjoint.stepper.handOver(this.stepper);
  }
}

const boundOf = ({ timeLevel }: Accepted): BoundState => timeLevel.bound as BoundState;
