// One term g(t) · h of a datum over one span: how h is integrated on each site, and what that misses.
import FastPriorityQueue from "fastpriorityqueue";
import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { CompositeRule, leavesOf, type Subcell } from "./composite.js";
import type { EnclosedTerm } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import { gaussError } from "./interpolation-error.js";
import type { Patch } from "./patch.js";
import { partition } from "./pieces.js";
import { type Projection, project } from "./projection.js";
import { productError, type Remainder, spaceRemainder } from "./remainder.js";
import { ShapeBasis } from "./shape-basis.js";
import { coverWithPatches, type Run, type Sites } from "./sites.js";

/** Taylor coefficients go this far beyond the points of the scheme's rule, for the mean, which the rule gets best. */
export const EXTRA_ORDERS = 4;
/** Patches are sought for this many points in time. */
const USUAL_INSTANTS = 4;
/** The most splits into subcells: this many, and this share of the sites. */
const SPLITS = { count: 1000, share: 0.5 };
/** What is missed of this share of a term's certain mass is rounding. */
const ROUNDING = 1e-12;

export interface Effort {
  readonly sites: Sites;
  readonly tables: Tables;
  readonly span: Span;
  /** A mass of remainder that is not worth more work. Left out, only cut sites are looked for. */
  readonly allowance?: number;
  /** False keeps each site's own rule wherever no switch cuts it. */
  readonly subdivide?: boolean;
}

/** A site on which a polynomial stands for h. Its moments come from pieces if it is cut, and else from subcells. */
export interface Projected {
  readonly site: number;
  readonly patch: Patch;
  readonly pieces: Projection | undefined;
  readonly subcells: Subcell | undefined;
  /** The polynomial at the last time that was asked for, and the norm of what it leaves of h. */
  coefficients: Float64Array;
  oscillation: number;
}

const projections = memo((_: Patch) => new Map<Tables, Projection>());

export class TermCover {
  readonly factor: Patch;
  /** The sites that keep their own rule, and the others. */
  readonly plain: Run[] = [];
  readonly projected: Projected[] = [];
  private readonly count: number;
  private composite: CompositeRule | undefined;

  constructor(
    private readonly scope: Scope,
    readonly term: EnclosedTerm,
    private readonly effort: Effort,
    applies: (top: number) => boolean,
  ) {
    const { sites, tables, span, allowance, subdivide = true } = effort;
    this.count = pointsFor(tables.exactness);
    this.factor = term.factor.everywhere(span);
    if (this.factor.magnitude === 0 && allowance !== undefined) return;
    const tree = term.field.patches(allowance === undefined ? 0 : this.count + EXTRA_ORDERS);
    const suffices = (patch: Patch, depth: number): boolean => {
      if (patch.cut || allowance === undefined) return !patch.cut;
      if (this.weightOf(patch, depth) > allowance) return false;
      // More points in time or a shorter span must do the rest.
      return depth <= 1 || !(this.timeMassOf(patch, depth, USUAL_INSTANTS, 0) * sites.count > allowance);
    };
    const coarse: Run[] = [];
    for (const run of coverWithPatches(sites, span, (top) => (applies(top) ? tree : undefined), suffices)) {
      const patch = run.patch.cut ? run.patch.over(span) : run.patch;
      const pieces = patch.cut ? this.projectOn(patch) : undefined;
      if (pieces && Number.isFinite(pieces.aliased + pieces.norm)) {
        this.projected.push({
          site: run.begin,
          patch,
          pieces,
          subcells: undefined,
          coefficients: pieces.coefficients,
          oscillation: 0,
        });
      } else if (subdivide && allowance !== undefined && run.depth === 0 && this.weightOf(patch, 0) > allowance)
        coarse.push({ ...run, patch });
      else this.plain.push(patch === run.patch ? run : { ...run, patch });
    }
    if (coarse.length > 0) this.subdivide(coarse, allowance ?? 0);
  }

  /** Sets the polynomial of each projected site. With `atInstant`, a jump that moves is taken where it is at time t. */
  project(t: number, atInstant: boolean): void {
    const { composite, term, effort } = this;
    const moves = term.field.formula.variesInTime;
    if (moves || this.projected.some(({ coefficients }) => coefficients.length === 0)) composite?.sample(t);
    for (const own of this.projected) {
      if (own.pieces) {
        const { coefficients, orthogonal } = moves && atInstant ? this.projectOn(own.patch.over([t, t])) : own.pieces;
        [own.coefficients, own.oscillation] = [coefficients, orthogonal];
      } else if (own.subcells && composite && (moves || own.coefficients.length === 0)) {
        const { size } = ShapeBasis.of(effort.tables, own.patch.frame.shape);
        const sums = composite.integrate(own.subcells);
        if (own.coefficients.length === 0) own.coefficients = new Float64Array(size);
        let rest = sums[size];
        for (let i = 0; i < size; i++) {
          own.coefficients[i] = sums[i];
          rest -= sums[i] * sums[i];
        }
        own.oscillation = Math.sqrt(Math.max(rest, 0));
      }
    }
  }

  /** Of h on a projected site, beyond its `oscillation`. For the `dual` norm, what has mean zero on a subcell counts less, as Poincaré's constant is smaller there. */
  remainderOf({ pieces, subcells }: Projected, use: "dual" | "norms" = "dual"): Remainder {
    if (!subcells) return { orthogonal: 0, aliased: pieces?.aliased ?? 0, mass: pieces?.mass ?? 0 };
    const { frame } = subcells.patch;
    let [orthogonal, aliased, means, mass] = [0, 0, 0, 0];
    for (const { patch, depth } of leavesOf(subcells)) {
      const own = spaceRemainder(patch, 0, this.count);
      const growth = frame.childCount ** depth;
      orthogonal += growth * own.orthogonal ** 2;
      aliased += (use === "dual" ? 1 : growth) * own.aliased ** 2;
      means += (growth * own.mass ** 2) / frame.area;
      mass += own.mass;
    }
    return { orthogonal: Math.sqrt(orthogonal), aliased: Math.sqrt(aliased) + Math.sqrt(means), mass };
  }

  plainRemainder({ patch, depth }: Run): Remainder {
    return spaceRemainder(patch, depth, this.count);
  }

  /** The mass of the term's remainder in time on a site below a patch. Its norm is that over the root of the frame's area. */
  timeMassOf(patch: Patch, depth: number, instants: number, factorRadius = this.factor.radius): number {
    const { frame } = patch;
    const { factor, effort } = this;
    const error =
      factorRadius === 0
        ? factor.magnitude * gaussError(patch.time, patch.radius, instants, patch.shareOf(effort.span)) || 0
        : productError(factor, patch, effort.span, instants);
    return (error * frame.area * frame.greatestDensity) / frame.childCount ** depth;
  }

  /** The norm and the mass of the remainder in time on a projected site. */
  timeRemainderOf({ pieces, subcells }: Projected, instants: number): [number, number] {
    if (!subcells) {
      const error = gaussError(this.factor.time, this.factor.radius, instants);
      return pieces ? [error * Math.hypot(pieces.norm, pieces.orthogonal), error * pieces.total] : [0, 0];
    }
    const { frame } = subcells.patch;
    let [square, mass] = [0, 0];
    for (const { patch, depth } of leavesOf(subcells)) {
      const own = this.timeMassOf(patch, 0, instants);
      square += (frame.childCount ** depth * own * own) / frame.area;
      mass += own;
    }
    return [Math.sqrt(square), mass];
  }

  /** What the remainder would come to if all sites had one like it. Masses add up, and norms add in squares. */
  private weightOf(patch: Patch, depth: number): number {
    const { count } = this.effort.sites;
    const { orthogonal, aliased, mass } = spaceRemainder(patch, depth, this.count);
    return this.factor.magnitude * Math.max(mass * count, (aliased + orthogonal / 8) * Math.sqrt(count));
  }

  private projectOn(patch: Patch): Projection {
    const { tables } = this.effort;
    const { formula, enclosure } = this.term.field;
    const { frame, span } = patch;
    const known = projections(patch);
    const pieces = (): ReturnType<typeof partition> => partition(enclosure, frame, span, formula.variesInTime);
    const projection = known.get(tables) ?? project(formula, (span[0] + span[1]) / 2, frame, pieces(), tables);
    known.set(tables, projection);
    return projection;
  }

  /** Splits the worst subcell until none is over the allowance. */
  private subdivide(runs: readonly Run[], allowance: number): void {
    const { sites, span, tables } = this.effort;
    const queue = new FastPriorityQueue<[Subcell, number]>((a, b) => a[1] > b[1]);
    const certain = ({ low, high, frame }: Patch): number =>
      Math.max(low, -high, 0) * frame.area * frame.greatestDensity;
    let mass = 0;
    const add = (subcell: Subcell): Subcell => {
      while (this.weightOf(subcell.patch, 0) > allowance && subcell.patch.isTooLongFor(span))
        subcell.patch = subcell.patch.shorter(span);
      const weight = this.weightOf(subcell.patch, 0);
      mass = Math.max(mass, this.factor.magnitude * certain(subcell.patch));
      if (weight > allowance && subcell.depth < MAX_LEVEL) queue.add([subcell, weight]);
      return subcell;
    };
    const tops = runs.map(({ patch }) => add({ patch, depth: 0, children: undefined }));
    for (let splits = SPLITS.count + SPLITS.share * sites.count; splits > 0; splits--) {
      const [worst, weight = 0] = queue.poll() ?? [];
      if (!worst || weight <= ROUNDING * mass * sites.count) break;
      const { patch, depth } = worst;
      worst.children = [];
      for (let k = 0; k < patch.frame.childCount; k++)
        worst.children.push(add({ patch: patch.child(k), depth: depth + 1, children: undefined }));
    }
    const empty = new Float64Array();
    for (const [i, subcells] of tops.entries()) {
      const { patch } = subcells;
      if (!subcells.children) this.plain.push({ ...runs[i], patch });
      else
        this.projected.push({
          site: runs[i].begin,
          patch,
          pieces: undefined,
          subcells,
          coefficients: empty,
          oscillation: 0,
        });
    }
    const split = tops.filter(({ children }) => children);
    const basisOf = ({ patch }: Subcell): ShapeBasis => ShapeBasis.of(tables, patch.frame.shape);
    if (split.length > 0) this.composite = new CompositeRule(this.scope, this.term.field.formula, split, basisOf);
  }
}
