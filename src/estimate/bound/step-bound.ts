// One step's part in the guaranteed bound, on the common refinement Ť. docs/guaranteed-bound.md derives it.
import type { Scope } from "../../base/heap.js";
import { combine } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import type { LineRule } from "../../space/quadrature.js";
import { weightedSum } from "../indicator.js";
import { Drainage } from "./drainage.js";
import type { Ends, Pair } from "./ends.js";
import { equilibrate, type Given, measureGaps } from "./instant.js";
import type { DirichletLifting } from "./lifting.js";
import { interpolation } from "./line.js";
import { memo } from "./memo.js";
import { capacityNorm } from "./potential.js";
import { dataTime, type Sample, type Span } from "./spans.js";
import type { BoundSums } from "./state.js";

/** One way to choose q. */
export interface Route {
  /** The first guess of q through the faces. */
  readonly flux: Pair;
  /** True leaves c ∂ₜs with the cells, to count in L¹ over time, where q would have carried it. */
  readonly keepRate: boolean;
}

/** Keeping c ∂ₜs is tried once s − U changes by this share of the change in s. */
const RESTLESS = 0.2;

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

export class StepBound {
  private readonly departure: Pair;
  private readonly rate: Float64Array;

  constructor(
    scope: Scope,
    private readonly on: Discretisation,
    private readonly interval: Interval,
    private readonly ends: Ends,
    private readonly lifting: DirichletLifting | undefined,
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
  afterSpan(outer: Scope, before: BoundSums, span: Span, route: Route): BoundSums {
    const { on, lifting } = this;
    const sums = { ...before };
    const { rule, samples } = span;
    const drainage = on.setting.formVariesInTime ? drainageFor(outer, on, samples) : steadyDrainage(on);
    const length = (this.interval.tau || 1) * (span.end - span.start);
    const misses = this.dirichletGaps(outer, span);
    let [growth, kept, lifted, flux, leastFlux, drained] = [0, 0, 0, 0, Infinity, 0];
    const hints = { scope: outer, heads: [] };
    let typical = 0;
    samples.forEach((sample, j) => {
      outer.heap.temporarily((scope) => {
        const weight = length * rule.weights[j];
        const jumps = this.jumpSquare(scope, sample);
        let given = this.given(scope, sample, route);
        if (lifting && misses) {
          const speed = scope.zeros(misses[0].length);
          if (this.interval.tau > 0)
            derivativesOf(rule)[j].forEach((w, k) => void combine(scope, speed, 1, speed, w / length, misses[k]));
          const rate = lifting.nodal(scope, speed);
          combine(scope, given.departure, 1, given.departure, 1, lifting.nodal(scope, misses[j + 1]));
          given = { ...given, rate: combine(scope, rate, 1, rate, 1, given.rate) };
          lifted += weight * lifting.remainderNorm(speed);
        }
        if (route.keepRate) {
          lifted += weight * capacityNorm(scope, on, given.rate);
          given = { ...given, rate: scope.zeros(on.space.length) };
        }
        const q = equilibrate(scope, on, drainage, given, { negligible: Math.max(jumps, typical), hints });
        if (misses) lifting?.addSlopes(misses[j + 1], on.diffusionAt(scope, sample.t).sharp, q.oscillations);
        const gaps = measureGaps(scope, on, given, q);
        typical = Math.max(typical, gaps.flux / samples.length);
        growth += (weight * (gaps.plus + q.robin)) / 2;
        kept += weight * q.kept;
        sums.offset += (weight * gaps.minus) / 4;
        sums.jumps += weight * jumps;
        sums.data += weight * gaps.data;
        sums.departure += weight * gaps.departure;
        flux += weight * (gaps.flux + q.robin);
        leastFlux = Math.min(leastFlux, length * (gaps.flux + q.robin));
        drained += weight * q.cost;
      });
    });
    sums.radius = Math.sqrt(sums.radius ** 2 + growth) + kept + lifted;
    // The scheme balances the cells at the ends of a step. What drains in between, or comes and goes, is put down to time.
    const time = this.interval.tau > 0 ? Math.min(flux, Math.max(drained, flux - leastFlux)) : 0;
    sums.time += time;
    sums.space += flux - time;
    sums.timeDrift += kept;
    sums.dataDrift += lifted;
    return sums;
  }

  /** δ at the span's start, at its samples and at its end; undefined if it vanishes. */
  private dirichletGaps(scope: Scope, { start, end, samples }: Span): Float64Array[] | undefined {
    const { lifting, interval } = this;
    if (!lifting) return undefined;
    const gaps = [start, ...samples.map(({ l }) => l), end].map((l) => lifting.gap(scope, l, dataTime(interval, l)));
    return gaps.every((gap) => lifting.vanishes(gap)) ? undefined : gaps;
  }

  private given(scope: Scope, sample: Sample, { flux }: Route): Given {
    const { solution } = this.ends;
    const between = (pair: Pair): Float64Array => blend(scope, pair, sample.l);
    return {
      ...sample,
      solution: between(solution),
      departure: between(this.departure),
      rate: this.rate,
      flux: between(flux),
    };
  }

  /** ‖√σ̌ [U]‖², which is the same for u − U. */
  private jumpSquare(scope: Scope, { l, t, boundaryValues }: Sample): number {
    const { space, boundary } = this.on;
    const { jumps } = this.ends;
    const squares = boundary.variesInTime
      ? space.faceSquares(scope, boundary.subtractData(blend(scope, jumps, l), boundaryValues))
      : space.faceSquares(scope, jumps[0], 1 - l, jumps[1], l);
    return weightedSum(squares, this.on.formAt(scope, t).penalty.sigma);
  }
}

function blend(scope: Scope, [start, end]: Pair, l: number): Float64Array {
  return combine(scope, scope.f64(start.length), 1 - l, start, l, end);
}
