/*
 * One step's part in the guaranteed bound, on the common refinement Ť; docs/guaranteed-bound.md derives it. It is the
 * Prager–Synge identity (Quart. Appl. Math. 5, 1947) with a potential s and an equilibrated flux q, as Ern and Vohralík
 * (SIAM J. Numer. Anal. 48, 2010) use them for the heat equation. Unlike theirs it bounds the energy norm alone, completes the
 * square between the two gaps, and needs no exact solve: q is balanced afterwards, at every point in time.
 */

import type { Scope } from "../base/heap.js";
import { jumpSquares } from "../estimate/discrete-state.js";
import { combine, dot, multiply, sum, weigh } from "../linear/vectors.js";
import type { Discretisation } from "../scheme/discretisation.js";
import { formAt } from "../scheme/form.js";
import type { Interval } from "../scheme/interval.js";
import type { TimeSlab } from "../space/time-slab.js";
import type { CostLedger } from "./costs.js";
import type { Charges } from "./data/charges.js";
import { CoefficientRemainder } from "./data/coefficient-remainder.js";
import { tensorsAt } from "./data/coefficients.js";
import { equilibrate } from "./flux/equilibration.js";
import type { Corrected } from "./flux/flux-correction.js";
import { correctionFor } from "./flux/flux-correction.js";
import { NaturalFlux } from "./flux/natural-flux.js";
import type { Gaps } from "./gap-integrals.js";
import { GapIntegrals } from "./gap-integrals.js";
import { geometryOf } from "./geometry.js";
import type { LiftedSpan } from "./potential/lifted-span.js";
import type { MeanCorrection, Shift } from "./potential/mean-correction.js";
import type { Span } from "./span.js";
import type { Progress } from "./state.js";
import type { StepFields } from "./step-fields.js";

/** One way to choose q. */
export interface Route {
  /** The first guess of q through the faces. */
  readonly flux: TimeSlab;
  /** True leaves c ∂ₜs with the cells, to count in L¹ over time, where q would have carried it. */
  readonly keepRate: boolean;
}

/** A span with what is charged in it. */
export interface Account {
  readonly span: Span;
  readonly charges: Charges;
  readonly lifted: LiftedSpan | undefined;
  /** Present where the bound steers. */
  readonly ledger: CostLedger | undefined;
}

/** The integrands at one time. `rate` is ‖√c ∂ₜs‖ where that is kept. */
interface Terms extends Gaps, Omit<Corrected, "absorbed"> {
  readonly robin: number;
  readonly jumps: number;
  readonly rate: number;
}

/** Keeping c ∂ₜs is tried once s − U changes by this share of the change in s. */
const RESTLESS = 0.2;
/** The range of `growthWithCost`. It moves weight between the parts, and has no say in the bound. */
const SLOPES = [0.5, 3];

const normOf = (values: Float64Array): number => Math.sqrt(weigh(values, values));

/**
 * The scheme balances the cells at the ends of a step, so the flux that drains them in between is put down to time.
 * The network's cost sees only the cells' means; this is the factor from it to ‖F‖².
 */
function growthWithCost(terms: readonly Terms[]): number {
  const sorted = [...terms].sort((a, b) => a.cost - b.cost);
  const [low, high] = [sorted[0], sorted[sorted.length - 1]];
  const slope = (high.flux + high.robin - low.flux - low.robin) / (high.cost - low.cost);
  return Math.min(Math.max(slope || 1, SLOPES[0]), SLOPES[1]);
}

export class StepBound {
  private readonly nonconformity: TimeSlab;

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly interval: Interval,
    private readonly fields: StepFields,
    private readonly means: MeanCorrection | undefined,
  ) {
    const { solution, potential } = fields;
    this.nonconformity = potential.with(
      potential.vectors.map((own, j) =>
        combine(scope, discretisation.space.vector(scope), 1, own, -1, solution.vectors[j]),
      ),
    );
  }

  /**
   * Whether keeping c ∂ₜs could add less than `growth` to the bound. It does in steps so short that U moves mainly by
   * closing its jumps, as after initial data that disagree with the boundary's.
   */
  keepingMayPay(scope: Scope, growth: number): boolean {
    const { nonconformity, fields, interval } = this;
    const { space, capacityMass } = this.discretisation;
    const changeOf = ({ vectors, end }: TimeSlab): number =>
      capacityMass.norm(scope, combine(scope, space.vector(scope), 1, end, -1, vectors[0]));
    const moved = changeOf(fields.potential);
    if (interval.tau === 0 || moved / Math.SQRT2 > growth) return false;
    const closed = changeOf(nonconformity);
    return closed > RESTLESS * moved && closed > RESTLESS ** 3 * capacityMass.norm(scope, nonconformity.vectors[0]);
  }

  /** m ← (m² + ∫ (‖F + N‖² + ‖μ/√k‖²) / 2)^½ + ∫ (‖ρ/√c‖ + ‖√c ∂ₜW‖) */
  afterSpan(scope: Scope, { sums: before, levels }: Progress, account: Account, route: Route): Progress {
    const { span, charges, lifted } = account;
    const { length } = span;
    const course = this.means?.follow(span, charges, this.balancesOf(this.means, account, route), levels);
    const gaps = new GapIntegrals(scope, this.discretisation, {
      length: this.interval.tau > 0 ? length : Infinity,
      instants: span.samples.length,
      lambdaMax: charges.coefficients.lambdaMax,
      reaction: charges.coefficients.reaction,
    });
    const terms = this.termsOf(scope, account, route, gaps, course?.shifts);
    const mean = (term: (at: Terms) => number): number =>
      terms.reduce((sum, at, j) => sum + span.rule.weights[j] * term(at), 0);
    // A norm has a kink where it passes 0, and the rule could fall short of its integral. That of its square bounds it.
    const [kept, rate] = (["kept", "rate"] as const).map((name) => length * Math.sqrt(mean((at) => at[name] ** 2)));
    const drift = rate + length * (normOf(charges.drift) + charges.kept);
    const charged = gaps.with(charges.cells, charges.beside);
    const [plus, minus] = [sum(charged.plus), sum(charged.minus)];
    const robin = (Math.sqrt(mean((at) => at.robin)) + normOf(charges.robin)) ** 2;
    const timeJump = course?.timeJump ?? 0;
    const flux = length * mean((at) => at.flux + at.robin);
    const time = this.interval.tau > 0 ? Math.min(flux, growthWithCost(terms) * length * mean((at) => at.cost)) : 0;
    const jumps = mean((at) => at.jumps);
    // What the samples of g miss of J² is put into D, where it counts no less, so that J stays the jumps of U.
    const unsampled = lifted ? Math.max(0, lifted.jumpsWith(jumps) - jumps) : 0;
    const swept = { cells: normOf(charges.swept.cells), kept: charges.swept.kept };
    account.ledger?.add(span, charges, {
      squares: (plus + minus + robin) / 2 + jumps + 2 * unsampled,
      drain: mean((at) => at.cost),
      kept: kept / length,
      misplaced: course?.misplaced ?? 0,
      toCome: (course?.toCome ?? 0) / length,
    });
    const sums = {
      radius: Math.sqrt((before.radius + timeJump) ** 2 + (length * (plus + robin)) / 2) + kept + drift,
      offset: before.offset + length * (minus / 4 + unsampled),
      jumps: before.jumps + length * jumps,
      space: before.space + (flux - time),
      time: before.time + time + length * swept.cells ** 2,
      data:
        before.data +
        length *
          ((normOf(charges.cells) - swept.cells) ** 2 +
            normOf(charges.robin) ** 2 +
            normOf(charges.beside) ** 2 +
            unsampled),
      nonconformity: before.nonconformity + length * mean((at) => at.nonconformity),
      timeDrift: before.timeDrift + kept + timeJump + length * swept.kept,
      dataDrift: before.dataDrift + drift - length * swept.kept,
    };
    return { sums, levels: course?.end ?? levels };
  }

  private balancesOf(
    means: MeanCorrection,
    { span, charges }: Account,
    { keepRate }: Route,
  ): ReturnType<MeanCorrection["balance"]>[] {
    return span.samples.map((sample) =>
      this.discretisation.context.heap.temporarily((scope) => {
        const { potential } = this.fields;
        const rate = keepRate ? scope.zeros(potential.end.length) : potential.rateAt(scope, sample.l);
        const given = { ...sample, rate, lambdaMin: charges.coefficients.lambdaMin };
        return means.balance(scope, given, potential.at(scope, sample.l));
      }),
    );
  }

  /** Builds q at each sample, and then charges what the samples have left. */
  private termsOf(
    outer: Scope,
    account: Account,
    route: Route,
    integrals: GapIntegrals,
    shifts?: readonly Shift[],
  ): Terms[] {
    const { discretisation, fields } = this;
    const { span, charges, lifted } = account;
    const { rule, samples, data } = span;
    const { lambdaMin, leastRobin, reaction: extremes } = charges.coefficients;
    const { jumpExcesses, normExcess } = geometryOf(discretisation.space);
    const correction = correctionFor(
      outer,
      discretisation,
      samples[samples.length >> 1].t,
      this.interval,
      leastRobin,
      extremes?.least,
    );
    const open = discretisation.boundary.kinds.some((kind) => kind !== "dirichlet");
    const natural = open ? new NaturalFlux(discretisation, correction.firm, leastRobin) : undefined;
    const ofCoefficients =
      data.diffusion || data.reaction.length > 0
        ? new CoefficientRemainder(outer, discretisation, rule, fields.potential.vectors.length, lifted?.lifts === true)
        : undefined;
    const hints = { scope: outer, potentials: [] };
    let negligible = 0;
    const terms = samples.map(({ l, t, source, boundaryValues, robin, reaction }, j) =>
      outer.heap.temporarily((scope) => {
        const values = discretisation.boundary.variesInTime ? boundaryValues : undefined;
        const squares = jumpSquares(scope, fields.states, l, values);
        if (jumpExcesses) multiply(scope, squares, squares, jumpExcesses);
        const jumps = dot(scope, squares, formAt(scope, discretisation, t).penalty.sigma);
        const nonconformity = this.nonconformity.at(scope, l);
        let rate = fields.potential.rateAt(scope, l);
        lifted?.add(scope, j, nonconformity, rate);
        const keptRate = route.keepRate ? normExcess * discretisation.capacityMass.norm(scope, rate) : 0;
        if (route.keepRate) rate = scope.zeros(rate.length);
        if (shifts) {
          this.means?.raise(nonconformity, shifts[j].level);
          this.means?.raise(rate, shifts[j].speed);
        }
        const [solution, flux] = [fields.solution.at(scope, l), route.flux.at(scope, l)];
        const given = {
          t,
          weight: rule.weights[j],
          lambdaMin,
          solution,
          nonconformity,
          rate,
          source,
          boundaryValues,
          robin,
          reaction: reaction && { ...reaction, ...extremes },
          flux,
        };
        const q = equilibrate(scope, discretisation, correction, natural, given, {
          negligible: Math.max(jumps, negligible),
          hints,
        });
        const gaps = integrals.add(scope, given, q, tensorsAt(scope, discretisation, span, t));
        ofCoefficients?.add(scope, j, [solution, nonconformity]);
        negligible = Math.max(negligible, gaps.flux / samples.length);
        return Object.assign(gaps, { kept: q.kept, cost: q.cost, robin: q.robin, jumps, rate: keptRate });
      }),
    );
    charges.addSource(integrals.oscillations, data.source, samples.length);
    natural?.charge(span, charges);
    lifted?.charge(outer, correction.firm);
    if (data.diffusion) ofCoefficients?.chargeDiffusion(outer, data.diffusion, charges);
    if (data.reaction.length > 0) ofCoefficients?.chargeReaction(outer, data.reaction, charges);
    if (integrals.warps) charges.addWarps(integrals.warps, samples.length, data.diffusion?.rough, integrals.kept);
    for (const [cell, square] of integrals.kept) charges.addKept(cell, Math.sqrt(square));
    charges.drain(outer, correction, 50 * data.allowance ** 2, data.sweptMass);
    return terms;
  }
}
