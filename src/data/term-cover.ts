// One term g(t) · h of a datum over one span: how h is integrated on each site, and what that misses.

import type { Scope } from "../base/heap.js";
import { MAX_ORDER } from "../formula/enclosure/slot.js";
import { pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { CompositeRule } from "./composite.js";
import type { EnclosedTerm } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import { gaussConstants, gaussError } from "./interpolation-error.js";
import type { Remainder } from "./patch.js";
import { halved, type Patch } from "./patch.js";
import { emptyPolynomial, type Polynomial, type Projection } from "./projection.js";
import { type Demand, type Means, refine } from "./refinement.js";
import { productError, spaceRemainder } from "./remainder.js";
import { coverWithPatches, type Run, type Sites } from "./sites.js";
import {
  EXTRA_POINTS,
  leavesOf,
  normOf,
  remainderOfSubcells,
  type Subcell,
  type SubcellRemainder,
  spareNegligible,
  subdivide,
} from "./subdivision.js";

/** Taylor coefficients go this far beyond the points of the finest rule, for the mean, which a rule gets best. */
const EXTRA_ORDERS = 3;
/** Patches far larger than their sites are sought for this share of the most points in time. */
const USUAL_INSTANTS = 2 / 3;
/** Most sites leave far less than they may, so each may leave this many times an equal share. */
const UNEVEN = 4;
/** The most splits into subcells on all sites together, and how many each site adds. Those of a field that stays serve all spans. */
const SPLITS = { moving: 1000, staying: 6000, perSite: 0.5 };
/** The share of a term's certain mass that is rounding, and the share that is enough where no allowance is known yet. */
const CERTAIN = { rounding: 1e-12, start: 1e-3 };

export interface Effort {
  readonly sites: Sites;
  readonly tables: Tables;
  readonly span: Span;
  /** A mass of remainder that is not worth more work; 0 if none is known yet. Left out, only cut sites are looked for. */
  readonly allowance?: number;
  /** False keeps each site's own rule wherever no switch cuts it. */
  readonly subdivide?: boolean;
  /** True where only the integrals are wanted, so that no oscillation excuses the mass of a cut site. */
  readonly forHeat?: boolean;
  /** Splits that a field which stays may take beyond the usual. */
  readonly extraSplits?: number;
  /** False, where nothing is to be proved, keeps the rule of a site on which one split shows that no peak hides. */
  readonly proving?: boolean;
}

/** A site on which a polynomial stands for h. */
export interface Projected {
  readonly site: number;
  readonly patch: Patch;
  /** At the last time that was asked for. */
  polynomial: Polynomial;
  readonly remainder: SubcellRemainder;
  /** Either one polynomial serves the whole span, or these subcells give one at each time. */
  readonly fixed: Projection | undefined;
  readonly subcells: readonly Subcell[] | undefined;
}

export class TermCover {
  readonly factor: Patch;
  /** The sites that keep their own rule, and the others. */
  readonly plain: Run[] = [];
  readonly projected: Projected[] = [];
  /** Sites that keep their own rule, although only their subcells show that it is good enough. */
  readonly trusted: Projected[] = [];
  /** In splits, counted as if nothing were kept from earlier covers. */
  work = 0;
  private readonly count: number;
  private composite: CompositeRule | undefined;

  constructor(
    private readonly scope: Scope,
    readonly term: EnclosedTerm,
    private readonly effort: Effort,
    applies: (top: number) => boolean,
  ) {
    const { sites, tables, span, allowance, subdivide = true } = effort;
    const { timeOrder } = term.field.time;
    this.count = pointsFor(tables.exactness);
    this.factor = term.factor.everywhere(span);
    if (this.factor.magnitude === 0 && allowance !== undefined) return;
    const tree = term.field.patches(
      allowance === undefined ? 0 : Math.min(this.count + EXTRA_POINTS + EXTRA_ORDERS, MAX_ORDER),
    );
    const suffices = (patch: Patch, depth: number): boolean => {
      if (patch.cut || allowance === undefined) return !patch.cut;
      if (!this.isSmall(spaceRemainder(patch, depth, this.count), patch, depth)) return false;
      // Once the patch is about as small as the site and as short as the span, more points or a shorter span must do the rest.
      const [instants, share] = [depth > 1 ? Math.round(USUAL_INSTANTS * timeOrder) : timeOrder, patch.shareOf(span)];
      const inTime = depth > 1 || share < 1 / 4 ? gaussError(patch.time, patch.radius, instants, share) : 0;
      return (
        inTime === 0 || this.isSmall({ orthogonal: 0, aliased: 0, mass: inTime * patch.massOf(depth) }, patch, depth)
      );
    };
    const [cut, coarse]: Run[][] = [[], []];
    for (const run of coverWithPatches(sites, span, (top) => (applies(top) ? tree : undefined), suffices)) {
      const patch = run.patch.cut ? run.patch.over(span) : run.patch;
      const own = patch === run.patch ? run : { ...run, patch };
      if (patch.cut) cut.push(own);
      else if (subdivide && run.depth === 0 && !suffices(patch, 0)) coarse.push(own);
      else this.plain.push(own);
    }
    this.settle(cut, "pieces");
    if (coarse.length === 0) return;
    if (term.field.formula.variesInTime) this.follow(coarse);
    else this.settle(coarse, "subcells");
  }

  /** Sets the polynomial of each projected site. With `atInstant`, which may know a site's already, a jump that moves is taken where it is at time t. */
  project(t: number, atInstant?: (site: number) => Projection | undefined): void {
    if (!this.term.field.formula.variesInTime) return;
    this.composite?.sample(t);
    for (const own of this.projected) {
      if (own.subcells) this.composite?.integrate(own.polynomial);
      else if (atInstant) own.polynomial = atInstant(own.site) ?? this.cutAt(own.patch.over([t, t]));
      else own.polynomial = own.fixed as Projection;
    }
  }

  plainRemainder({ patch, depth }: Run): Remainder {
    return spaceRemainder(patch, depth, this.count);
  }

  /** The mass of the term's remainder in time on a site below a patch. Its norm is that over the root of the frame's area. */
  timeMassOf(patch: Patch, depth: number, instants: number, share = 1): number {
    return productError(this.factor, patch, this.effort.span, instants, share) * patch.massOf(depth);
  }

  /** The norm and the mass of the remainder in time on a projected site. */
  timeRemainderOf({ fixed, subcells, patch: own }: Projected, instants: number, share = 1): [number, number] {
    const error = fixed ? gaussError(this.factor.time, this.factor.radius, instants, share) : 0;
    let [square, mass] = fixed
      ? [error ** 2 * (fixed.norm ** 2 + fixed.oscillation ** 2), error * fixed.total]
      : [0, 0];
    for (const { patch, depth } of subcells ?? []) {
      const leaf = this.timeMassOf(patch, 0, instants, share);
      square += (leaf * leaf) / (patch.frame.area * halved(patch.frame.dimension * depth));
      mass += leaf;
    }
    if (!fixed?.drift) return [Math.sqrt(square), mass];
    // The parabola is interpolated exactly when multiplied by a polynomial with two coefficients less.
    const growth = Math.SQRT2 * (1 + gaussConstants(instants).lebesgue);
    const ofDrift = growth * this.factor.timeError(instants - 2, share) * fixed.drift.most;
    return [Math.sqrt(square) + ofDrift / Math.sqrt(own.frame.area), mass + ofDrift];
  }

  private get certainShare(): number {
    return this.effort.allowance === 0 ? CERTAIN.start : CERTAIN.rounding;
  }

  /** Whether a site below a patch may leave this remainder. Masses add up, and norms add in squares. */
  private isSmall(remainder: Remainder, patch: Patch, depth: number): boolean {
    const { sites, allowance = Infinity } = this.effort;
    const [mass, norm] = [remainder.mass, normOf(remainder, patch.leverageAt(depth))];
    if (mass + norm <= this.certainShare * Math.max(patch.low, -patch.high, 0) * patch.massOf(depth)) return true;
    return (
      this.factor.magnitude * Math.max(mass * sites.count, norm * Math.sqrt(sites.count * UNEVEN)) <= UNEVEN * allowance
    );
  }

  /** Lets one polynomial serve a site over the whole span. */
  private fix(run: Run, fixed: Projection): void {
    const { begin: site, patch } = run;
    if (!Number.isFinite(fixed.aliased + fixed.norm)) this.plain.push(run);
    else this.projected.push({ site, patch, polynomial: fixed, remainder: fixed, fixed, subcells: undefined });
  }

  private cutAt(patch: Patch): Projection {
    const { projection, splits } = refine([patch], this.demand(0), "pieces")[0];
    this.work += splits;
    return projection;
  }

  private get mostSplits(): number {
    const { sites, extraSplits = 0 } = this.effort;
    return (
      (this.term.field.formula.variesInTime ? SPLITS.moving : SPLITS.staying + extraSplits) +
      SPLITS.perSite * sites.count
    );
  }

  private demand(mostSplits: number): Demand {
    return {
      heap: this.scope.heap,
      formula: this.term.field.formula,
      tables: this.effort.tables,
      mostSplits,
      forHeat: this.effort.forHeat ?? false,
      allowance: (this.effort.allowance ?? Infinity) / this.factor.magnitude,
      suffices: ({ projection, size }, patch) =>
        size <= this.certainShare * projection.norm || this.isSmall(projection, patch, 0),
    };
  }

  /** For cut sites, or a field that stays: pieces or subcells that give one polynomial for all times. */
  private settle(runs: readonly Run[], means: Means): void {
    const attempts = refine(
      runs.map(({ patch }) => patch),
      this.demand(this.mostSplits),
      means,
    );
    for (const [i, { projection, splits }] of attempts.entries()) {
      this.fix(runs[i], projection);
      this.work += splits;
    }
  }

  /** For a field that moves: subcells for this span, which are sampled at each time. */
  private follow(runs: readonly Run[]): void {
    const { span, tables, proving = true } = this.effort;
    const { count } = this;
    const allowance = (this.effort.allowance ?? 0) / this.factor.magnitude;
    const { tops, splits } = subdivide(
      runs.map(({ patch }) => patch),
      {
        span,
        count,
        fewest: Math.min(count, tables.degree + 1),
        allowance,
        share: this.certainShare,
        mostSplits: this.mostSplits,
      },
    );
    this.work += splits;
    spareNegligible(tops, allowance);
    const isFiner = (top: Subcell): boolean => top.children !== undefined || top.count > count;
    const isTrusted = ({ children }: Subcell): boolean => !proving && !children?.some(({ patch }) => patch.isSharp);
    for (const [i, top] of tops.entries()) {
      const [{ patch }, leaves] = [top, leavesOf(top)];
      if (!isFiner(top)) this.plain.push({ ...runs[i], patch });
      else {
        const polynomial = emptyPolynomial(patch.frame, tables.degree);
        const remainder = remainderOfSubcells(leaves);
        (isTrusted(top) ? this.trusted : this.projected).push({
          site: runs[i].begin,
          patch,
          polynomial,
          remainder,
          fixed: undefined,
          subcells: leaves,
        });
        // Where nothing is proved, the site's own number of points is trusted on its subcells too.
        for (const leaf of proving ? [] : leaves) leaf.count = Math.min(leaf.count, count);
      }
    }
    const split = tops.filter((top) => isFiner(top) && !isTrusted(top));
    if (split.length > 0) this.composite = new CompositeRule(this.scope, this.term.field.formula, split, tables.degree);
  }
}
