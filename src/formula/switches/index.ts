/*
 * Where a formula may switch from one expression to another: lines or planes, circles, points on a segment, instants.
 * These are candidates for the mesh to follow. No proof rests on them, so a search may give up and list only some.
 */

import type { Formula } from "../formula.js";
import { Graph, inSpace, inTime, type Node } from "../graph.js";
import { AXES } from "../operations.js";
import { substitute } from "../substitute.js";
import { type Affine, CONSTANT, isUniform, TIME, type Window, wholeNumbers, windowOf } from "./affine.js";
import { type Circle, Conic } from "./conics.js";
import { type Equation, LevelSets } from "./level-sets.js";
import { evenly } from "./zeros.js";

type Point = readonly [number, number];

/** Each takes in those before it. A peak is where a smooth pulse or front may hide. */
export type Feature = "jumps" | "kinks" | "peaks";

/** The points with normal · x = offset. The normal has length 1, starts positive, and is exact if along an axis. */
export interface Plane {
  readonly normal: readonly number[];
  readonly offset: number;
}

export interface Line extends Plane {
  readonly normal: Point;
}

/** The operations inside erf are pieced together, but it is smooth. */
function writtenNodes(root: Node): Node[] {
  const nodes = new Set([root]);
  for (const { kind, operands } of nodes) for (const node of kind === "erf" ? [operands[1]] : operands) nodes.add(node);
  return [...nodes];
}

const JUMPING = new Set(["less", "atMost", "equal", "sign", "floor", "atan2", "table"]);
const KINKING = new Set([...JUMPING, "abs", "min", "max"]);

/** A quick test, which is false for most formulas. */
export const maySwitchInSpace = ({ node }: Formula): boolean =>
  writtenNodes(node).some((each) => inSpace(each) && KINKING.has(each.kind));

/** Whether a jump may travel through the domain. */
export const mayJumpMove = ({ node }: Formula): boolean =>
  writtenNodes(node).some((each) => inSpace(each) && inTime(each) && JUMPING.has(each.kind) && each.kind !== "atan2");

function equationsOf(node: Node, feature: Feature, graph: Graph, levels: LevelSets): Equation[] {
  const [a, b] = node.operands;
  if (feature !== "peaks" && !(feature === "jumps" ? JUMPING : KINKING).has(node.kind)) return [];
  switch (node.kind) {
    case "less":
    case "atMost":
    case "equal":
    case "min":
    case "max":
      if (a.value !== undefined) return [[b, a.value]];
      return [b.value === undefined ? [graph.sub(a, b), 0] : [a, b.value]];
    case "floor":
      return wholeNumbers(...levels.range(a)).map((whole) => [a, whole]);
    case "table": {
      const knots = node.table?.knots.filter((_, k) => feature !== "jumps" || node.table?.jumps[k]);
      return Array.from(knots ?? [], (knot) => [a, knot]);
    }
    case "erf":
      return [[b, 0]];
    case "mul":
      return a === b ? [[a, 0]] : [];
    case "sign":
    case "atan2":
    case "abs":
    case "pow":
    case "exp":
    case "tanh":
    case "cosh":
      return [[a, 0]];
    default:
      return [];
  }
}

function search(graph: Graph, root: Node, window: Window, feature: Feature, varies: (node: Node) => boolean): Affine[] {
  const levels = new LevelSets(graph, window);
  const nodes = writtenNodes(root).filter(varies);
  return levels.solve(nodes.flatMap((node) => equationsOf(node, feature, graph, levels)));
}

/** A coefficient this much smaller than another is the rounding of something like cos(π/2). */
const UPRIGHT = 2 ** -50;

/** The planes through `box`, which has the problem's dimension, that stay where they are from t = 0 to `endTime`. That may be 0. */
export function switchPlanes(formula: Formula, box: readonly number[], endTime: number, feature: Feature): Plane[] {
  const graph = new Graph();
  const root = substitute(graph, formula.node, endTime === 0 ? { t: graph.zero } : {});
  return search(graph, root, windowOf(box, endTime), feature, inSpace).flatMap((form) => {
    if (form[TIME] !== 0) return [];
    const given = form.slice(0, box.length / 2);
    const noise = UPRIGHT * Math.max(...given.map(Math.abs));
    const slopes = given.map((slope) => (Math.abs(slope) > noise ? slope : 0));
    const length = Math.sign(slopes.find(Boolean) ?? 0) * Math.hypot(...slopes);
    return { normal: slopes.map((slope) => slope && slope / length), offset: -form[CONSTANT] / length };
  });
}

/** The same in the plane. */
export const switchLines = (...request: Parameters<typeof switchPlanes>): Line[] => switchPlanes(...request) as Line[];

/** More curves than this are not looked at. */
const MAX_CURVES = 2000;

/** The circles that stay where they are from t = 0 to `endTime`. They need not pass through `box`. */
export function switchCircles(formula: Formula, box: readonly number[], endTime: number, feature: Feature): Circle[] {
  const graph = new Graph();
  const root = substitute(graph, formula.node, endTime === 0 ? { t: graph.zero } : {});
  const levels = new LevelSets(graph, windowOf(box, endTime));
  const nodes = writtenNodes(root).filter(inSpace);
  levels.solve(nodes.flatMap((node) => equationsOf(node, feature, graph, levels)));
  const conics = levels.curves.slice(0, MAX_CURVES).flatMap((equation) => Conic.deciding(graph, equation) ?? []);
  return conics.map(({ circle }) => circle).filter((circle) => circle !== undefined);
}

/** The fixed points of a segment, in order from `from` to `to`. Curves and surfaces that cross it count too. */
export function switchPoints<P extends readonly number[]>(
  formula: Formula,
  from: P,
  to: P,
  endTime: number,
  feature: Feature,
): P[] {
  const spans = from.map((start, axis) => Math.abs(to[axis] - start));
  const along = spans.indexOf(Math.max(...spans));
  const slopes = from.map((start, axis) => (to[axis] - start) / (to[along] - from[along]));
  const graph = new Graph();
  const s = graph.variable("x");
  const coordinates = from.map((start, axis) => [
    AXES[axis],
    axis === along ? s : graph.add(start, graph.mul(slopes[axis], graph.sub(s, from[along]))),
  ]);
  const root = substitute(graph, formula.node, {
    ...Object.fromEntries(coordinates),
    ...(endTime === 0 && { t: graph.zero }),
  });
  const window = windowOf([Math.min(from[along], to[along]), Math.max(from[along], to[along])], endTime);
  const pointAt = (place: number): readonly number[] =>
    from.map((start, axis) => (axis === along ? place : start + slopes[axis] * (place - from[along])));
  return search(graph, root, window, feature, inSpace)
    .flatMap((form) => (form[TIME] === 0 ? [-form[CONSTANT] / form[0]] : []))
    .sort((a, b) => (a - b) * (to[along] - from[along]))
    .map((place) => pointAt(place) as P);
}

/** Shares of the run that are no simple fractions, at which data tend to vanish. */
const SHARES = evenly(1, 16, 15).map((k) => (k * 0.6180339887) % 1);
const JUST_AFTER = 2 ** -44;

/** The instants at which a formula switches all over the box, in no order. */
export function switchTimes(formula: Formula, box: readonly number[], endTime: number, feature: Feature): number[] {
  const graph = new Graph();
  const forms = search(graph, substitute(graph, formula.node, {}), windowOf(box, endTime), feature, inTime);
  return forms.flatMap((form) => (isUniform(form) ? [-form[CONSTANT] / form[TIME]] : []));
}

/** Times at which to look at a formula so as to see each of its phases, however brief. The first few are spread out. */
export function tellingTimes(formula: Formula, box: readonly number[], endTime: number): number[] {
  if (endTime === 0 || !formula.variesInTime) return [0];
  const instants = [...new Set([0, ...switchTimes(formula, box, endTime, "peaks"), endTime])].sort((a, b) => a - b);
  const phases = instants.slice(1).flatMap((end, k) => {
    const start = instants[k];
    const soon = start + JUST_AFTER * endTime;
    return soon < end ? [soon, start + SHARES[0] * (end - start)] : [];
  });
  return [...SHARES.map((share) => share * endTime), ...phases];
}
