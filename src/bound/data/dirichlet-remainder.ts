// What the samples of the Dirichlet data miss on each face over a span. See docs/enclosed-data.md.

import { memo } from "../../base/memo.js";
import { bestSlopeError, gaussError, lebesgueConstant, slopeConstant } from "../../data/interpolation-error.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { gauss, type LineRule, pointsFor } from "../../space/quadrature.js";
import type { DirichletData } from "../potential/dirichlet.js";
import type { Span } from "../span.js";
import type { Charges } from "./charges.js";

/** Each has an entry for each Dirichlet face. Norms in space are on [0, 1]. */
export interface DirichletRemainders {
  /** Of g less the polynomial through its samples in space, at all times: the norm, and those of its slope and rate. */
  readonly value: Float64Array;
  readonly slope: Float64Array;
  readonly rate: Float64Array;
  /** At each place, the root mean squares of g and of ∂ₜg less what the rule in time takes for them. */
  readonly timeValue: Float64Array;
  readonly timeRate: Float64Array;
  /** Of g less its interpolant at the rule's points in space: the part orthogonal to that, and the rest. */
  readonly orthogonal: Float64Array;
  readonly aliased: Float64Array;
}

const slopeGrowth = memo((places: readonly number[]) => 1 + slopeConstant(places, gauss(places.length)));
const rateGrowth = memo((rule: LineRule) => 1 + slopeConstant([0, ...rule.points, 1], rule));

export function dirichletRemainders(
  discretisation: Discretisation,
  { faces, places }: DirichletData,
  { data, rule, length }: Span,
  charges: Charges,
): DirichletRemainders {
  const { problem, catalogue, extent } = discretisation.context;
  const [points, instants] = [pointsFor(discretisation.space.tables.exactness), rule.points.length];
  const growth = 1 + lebesgueConstant(places);
  // A proof narrows the rates with shorter spans, which a pilot spares itself.
  const proving = data.purpose === "proof";
  const rates = catalogue
    .dirichlet()
    .enclosed.map((g) => (proving && g?.formula.variesInSpace && g.formula.variesInTime ? g.rate() : undefined));
  // A miss of the rate costs about √(c T) times its norm on the cells at the boundary.
  const capacity = Math.max(...problem.materials.map((material) => material.capacity));
  const share = data.allowance / (growth * extent * Math.sqrt(capacity * (problem.endTime ?? 0)));
  const rateRuns = data.onFaces(rates, (patch, depth) => patch.spaceError(places.length, depth) <= share);
  const lists = Array.from({ length: 7 }, () => new Float64Array(faces.length));
  for (const [i, face] of faces.entries()) {
    const [run, ofRate] = [data.dirichlet[face], rateRuns[face]];
    if (!run) continue;
    const { patch, depth } = run;
    const terms = [
      growth * patch.spaceError(places.length, depth),
      slopeGrowth(places) * bestSlopeError(patch.axes[0], places.length, 2 ** -depth),
      growth * (ofRate?.patch.spaceError(places.length, ofRate.depth) ?? 0),
      gaussError(patch.time, patch.radius, instants),
      !proving ? 0 : (rateGrowth(rule) * bestSlopeError(patch.time, instants + 1)) / length,
      patch.spaceError(points, depth),
      2 * patch.spaceError(points + 1, depth),
    ];
    for (const [k, term] of terms.entries())
      lists[k][i] = charges.finite(term, () => discretisation.boundary.conditionAt(face).value.key);
  }
  const [value, slope, rate, timeValue, timeRate, orthogonal, aliased] = lists;
  return { value, slope, rate, timeValue, timeRate, orthogonal, aliased };
}
