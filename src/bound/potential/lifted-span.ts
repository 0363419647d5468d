// The lifting of the Dirichlet data over one span: what it adds to s at the samples, and what it costs.

import type { Scope } from "../../base/heap.js";
import { memo } from "../../base/memo.js";
import { timeRounding } from "../../data/frame.js";
import { lebesgueConstant } from "../../data/interpolation-error.js";
import { combination } from "../../linear/vectors.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import { formAt } from "../../scheme/form.js";
import type { Interval } from "../../scheme/interval.js";
import { interpolation } from "../../space/line.js";
import { type LineRule, lobattoPoints } from "../../space/quadrature.js";
import type { Charges } from "../data/charges.js";
import type { DirichletRemainders } from "../data/dirichlet-remainder.js";
import { addRestOf, dirichletRemainders } from "../data/dirichlet-remainder.js";
import { geometryOf } from "../geometry.js";
import type { Span } from "../span.js";
import { dataTime } from "../span.js";
import type { Rest } from "../state.js";
import { WeightedCells } from "../weighted-cells.js";
import type { SiteNorms } from "./extension.js";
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
  /** For each site, mean squares in time of what the nodes miss of δ, of its slope and of its rate. On a solid, also of what the rule misses of it. */
  private readonly missed: readonly Float64Array[];
  /** For each face of a straight tetrahedron, that of ‖∇·‖ of the first one's extension. */
  private readonly energies: Float64Array;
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
    this.missed = [0, 1, 2, 3].map(() => new Float64Array(lifting.data.sites().length));
    [this.penalties, this.energies] = [0, 1].map(() => new Float64Array(faces.length));
    const [gradients, norms, traces] = [0, 1, 2].map(() => new Float64Array(discretisation.space.cellCount));
    this.rest = { gradients, norms, traces };
  }

  /** Adds Z at sample j to a vector. */
  addNodal(scope: Scope, j: number, vector: Float64Array): void {
    if (this.lifts) this.lifting.data.addLifted(scope, this.lifting.data.nodal(scope, this.gaps[j + 1]), vector);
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
    const [rest, restSpeed] = [gaps[j + 1], speed].map((samples, k) => {
      const nodal = data.nodal(scope, samples);
      data.addLifted(scope, nodal, k === 0 ? nonconformity : rate);
      return data.rest(scope, samples, nodal);
    });
    lifting.energies?.add(scope, span.rule.weights[j], rest, this.energies);
    const norms = [
      data.norms(scope, rest, "value"),
      data.norms(scope, rest, "slope"),
      data.norms(scope, restSpeed, "value"),
    ];
    if (data.variesInSpace && discretisation.mesh.dimension === 3) norms.push(data.beyondRule(scope, rest));
    for (const [k, norm] of norms.entries()) {
      for (let i = 0; i < norm.length; i++) this.missed[k][i] += span.rule.weights[j] * norm[i] ** 2;
    }
  }

  /** Charges ‖√a ∇W‖, ‖√κ W‖, ‖√c ∂ₜW‖ and k W, and what the rule in time misses of Z. */
  charge(scope: Scope, firm: Uint8Array): void {
    const { discretisation, lifting, remainders, charges } = this;
    const { space, capacity, boundary } = discretisation;
    const { lambdaMax, reaction, mostRobin } = charges.coefficients;
    const unseen = { value: remainders.value.slice(), slope: remainders.slope.slice() };
    const rate = remainders.rate.map((own, site) => own + Math.sqrt(this.missed[2][site]));
    const { timeValue, timeRate } = remainders;
    const { gradients, norms, traces } = this.rest;
    for (const own of [gradients, norms, traces]) own.fill(0);
    const isTimed = timeValue.some(Boolean) || timeRate.some(Boolean);
    const greatest = isTimed ? this.chargeNodes(scope, unseen, rate) : undefined;
    const [value, slope] = [unseen.value, unseen.slope].map((all, k) =>
      all.map((own, site) => own + Math.sqrt(this.missed[k][site])),
    );
    lifting.forEachTerm({ value, slope }, (cell, term, face) => {
      gradients[cell] +=
        face !== undefined && lifting.energies?.has(face)
          ? Math.sqrt(Math.max(0, this.energies[face])) +
            lifting.steepnessOf(cell) * lifting.fromFace(face, unseen).slope
          : lifting.steepnessOf(cell) * term.slope;
      norms[cell] += (lifting.weightOf(cell) * term.value) / Math.sqrt(capacity[cell]);
    });
    for (let cell = 0; cell < space.cellCount; cell++)
      charges.cells[cell] +=
        Math.sqrt(lambdaMax[cell]) * gradients[cell] + Math.sqrt(reaction?.most[cell] ?? 0) * norms[cell];
    lifting.forEachTerm({ value: rate, slope }, (cell, term) => {
      charges.drift[cell] += lifting.weightOf(cell) * term.value;
    });
    // Z does not vanish on a natural face that touches a Dirichlet one, and in a solid nor does W.
    const { cell: faceCell, growth } = lifting.data.samples;
    const ofNodes =
      faceCell.dimension === 1 ? lebesgueConstant(lobattoPoints(space.tables.degree + 1)) : growth.nodal.value;
    for (let face = 0; face < space.boundaryCount; face++) {
      if (boundary.kinds[face] === "dirichlet") continue;
      const size = ofNodes * (greatest?.get(space.leftCell[face]) ?? 0) + lifting.onFace(face, { value, slope });
      const [flux, area] = [mostRobin[face] * size, space.faceAreas[face]];
      if (size > 0) traces[space.leftCell[face]] += size * Math.sqrt(area * geometryOf(space).faceRanges[face].most);
      if (flux > 0) charges.addFlux(face, flux * Math.sqrt(area), flux * area, firm[face] === 1);
    }
  }

  /** From the mean of ‖√σ̌ [U]‖² with the interpolant of g, to a bound of that with g. */
  jumpsWith(sampled: number): number {
    const { timeValue, tail } = this.remainders;
    const [orthogonal, aliased] = [this.remainders.orthogonal.slice(), this.remainders.aliased.slice()];
    const { space } = this.discretisation;
    const { faces } = this.lifting.data;
    // Enclosures overestimate far more on a solid's face, where the samples tell better what the rule misses.
    for (let i = 0; space.mesh.dimension === 3 && i < faces.length; i++) {
      const seen = Math.sqrt(this.missed[3][i]) + tail[i];
      if (seen < aliased[i] + orthogonal[i] / 2) [orthogonal[i], aliased[i]] = [0, seen];
    }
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

  /** Takes what the rule in time misses: of Z, and on the sites of what Z leaves. Returns the greatest miss at each cell's nodes. */
  private chargeNodes(
    scope: Scope,
    norms: Record<keyof SiteNorms, Float64Array>,
    rate: Float64Array,
  ): Map<number, number> {
    const { discretisation, lifting, remainders, charges } = this;
    const [{ space, capacity, mesh }, { data }] = [discretisation, lifting];
    const { mostDensities } = geometryOf(space);
    const [ofValue, ofRate] = [remainders.timeValue, remainders.timeRate].map((own) => data.boundNodal(scope, own));
    const greatest = new Map<number, number>();
    data.boundLifted(ofValue, (cell, { norm, slope, nodal }) => {
      const { isSimplex, volume } = mesh.referenceCell(cell);
      this.rest.norms[cell] += Math.sqrt(mostDensities[cell]) * norm;
      // No edge of the reference simplex is longer than √2.
      this.rest.gradients[cell] += Math.sqrt((isSimplex ? 2 : 1) / volume) * lifting.steepnessOf(cell) * slope;
      greatest.set(cell, nodal);
    });
    data.boundLifted(ofRate, (cell, { norm }) => {
      charges.drift[cell] += Math.sqrt(capacity[cell] * mostDensities[cell]) * norm;
    });
    addRestOf(discretisation, data, remainders.timeValue, ofValue, norms);
    addRestOf(discretisation, data, remainders.timeRate, ofRate, { value: rate });
    return greatest;
  }
}
