// Cuts a step into spans on which a Gauss rule resolves the data in time.
import type { Scope } from "../../base/heap.js";
import { combine, dot } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import { gauss, type LineRule, pointsFor } from "../../space/quadrature.js";
import { interpolation } from "./line.js";
import { memo } from "./memo.js";
import { NoGuarantee } from "./state.js";

/** Data are resolved if the rule's polynomial meets them at the span's ends to within this share of their change. */
const MISFIT = 0.1;
/** Changes below this share of a datum's natural size are rounding. */
const ROUNDING = 1e-9;
const MOST_HALVINGS = 10;
/** This many spans may stay unresolved at the last halving: each holds a jump or a kink, and weighs little. */
const MOST_KINKS = 16;

/** The data at a share l of the step. */
export interface Sample {
  readonly l: number;
  readonly t: number;
  /** Undefined where f is zero. */
  readonly source: Float64Array | undefined;
  readonly boundaryValues: Float64Array;
  readonly robin: Float64Array;
}

export interface Span {
  readonly rule: LineRule;
  /** Its ends, as shares of the step. */
  readonly start: number;
  readonly end: number;
  readonly samples: readonly Sample[];
}

const STEADY: LineRule = { points: [1], weights: [1] };
const toEnds = memo(({ points }: LineRule) => interpolation(points, [0, 1]));

/** When to read the data for a share l of a step: at its start, just after a jump. */
export function dataTime({ start, startData, endData, tau }: Interval, l: number): number {
  if (l > 0) return l === 1 ? endData : start + l * tau;
  return start === 0 ? 1e-14 * tau : start + Math.min(start - startData, 1e-6 * tau);
}

export class Spans {
  private readonly rule: LineRule;
  private readonly varies: boolean;
  private readonly sourceVaries: boolean;
  private kinks = 0;

  /** `size` is about the greatest |U|. `lastSource` is f at the step's end, if it is at hand. */
  constructor(
    private readonly on: Discretisation,
    private readonly interval: Interval,
    private readonly size: number,
    private readonly lastSource: Float64Array | undefined,
  ) {
    const { problem, diffusionVariesInTime } = on.setting;
    this.sourceVaries = problem.materials.some(({ source }) => source.variesInTime);
    this.varies = interval.tau > 0 && (this.sourceVaries || diffusionVariesInTime || on.boundary.variesInTime);
    const count = this.varies ? Math.max(3, pointsFor(problem.method.quadrature ?? 0)) : 2;
    this.rule = interval.tau === 0 ? STEADY : gauss(count);
  }

  /** Visits the spans in order. `fresh` says that nothing is known of the data near the start. */
  forEach(fresh: boolean, visit: (scope: Scope, span: Span) => void, start = 0, end = 1): void {
    const { rule, on } = this;
    const done = on.setting.heap.temporarily((scope) => {
      const samples = rule.points.map((point) => this.sample(scope, start + point * (end - start)));
      const fits = (side: number): boolean =>
        this.fits(scope, samples, toEnds(rule)[side], this.sample(scope, side ? end : start));
      if (this.varies && !(fits(1) && (!fresh || fits(0)))) {
        if (end - start > 2 ** -MOST_HALVINGS) return false;
        if (++this.kinks > MOST_KINKS)
          throw new NoGuarantee(`the data change too fast to be followed in the step to t = ${this.interval.end}`);
      }
      visit(scope, { rule, start, end, samples });
      return true;
    });
    if (done) return;
    this.forEach(true, visit, start, (start + end) / 2);
    this.forEach(true, visit, (start + end) / 2, end);
  }

  private sample(scope: Scope, l: number): Sample {
    const { on } = this;
    const t = dataTime(this.interval, l);
    const known = l === 1 || !this.sourceVaries ? this.lastSource : undefined;
    const none = on.setting.problem.materials.every(({ source }) => source.constant === 0);
    return {
      l,
      t,
      source: none ? undefined : (known ?? on.sourceAt(scope, t)),
      boundaryValues: on.boundary.values(scope, t),
      robin: on.setting.formVariesInTime ? on.boundary.coefficients(scope, t) : on.formAt(scope, t).robin,
    };
  }

  /** Whether the samples, with these weights, foretell another. */
  private fits(scope: Scope, samples: readonly Sample[], weights: readonly number[], other: Sample): boolean {
    const { on, size } = this;
    const { extent, diffusionVariesInTime, formVariesInTime } = on.setting;
    const foretold = (pick: (sample: Sample) => Float64Array | undefined, natural: number): boolean => {
      const [actual, ...known] = [other, ...samples].map(pick) as Float64Array[];
      const work = combine(scope, scope.f64(actual.length), -1, actual, weights[0], known[0]);
      for (let j = 1; j < known.length; j++) combine(scope, work, 1, work, weights[j], known[j]);
      const misfit = dot(scope, work, work);
      const change = (values: Float64Array): number => dot(scope, combine(scope, work, 1, values, -1, actual), work);
      return (
        known.some((values) => misfit <= MISFIT ** 2 * change(values)) ||
        misfit <= ROUNDING ** 2 * (dot(scope, actual, actual) + actual.length * natural ** 2)
      );
    };
    const { least } = on.diffusionAt(scope, other.t);
    const eigenvalues = (name: "sharp" | "flat") => (sample: Sample) => {
      const values = scope.zeros((on.space.cellCount + 1) & ~1);
      values.set(on.diffusionAt(scope, sample.t)[name]);
      return values;
    };
    return (
      (!this.sourceVaries || foretold(({ source }) => source, (size * least) / extent ** 2)) &&
      (!on.boundary.variesInTime ||
        foretold(({ boundaryValues }) => boundaryValues, size * Math.min(1, least / extent))) &&
      (!formVariesInTime || foretold(({ robin }) => robin, 0)) &&
      (!diffusionVariesInTime || (foretold(eigenvalues("sharp"), 0) && foretold(eigenvalues("flat"), 0)))
    );
  }
}
