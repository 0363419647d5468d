// A source, initial or flux datum over one span: the polynomial that stands for it on each site, and what that misses.

import type { Scope } from "../base/heap.js";
import { even } from "../linear/vectors.js";
import { pointsFor } from "../space/quadrature.js";
import type { EnclosedFormula, EnclosedTerm } from "./enclosed-formula.js";
import type { Remainder } from "./patch.js";
import { NO_REMAINDER } from "./remainder.js";
import { ShapeBasis } from "./shape-basis.js";
import { type Run, topOf } from "./sites.js";
import { type Effort, type Projected, TermCover } from "./term-cover.js";

/** The `Remainder` of each site. */
export type Remainders = Readonly<Record<keyof Remainder, Float64Array>>;

export interface Request extends Effort {
  /** For each root, or each side of one, an index into `data`. */
  readonly pieceOf: Int32Array;
  readonly data: readonly (EnclosedFormula | undefined)[];
  /** The terms that cost nothing on a root, however they vary in time. */
  readonly isFree?: (term: EnclosedTerm, top: number) => boolean;
}

const isSwept = ({ term }: TermCover, { fixed }: Projected): boolean =>
  fixed !== undefined && term.field.formula.variesInTime;

export class LoadCover {
  private readonly covers: TermCover[] = [];
  /** For each site on which a polynomial stands for a term, those of all its terms. */
  private readonly projected = new Map<number, Map<EnclosedTerm, Projected>>();
  /** For each such term and site, the sum over the calls of `correct` of a weight times its squared oscillation. */
  private readonly squares = new Map<Projected, number>();

  constructor(
    scope: Scope,
    private readonly request: Request,
  ) {
    const { data, pieceOf, allowance, isFree } = request;
    for (const datum of new Set(data)) {
      for (const term of datum?.terms() ?? []) {
        if (allowance === undefined && !term.field.mayCut) continue;
        const cover = new TermCover(
          scope,
          term,
          request,
          (top) => data[pieceOf[top]] === datum && !isFree?.(term, top),
        );
        this.covers.push(cover);
        for (const own of cover.projected)
          this.projected.set(own.site, (this.projected.get(own.site) ?? new Map()).set(term, own));
      }
    }
  }

  get hasOneTerm(): boolean {
    return this.request.data.every((datum) => !datum || datum.terms().length === 1);
  }

  /** About how many splits into subcells it takes to make. */
  get work(): number {
    return this.covers.reduce((sum, { work }) => sum + work, 0);
  }

  get isPlain(): boolean {
    return this.projected.size === 0;
  }

  /**
   * On the projected sites, puts the values of the polynomial at time t in place of the samples. A `weight` counts its
   * oscillation towards `takeOscillations`. Given the cover of that `instant`, a jump that moves is taken where it is at that time.
   */
  correct(values: Float64Array, t: number, weight = 0, instant?: LoadCover): Float64Array {
    const { sites, tables, data, pieceOf } = this.request;
    if (this.isPlain) return values;
    for (const cover of this.covers)
      cover.project(t, instant && ((site) => instant.projected.get(site)?.get(cover.term)?.fixed));
    for (const [site, terms] of this.projected) {
      const [{ patch }] = terms.values();
      const { frame } = patch;
      const { points, values: synthesis } = ShapeBasis.of(frame.shape)(tables.degree).rule(pointsFor(tables.exactness));
      // Like the kernels' tables, a site has an even number of values. One without weight repeats the first.
      const first = site * even(points.length);
      values.fill(0, first, first + points.length);
      for (const term of data[pieceOf[topOf(sites, site)]]?.terms() ?? []) {
        const factor = term.factor.formula.at([], t);
        const own = terms.get(term);
        if (factor === 0) continue;
        if (!own) {
          for (let q = 0; q < points.length; q++)
            values[first + q] += factor * term.field.formula.at(frame.point(points[q]), t);
          continue;
        }
        const { coefficients, oscillation, drift } = own.polynomial;
        const level = drift ? drift.at(t) / frame.area : 0;
        if (weight > 0) this.squares.set(own, (this.squares.get(own) ?? 0) + weight * (factor * oscillation) ** 2);
        const polynomial = synthesis.apply(coefficients);
        for (let q = 0; q < points.length; q++)
          values[first + q] +=
            (factor * (level + polynomial[q])) / (frame.twist === 0 ? frame.greatestDensity : frame.density(points[q]));
      }
      if (points.length % 2) values[first + points.length] = values[first];
    }
    return values;
  }

  /** For each projected site, the root mean square of ‖v − Πv‖ as far as the corrected values do not show it. Starts anew. */
  takeOscillations(): Map<number, number> {
    const norms = new Map<number, number>();
    for (const [{ site }, square] of this.squares) norms.set(site, (norms.get(site) ?? 0) + Math.sqrt(square));
    this.squares.clear();
    return norms;
  }

  /** The mass of the remainder in time, for an interpolant at this many Gauss points on each share of the span, with a weight on each site. */
  timeMass(given: number, share: number, weights?: Float64Array): number {
    const instants = this.instantsFor(given);
    let total = 0;
    for (const cover of this.covers) {
      for (const { patch, depth, begin, end } of cover.plain) {
        const mass = cover.timeMassOf(patch, depth, instants, share);
        if (!weights) total += (end - begin) * mass;
        else for (let site = begin; mass > 0 && site < end; site++) total += weights[site] * mass;
      }
      for (const own of [...cover.projected, ...cover.trusted])
        total += (weights?.[own.site] ?? 1) * cover.timeRemainderOf(own, instants, share)[1];
    }
    return total;
  }

  /** The masses hold at each time with the factor ψ of `gaussError`, and the norms in the mean square over the span. `use` says which `aliased` of a `SubcellRemainder` is wanted. */
  remainders(given: number, use: "dual" | "norms" = "dual"): Remainders {
    // A pilot takes the smooth remainders for the little that a proof would narrow them to.
    const trusting = this.request.proving === false;
    const instants = this.instantsFor(given);
    const inSpace = ({ remainder, patch }: Projected): Remainder =>
      trusting && !patch.cut
        ? NO_REMAINDER
        : use === "dual"
          ? remainder
          : { ...remainder, aliased: remainder.aliasedNorm };
    const withTime = (
      { factor: { magnitude } }: TermCover,
      own: Remainder,
      [norm, mass]: readonly number[],
    ): Remainder => ({
      orthogonal: magnitude * own.orthogonal || 0,
      aliased: (magnitude * own.aliased || 0) + norm,
      mass: (Math.SQRT2 * magnitude * own.mass || 0) + mass,
    });
    return this.total(
      (cover, run) => {
        const mass = cover.timeMassOf(run.patch, run.depth, instants);
        return withTime(cover, trusting ? NO_REMAINDER : cover.plainRemainder(run), [
          mass / Math.sqrt(run.patch.frame.area),
          mass,
        ]);
      },
      (cover, own) => withTime(cover, inSpace(own), cover.timeRemainderOf(own, instants)),
    );
  }

  /** What finer cells would remove. */
  get inSpace(): Remainders {
    const scaled = ({ factor: { magnitude } }: TermCover, { orthogonal, aliased, mass }: Remainder): Remainder => ({
      orthogonal: magnitude * orthogonal,
      aliased: magnitude * aliased,
      mass: magnitude * mass,
    });
    return this.total(
      (cover, run) => scaled(cover, cover.plainRemainder(run)),
      (cover, own) => (isSwept(cover, own) ? NO_REMAINDER : scaled(cover, own.remainder)),
    );
  }

  /** Whether a jump moves over a site. */
  isSweptAt(site: number): boolean {
    for (const [term, { fixed }] of this.projected.get(site) ?? [])
      if (fixed && term.field.formula.variesInTime) return true;
    return false;
  }

  /** The mass that moving jumps sweep over, which only a shorter span would remove. */
  sweptMass(weights?: Float64Array): number {
    let total = 0;
    for (const cover of this.covers) {
      for (const own of cover.projected)
        if (isSwept(cover, own)) total += (weights?.[own.site] ?? 1) * cover.factor.magnitude * own.remainder.mass;
    }
    return total;
  }

  private instantsFor(given: number): number {
    return this.request.proving === false ? (this.covers[0]?.term.field.time.timeOrder ?? given) : given;
  }

  private total(
    ofPlain: (cover: TermCover, run: Run) => Remainder,
    ofProjected: (cover: TermCover, own: Projected) => Remainder,
  ): Remainders {
    const [orthogonal, aliased, mass] = [0, 1, 2].map(() => new Float64Array(this.request.sites.count));
    const add = (begin: number, end: number, own: Remainder): void => {
      for (let site = begin; site < end; site++) {
        orthogonal[site] += own.orthogonal;
        aliased[site] += own.aliased;
        mass[site] += own.mass;
      }
    };
    for (const cover of this.covers) {
      for (const run of cover.plain) add(run.begin, run.end, ofPlain(cover, run));
      for (const own of [...cover.projected, ...cover.trusted]) add(own.site, own.site + 1, ofProjected(cover, own));
    }
    return { orthogonal, aliased, mass };
  }
}
