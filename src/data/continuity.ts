// Proves that the Dirichlet data do not jump along the boundary. If they did, the solution would have infinite energy.
import { memo } from "../base/memo.js";
import { findBreaks } from "../formula/enclosure/breaks.js";
import { Enclosure } from "../formula/enclosure/enclosure.js";
import type { Slot } from "../formula/enclosure/slot.js";
import { isUndecided, jumpsBetween } from "../formula/enclosure/switches.js";
import { inSpace, inTime, known, type Node, postOrder } from "../formula/graph.js";
import { Formula } from "../formula/index.js";
import type { Datum, Problem } from "../problem/problem.js";
import type { Point } from "../space/basis.js";
import { gauss } from "../space/quadrature.js";
import { decide } from "./branches.js";
import { EnclosedFormula } from "./enclosed-formula.js";
import { Frame, type Span, timeRounding } from "./frame.js";
import { lebesgueConstant } from "./interpolation-error.js";

export interface Continuity {
  /** A place at which the data do jump. */
  readonly jump: Point | undefined;
  /** The data that may jump, for all that could be proved. */
  readonly unproved: ReadonlySet<Datum>;
}

/** The points in time at which a difference is sampled. */
const INSTANTS = 6;
/** Two values agree if they differ by this share of the data's size. */
const ROUNDING = { boundary: 1e-8, inside: 1e-12 };
const MOST_SEAMS = 2000;
const MOST_SPANS = 50_000;
const STEPWISE: readonly Node["kind"][] = ["less", "atMost", "equal", "sign", "floor", "atan2", "table"];

/** A point of a side, and one just beside it. */
interface Approach {
  readonly datum: Datum;
  readonly at: Point;
  readonly beside: Point;
}

/** The limit from one side, as a formula in t: what can jump takes its value from beside the point. */
function limitOf({ graph, node: root }: Formula, { at, beside }: Approach): Formula {
  const [limits, nearby] = [new Map<Node, Node>(), new Map<Node, Node>()];
  for (const node of postOrder([root])) {
    const axis = ["x", "y"].indexOf(node.kind);
    const rebuilt = (place: Point, built: Map<Node, Node>): Node =>
      axis >= 0
        ? graph.number(place[axis])
        : graph.rebuild(
            node,
            node.operands.map((operand) => known(built, operand)),
          );
    const [own, near] = [rebuilt(at, limits), rebuilt(beside, nearby)];
    nearby.set(node, near);
    limits.set(node, STEPWISE.includes(node.kind) || Number.isNaN(own.value) ? near : own);
  }
  return Formula.of(graph, known(limits, root));
}

/** Whether a formula in t stays within a tolerance of 0; undefined if that could not be settled. */
function vanishes(gap: Formula, whole: Span, tolerance: number): boolean | undefined {
  if (gap.constant !== undefined) return Math.abs(gap.constant) <= tolerance;
  const enclosed = new EnclosedFormula(gap, { endTime: whole[1], timeOrder: INSTANTS });
  const { points } = gauss(INSTANTS);
  const growth = lebesgueConstant(points);
  const pending = [whole];
  for (let spans = 0; pending.length > 0; spans++) {
    if (spans > MOST_SPANS) return undefined;
    const [from, to] = pending.pop() as Span;
    const patch = enclosed.everywhere([from, to]);
    if (patch.magnitude <= tolerance || (to > from && to - from < 4 * timeRounding(to))) continue;
    const seen = Math.max(...points.map((s) => Math.abs(gap.at([0, 0], from + s * (to - from)))));
    if (seen > tolerance || from === to) return seen <= tolerance;
    if (seen + (1 + growth) * patch.timeError(INSTANTS) <= 2 * tolerance) continue;
    pending.push([(from + to) / 2, to], [from, (from + to) / 2]);
  }
  return true;
}

const enclosureOf = memo(({ graph, node }: Formula) => new Enclosure(graph, node));
const canJumpInSpace = (slot: Slot): boolean => inSpace(slot.node) && jumpsBetween(slot, 0, Infinity);

/** The shares of a side at which a formula changes its branch; undefined if those move, or are too many. */
function seamsOf(formula: Formula, frame: Frame, span: Span): number[] | undefined {
  const enclosure = enclosureOf(formula);
  const switches = enclosure.switches.filter(canJumpInSpace);
  if (switches.length === 0) return [];
  decide(enclosure, frame, frame.outline, span);
  const open = switches.filter(isUndecided);
  if (open.some(({ node }) => inTime(node))) return undefined;
  const line = {
    box: (from: number, to: number) =>
      frame.box(
        [from, to].map((s): Point => [s, 0]),
        span,
      ),
    rounding: () => frame.rounding / frame.density(0, 0),
  };
  const { breaks, complete } = findBreaks(enclosure, open, line, [0, 1], MOST_SEAMS);
  const inside = breaks.map(({ at }) => at).filter((at) => Math.min(at, 1 - at) > line.rounding());
  return complete ? inside : undefined;
}

/** From |g| at some points of the boundary, and at one of the domain, where a formula that vanishes on it shows its size. */
function toleranceOf(
  sides: readonly { datum: Datum; frame: Frame; seams?: number[] }[],
  inside: Point,
  end: number,
): number {
  let tolerance = 0;
  for (const { datum, frame, seams = [] } of sides) {
    // A narrow branch shows its size only between its own seams.
    const between = seams.slice(1).map((seam, i) => (seam + seams[i]) / 2);
    const places = [...gauss(3).points, ...between].map((s) => frame.point(s, 0));
    for (const share of datum.variesInTime ? gauss(6).points : [0]) {
      const sizeAt = (place: Point): number => Math.abs(datum.at(place, share * end));
      const shares = [
        ...places.map((place) => ROUNDING.boundary * sizeAt(place)),
        datum.formula ? ROUNDING.inside * sizeAt(inside) : 0,
      ];
      tolerance = Math.max(tolerance, ...shares.filter(Number.isFinite));
    }
  }
  return tolerance;
}

export function dirichletContinuity({ domain: { roots }, conditions, conditionOf, endTime = 0 }: Problem): Continuity {
  const span: Span = [0, endTime];
  const dirichlet = [...roots.boundarySides()].filter((side) => conditions[conditionOf[side]].kind === "dirichlet");
  const sides = dirichlet.map((side) => {
    const [datum, frame] = [conditions[conditionOf[side]].value, Frame.ofSide(roots, side)];
    return { side, datum, frame, seams: datum.formula && seamsOf(datum.formula, frame, span) };
  });
  const unproved = new Set<Datum>();
  const meetings: [Approach, Approach][] = [];
  const atVertex = new Map<number, Approach>();
  for (const { side, datum, frame, seams } of sides) {
    if (!seams) {
      unproved.add(datum);
      continue;
    }
    const nudge = (2 * frame.rounding) / frame.density(0, 0);
    const approach = (s: number, sign: number, at = frame.point(s, 0)): Approach => ({
      datum,
      at,
      beside: frame.point(s + sign * nudge, 0),
    });
    for (const s of seams) meetings.push([approach(s, -1), approach(s, 1)]);
    for (const [end, vertex] of roots.verticesOfSide(side).entries()) {
      const own = approach(end, 1 - 2 * end, [roots.vertices[2 * vertex], roots.vertices[2 * vertex + 1]]);
      const other = atVertex.get(vertex);
      const formula = datum.formula as Formula;
      if (other && (other.datum.formula !== formula || enclosureOf(formula).switches.some(canJumpInSpace)))
        meetings.push([other, own]);
      atVertex.set(vertex, own);
    }
  }
  const tolerance = meetings.length > 0 ? toleranceOf(sides, Frame.ofRoot(roots, 0).point(0.31, 0.37), endTime) : 0;
  for (const pair of meetings) {
    const [first, second] = pair.map((approach) => limitOf(approach.datum.formula as Formula, approach));
    const agree = vanishes(first.minus(second), span, tolerance);
    if (agree === false) return { jump: pair[0].at, unproved };
    if (agree === undefined) for (const { datum } of pair) unproved.add(datum);
  }
  return { jump: undefined, unproved };
}
