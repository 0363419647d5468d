// What is proved of a formula on one node of the forest over a span of time. It serves every cell below that node.
import { coefficientBound, type Direction, type Enclosure } from "../formula/enclosure/enclosure.js";
import { isUndecided } from "../formula/enclosure/switches.js";
import { inSpace, inTime } from "../formula/graph.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { isBounded } from "./bounded.js";
import { decide, rangeByCases } from "./branches.js";
import type { Frame, Span } from "./frame.js";

/** The highest Taylor coefficient in time, and the most points of a rule. The long steps of a high degree are cheaper to bound with more. */
export const timeOrderOf = ({ timeDegree }: { readonly timeDegree: number }): number =>
  Math.min(6 + 3 * timeDegree, 16);
/** A slab may smear a feature over this many frames. A longer slab serves more steps. */
const SMEAR = 0.5;
/** The most patches that one looks through for a usable range. */
const MOST_PARTS = 200;

/** A formula from time 0 on. With an `order` of 0, only ranges are found. */
export interface Subject {
  readonly enclosure: Enclosure;
  readonly endTime: number;
  readonly order: number;
  readonly timeOrder: number;
  /** Set where the formula is known not to jump in space, so that its slope holds across every switch. */
  readonly continuous: boolean;
  /** How many patches were made of it. */
  made: number;
}

/** At index k ≥ 1, a bound of |f⁽ᵏ⁾| / k! along one direction. */
export type Bounds = readonly number[];

/** Of v − v_h, where v_h is the polynomial that stands for v. */
export interface Remainder {
  /** The norm of a part that is orthogonal to v_h and to the polynomials of the scheme's degree, and of the rest. */
  readonly orthogonal: number;
  readonly aliased: number;
  /** |∫ (v − v_h)| */
  readonly mass: number;
}

interface Findings {
  readonly low: number;
  readonly high: number;
  readonly cut: boolean;
  readonly axes: readonly Bounds[];
  readonly time: Bounds;
}

const FLAT: Bounds = [0];

const HALVED = Float64Array.from({ length: 3 * MAX_LEVEL + 1 }, (_, times) => 2 ** -times);

/** 2⁻ⁿ, sooner than a power gives it. */
export const halved = (times: number): number => HALVED[times];

/** Coefficient k of a list whose later ones vanish only if it is `FLAT`. */
export const coefficient = (bounds: Bounds, k: number): number => (bounds === FLAT ? 0 : (bounds[k] ?? Infinity));

function examine({ enclosure, order, timeOrder, continuous }: Subject, frame: Frame, span: Span): Findings {
  const { holds, open } = decide(enclosure, frame, frame.outline, span);
  const { result } = enclosure;
  let { low, high } = result;
  const along = (direction: Direction, most: number, joined: boolean): Bounds => {
    enclosure.expand(direction, most);
    if (joined) result.smoothness ||= 1;
    if (result.isConstant && result.smoothness > 1) return FLAT;
    const bounds = [Infinity];
    for (let k = 1; k <= most; k++) bounds.push(coefficientBound(result, k));
    return bounds;
  };
  const varies = low < high && order > 0;
  const { lines, edges } = frame.shape;
  const isFlat = !varies || !inSpace(result.node);
  const shared = isFlat ? FLAT : edges && along(frame.eitherWay(edges), order, continuous);
  const axes = lines.map((vectors) => shared ?? along(frame.direction(vectors), order, continuous));
  const time =
    varies && inTime(result.node) && span[0] < span[1] ? along(frame.alongSpan(span), timeOrder, false) : FLAT;
  const cut = low < high && enclosure.switches.some((slot) => isUndecided(slot) && inSpace(slot.node));
  // Cases are worth their cost where they may prove a sign or a bound.
  if (open.length > 0 && ((low < 0 && high > 0) || !isBounded(result)))
    ({ low, high } = rangeByCases(enclosure, frame.box(frame.outline.corners, span), holds));
  const reach = [...axes, time].reduce((sum, bounds) => sum + coefficient(bounds, 1) / 2, 0);
  if (!varies || !(2 * reach < high - low)) return { low, high, cut, axes, time };
  // The mean value form overestimates a range only to second order.
  const middle = (span[0] + span[1]) / 2;
  enclosure.evaluate(frame.box([frame.shape.centre], [middle, middle]), holds);
  return { low: Math.max(low, result.low - reach), high: Math.min(high, result.high + reach), cut, axes, time };
}

export class Patch implements Findings {
  readonly low: number;
  readonly high: number;
  /** Whether a jump or a kink may run through it. */
  readonly cut: boolean;
  /** For each reference coordinate and for time, each scaled to [0, 1]. On a tetrahedron or its face, each holds along any segment. */
  readonly axes: readonly Bounds[];
  readonly time: Bounds;
  /** Those that `spaceRemainder` has found. */
  readonly remainders: (Remainder & { readonly key: number })[] = [];
  private children: Patch[] | undefined;
  /** On this frame: over the slabs half as long, and over the last span that was asked for. */
  private slabs: Map<number, Patch> | undefined;
  private exact: Patch | undefined;
  private fromChildren: Patch | undefined;

  /** `halvings` says how often the run was halved for this span. */
  constructor(
    readonly subject: Subject,
    readonly frame: Frame,
    readonly span: Span = [0, subject.endTime],
    private readonly halvings = 0,
    findings = examine(subject, frame, span),
  ) {
    subject.made++;
    this.low = findings.low;
    this.high = findings.high;
    this.cut = findings.cut;
    this.axes = findings.axes;
    this.time = findings.time;
  }

  get radius(): number {
    return (this.high - this.low) / 2;
  }

  get magnitude(): number {
    return Math.max(-this.low, this.high);
  }

  child(k: number): Patch {
    this.children ??= [];
    this.children[k] ??= new Patch(this.subject, this.frame.child(k), this.span, this.halvings);
    return this.children[k];
  }

  /** Whether its bounds are those that its children have. */
  get isSharp(): boolean {
    return this.fromChildren === this;
  }

  /** The same node with the bounds of its children, which intervals overestimate less. */
  sharp(): Patch {
    if (!this.fromChildren) {
      const merged = this.merged(Array.from({ length: this.frame.childCount }, (_, k) => this.child(k)));
      merged.children = this.children;
      this.fromChildren = merged.fromChildren = merged;
    }
    return this.fromChildren;
  }

  /** From a bound of a function to one of its integral over a site some levels down. */
  massOf(depth: number): number {
    const { area, greatestDensity, dimension } = this.frame;
    return area * greatestDensity * halved(dimension * depth);
  }

  /** That of the frame of a site some levels down. */
  leverageAt(depth: number): number {
    const { leverage, map } = this.frame;
    return map.dimension === 2 ? leverage : leverage / Math.sqrt(halved(depth));
  }

  /** The length of a span within its own. */
  shareOf([from, to]: Span): number {
    return (to - from) / (this.span[1] - this.span[0]) || 0;
  }

  /** Whether `shorter` would gain more than a child: f changes far more over its span than across its frame. */
  isTooLongFor(span: Span): boolean {
    if (this.isOver(span)) return false;
    const across = this.axes.reduce((sum, bounds) => sum + coefficient(bounds, 1), 0);
    return this.cut || coefficient(this.time, 2) === Infinity || !(coefficient(this.time, 1) <= SMEAR * across);
  }

  /** Over a slab half as long that holds the span. Slabs overlap, so that they serve several steps whatever their ends. */
  shorter(span: Span): Patch {
    const { subject, frame, halvings } = this;
    const length = subject.endTime / 2 ** (halvings + 1);
    if (span[1] - span[0] > length / 2 || span[0] === span[1]) return this.over(span);
    const from = Math.min(Math.floor(span[0] / length) * length, span[0]);
    const to = Math.min(from + 1.5 * length, subject.endTime);
    if (to < span[1]) return this.over(span);
    this.slabs ??= new Map();
    const slab = this.slabs.get(from) ?? new Patch(subject, frame, [from, to], halvings + 1);
    this.slabs.set(from, slab);
    return slab;
  }

  /** Over the span itself. */
  over(span: Span): Patch {
    if (this.isOver(span)) return this;
    if (!this.exact?.isOver(span)) this.exact = new Patch(this.subject, this.frame, span);
    return this.exact;
  }

  /** The same findings, with time scaled to a span within its own. */
  within(span: Span): Patch {
    if (this.time === FLAT || this.isOver(span)) return this;
    const { low, high, cut, axes } = this;
    const share = this.shareOf(span);
    const time = this.time.map((bound, k) => bound * share ** k);
    return new Patch(this.subject, this.frame, span, 0, { low, high, cut, axes, time });
  }

  private isOver([from, to]: Span): boolean {
    return this.subject.endTime === 0 || (this.span[0] === from && this.span[1] === to);
  }

  /**
   * The same node as its descendants see it, which intervals overestimate less. It goes down to `levels` where that is
   * `wanted`, and further in search of a range that is `usable`.
   */
  sharpened(levels: number, wanted: (patch: Patch) => boolean, usable: (patch: Patch) => boolean = isBounded): Patch {
    let parts = 0;
    const descend = (patch: Patch, depth: number): Patch => {
      if (++parts > MOST_PARTS || (usable(patch) && !(depth < levels && wanted(patch)))) return patch;
      return patch.merged(Array.from({ length: patch.frame.childCount }, (_, k) => descend(patch.child(k), depth + 1)));
    };
    return descend(this, 0);
  }

  private merged(parts: readonly Patch[]): Patch {
    const least = (own: Bounds, scale: number, pick: (part: Patch) => Bounds): Bounds => {
      if (own === FLAT) return FLAT;
      const bounds = [Infinity];
      for (let k = 1, factor = scale; k < own.length; k++, factor *= scale) {
        let most = 0;
        for (const part of parts) most = Math.max(most, coefficient(pick(part), k));
        bounds.push(Math.min(own[k], factor * most));
      }
      return bounds;
    };
    return new Patch(this.subject, this.frame, this.span, this.halvings, {
      low: Math.max(this.low, Math.min(...parts.map(({ low }) => low))),
      high: Math.min(this.high, Math.max(...parts.map(({ high }) => high))),
      cut: this.cut,
      // A jump may lie just between two children, where neither sees it.
      axes: this.axes.map((own, axis) => (this.cut ? own : least(own, 2, (part) => part.axes[axis]))),
      time: least(this.time, 1, (part) => part.time),
    });
  }

  /** How far f is at most from a polynomial with `count` coefficients in each direction, on a cell some levels down. */
  spaceError(count: number, depth: number): number {
    let total = 0;
    for (const bounds of this.axes) total += bestError(bounds, this.radius, count, halved(depth));
    return Math.min(total, this.radius);
  }

  /** The same in time, at each place and on any share of its span. */
  timeError(count: number, share = 1): number {
    return bestError(this.time, this.radius, count, share);
  }
}

/**
 * On an interval of length L, interpolation at k Chebyshev points errs by at most 2 (L/4)ᵏ |f⁽ᵏ⁾| / k!. This is the least
 * of those up to k = `count`, and of the error of a constant.
 */
export function bestError(bounds: Bounds, radius: number, count: number, length = 1): number {
  if (bounds === FLAT) return 0;
  let best = radius;
  for (let k = 1, factor = length / 2; k <= count && k < bounds.length; k++, factor *= length / 4)
    if (factor * bounds[k] < best) best = factor * bounds[k];
  return best;
}
