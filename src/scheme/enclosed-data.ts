// All the data of a problem on one mesh over one span of time, as far as they can be enclosed.

import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { DiffusionRange } from "../data/diffusion-range.js";
import type { EnclosedFormula, EnclosedTerm } from "../data/enclosed-formula.js";
import type { Span } from "../data/frame.js";
import { bestSlopeError, gaussError } from "../data/interpolation-error.js";
import { LoadCover } from "../data/load-cover.js";
import { halved, type Patch } from "../data/patch.js";
import { boundaryFacesOf, cellsOf, type Run, runsBySite, type Sites } from "../data/sites.js";
import { weigh } from "../linear/vectors.js";
import type { Problem } from "../problem/problem.js";
import { pointsFor } from "../space/quadrature.js";
import type { Discretisation } from "./discretisation.js";
import type { Form } from "./form.js";
import type { RunContext } from "./run-context.js";

/** Taylor coefficients go this far beyond the points of the scheme's rule, as the samples of Dirichlet data do. */
const EXTRA_ORDERS = 4;
/** A patch of the Robin coefficient or the reaction serves its sites if its range is this narrow. */
const NARROW = 0.025;
const isNarrow = ({ radius, low }: Patch): boolean => radius <= NARROW * low;
/** A miss of a slope is below this many times that of the value, unless intervals overestimate it, as in the tail of a sigmoid. */
const USUAL_SLOPE = 30;
/** About how much interpolating and lifting the Dirichlet data magnify a miss of their rate. */
const RATE_GROWTH = 10;
/** A face looks this many levels down for narrower bounds. */
const SHARPENING = 4;

/** The scheme keeps its own rule on faces, and the bound of a pilot proves nothing. */
export type Purpose = "scheme" | "pilot" | "proof";

export type SiteRuns = readonly (Run | undefined)[];

/** ∫ 1 and ∫ c over the domain. */
export const areaOf = memo(({ domain: { roots }, materials, materialOf }: Problem): [number, number] => {
  let [area, capacity] = [0, 0];
  for (let root = 0; root < roots.count; root++) {
    const own = roots.measure(root);
    area += own;
    capacity += own * materials[materialOf[root]].capacity;
  }
  return [area, capacity];
});

/** 1 for each root of a part that has one material, no reaction and only Neumann sides. Even heating leaves no gradient there. */
const evenlyHeated = memo(
  ({ domain: { roots }, materials, materialOf, conditions, conditionOf, endTime }: Problem): Uint8Array => {
    const { of, count } = roots.components();
    const material = new Int32Array(count).fill(-1);
    const even = new Uint8Array(count).fill(endTime === undefined ? 0 : 1);
    for (let root = 0; root < roots.count; root++) {
      if (materials[materialOf[root]].reaction) even[of[root]] = 0;
      if (material[of[root]] >= 0 && material[of[root]] !== materialOf[root]) even[of[root]] = 0;
      material[of[root]] = materialOf[root];
    }
    for (const side of roots.boundarySides())
      if (conditions[conditionOf[side]].kind !== "neumann") even[of[roots.topology.cellOfSide(side)]] = 0;
    return Uint8Array.from(of, (part) => even[part]);
  },
);

/** The data of a body of revolution are covered on its section, so that their masses count up to this many times. */
const turnOf = ({ problem, girth }: RunContext): number => (problem.domain.roots.axisymmetric ? girth : 1);

/** About the error in the energy norm that a unit of misplaced heat flow makes. It only shares out the work. */
function massWeight({ discretisation: { context, space }, diffusion, reaction, robin }: Form): number {
  const [area, capacity] = areaOf(context.problem);
  const inner = context.extent ** 2 / (20 * area * diffusion.least);
  let cooling = context.dirichletSides.includes(1) ? Infinity : capacity * context.normShift;
  for (let face = 0; face < space.boundaryCount; face++)
    cooling += space.faceAreas[face] * robin[face * space.tables.facePoints];
  if (reaction) cooling += weigh(reaction.most, space.measures);
  const absorbed = 1 / (area * (reaction?.least.reduce((least, own) => Math.min(least, own)) ?? 0));
  return turnOf(context) * Math.sqrt(Math.min(inner + (cooling > 0 ? 1 / cooling : 0), absorbed));
}

const fixedRanges = new WeakMap<Discretisation, DiffusionRange>();

export class EnclosedData {
  readonly source: LoadCover;
  readonly inflow: LoadCover;
  /** Undefined where no diffusion varies. */
  readonly diffusion: DiffusionRange | undefined;
  /** For each cell on which κ varies. */
  readonly reaction: SiteRuns;
  /** For each boundary face on which that datum varies. */
  readonly robin: SiteRuns;
  readonly dirichlet: SiteRuns;
  readonly weight: number;
  /** For each boundary face, about what a remainder of its inflow datum counts as heat flow. */
  readonly inflowWeights: Float64Array;
  private readonly order: number;

  /** `form` gives the scales, from any time near the span. An error of `allowance` in the energy norm is not worth more work. */
  constructor(
    scope: Scope,
    private readonly form: Form,
    readonly span: Span,
    readonly allowance: number,
    readonly purpose: Purpose,
  ) {
    const { context, mesh, space, boundary } = form.discretisation;
    const { problem, catalogue } = context;
    const { tables, boundaryCount } = space;
    this.order = pointsFor(context.tables.exactness) + EXTRA_ORDERS;
    this.weight = massWeight(form);
    this.inflowWeights = Float64Array.from(boundary.kinds, (kind, face) => {
      const k = form.robin[face * tables.facePoints];
      return kind === "robin"
        ? Math.min(k, (turnOf(context) * Math.sqrt(k / (context.girth * context.extent))) / this.weight)
        : 1;
    });
    const load = { tables, span, proving: purpose === "proof" };
    const even = evenlyHeated(problem);
    this.source = new LoadCover(scope, {
      ...load,
      sites: cellsOf(mesh),
      pieceOf: problem.materialOf,
      data: catalogue.source().enclosed,
      allowance: allowance / this.weight,
      isFree: ({ field }: EnclosedTerm, root) =>
        !context.explicitPotential && even[root] === 1 && field.formula.constant !== undefined,
    });
    this.inflow = new LoadCover(scope, {
      ...load,
      sites: boundaryFacesOf(mesh),
      pieceOf: problem.conditionOf,
      data: catalogue.inflow().enclosed,
      subdivide: purpose !== "scheme",
      allowance:
        allowance / (this.weight * this.inflowWeights.reduce((most, own) => Math.max(most, own), Number.MIN_VALUE)),
    });
    const tensors = catalogue.diffusion().enclosed;
    if (tensors.some(Boolean)) {
      this.diffusion =
        fixedRanges.get(form.discretisation) ??
        new DiffusionRange(
          mesh,
          problem.materialOf,
          tensors,
          span,
          pointsFor(tables.exactness),
          this.order,
          form.diffusion,
        );
      if (!context.diffusionVariesInTime) fixedRanges.set(form.discretisation, this.diffusion);
    }
    this.reaction = this.onSites(cellsOf(mesh), problem.materialOf, catalogue.reaction().enclosed, isNarrow, 0);
    this.robin = this.onFaces(catalogue.robin().enclosed, isNarrow);
    // A miss of the Dirichlet data on one face costs about √(C a) times as much, with the C of the penalty. In a solid, a counts times the face's width.
    const isSolid = mesh.roots.dimension === 3;
    const widths = isSolid
      ? space.faceAreas.subarray(0, boundaryCount).reduce((sum, area) => sum + Math.sqrt(area), 0)
      : context.girth * boundaryCount;
    const share = allowance / Math.sqrt(100 * form.diffusion.greatest * widths);
    const points = pointsFor(tables.exactness);
    this.dirichlet = this.onFaces(catalogue.dirichlet().enclosed, (patch, depth) => {
      const slope = Math.max(...patch.axes.map((bounds) => bestSlopeError(bounds, points + 3, halved(depth))));
      const inSpace = Math.max(patch.spaceError(points + 1, depth), slope / USUAL_SLOPE);
      return inSpace <= share && (depth < 2 || patch.within(span).timeError(4) <= share);
    });
  }

  /** The heat flow that moving jumps sweep over, which only a shorter span would lessen. */
  get sweptMass(): number {
    const mass = this.source.sweptMass() + this.inflow.sweptMass(this.inflowWeights);
    return mass < Infinity ? mass : 0;
  }

  /** The patch of a datum for each boundary face: the largest that `suffices`, or the face's own, sharpened. */
  onFaces(
    data: readonly (EnclosedFormula | undefined)[],
    suffices: (patch: Patch, depth: number) => boolean,
  ): SiteRuns {
    const { mesh, context } = this.form.discretisation;
    return this.onSites(boundaryFacesOf(mesh), context.problem.conditionOf, data, suffices, SHARPENING);
  }

  private onSites(
    sites: Sites,
    pieceOf: Int32Array,
    data: readonly (EnclosedFormula | undefined)[],
    suffices: (patch: Patch, depth: number) => boolean,
    levels: number,
  ): SiteRuns {
    if (!data.some(Boolean)) return [];
    const trees = data.map((datum) => datum?.patches(this.order));
    const serves = (patch: Patch, depth: number): boolean => !patch.cut && suffices(patch, depth);
    return runsBySite(
      sites,
      this.span,
      (top) => trees[pieceOf[top]],
      serves,
      (patch) => patch.sharpened(levels, (part) => !serves(part, 0)),
    );
  }

  /** About what interpolating the data at some Gauss points of each share of the span costs, for a solution with this energy norm. Cut sites are left out, since they gain too slowly from shorter spans. */
  timeCost(instants: number, norm: number, share = 1): number {
    const { discretisation, penalty, robin } = this.form;
    const { space } = discretisation;
    let [dirichlet, relative] = [0, 0];
    for (let face = 0; face < space.boundaryCount; face++) {
      const [g, k] = [this.dirichlet[face]?.patch, this.robin[face]?.patch];
      if (g && !g.cut) {
        dirichlet += penalty.sigma[face] * space.faceAreas[face] * gaussError(g.time, g.radius, instants, share) ** 2;
        // A miss of the rate adds up over the run. One that is unbounded, like that of √t, gains nothing from shorter spans.
        const rate =
          (RATE_GROWTH * bestSlopeError(g.time, instants + 1, share)) / (share * (this.span[1] - this.span[0]));
        const cell = space.leftCell[face];
        if (this.purpose === "proof" && rate < Infinity)
          dirichlet +=
            discretisation.capacity[cell] *
            space.measures[cell] *
            (discretisation.context.problem.endTime ?? 0) *
            rate ** 2;
      }
      if (k && !k.cut)
        relative = Math.max(
          relative,
          k.timeError(instants, share) / (k.high + robin[face * space.tables.facePoints]) || 0,
        );
    }
    // Diffusion across the whole domain outweighs a small κ.
    const slowest = this.form.diffusion.least / discretisation.context.extent ** 2;
    for (const run of discretisation.context.reactionVariesInTime ? this.reaction : [])
      if (run && !run.patch.cut)
        relative = Math.max(relative, run.patch.timeError(instants, share) / (run.patch.high + slowest) || 0);
    if (discretisation.context.diffusionVariesInTime)
      relative = Math.max(relative, this.diffusion?.relativeTimeError(instants, share) ?? 0);
    const mass = this.source.timeMass(instants, share) + this.inflow.timeMass(instants, share, this.inflowWeights);
    const cost = this.weight * mass + Math.sqrt(dirichlet) + 4 * relative * norm;
    return Number.isNaN(cost) ? Infinity : cost;
  }
}
