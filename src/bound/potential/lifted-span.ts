// The lifting of the Dirichlet data over one span: what it adds to s at the samples, and what it costs.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { timeRounding } from "../../data/frame.js";
import { lebesgueConstant } from "../../data/interpolation-error.js";
import { combination } from "../../linear/vectors.js";
import { SHAPES } from "../../mesh/shapes.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { formAt } from "../../scheme/form.js";
import type { Interval } from "../../scheme/interval.js";
import { interpolation } from "../../space/line.js";
import { type LineRule, lobattoPoints } from "../../space/quadrature.js";
import type { Charges } from "../data/charges.js";
import type { DirichletRemainders } from "../data/dirichlet-remainder.js";
import { dirichletRemainders } from "../data/dirichlet-remainder.js";
import { geometryOf } from "../geometry.js";
import type { Span } from "../span.js";
import { dataTime } from "../span.js";
import type { Rest } from "../state.js";
import { WeightedCells } from "../weighted-cells.js";
import type { DirichletLifting, LiftedEnd } from "./lifting.js";

const derivativesOf = memo(({ points }: LineRule) => interpolation([0, ...points, 1], points, 1));

export class LiftedSpan {
  /** Whether δ is more than rounding at any sample. */
  readonly lifts: boolean;
  readonly first: LiftedEnd;
  readonly last: LiftedEnd;
  /** Of W and of what the rule in time misses of Z, once they are charged. */
  readonly rest: Rest;
  /** δ at the span's start, at its samples and at its end. */
  private readonly gaps: Float64Array[];
  private readonly remainders: DirichletRemainders;
  /** For each face, mean squares in time of what the nodes miss of δ, of its slope and of its rate. */
  private readonly missed: readonly Float64Array[];
  /** For each face, the greatest σ̌ of the samples. */
  private readonly penalties: Float64Array;

  constructor(
    scope: Scope,
    private readonly discretisation: Discretisation,
    private readonly lifting: DirichletLifting,
    interval: Interval,
    private readonly span: Span,
    private readonly charges: Charges,
  ) {
    const { catalogue } = discretisation.context;
    const { faces } = lifting.data;
    const sampled = catalogue.dirichlet().sampled.some(Boolean);
    const [from, to] = span.data.span;
    const [start, end] = [span.start, span.end].map((l, side) => {
      const t = side ? to : from;
      const mayJump = catalogue.breaks().dirichletMayJump(t);
      const inset = Math.min(t === 0 ? 1e-14 * (to - from) : mayJump ? timeRounding(t) : 0, (to - from) / 4);
      const read = sampled && l === side ? dataTime(interval, l) : t + (side ? -inset : inset);
      return { gap: lifting.gap(scope, l, read), mayJump: mayJump || (sampled && read !== t) };
    });
    this.gaps = [start.gap, ...span.samples.map(({ l, t }) => lifting.gap(scope, l, t)), end.gap];
    this.lifts = !this.gaps.every((gap) => lifting.vanishes(gap));
    this.remainders = dirichletRemainders(discretisation, lifting.data, span, charges);
    [this.first, this.last] = [start, end].map(({ gap, mayJump }) => ({
      gap: new Float64Array(gap),
      unsampled: this.remainders.value,
      mayJump,
    }));
    this.missed = [0, 1, 2].map(() => new Float64Array(faces.length));
    this.penalties = new Float64Array(faces.length);
    const [gradients, norms, traces] = [0, 1, 2].map(() => new Float64Array(discretisation.space.cellCount));
    this.rest = { gradients, norms, traces };
  }

  /** Adds Z at sample j to a vector. */
  addNodal(scope: Scope, j: number, vector: Float64Array): void {
    if (this.lifts) this.lifting.data.addLifted(scope, this.gaps[j + 1], vector);
  }

  /** Adds Z and ∂ₜZ at sample j to s − U and to ∂ₜs. */
  add(scope: Scope, j: number, nonconformity: Float64Array, rate: Float64Array): void {
    const { discretisation, lifting, span, gaps, penalties } = this;
    const { data } = lifting;
    const { sigma } = formAt(scope, discretisation, span.samples[j].t).penalty;
    for (let i = 0; i < penalties.length; i++) penalties[i] = Math.max(penalties[i], sigma[data.faces[i]]);
    if (!this.lifts) return;
    const steady = span.rule.points.length === 1;
    const weights = steady ? new Float64Array(gaps.length) : derivativesOf(span.rule)[j].map((w) => w / span.length);
    const speed = combination(scope, weights, gaps);
    data.addLifted(scope, gaps[j + 1], nonconformity);
    data.addLifted(scope, speed, rate);
    const norms = [
      data.missed(scope, gaps[j + 1], "values"),
      data.missed(scope, gaps[j + 1], "slopes"),
      data.missed(scope, speed, "values"),
    ];
    for (const [k, norm] of norms.entries()) {
      for (let i = 0; i < norm.length; i++) this.missed[k][i] += span.rule.weights[j] * norm[i] ** 2;
    }
  }

  /** Charges ‖√a ∇W‖, ‖√κ W‖ and ‖√c ∂ₜW‖, and what the rule in time misses of Z. */
  charge(scope: Scope, firm: Uint8Array): void {
    const { discretisation, lifting, remainders, charges } = this;
    const { data } = lifting;
    const [values, slopes, rates] = this.missed.map((squares) => squares.map(Math.sqrt));
    const { timeValue, timeRate } = remainders;
    for (const norms of Object.values(this.rest)) norms.fill(0);
    const reacting = (cell: number): number =>
      Math.sqrt((charges.coefficients.reaction?.most[cell] ?? 0) / discretisation.capacity[cell]);
    for (const [i, face] of data.faces.entries()) {
      const cell = discretisation.space.leftCell[face];
      // An error that is the same at all places of a face passes to Z alone.
      const { variesInSpace } = discretisation.boundary.conditionAt(face).value;
      const [toValue, toSlope] = variesInSpace ? data.growthOfMissed : [0, 0];
      const value = values[i] + remainders.value[i] + toValue * timeValue[i];
      const slope = slopes[i] + remainders.slope[i] + toSlope * timeValue[i];
      charges.cells[cell] += Math.sqrt(charges.coefficients.lambdaMax[cell]) * lifting.gradientNorm(cell, value, slope);
      charges.cells[cell] += reacting(cell) * lifting.weights[i] * value;
      this.rest.gradients[cell] += lifting.gradientNorm(cell, value, slope);
      this.rest.norms[cell] += (lifting.weights[i] * value) / Math.sqrt(discretisation.capacity[cell]);
      charges.drift[cell] += lifting.weights[i] * (rates[i] + remainders.rate[i] + toValue * timeRate[i]);
    }
    if (timeValue.some(Boolean) || timeRate.some(Boolean)) this.chargeNodes(scope, firm);
  }

  /** From the mean of ‖√σ̌ [U]‖² with the interpolant of g, to a bound of that with g. */
  jumpsWith(sampled: number): number {
    const { orthogonal, aliased, timeValue } = this.remainders;
    const { space } = this.discretisation;
    const { faces } = this.lifting.data;
    const weightOf = (i: number): number =>
      this.penalties[i] * space.faceAreas[faces[i]] * geometryOf(space).faceRanges[faces[i]].most;
    let [along, across] = [0, 0];
    for (const [i, face] of faces.entries()) {
      // Under a density that varies, no part is orthogonal.
      const isEven = !WeightedCells.of(space)?.has(space.leftCell[face]);
      along += weightOf(i) * (aliased[i] + timeValue[i] + (isEven ? 0 : orthogonal[i])) ** 2;
      if (isEven) across += weightOf(i) * orthogonal[i] ** 2;
    }
    const total = (Math.sqrt(sampled) + Math.sqrt(along)) ** 2 + across;
    for (const [i, face] of faces.entries()) {
      const own = weightOf(i) * (aliased[i] ** 2 + orthogonal[i] ** 2);
      this.charges.unsampled[space.leftCell[face]] += ((total - sampled) * own) / (along + across) || 0;
    }
    return total;
  }

  private chargeNodes(scope: Scope, firm: Uint8Array): void {
    const { discretisation, lifting, remainders, charges } = this;
    const { space, boundary, capacity } = discretisation;
    const { liftings, mostDensities } = geometryOf(space);
    const { lambdaMax, reaction, mostRobin } = charges.coefficients;
    const greatest = new Map<number, number>();
    lifting.data.boundLifted(scope, remainders.timeValue, (cell, { norm, slope, nodal }) => {
      charges.cells[cell] += Math.sqrt((reaction?.most[cell] ?? 0) * mostDensities[cell]) * norm;
      charges.cells[cell] += Math.sqrt((lambdaMax[cell] * liftings[cell]) / SHAPES[space.shapeOf[cell]].volume) * slope;
      this.rest.gradients[cell] += Math.sqrt(liftings[cell] / SHAPES[space.shapeOf[cell]].volume) * slope;
      this.rest.norms[cell] += Math.sqrt(mostDensities[cell]) * norm;
      greatest.set(cell, nodal);
    });
    lifting.data.boundLifted(scope, remainders.timeRate, (cell, { norm }) => {
      charges.drift[cell] += Math.sqrt(capacity[cell] * mostDensities[cell]) * norm;
    });
    // Z does not vanish on a Robin face that touches a Dirichlet one.
    const growth = lebesgueConstant(lobattoPoints(space.tables.degree + 1));
    for (let face = 0; face < space.boundaryCount; face++) {
      const [length, most] = [space.faceAreas[face], growth * (greatest.get(space.leftCell[face]) ?? 0)];
      if (boundary.kinds[face] !== "dirichlet") this.rest.traces[space.leftCell[face]] += most * Math.sqrt(length);
      const flux = mostRobin[face] * most;
      if (flux > 0) charges.addFlux(face, flux * Math.sqrt(length), flux * length, firm[face] === 1);
    }
  }
}
