// One step's part in the guaranteed bound, on the common refinement Ť. docs/guaranteed-bound.md derives it.
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import { weightedSum } from "../indicator.js";
import type { Charges } from "./charges.js";
import { tensorsAt } from "./coefficients.js";
import { DiffusionRemainder } from "./diffusion-remainder.js";
import { Drainage, type Drained } from "./drainage.js";
import type { Ends, Pair } from "./ends.js";
import { equilibrate, GapIntegrals, type Gaps } from "./instant.js";
import { blend, jumpSquare } from "./jumps.js";
import type { LiftedSpan } from "./lifted-span.js";
import type { Lumps, Shift } from "./lumps.js";
import { NaturalFlux } from "./natural-flux.js";
import { capacityNorm } from "./potential.js";
import type { Span } from "./spans.js";
import type { Progress } from "./state.js";

/** One way to choose q. */
export interface Route {
  /** The first guess of q through the faces. */
  readonly flux: Pair;
  /** True leaves c ∂ₜs with the cells, to count in L¹ over time, where q would have carried it. */
  readonly keepRate: boolean;
}

/** A span with what is charged in it. */
export interface Account {
  readonly span: Span;
  readonly charges: Charges;
  readonly lifted: LiftedSpan | undefined;
}

/** The integrands at one time. `rate` is ‖√c ∂ₜs‖ where that is kept. */
interface Terms extends Gaps, Drained {
  readonly robin: number;
  readonly jumps: number;
  readonly rate: number;
}

/** Keeping c ∂ₜs is tried once s − U changes by this share of the change in s. */
const RESTLESS = 0.2;
/** The range of `growthWithCost`. It moves weight between the parts, and has no say in the bound. */
const SLOPES = [0.5, 3];

const steadyDrainages = memo((_: Discretisation): Drainage[] => []);

function drainageFor(scope: Scope, on: Discretisation, { span: { samples }, charges }: Account): Drainage {
  const make = (owner: Scope): Drainage =>
    new Drainage(owner, on, on.diffusionAt(owner, samples[samples.length >> 1].t), charges.coefficients.leastRobin);
  if (on.setting.formVariesInTime) return make(scope);
  steadyDrainages(on)[0] ??= make(on.scope);
  return steadyDrainages(on)[0];
}

const normOf = (values: Float64Array): number => Math.sqrt(weightedSum(values, values));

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
  private readonly departure: Pair;
  private readonly rate: Float64Array;

  constructor(
    scope: Scope,
    private readonly on: Discretisation,
    private readonly interval: Interval,
    private readonly ends: Ends,
    private readonly lumps: Lumps | undefined,
  ) {
    const { solution, potential } = ends;
    const vector = (): Float64Array => on.space.vector(scope);
    const inverse = interval.tau > 0 ? 1 / interval.tau : 0;
    this.departure = [
      combine(scope, vector(), 1, potential[0], -1, solution[0]),
      combine(scope, vector(), 1, potential[1], -1, solution[1]),
    ];
    this.rate = combine(scope, vector(), 1, potential[1], -1, potential[0]);
    combine(scope, this.rate, inverse, this.rate);
  }

  /**
   * Whether keeping c ∂ₜs could add less than `growth` to the bound. It does in steps so short that U moves mainly by
   * closing its jumps, as after initial data that disagree with the boundary's.
   */
  keepingMayPay(scope: Scope, growth: number): boolean {
    const { on, departure, interval } = this;
    const moved = interval.tau * capacityNorm(scope, on, this.rate);
    if (interval.tau === 0 || moved / Math.SQRT2 > growth) return false;
    const closed = capacityNorm(scope, on, combine(scope, on.space.vector(scope), 1, departure[1], -1, departure[0]));
    return closed > RESTLESS * moved && closed > RESTLESS ** 3 * capacityNorm(scope, on, departure[0]);
  }

  /** m ← (m² + ∫ (‖F + N‖² + ‖μ/√k‖²) / 2)^½ + ∫ (‖ρ/√c‖ + ‖√c ∂ₜW‖) */
  afterSpan(scope: Scope, { sums: before, levels }: Progress, account: Account, route: Route): Progress {
    const { span, charges, lifted } = account;
    const { length } = span;
    const course = this.lumps?.follow(span, charges, this.balancesOf(this.lumps, account, route), levels);
    const gaps = new GapIntegrals(scope, this.on);
    const terms = this.termsOf(scope, account, route, gaps, course?.shifts);
    const mean = (term: (at: Terms) => number): number =>
      terms.reduce((sum, at, j) => sum + span.rule.weights[j] * term(at), 0);
    // A norm has a kink where it passes 0, and the rule could fall short of its integral. That of its square bounds it.
    const [kept, rate] = (["kept", "rate"] as const).map((name) => length * Math.sqrt(mean((at) => at[name] ** 2)));
    const drift = rate + length * (normOf(charges.drift) + charges.kept);
    const { plus, minus } = gaps.with(charges.cells, charges.beside);
    const robin = (Math.sqrt(mean((at) => at.robin)) + normOf(charges.robin)) ** 2;
    const leap = course?.leap ?? 0;
    const flux = length * mean((at) => at.flux + at.robin);
    const time = this.interval.tau > 0 ? Math.min(flux, growthWithCost(terms) * length * mean((at) => at.cost)) : 0;
    const jumps = mean((at) => at.jumps);
    // What the samples of g miss of J² is put into D, where it counts no less, so that J stays the jumps of U.
    const unsampled = lifted ? lifted.jumpsWith(jumps) - jumps : 0;
    const { swept } = charges;
    const sums = {
      radius: Math.sqrt((before.radius + leap) ** 2 + (length * (plus + robin)) / 2) + kept + drift,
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
      departure: before.departure + length * mean((at) => at.departure),
      timeDrift: before.timeDrift + kept + leap + length * swept.kept,
      dataDrift: before.dataDrift + drift - length * swept.kept,
    };
    return { sums, levels: course?.end ?? levels };
  }

  private balancesOf(lumps: Lumps, { span, charges }: Account, { keepRate }: Route): ReturnType<Lumps["balance"]>[] {
    return span.samples.map((sample) =>
      this.on.setting.heap.temporarily((scope) => {
        const rate = keepRate ? scope.zeros(this.rate.length) : this.rate;
        const given = { ...sample, rate, flat: charges.coefficients.flat };
        return lumps.balance(scope, given, blend(scope, this.ends.potential, sample.l));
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
    const { on, ends } = this;
    const { span, charges, lifted } = account;
    const { rule, samples, data } = span;
    const { flat, leastRobin } = charges.coefficients;
    const drainage = drainageFor(outer, on, account);
    const open = on.boundary.kinds.some((kind) => kind !== "dirichlet");
    const natural = open ? new NaturalFlux(on, drainage.firm, leastRobin) : undefined;
    const ofDiffusion = data.diffusion && new DiffusionRemainder(outer, on, rule, lifted?.lifts === true);
    const hints = { scope: outer, heads: [] };
    let negligible = 0;
    const terms = samples.map(({ l, t, source, boundaryValues, robin }, j) =>
      outer.heap.temporarily((scope) => {
        const jumps = jumpSquare(scope, on, ends.jumps, l, t, on.boundary.variesInTime ? boundaryValues : undefined);
        const departure = blend(scope, this.departure, l);
        let rate = lifted?.lifts || shifts ? scope.copyF64(this.rate) : this.rate;
        lifted?.add(scope, j, departure, rate);
        const keptRate = route.keepRate ? capacityNorm(scope, on, rate) : 0;
        if (route.keepRate) rate = scope.zeros(rate.length);
        if (shifts) {
          this.lumps?.raise(departure, shifts[j].level);
          this.lumps?.raise(rate, shifts[j].speed);
        }
        const [solution, flux] = [blend(scope, ends.solution, l), blend(scope, route.flux, l)];
        const given = {
          t,
          weight: rule.weights[j],
          flat,
          solution,
          departure,
          rate,
          source,
          boundaryValues,
          robin,
          flux,
        };
        const q = equilibrate(scope, on, drainage, natural, given, { negligible: Math.max(jumps, negligible), hints });
        const gaps = integrals.add(scope, given, q, tensorsAt(scope, on, span, t));
        ofDiffusion?.add(scope, j, [solution, departure]);
        negligible = Math.max(negligible, gaps.flux / samples.length);
        return Object.assign(gaps, { kept: q.kept, cost: q.cost, robin: q.robin, jumps, rate: keptRate });
      }),
    );
    charges.addSource(integrals.oscillationSquare, data.source, samples.length);
    natural?.charge(span, charges);
    lifted?.charge(outer, drainage.firm);
    if (data.diffusion) ofDiffusion?.charge(outer, data.diffusion, charges);
    charges.drain(outer, drainage, 50 * data.allowance ** 2, data.sweptMass);
    return terms;
  }
}
