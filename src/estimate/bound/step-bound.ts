// One step's part in the guaranteed bound, on the common refinement Ť. docs/guaranteed-bound.md derives it.
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import { combination, interpolation } from "../../space/line.js";
import type { LineRule } from "../../space/quadrature.js";
import { Drainage, type Drained } from "./drainage.js";
import type { Ends, Pair } from "./ends.js";
import { equilibrate, GapIntegrals, type Gaps } from "./instant.js";
import { blend, jumpSquare } from "./jumps.js";
import type { DirichletLifting } from "./lifting.js";
import type { Lumps, Shift } from "./lumps.js";
import { capacityNorm } from "./potential.js";
import { dataTime, type Sample, type Span } from "./spans.js";
import type { Progress } from "./state.js";

/** One way to choose q. */
export interface Route {
  /** The first guess of q through the faces. */
  readonly flux: Pair;
  /** True leaves c ∂ₜs with the cells, to count in L¹ over time, where q would have carried it. */
  readonly keepRate: boolean;
}

/** The integrands at one time. `lifted` is ‖√c ∂ₜW‖, with ‖√c ∂ₜs‖ where that is kept. */
interface Terms extends Gaps, Drained {
  readonly robin: number;
  readonly jumps: number;
  readonly lifted: number;
}

/** Keeping c ∂ₜs is tried once s − U changes by this share of the change in s. */
const RESTLESS = 0.2;
/** The range of `growthWithCost`. It moves weight between the parts, and has no say in the bound. */
const SLOPES = [0.5, 3];

const derivativesOf = memo(({ points }: LineRule) => interpolation([0, ...points, 1], points, 1));

function drainageFor(scope: Scope, on: Discretisation, samples: readonly Pick<Sample, "t" | "robin">[]): Drainage {
  const { boundaryCount, tables } = on.space;
  const least = new Float64Array(boundaryCount).fill(Infinity);
  for (const { robin } of samples) {
    for (let point = 0; point < robin.length; point++) {
      const face = Math.floor(point / tables.facePoints);
      least[face] = Math.min(least[face], robin[point]);
    }
  }
  return new Drainage(scope, on, on.diffusionAt(scope, samples[samples.length >> 1].t), least);
}

const steadyDrainage = memo((on: Discretisation) => drainageFor(on.scope, on, [on.formAt(on.scope, 0)]));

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
    private readonly lifting: DirichletLifting | undefined,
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
  afterSpan(scope: Scope, { sums: before, levels }: Progress, span: Span, route: Route): Progress {
    const { tau } = this.interval;
    const length = (tau || 1) * (span.end - span.start);
    const course = this.lumps?.follow(span, length, this.balancesOf(this.lumps, span, route), levels);
    const gaps = new GapIntegrals(scope, this.on);
    const terms = this.termsOf(scope, span, route, gaps, course?.shifts);
    const integral = (term: (at: Terms) => number): number =>
      length * terms.reduce((sum, at, j) => sum + span.rule.weights[j] * term(at), 0);
    // A norm has a kink where it passes 0, and the rule could fall short of its integral. That of its square bounds it.
    const [kept, lifted] = (["kept", "lifted"] as const).map((name) =>
      Math.sqrt(length * integral((at) => at[name] ** 2)),
    );
    const { plus, minus } = gaps.withOscillation();
    const leap = course?.leap ?? 0;
    const flux = integral((at) => at.flux + at.robin);
    const time = tau > 0 ? Math.min(flux, growthWithCost(terms) * integral((at) => at.cost)) : 0;
    const sums = {
      radius: Math.sqrt((before.radius + leap) ** 2 + (length * plus + integral((at) => at.robin)) / 2) + kept + lifted,
      offset: before.offset + (length * minus) / 4,
      jumps: before.jumps + integral((at) => at.jumps),
      space: before.space + (flux - time),
      time: before.time + time,
      data: before.data + integral((at) => at.data),
      departure: before.departure + integral((at) => at.departure),
      timeDrift: before.timeDrift + kept + leap,
      dataDrift: before.dataDrift + lifted,
    };
    return { sums, levels: course?.end ?? levels };
  }

  private balancesOf(lumps: Lumps, { samples }: Span, { keepRate }: Route): ReturnType<Lumps["balance"]>[] {
    return samples.map((sample) =>
      this.on.setting.heap.temporarily((scope) => {
        const rate = keepRate ? scope.zeros(this.rate.length) : this.rate;
        return lumps.balance(scope, { ...sample, rate }, blend(scope, this.ends.potential, sample.l));
      }),
    );
  }

  private termsOf(outer: Scope, span: Span, route: Route, integrals: GapIntegrals, shifts?: readonly Shift[]): Terms[] {
    const { on, lifting, ends } = this;
    const { rule, samples } = span;
    const drainage = on.setting.formVariesInTime ? drainageFor(outer, on, samples) : steadyDrainage(on);
    const misses = this.dirichletGaps(outer, span);
    const perLength = 1 / (this.interval.tau * (span.end - span.start) || Infinity);
    const hints = { scope: outer, heads: [] };
    let negligible = 0;
    return samples.map(({ l, t, source, boundaryValues, robin }, j) =>
      outer.heap.temporarily((scope) => {
        const jumps = jumpSquare(scope, on, ends.jumps, l, t, on.boundary.variesInTime ? boundaryValues : undefined);
        const departure = blend(scope, this.departure, l);
        let [rate, lifted] = [misses || shifts ? scope.copyF64(this.rate) : this.rate, 0];
        if (lifting && misses) {
          const speed = combination(
            scope,
            derivativesOf(rule)[j].map((w) => w * perLength),
            misses,
          );
          lifting.addNodal(scope, misses[j + 1], departure);
          lifting.addNodal(scope, speed, rate);
          lifted = lifting.remainderNorm(scope, speed);
        }
        if (route.keepRate) {
          lifted += capacityNorm(scope, on, rate);
          rate = scope.zeros(rate.length);
        }
        if (shifts) {
          this.lumps?.raise(departure, shifts[j].level);
          this.lumps?.raise(rate, shifts[j].speed);
        }
        const [solution, flux] = [blend(scope, ends.solution, l), blend(scope, route.flux, l)];
        const given = { t, solution, departure, rate, source, boundaryValues, robin, flux };
        const q = equilibrate(scope, on, drainage, given, { negligible: Math.max(jumps, negligible), hints });
        if (misses) lifting?.addSlopes(scope, misses[j + 1], on.diffusionAt(scope, t).sharp, q.oscillations);
        const gaps = integrals.add(scope, rule.weights[j], given, q);
        negligible = Math.max(negligible, gaps.flux / samples.length);
        return Object.assign(gaps, { kept: q.kept, cost: q.cost, robin: q.robin, jumps, lifted });
      }),
    );
  }

  /** δ at the span's start, at its samples and at its end; undefined if it vanishes. */
  private dirichletGaps(scope: Scope, { start, end, samples }: Span): Float64Array[] | undefined {
    const { lifting, interval } = this;
    if (!lifting) return undefined;
    const gaps = [start, ...samples.map(({ l }) => l), end].map((l) => lifting.gap(scope, l, dataTime(interval, l)));
    return gaps.every((gap) => lifting.vanishes(gap)) ? undefined : gaps;
  }
}
