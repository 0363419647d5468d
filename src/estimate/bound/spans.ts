// Cuts a step into spans on which a Gauss rule resolves the data in time.
import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { sum } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import { interpolation } from "../../space/line.js";
import { gauss, type LineRule, pointsFor } from "../../space/quadrature.js";
import { NoGuarantee } from "./state.js";

/**
 * Data are resolved if the rule's polynomial meets them at a span's ends to within a share of their bend or of their
 * change. Over a whole step it is the bend that makes the error, so there the share of the change is far smaller.
 */
const MISFIT = { bend: 0.15, fineBend: 0.03, change: 0.1, wholeChange: 3e-4 };
/** A misfit is rough in space if polynomials miss this share of its square. */
const ROUGH = 0.1;
/** Changes below this share of a datum's natural size are rounding. */
const ROUNDING = 1e-9;
const POINTS_WHEN_SPLIT = 5;
const MOST_HALVINGS = 10;
/** This many spans may stay unresolved at the last halving: each holds a jump or a kink, and weighs little. */
const MOST_KINKS = 64;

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

  /** `size` is about the greatest |U|. `lastSource` is f at the step's end, if it is at hand. `shifted` says that s has a φ. */
  constructor(
    private readonly on: Discretisation,
    private readonly interval: Interval,
    private readonly size: number,
    private readonly lastSource: Float64Array | undefined,
    shifted: boolean,
  ) {
    const { problem, diffusionVariesInTime } = on.setting;
    this.sourceVaries = problem.materials.some(({ source }) => source.variesInTime);
    this.varies = interval.tau > 0 && (this.sourceVaries || diffusionVariesInTime || on.boundary.variesInTime);
    // Prescribed steps need not suit the data. With constant data every integrand is quadratic, or quartic with φ.
    const fewest = problem.control.kind === "prescribed" ? 4 : 3;
    const whenConstant = shifted && on.boundary.kinds.includes("robin") ? 3 : 2;
    const count = this.varies ? Math.max(fewest, pointsFor(problem.method.quadrature ?? 0)) : whenConstant;
    this.rule = interval.tau === 0 ? STEADY : gauss(count);
  }

  /** Visits the spans in order. `fresh` says that nothing is known of the data near the start. */
  forEach(fresh: boolean, visit: (scope: Scope, span: Span) => void, start = 0, end = 1): void {
    const { on } = this;
    const rule = end - start === 1 ? this.rule : gauss(Math.max(this.rule.points.length, POINTS_WHEN_SPLIT));
    const done = on.setting.heap.temporarily((scope) => {
      const samples = rule.points.map((point) => this.sample(scope, start + point * (end - start)));
      const fits = (side: number): boolean =>
        this.fits(scope, samples, toEnds(rule)[side], this.sample(scope, side ? end : start), end - start === 1);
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
  private fits(
    scope: Scope,
    samples: readonly Sample[],
    weights: Float64Array,
    other: Sample,
    whole: boolean,
  ): boolean {
    const { on, size } = this;
    const { extent, diffusionVariesInTime, formVariesInTime } = on.setting;
    const count = samples.length;
    const along = (samples[count >> 1].l - samples[0].l) / (samples[count - 1].l - samples[0].l);
    /** What is missed, or undefined if that is little. */
    const misfitOf = (pick: (sample: Sample) => Float64Array | undefined, natural = 0): Float64Array | undefined => {
      const actual = pick(other) as Float64Array;
      const addresses = scope.copyI32(samples.map((sample) => (pick(sample) as Float64Array).byteOffset));
      const [misfit, squares] = [scope.f64(actual.length), scope.f64(4)];
      scope.kernels.misfitSquares(
        actual.length,
        count,
        addresses,
        scope.copyF64(weights),
        along,
        actual,
        misfit,
        squares,
      );
      const allowed = Math.max(
        (count > 3 ? MISFIT.fineBend : MISFIT.bend) ** 2 * squares[1],
        (whole ? MISFIT.wholeChange : MISFIT.change) ** 2 * squares[2],
        ROUNDING ** 2 * (squares[3] + actual.length * natural ** 2),
      );
      return squares[0] > allowed ? misfit : undefined;
    };
    const eigenvalues = (name: "sharp" | "flat") => (sample: Sample) => {
      const values = scope.zeros((on.space.cellCount + 1) & ~1);
      values.set(on.diffusionAt(scope, sample.t)[name]);
      return values;
    };
    const { least } = on.diffusionAt(scope, other.t);
    const inSource = this.sourceVaries && misfitOf(({ source }) => source, (size * least) / extent ** 2);
    return !(
      (inSource && !isSpatial(scope, on, inSource, other.source as Float64Array)) ||
      (on.boundary.variesInTime && misfitOf((at) => at.boundaryValues, size * Math.min(1, least / extent))) ||
      (formVariesInTime && misfitOf(({ robin }) => robin)) ||
      (diffusionVariesInTime && (misfitOf(eigenvalues("sharp")) || misfitOf(eigenvalues("flat"))))
    );
  }
}

/** Whether a misfit is only a sharp edge of the source passing the points, which its oscillation already pays for. */
function isSpatial(scope: Scope, { space }: Discretisation, misfit: Float64Array, source: Float64Array): boolean {
  const { moments, remainders } = space.moments(scope, misfit);
  const square = sum(remainders) + sum(space.squares(scope, moments, "moments"));
  return sum(remainders) > ROUGH * square && square < sum(space.moments(scope, source).remainders);
}
