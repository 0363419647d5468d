// Proves that the Dirichlet data do not jump along the boundary. If they did, the solution would have infinite energy.
import { memo } from "../base/memo.js";
import { inSpace, known, type Node, postOrder } from "../formula/graph.js";
import { AXES, type Axis, Formula } from "../formula/index.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { pointBetween } from "../mesh/samples.js";
import type { Datum, Problem } from "../problem/problem.js";
import { gauss, productRule } from "../space/quadrature.js";
import { EnclosedFormula } from "./enclosed-formula.js";
import { Frame, type Span, timeRounding } from "./frame.js";
import { lebesgueConstant } from "./interpolation-error.js";
import { Patch } from "./patch.js";
import { type Seams, seamsOn } from "./seams.js";

export interface Continuity {
  /** A place at which the data do jump. */
  readonly jump: Coordinates | undefined;
  /** The data that may jump, for all that could be proved. */
  readonly unproved: ReadonlySet<Datum>;
}

/** The points in time, and along a line, at which a difference is sampled. */
const SAMPLES = 6;
/** Two values agree if they differ by this share of the data's size. */
const ROUNDING = { boundary: 1e-8, inside: 1e-12 };
/** How far beside a place its branches are read, in units of rounding, by the dimension. On a face, seams meet at any angle. */
const NUDGE = { 2: 2, 3: 1024 };
/** Where the formula rounds more than the coordinates do, that grows up to this share of the face. */
const FURTHEST = 1e-9;
const MOST_PATCHES = 50_000;
const STEPWISE: readonly Node["kind"][] = ["less", "atMost", "equal", "sign", "floor", "atan2", "table"];

interface Side extends Seams {
  readonly index: number;
  readonly datum: Datum;
  readonly frame: Frame;
}

/** The datum on one side of a place, and a tiny step from there into that side. */
interface Approach {
  readonly datum: Datum;
  readonly step: Coordinates;
}

/** A point or a line at which two limits must agree. */
interface Meeting {
  readonly place: Coordinates | Frame;
  readonly pair: readonly Approach[];
}

const hasSteps = memo(({ node }: Formula) =>
  postOrder([node]).some((own) => inSpace(own) && STEPWISE.includes(own.kind)),
);

/** The limit from one side, at a point or else anywhere: what can jump takes its value from a step aside. */
function limitOf({ datum, step }: Approach, at: Coordinates | undefined): Formula {
  const formula = datum.formula as Formula;
  if (!at && !hasSteps(formula)) return formula;
  const { graph, node: root } = formula;
  const [limits, nearby] = [new Map<Node, Node>(), new Map<Node, Node>()];
  for (const node of postOrder([root])) {
    const axis = AXES.indexOf(node.kind as Axis);
    const rebuilt = (built: Map<Node, Node>): Node =>
      graph.rebuild(
        node,
        node.operands.map((operand) => known(built, operand)),
      );
    const own = at && axis >= 0 ? graph.number(at[axis]) : rebuilt(limits);
    const near = axis >= 0 ? graph.add(own, step[axis]) : rebuilt(nearby);
    nearby.set(node, near);
    limits.set(node, STEPWISE.includes(node.kind) || Number.isNaN(own.value) ? near : own);
  }
  return Formula.of(graph, known(limits, root));
}

const enclosedOf = memo((gap: Formula) => new EnclosedFormula(gap, { endTime: 0, timeOrder: SAMPLES }));

/** A place on a line at which a formula is further than a tolerance from 0; else whether it is proved that there is none. */
function departure(gap: Formula, line: Frame, whole: Span, tolerance: number): Coordinates | boolean {
  if (gap.constant !== undefined) return Math.abs(gap.constant) <= tolerance || line.point(line.shape.centre);
  const { enclosure } = enclosedOf(gap);
  const subject = { enclosure, endTime: whole[1], order: SAMPLES, timeOrder: SAMPLES, continuous: false, made: 0 };
  const { points } = gauss(SAMPLES);
  const growth = lebesgueConstant(points);
  const pending: [Frame, Span][] = [[line, gap.variesInTime ? whole : [0, 0]]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (subject.made > MOST_PATCHES) return false;
    const [frame, [from, to]] = next;
    const patch = new Patch(subject, frame, [from, to]);
    if (patch.magnitude <= tolerance || (to > from && to - from < 4 * timeRounding(to))) continue;
    let seen = 0;
    for (const place of (gap.variesInSpace ? points : [0.5]).map((s) => frame.point([s]))) {
      seen = Math.max(seen, ...points.map((s) => Math.abs(gap.at(place, from + s * (to - from)))));
      if (seen > tolerance) return place;
    }
    const [inSpace, inTime] = [patch.spaceError(SAMPLES, 0), patch.timeError(SAMPLES)];
    if (seen + (1 + growth) * (inSpace + inTime) <= 2 * tolerance) continue;
    if (from < to && !(inSpace > inTime))
      pending.push([frame, [(from + to) / 2, to]], [frame, [from, (from + to) / 2]]);
    else if (frame.length(0) > frame.rounding) pending.push([frame.child(1), [from, to]], [frame.child(0), [from, to]]);
    else return false;
  }
  return true;
}

/** From |g| at some points of the boundary, and at one of the domain, where a formula that vanishes on it shows its size. */
function toleranceOf(sides: readonly Side[], inside: Coordinates, end: number): number {
  let tolerance = 0;
  for (const { datum, frame, seams } of sides) {
    const { points } = productRule(3, frame.cell.isSimplex, frame.dimension);
    // A narrow branch shows its size only between its own seams.
    const middles = seams.map(({ ends: [from, to = from] }) => pointBetween(from, to, 0.5));
    const narrow = middles.slice(1).map((middle, i) => pointBetween(middle, middles[i], 0.5));
    const places = (datum.variesInSpace ? [...points, ...narrow] : [points[0]]).map((point) => frame.point(point));
    for (const share of datum.variesInTime ? gauss(6).points : [0]) {
      const sizeAt = (place: Coordinates): number => Math.abs(datum.at(place, share * end));
      const shares = [
        ...places.map((place) => ROUNDING.boundary * sizeAt(place)),
        datum.formula ? ROUNDING.inside * sizeAt(inside) : 0,
      ];
      tolerance = Math.max(tolerance, ...shares.filter(Number.isFinite));
    }
  }
  return tolerance;
}

function approach({ datum, frame, blur = 0 }: Side, at: Coordinates, direction: Coordinates): Approach {
  const tangent = frame.tangent(direction, at);
  const scale = Math.max(
    (NUDGE[at.length as 2 | 3] * frame.rounding) / Math.hypot(...tangent),
    Math.min(NUDGE[2] * blur, FURTHEST) / Math.hypot(...direction),
  );
  return { datum, step: tangent.map((own) => scale * own) };
}

/** Across the seams within each side, and wherever two sides share a vertex or, in a solid, an edge. */
function* meetingsOf(roots: RootMesh, sides: readonly Side[]): Generator<Meeting> {
  const { corners, faces: edges } = roots.faceCell;
  const joints = [...corners.map((_, k) => [k]), ...edges];
  const latest = new Map<string, { side: Side; ends: Coordinates[] }>();
  const inward = ({ side, ends: [from, to = from] }: { side: Side; ends: Coordinates[] }): Approach => {
    const at = pointBetween(from, to, 0.5);
    return approach(
      side,
      at,
      side.frame.shape.centre.map((own, axis) => own - at[axis]),
    );
  };
  for (const side of sides) {
    const { frame, seams, index } = side;
    for (const {
      ends: [from, to],
      across,
    } of seams) {
      const pair = [-1, 1].map((sign) =>
        approach(
          side,
          from,
          across.map((own) => sign * own),
        ),
      );
      yield { place: to ? frame.line(from, to) : frame.point(from), pair };
    }
    if (!side.complete) continue;
    const vertices = roots.verticesOfSide(index);
    for (const joint of joints) {
      const own = { side, ends: joint.map((k) => frame.outline.corners[k]) };
      const shared = joint.map((k) => vertices[k]).sort((a, b) => a - b);
      const other = latest.get(shared.join());
      latest.set(shared.join(), own);
      if (!other) continue;
      const { datum, branch } = other.side;
      if (datum.formula === side.datum.formula && branch !== undefined && branch === side.branch) continue;
      const pair = [other, own].map(inward);
      if (joint.length === 1) yield { place: roots.vertex(shared[0]), pair };
      else if (roots.isCurved(index) && roots.isCurved(other.side.index))
        yield { place: frame.line(own.ends[0], own.ends[1]), pair };
      else yield { place: Frame.ofEdge(roots, shared), pair };
    }
  }
}

export function dirichletContinuity({ domain: { roots }, conditions, conditionOf, endTime = 0 }: Problem): Continuity {
  const span: Span = [0, endTime];
  const dirichlet = [...roots.boundarySides()].filter((side) => conditions[conditionOf[side]].kind === "dirichlet");
  const sides = dirichlet.map((index): Side => {
    const [datum, frame] = [conditions[conditionOf[index]].value, Frame.ofSide(roots, index)];
    return {
      index,
      datum,
      frame,
      ...(datum.formula ? seamsOn(datum.formula, frame, span) : { seams: [], complete: false }),
    };
  });
  const unproved = new Set(sides.flatMap(({ complete, datum }) => (complete ? [] : datum)));
  let tolerance: number | undefined;
  for (const { place, pair } of meetingsOf(roots, sides)) {
    tolerance ??= toleranceOf(sides, Frame.ofRoot(roots, 0).point([0.31, 0.37, 0.17]), endTime);
    const [line, at] = place instanceof Frame ? [place] : [Frame.NOWHERE, place];
    // What has been given up may be costly to give up again, and shows its jumps at points.
    if (!at && pair.every(({ datum }) => unproved.has(datum))) continue;
    const [first, second] = pair.map((own) => limitOf(own, at));
    const found = departure(first.minus(second), line, span, tolerance);
    if (found === false) for (const { datum } of pair) unproved.add(datum);
    else if (found !== true) return { jump: at ?? found, unproved };
  }
  return { jump: undefined, unproved };
}
