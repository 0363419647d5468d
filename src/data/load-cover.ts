// A source, initial or flux datum over one span: the polynomial that stands for it on each site, and what that misses.
import { memo } from "../base/memo.js";
import { once } from "../base/once.js";
import { pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import type { EnclosedFormula, EnclosedTerm } from "./enclosed-formula.js";
import type { Span } from "./frame.js";
import { gaussError } from "./interpolation-error.js";
import { bestError, coefficient, type Patch, TIME_ORDER } from "./patch.js";
import { partition } from "./pieces.js";
import { basisOf, type Projection, project, type Remainder } from "./projection.js";
import { coverWithPatches, type Run, type Sites, topOf } from "./sites.js";

/** Taylor coefficients go this far beyond the points of the scheme's rule, for the mean, which the rule gets best. */
export const EXTRA_ORDERS = 4;
/** A polynomial that misses this share of a datum's range has not resolved it. */
const UNRESOLVED = 0.5;
/** A remainder of this many times its share is worth a look two levels down, instead of one. */
const FAR_TOO_LARGE = 30;
/** The sites that may have such a look: this many, and this share of all. */
const LOOKS = { count: 64, share: 0.05 };
/** Patches are sought for this many points in time; with fewer, the bound takes more if it needs them. */
const USUAL_INSTANTS = 4;

/** The `Remainder` of each site, with the remainder in time. Those of the sites in `projected` are not orthogonal to f_h. */
export interface Remainders extends Readonly<Record<keyof Remainder, Float64Array>> {
  readonly projected: ReadonlyMap<number, unknown>;
}

export interface Request {
  readonly sites: Sites;
  readonly tables: Tables;
  /** For each root, or each side of one, an index into `data`. */
  readonly pieceOf: Int32Array;
  readonly data: readonly (EnclosedFormula | undefined)[];
  readonly span: Span;
  /** A mass of remainder that is not worth more work. Left out, only cut sites are looked for. */
  readonly allowance?: number;
  readonly order?: number;
  /** The terms that cost nothing on a root, however they vary in time. */
  readonly isFree?: (term: EnclosedTerm, top: number) => boolean;
}

/** One term on one run of sites. */
interface Part extends Run {
  readonly term: EnclosedTerm;
  readonly factor: Patch;
  patch: Patch;
  projection?: Projection;
}

const projections = memo((_: Patch) => new Map<Tables, Projection>());

function projectionOn(patch: Patch, { formula }: EnclosedFormula, tables: Tables): Projection {
  const { enclosure, span } = patch.subject;
  let projection = projections(patch).get(tables);
  if (!projection) {
    const pieces = partition(enclosure, patch.frame, span, formula.variesInTime);
    projection = project(formula, (span[0] + span[1]) / 2, patch.frame, pieces, tables);
    projections(patch).set(tables, projection);
  }
  return projection;
}

/** The greatest density of a site below a patch, and by what share the density varies over the patch. */
function densityOf({ frame }: Patch, depth: number): [number, number] {
  const origin = frame.density(0, 0);
  const [along, up] = [frame.density(1, 0) - origin, frame.density(0, 1) - origin];
  const most = origin + Math.max(along, 0) + Math.max(up, 0);
  return [most / frame.childCount ** depth, (Math.abs(along) + Math.abs(up)) / most];
}

/** For the interpolant at `count` Gauss points in each direction. */
function smoothRemainder(patch: Patch, depth: number, count: number): Remainder {
  const { radius, magnitude, frame } = patch;
  const [density, twist] = densityOf(patch, depth);
  const axes =
    twist === 0
      ? patch.axes
      : patch.axes.map((bounds) =>
          Array.from({ length: patch.subject.order + 1 }, (_, k) =>
            k === 0 ? 0 : coefficient(bounds, k) + twist * (k === 1 ? magnitude : coefficient(bounds, k - 1)),
          ),
        );
  const error = (coefficients: number): number => {
    let total = 0;
    for (const bounds of axes) total += bestError(bounds, radius, coefficients, 2 ** -depth);
    return density * Math.min(total, radius);
  };
  const root = Math.sqrt(frame.area);
  return {
    orthogonal: root * error(count),
    aliased: 2 * root * error(count + 1),
    mass: 2 * frame.area * error(2 * count),
  };
}

/** `gaussError` of the product of two patches in time. */
function productError(g: Patch, h: Patch, instants: number): number {
  const at = (patch: Patch, k: number): number => (k === 0 ? patch.magnitude : coefficient(patch.time, k));
  if (g.radius === 0) return g.magnitude * gaussError(h.time, h.radius, instants) || 0;
  if (h.timeError(1) === 0) return h.magnitude * gaussError(g.time, g.radius, instants) || 0;
  const bounds = Array<number>(TIME_ORDER + 1).fill(0);
  for (let k = 1; k <= TIME_ORDER; k++) for (let j = 0; j <= k; j++) bounds[k] += at(g, j) * at(h, k - j) || 0;
  return gaussError(bounds, g.magnitude * h.radius + g.radius * h.magnitude, instants);
}

/** The remainder in time on each site of a part: its norm and its mass. */
function timeRemainder({ patch, depth, factor, projection }: Part, instants: number): [number, number] {
  if (projection) {
    const error = gaussError(factor.time, factor.radius, instants);
    return [error * projection.norm, error * projection.total];
  }
  const error = productError(factor, patch, instants) * densityOf(patch, depth)[0];
  return [error * Math.sqrt(patch.frame.area), error * patch.frame.area];
}

/** On a cut site only the factor has a remainder in time, since a projection will stand for the field. */
const cutTimeMass = ({ patch, factor }: Part, instants: number): number =>
  gaussError(factor.time, factor.radius, instants) * patch.magnitude * densityOf(patch, 0)[0] || 0;

const isSwept = ({ projection, term }: Part): boolean => projection !== undefined && term.field.formula.variesInTime;

export class LoadCover {
  private readonly parts: Part[] = [];
  /** For each site with a projection, those of its terms. */
  private readonly projected = once(() => this.refine());
  private readonly count: number;

  constructor(private readonly request: Request) {
    const { data, allowance } = request;
    this.count = pointsFor(request.tables.exactness);
    for (const datum of new Set(data)) {
      for (const term of datum?.terms() ?? [])
        if (allowance !== undefined || term.field.mayCut) this.cover(datum, term);
    }
  }

  /** The mass of the remainder in time, for an interpolant at this many Gauss points, with a weight on each site. */
  timeMass(instants: number, weights?: Float64Array): number {
    let total = 0;
    for (const part of this.parts) {
      const [, mass] = part.patch.cut ? [0, cutTimeMass(part, instants)] : timeRemainder(part, instants);
      if (!weights) total += (part.end - part.begin) * mass;
      else for (let site = part.begin; mass > 0 && site < part.end; site++) total += weights[site] * mass;
    }
    return total;
  }

  /** The masses hold at each time with the factor ψ of `gaussError`, and the norms in the mean square over the span. */
  remainders(instants: number): Remainders {
    return this.total((part) => {
      const { orthogonal, aliased, mass } = this.spaceRemainder(part);
      const [norm, total] = timeRemainder(part, instants);
      return { orthogonal, aliased: aliased + norm, mass: Math.SQRT2 * mass + total };
    });
  }

  /** What the scheme's own values cannot show and finer cells would remove. */
  get unseen(): Remainders {
    return this.total((part) => {
      const own = this.spaceRemainder(part);
      if (isSwept(part)) return { orthogonal: 0, aliased: 0, mass: 0 };
      return part.projection && !part.patch.cut ? own : { ...own, orthogonal: 0 };
    });
  }

  /** The mass that moving jumps sweep over, which only a shorter span would remove. */
  get swept(): Float64Array {
    return this.total((part) => ({
      orthogonal: 0,
      aliased: 0,
      mass: isSwept(part) ? this.spaceRemainder(part).mass : 0,
    })).mass;
  }

  /** For each site with a projection, ‖f − Πf‖² as far as the values of `correct` do not show it. */
  addUnseen(squares: Float64Array, t: number): void {
    for (const [site, parts] of this.projected()) {
      const norm = parts.reduce(
        (sum, { term, projection }) => sum + Math.abs(term.factor.formula.at(0, 0, t)) * (projection?.orthogonal ?? 0),
        0,
      );
      squares[site] += (norm * norm) / densityOf(parts[0].patch, 0)[0];
    }
  }

  /** On the sites with a projection, puts its values at time t in place of the samples. */
  correct(values: Float64Array, t: number): Float64Array {
    const { sites, tables, data, pieceOf } = this.request;
    for (const [site, parts] of this.projected()) {
      const { frame } = parts[0].patch;
      const { points, values: basis } = basisOf(tables, frame.shape);
      const first = site * points.length;
      values.fill(0, first, first + points.length);
      for (const term of data[pieceOf[topOf(sites, site)]]?.terms() ?? []) {
        const factor = term.factor.formula.at(0, 0, t);
        const coefficients = parts.find((part) => part.term === term)?.projection?.coefficients;
        for (let q = 0; factor !== 0 && q < points.length; q++) {
          const [xi, eta] = points[q];
          let value = coefficients ? 0 : term.field.formula.at(...frame.point(xi, eta), t);
          for (let k = 0; coefficients && k < coefficients.length; k++) value += coefficients[k] * basis[q][k];
          values[first + q] += (factor * value) / (coefficients ? frame.density(xi, eta) : 1);
        }
      }
    }
    return values;
  }

  private spaceRemainder({ patch, depth, factor, projection }: Part): Remainder {
    const { orthogonal, aliased, mass } = projection ?? smoothRemainder(patch, depth, this.count);
    const { magnitude } = factor;
    return { orthogonal: magnitude * orthogonal || 0, aliased: magnitude * aliased || 0, mass: magnitude * mass || 0 };
  }

  private total(remainderOf: (part: Part) => Remainder): Remainders {
    const projected = this.projected();
    const [orthogonal, aliased, mass] = [0, 1, 2].map(() => new Float64Array(this.request.sites.count));
    for (const part of this.parts) {
      const own = remainderOf(part);
      for (let site = part.begin; site < part.end; site++) {
        orthogonal[site] += own.orthogonal;
        aliased[site] += own.aliased;
        mass[site] += own.mass;
      }
    }
    return { orthogonal, aliased, mass, projected };
  }

  /** Above 1, the remainder of a term is more than a site's share. Masses add up, and the norms add in squares. */
  private excess(factor: Patch, patch: Patch, depth: number): number {
    const { sites, allowance = Infinity } = this.request;
    const { orthogonal, aliased, mass } = smoothRemainder(patch, depth, this.count);
    const weighted = Math.max(mass * sites.count, (aliased + orthogonal / 4) * Math.sqrt(sites.count));
    return (factor.magnitude * weighted) / allowance || 0;
  }

  private cover(datum: EnclosedFormula | undefined, term: EnclosedTerm): void {
    const { sites, pieceOf, data, span, allowance, order = this.count + EXTRA_ORDERS } = this.request;
    const factor = term.factor.everywhere(span);
    if (factor.magnitude === 0 && allowance !== undefined) return;
    const tree = term.field.over(span, allowance === undefined ? 0 : order);
    const suffices = (patch: Patch, depth: number): boolean => {
      if (allowance === undefined) return !patch.cut;
      if (patch.cut || this.excess(factor, patch, depth) > 1) return false;
      const inTime =
        factor.magnitude * gaussError(patch.time, patch.radius, USUAL_INSTANTS) * densityOf(patch, depth)[0];
      return depth <= 1 || !(inTime * sites.count > allowance);
    };
    const applies = (top: number): boolean => data[pieceOf[top]] === datum && !this.request.isFree?.(term, top);
    for (const { patch, depth, begin, end } of coverWithPatches(
      sites,
      (top) => (applies(top) ? tree : undefined),
      suffices,
    ))
      this.parts.push({ patch, depth, begin, end, term, factor });
  }

  /** Looks inside the worst sites, and projects on those that stay unresolved. A span that gets halved never asks for this. */
  private refine(): Map<number, Part[]> {
    const { sites, tables, allowance } = this.request;
    const projected = new Map<number, Part[]>();
    const excessOf = ({ factor, patch, depth }: Part): number =>
      patch.cut ? Infinity : depth > 0 || allowance === undefined ? 0 : this.excess(factor, patch, 0);
    const worst = this.parts.map((part) => ({ part, excess: excessOf(part) })).filter(({ excess }) => excess > 1);
    let looks = LOOKS.count + LOOKS.share * sites.count;
    for (const { part, excess } of worst.sort((a, b) => b.excess - a.excess || 0)) {
      const { patch: own, term, factor } = part;
      if (!own.cut) part.patch = own.sharpened(looks-- < 0 ? 0 : excess > FAR_TOO_LARGE ? 2 : 1, () => true);
      const { patch } = part;
      const rough = patch.spaceError(this.count + 1, 0) > UNRESOLVED * patch.radius && !term.field.formula.variesInTime;
      if (!(own.cut || patch.radius === Infinity || (rough && this.excess(factor, patch, 0) > 1))) continue;
      const projection = projectionOn(own, term.field, tables);
      if (!Number.isFinite(projection.aliased + projection.norm)) continue;
      part.projection = projection;
      projected.set(part.begin, [...(projected.get(part.begin) ?? []), part]);
    }
    return projected;
  }
}
