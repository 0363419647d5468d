// For data that can only be sampled: whether the samples of a span foretell those at its ends.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import type { Role } from "../../data/catalogue.js";
import { sum } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { interpolation } from "../../space/line.js";
import type { LineRule } from "../../space/quadrature.js";
import type { Sample } from "../span.js";

/**
 * Data are resolved if the rule's polynomial meets them at a span's ends to within a share of their bend or of their
 * change. Over a whole step it is the bend that makes the error, so there the share of the change is far smaller.
 */
const MISFIT = { bend: 0.15, fineBend: 0.03, change: 0.1, wholeChange: 3e-4 };
/** A misfit is rough in space if polynomials miss this share of its square. */
const ROUGH = 0.1;
/** Changes below this share of a datum's natural size are rounding. */
const ROUNDING = 1e-9;

const toEnds = memo(({ points }: LineRule) => interpolation(points, [0, 1]));
const moves = ({ sampled }: Role<unknown>): boolean => sampled.some((datum) => datum?.variesInTime);

export class SampledMisfit {
  private readonly moving: Readonly<Record<"source" | "boundary" | "robin" | "diffusion", boolean>>;

  /** `size` is about the greatest |U|. */
  constructor(
    private readonly discretisation: Discretisation,
    private readonly size: number,
  ) {
    const { catalogue, diffusionVariesInTime } = discretisation.context;
    this.moving = {
      source: moves(catalogue.source()),
      boundary: moves(catalogue.inflow()) || moves(catalogue.dirichlet()),
      robin: moves(catalogue.robin()),
      diffusion: diffusionVariesInTime && catalogue.diffusion().sampled.some(Boolean),
    };
  }

  get applies(): boolean {
    return Object.values(this.moving).includes(true);
  }

  /** Whether the samples of a rule foretell `other`, at one end of their span. */
  fits(scope: Scope, rule: LineRule, samples: readonly Sample[], end: number, other: Sample, whole: boolean): boolean {
    const { discretisation, size, moving } = this;
    const { extent } = discretisation.context;
    const count = samples.length;
    const along = (rule.points[count >> 1] - rule.points[0]) / (rule.points[count - 1] - rule.points[0]);
    /** What is missed, or undefined if that is little. */
    const misfitOf = (pick: (sample: Sample) => Float64Array | undefined, natural = 0): Float64Array | undefined => {
      const actual = pick(other) as Float64Array;
      const given = { length: actual.length, count, samples: scope.list(samples.map(pick)), along, actual };
      const [misfit, squares, weights] = [scope.f64(actual.length), scope.f64(4), scope.copyF64(toEnds(rule)[end])];
      scope.kernels.misfitSquares({ ...given, weights, misfit, squares });
      const allowed = Math.max(
        (count > 3 ? MISFIT.fineBend : MISFIT.bend) ** 2 * squares[1],
        (whole ? MISFIT.wholeChange : MISFIT.change) ** 2 * squares[2],
        ROUNDING ** 2 * (squares[3] + actual.length * natural ** 2),
      );
      return squares[0] > allowed ? misfit : undefined;
    };
    const eigenvalues = (name: "lambdaMax" | "lambdaMin") => (sample: Sample) => {
      const values = scope.zeros((discretisation.space.cellCount + 1) & ~1);
      values.set(discretisation.diffusionAt(scope, sample.t)[name]);
      return values;
    };
    const { least } = discretisation.diffusionAt(scope, other.t);
    const inSource = moving.source && misfitOf(({ source }) => source, (size * least) / extent ** 2);
    return !(
      (inSource && !isSpatial(scope, discretisation, inSource, other.source as Float64Array)) ||
      (moving.boundary && misfitOf((at) => at.boundaryValues, size * Math.min(1, least / extent))) ||
      (moving.robin && misfitOf(({ robin }) => robin)) ||
      (moving.diffusion && (misfitOf(eigenvalues("lambdaMax")) || misfitOf(eigenvalues("lambdaMin"))))
    );
  }
}

/** Whether a misfit is only a sharp edge of the source passing the points, which its oscillation already pays for. */
function isSpatial(scope: Scope, { space }: Discretisation, misfit: Float64Array, source: Float64Array): boolean {
  const { moments, remainders } = space.mass.moments(scope, misfit);
  const square = sum(remainders) + sum(space.mass.squares(scope, moments, "moments"));
  return sum(remainders) > ROUGH * square && square < sum(space.mass.moments(scope, source).remainders);
}
