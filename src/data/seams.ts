// Where on a boundary face a formula may jump, because one of its switches changes its branch.
import { memo } from "../base/memo.js";
import { findBreaks } from "../formula/enclosure/breaks.js";
import { Enclosure } from "../formula/enclosure/enclosure.js";
import { Op, type Slot } from "../formula/enclosure/slot.js";
import { isUndecided, jumpsBetween, stateOf } from "../formula/enclosure/switches.js";
import { inSpace, inTime } from "../formula/graph.js";
import type { Formula } from "../formula/index.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { gauss } from "../space/quadrature.js";
import { isPlanar } from "./affine-model.js";
import { decide } from "./branches.js";
import { type Frame, ROUNDING, type Span } from "./frame.js";
import { type Part, sidesOf } from "./pieces.js";
import { padded } from "./polytope.js";

/** A point, or a line between two, in the face's coordinates; and a vector that leads across it. */
export interface Seam {
  readonly ends: readonly Coordinates[];
  readonly across: Coordinates;
}

export interface Seams {
  readonly seams: readonly Seam[];
  /** False if there may be others: curved ones, ones that move, or too many. */
  readonly complete: boolean;
  /** Where nothing can jump: a name that two faces share only if the formula is one continuous expression on both. */
  readonly branch?: string;
  /** The share of the face by which rounding within the formula can move a seam, as in `x + 300 > 300.5`. */
  readonly blur?: number;
}

const MOST_SEAMS = 2000;
/** The lines across a face along which a curved seam is looked for. */
const PROBES = 5;

const canJumpInSpace = (slot: Slot): boolean => inSpace(slot.node) && jumpsBetween(slot, 0, Infinity);

const switchesOf = memo(({ graph, node }: Formula) => {
  const enclosure = new Enclosure(graph, node);
  const jumps = enclosure.switches.filter(canJumpInSpace);
  const inputs = new Set(jumps.map(({ a }) => a));
  for (const slot of inputs) for (const operand of slot.operands) inputs.add(operand);
  return { enclosure, jumps, inputs: [...inputs].filter((slot) => inSpace(slot.node)) };
});

/** What varies by a small share of its size tells places apart that much less. */
const blurOf = ({ low, high, magnitude }: Slot): number => (low < high && (ROUNDING * magnitude) / (high - low)) || 0;

/** An angle has no limit at the origin, whatever its branch. */
const mayTurn = ({ op, live, a, b }: Slot): boolean =>
  op === Op.Atan2 && live && a.low <= 0 && a.high >= 0 && b.low <= 0 && b.high >= 0;

/** On the x axis it keeps its branch, and still leaps from π to 0. */
const leaps = (slot: Slot): boolean => mayTurn(slot) && slot.a.magnitude === 0 && slot.b.low < 0 && slot.b.high > 0;

export function seamsOn(formula: Formula, frame: Frame, span: Span): Seams {
  const { enclosure, jumps, inputs } = switchesOf(formula);
  if (jumps.length === 0) return { seams: [], complete: true, branch: "" };
  decide(enclosure, frame, frame.outline, span);
  if (jumps.some(leaps)) return { seams: [], complete: false };
  const blur = inputs.reduce((most, slot) => Math.max(most, blurOf(slot)), 0);
  return { ...locate(formula, frame, span), blur };
}

/** The formula's switches must have been decided on the frame. */
function locate(formula: Formula, frame: Frame, span: Span): Seams {
  const { enclosure, jumps } = switchesOf(formula);
  const open = jumps.filter(isUndecided);
  if (open.length === 0) {
    const branch = jumps.map((slot) => (slot.live ? stateOf(slot) : "")).join();
    return { seams: [], complete: true, ...(!jumps.some(mayTurn) && { branch }) };
  }
  if (open.some(({ node }) => inTime(node))) return { seams: [], complete: false };
  if (frame.dimension === 1) return pointsOn(enclosure, open, frame, span);
  const lines = linesOn(enclosure, jumps, frame, span);
  return lines ? { seams: lines, complete: true } : { seams: probe(formula, frame, span), complete: false };
}

function pointsOn(enclosure: Enclosure, open: readonly Slot[], frame: Frame, span: Span): Seams {
  const pointAt = (s: number): Coordinates => padded([s], frame.map.dimension);
  const rounding = frame.rounding / frame.length(0);
  const line = {
    box: (from: number, to: number) => frame.box([from, to].map(pointAt), span),
    rounding: () => rounding,
  };
  const { breaks, complete } = findBreaks(enclosure, open, line, [0, 1], MOST_SEAMS);
  const inside = complete ? breaks.filter(({ at }) => Math.min(at, 1 - at) > rounding) : [];
  return { seams: inside.map(({ at }) => ({ ends: [pointAt(at)], across: frame.shape.axes[0] })), complete };
}

/** Cuts a flat face along straight switches until nothing can jump within a part. Undefined if they do not suffice. */
function linesOn(enclosure: Enclosure, jumps: readonly Slot[], frame: Frame, span: Span): Seam[] | undefined {
  const seams: Seam[] = [];
  const parts: Part[] = [[frame.outline, []]];
  for (const [polytope, given] of parts) {
    if (polytope.corners.length === 0) continue;
    const { holds, open } = decide(enclosure, frame, polytope, span, given);
    if (!jumps.some(isUndecided)) continue;
    const planes = open.find((own) => own.width === 0 && isPlanar(own) && !inTime(own.slot.node));
    if (!planes || !frame.map.isAffine || parts.length > 2 * MOST_SEAMS) return undefined;
    const sides = sidesOf([polytope, holds], planes);
    parts.push(...sides);
    if (sides.some(([{ corners }]) => corners.length === 0)) continue;
    // The halves share the ends of the cut. Near a corner, rounding can give them a third point beside one of those.
    const [[lower, upper], [gx, gy]] = [sides.map(([{ corners }]) => corners), planes.gradient];
    const shared = lower.filter((own) => upper.some((other) => own.every((x, axis) => x === other[axis])));
    shared.sort((a, b) => gx * (a[1] - b[1]) - gy * (a[0] - b[0]));
    seams.push({ ends: [shared[0], shared[shared.length - 1]], across: padded(planes.gradient, shared[0].length) });
  }
  return seams;
}

/** Some points of the seams. They prove nothing, but may show a jump. */
function probe(formula: Formula, frame: Frame, span: Span): Seam[] {
  return gauss(PROBES).points.flatMap((eta) => {
    const width = frame.cell.isSimplex ? 1 - eta : 1;
    const { seams } = seamsOn(formula, frame.line([0, eta, 0], [width, eta, 0]), span);
    return seams.map(({ ends: [[s]], across }) => ({ ends: [[s * width, eta, 0]], across }));
  });
}
