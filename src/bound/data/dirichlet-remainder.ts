// What the samples of the Dirichlet data miss on each face over a span. See docs/enclosed-data.md.

import { memo } from "../../base/memo.js";
import { bestSlopeError, gaussError, lebesgueConstant, slopeConstant } from "../../data/interpolation-error.js";
import { bestError, coefficient, halved } from "../../data/patch.js";
import type { Run } from "../../data/sites.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { interpolation } from "../../space/line.js";
import { gauss, type LineRule, lobattoPoints, pointsFor } from "../../space/quadrature.js";
import type { DirichletData } from "../potential/dirichlet.js";
import { type FaceSamples, meanGrowthOf } from "../potential/face-samples.js";
import type { Span } from "../span.js";
import type { Charges } from "./charges.js";

export interface DirichletRemainders {
  /** For each site, of g less the polynomial through its samples in space, at all times: its `Norms`, and the value of those of its rate. */
  readonly value: Float64Array;
  readonly slope: Float64Array;
  readonly rate: Float64Array;
  /** For each face from here on. At each place, the root mean squares of g and of ∂ₜg less what the rule in time takes for them. */
  readonly timeValue: Float64Array;
  readonly timeRate: Float64Array;
  /** Of g less its interpolant at the rule's points in space: the part orthogonal to that, and the rest. */
  readonly orthogonal: Float64Array;
  readonly aliased: Float64Array;
  /** Of g less the polynomial through its samples, less the interpolant of that at the rule's points. */
  readonly tail: Float64Array;
}

const slopeGrowth = memo((places: readonly number[]) => 1 + slopeConstant(places, gauss(places.length)));
const rateGrowth = memo((rule: LineRule) => 1 + slopeConstant([0, ...rule.points, 1], rule));

export function dirichletRemainders(
  discretisation: Discretisation,
  { faces, samples, line, sites }: DirichletData,
  { data, rule, length }: Span,
  charges: Charges,
): DirichletRemainders {
  const { problem, catalogue, extent } = discretisation.context;
  const [points, instants] = [pointsFor(discretisation.space.tables.exactness), rule.points.length];
  const { places } = samples;
  const onLine = 1 + line.lebesgue;
  const growth = samples === line ? onLine : line.meanGrowth + samples.meanGrowth;
  // A proof narrows the rates with shorter spans, which a pilot spares itself.
  const proving = data.purpose === "proof";
  const rates = catalogue
    .dirichlet()
    .enclosed.map((g) => (proving && g?.formula.variesInSpace && g.formula.variesInTime ? g.rate() : undefined));
  // A miss of the rate costs about √(c T) times its norm on the cells at the boundary.
  const capacity = Math.max(...problem.materials.map((material) => material.capacity));
  const share = data.allowance / (growth * extent * Math.sqrt(capacity * (problem.endTime ?? 0)));
  const rateRuns = data.onFaces(rates, (patch, depth) => patch.spaceError(places.length, depth) <= share);
  const lists = Array.from({ length: 11 }, () => new Float64Array(faces.length));
  for (const [i, face] of faces.entries()) {
    const [run, ofRate] = [data.dirichlet[face], rateRuns[face]];
    if (!run) continue;
    const { patch, depth } = run;
    const value = patch.spaceError(places.length, depth);
    const rate = ofRate?.patch.spaceError(places.length, ofRate.depth) ?? 0;
    const slopes = patch.axes.map((own) => slopeGrowth(places) * bestSlopeError(own, places.length, halved(depth)));
    const terms = [
      ...[growth * value, slopes.length === 1 ? slopes[0] : slopeOnFace(samples, line, run, slopes), growth * rate],
      ...[onLine * value, Math.max(...slopes), onLine * rate],
      gaussError(patch.time, patch.radius, instants),
      !proving ? 0 : (rateGrowth(rule) * bestSlopeError(patch.time, instants + 1)) / length,
      patch.spaceError(points, depth),
      2 * patch.spaceError(points + 1, depth),
      (growth + onLine * line.lebesgue) * value,
    ];
    for (const [k, term] of terms.entries())
      lists[k][i] = charges.finite(term, () => discretisation.boundary.conditionAt(face).value.key);
  }
  const [value, slope, rate] = [0, 1, 2].map((k) =>
    Float64Array.from(sites(), (face, site) => lists[site < faces.length ? k : k + 3][face]),
  );
  const [timeValue, timeRate, orthogonal, aliased, tail] = lists.slice(6);
  return { value, slope, rate, timeValue, timeRate, orthogonal, aliased, tail };
}

/** The slope of g less its interpolant on a solid's face, given those of the interpolants along each axis alone. */
function slopeOnFace(
  { cell }: FaceSamples,
  line: FaceSamples,
  { patch, depth }: Run,
  alone: readonly number[],
): number {
  const { places, lebesgue, growth, meanGrowth } = line;
  const ofSlope = slopeGrowth(places) - 1;
  const steepest = patch.axes.map((own) => halved(depth) * coefficient(own, 1));
  // Interpolating what the other axis has left costs a slope by the size of that. At a kink, the slopes of g and of its interpolant add up to less.
  const [first, second] = [0, 1].map((axis) => {
    const left = (1 + lebesgue) * bestError(patch.axes[1 - axis], patch.radius, places.length, halved(depth));
    return Math.min(alone[axis] + growth.sampled.slope * left, (1 + meanGrowth * ofSlope) * steepest[axis]);
  });
  if (!cell.isSimplex) return Math.hypot(first, second);
  // The lines of a triangle shorten towards its apex, where what the second axis leaves vanishes.
  const below = belowApex(places);
  const smooth = below.nodal * coefficient(patch.axes[1], places.length) * halved(depth) ** places.length;
  const narrowing = Math.min(
    alone[0] + growth.sampled.slope * Math.min(smooth, Math.SQRT2 * alone[1]),
    (1 + below.meanGrowth * ofSlope) * steepest[0],
  );
  return narrowing + Math.SQRT2 * second;
}

/** Over a triangle, for all places but the apex: the `meanGrowth` of their interpolant, and the norm of the monic polynomial with these roots. */
const belowApex = memo((places: readonly number[]) => {
  const [{ points, weights }, roots] = [gauss(places.length, 1), places.slice(0, -1)];
  const scales = weights.map((weight) => Math.sqrt(2 * weight));
  return {
    meanGrowth: meanGrowthOf(interpolation(roots, points).map((row, q) => row.map((weight) => scales[q] * weight))),
    nodal: Math.hypot(...points.map((s, q) => roots.reduce((product, root) => product * (s - root), scales[q]))),
  };
});

/** Adds to the sites' norms those of what Z misses of any samples below `bounds` on each face, with Z below `nodal`. */
export function addRestOf(
  { boundary, conforming }: Discretisation,
  { faces, nodes, samples, line, sites }: DirichletData,
  bounds: Float64Array,
  nodal: Float64Array,
  norms: { readonly value: Float64Array; readonly slope?: Float64Array },
): void {
  const order = conforming.lattice.size;
  const ofNodes = lebesgueConstant(lobattoPoints(line.toNodes.length));
  sites().forEach((face, site) => {
    // Z has all of an error that is the same at all places of a face.
    if (!boundary.conditionAt(faces[face]).value.variesInSpace) return;
    let [greatest, hanging] = [0, 0];
    for (const node of nodes.subarray(face * order, (face + 1) * order)) {
      greatest = Math.max(greatest, nodal[node]);
      if (conforming.hangs(node)) hanging = Math.max(hanging, nodal[node] + samples.lebesgue * bounds[face]);
    }
    const [{ growth }, bound, isFace] = [samples, bounds[face], site < faces.length];
    norms.value[site] += isFace
      ? growth.missed.value * bound + growth.nodal.value * hanging
      : line.lebesgue * bound + ofNodes * greatest;
    if (norms.slope)
      norms.slope[site] += isFace
        ? growth.missed.slope * bound + growth.nodal.slope * hanging
        : line.growth.sampled.slope * bound + line.growth.nodal.slope * greatest;
  });
}
