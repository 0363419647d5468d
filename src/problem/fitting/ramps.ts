/*
 * Where Dirichlet data jump along the boundary, no solution has finite energy. So on the last millionth of the two root
 * sides that meet there, the data are replaced by a straight ramp:
 *
 *     g(p) becomes g(p̃) + (m − g(q)) · hat(p)
 *
 * q is the foot of the ramp, p̃ is p held back at q, hat falls from 1 at the vertex to 0 at q, and m is the mean of the
 * two sides' g(q). Written with min and max, this is plainly continuous, and never asks for g at the jump itself.
 */
import { describePlace } from "../../base/errors.js";
import { Formula } from "../../formula/index.js";
import { substitute } from "../../formula/substitute.js";
import { evenly } from "../../formula/switches/zeros.js";
import { SidePath } from "../../mesh/fitting/side-path.js";
import { between, type Point, separation } from "../../mesh/polygon/frame.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { planeRoots } from "../../mesh/roots.js";
import { type Conditions, tabulate } from "../boundary.js";
import type { Context } from "../context.js";
import { CheckedDatum } from "../datum.js";
import { type Expression, FunctionExpression, isFormula, minus, plus, times } from "../expression.js";
import type { Domain, Ramp } from "../problem.js";
import { dirichletJumps } from "./dirichlet-jumps.js";

/** A ramp takes 2 to the minus this of its side, so that its foot is a node of the refined mesh. */
const LEVELS = 20;
/** On a very short side it takes more, to be at least this part of the mesh's magnitude. */
const SHORTEST = 2 ** -32;
/** A direction this near an axis is along it. */
const LEVEL = 1e-9;
const PLACES_NAMED = 4;

/** One side's half of a ramp. */
interface Half {
  /** 0 at the start of the side, 1 at its end. */
  readonly end: number;
  readonly vertex: Point;
  readonly foot: Point;
  /** m − g(q). */
  readonly rise: Expression;
}

export function rampJumps(
  domain: Domain<RootMesh>,
  given: Conditions,
  context: Context,
): Conditions & { ramps: Ramp[] } {
  const roots = planeRoots(domain.roots);
  const jumps = dirichletJumps(roots, given, context);
  if (jumps.length === 0) return { ...given, ramps: [] };
  const halves = new Map<number, Half[]>();
  const datumOf = (side: number) => given.conditions[given.conditionOf[side]].value as CheckedDatum;
  for (const { at, sides } of jumps) {
    const feet = sides.map((side, k) => footOf(new SidePath(roots, side), 1 - k, context));
    const [a, b] = feet.map((foot, k) => confined(datumOf(sides[k]).expression, foot, foot));
    const mean = times(context.numbers.formulas.constant(0.5), plus(a, b));
    for (const [k, side] of sides.entries()) {
      halves.set(side, [
        ...(halves.get(side) ?? []),
        { end: 1 - k, vertex: at, foot: feet[k], rise: minus(mean, k === 0 ? a : b) },
      ]);
    }
  }
  const ramped = new Map(
    Array.from(halves, ([side, own]) => {
      const { expression, key } = datumOf(side);
      const value = new CheckedDatum(withRamps(expression, own, new SidePath(roots, side), context), key);
      return [side, { kind: "dirichlet" as const, value }];
    }),
  );
  const ramps = reportRamps(jumps, (side) => datumOf(side).key, domain, "a millionth of a side", context);
  const conditionAt = (side: number) => ramped.get(side) ?? given.conditions[given.conditionOf[side]];
  return { ...tabulate(domain.roots, conditionAt), ramps };
}

function footOf({ chord, curve }: SidePath, end: number, { magnitude }: Context): Point {
  const room = Math.floor(Math.log2(separation(...chord) / (SHORTEST * magnitude)));
  const share = 2 ** -Math.max(2, Math.min(LEVELS, room));
  return curve?.point(end ? 1 - share : share) ?? between(chord[end], chord[1 - end], share);
}

function withRamps(g: Expression, halves: readonly Half[], path: SidePath, context: Context): Expression {
  const { chord, curve } = path;
  const [from, to] = chord;
  const turnsBack = [0, 1].map(
    (axis) =>
      curve &&
      evenly(0, 1, 16).some((share) => path.direction(share)[axis] * Math.sign(to[axis] - from[axis] || 1) < -LEVEL),
  );
  const [low, high] = [
    [-Infinity, -Infinity],
    [Infinity, Infinity],
  ];
  for (const { end, vertex, foot } of halves) {
    // Where a curve starts along an axis, its foot does not show which way it goes.
    const ahead = curve ? chord[1 - end] : foot;
    for (const axis of [0, 1].filter((own) => !turnsBack[own])) {
      if (ahead[axis] >= vertex[axis]) low[axis] = foot[axis];
      if (ahead[axis] <= vertex[axis]) high[axis] = foot[axis];
    }
  }
  const axis = Math.abs(to[0] - from[0]) >= Math.abs(to[1] - from[1]) ? 0 : 1;
  const { graph } = context.numbers.formulas.constant(0);
  const hat = ({ vertex, foot }: Half): Formula => {
    const share = graph.div(graph.sub(graph.variable(axis === 0 ? "x" : "y"), foot[axis]), vertex[axis] - foot[axis]);
    return Formula.of(graph, graph.apply("max", 0, share));
  };
  // No box holds back a coordinate that turns back along the side, so the hats move it to the foot instead.
  const [x, y] = (["x", "y"] as const).map((name, own) =>
    (turnsBack[own] ? halves : []).reduce(
      (sum, half) => graph.add(sum, graph.mul(half.foot[own] - half.vertex[own], hat(half).node)),
      graph.variable(name),
    ),
  );
  const boxed = confined(g, low, high);
  const held = turnsBack.includes(true) ? after(boxed, Formula.of(graph, x), Formula.of(graph, y)) : boxed;
  return halves.reduce((sum, half) => plus(sum, times(half.rise, hat(half))), held);
}

function after(g: Expression, first: Formula, second: Formula): Expression {
  if (isFormula(g)) return Formula.of(g.graph, substitute(g.graph, g.node, { x: first.node, y: second.node }));
  return new FunctionExpression((point, t) => g.at([first.at(point, t), second.at(point, t)], t), g.length);
}

/** g at the nearest point of the box from `low` to `high`. */
function confined(g: Expression, low: readonly number[], high: readonly number[]): Expression {
  if (!isFormula(g)) {
    const clamp = (value: number, axis: number): number => Math.min(Math.max(value, low[axis]), high[axis]);
    return new FunctionExpression((point, t) => g.at(point.map(clamp), t), g.length);
  }
  const { graph } = g;
  const [x, y] = (["x", "y"] as const).map((name, axis) => {
    if (low[axis] === high[axis]) return graph.number(low[axis]);
    const above = low[axis] === -Infinity ? graph.variable(name) : graph.apply("max", graph.variable(name), low[axis]);
    return high[axis] === Infinity ? above : graph.apply("min", above, high[axis]);
  });
  return Formula.of(graph, substitute(graph, g.node, { x, y }));
}

const byEntry = (a: string, b: string): number => a.length - b.length || (a < b ? -1 : 1);

/** A place on a jump, and the two sides that meet there. */
export interface Jump {
  readonly at: Coordinates;
  readonly sides: readonly [number, number];
}

/** Warns of them too. */
export function reportRamps(
  jumps: readonly Jump[],
  keyOf: (side: number) => string,
  domain: Domain<RootMesh>,
  width: string,
  context: Context,
): Ramp[] {
  const groups = new Map<string, { keys: string[]; places: string[] }>();
  for (const { at, sides } of jumps) {
    const keys = sides.map(keyOf).sort(byEntry);
    const group = groups.get(keys.join()) ?? { keys, places: [] };
    group.places.push(describePlace(...at));
    groups.set(keys.join(), group);
  }
  for (const { keys, places } of groups.values()) {
    const more = places.length > PLACES_NAMED ? ` and ${places.length - PLACES_NAMED} more places` : "";
    const meeting = keys[0] === keys[1] ? "" : `, where it meets ${keys[0]}`;
    const jump = `the temperature jumps at ${places.slice(0, PLACES_NAMED).join(", ")}${more}${meeting}`;
    const remedy = `the jump was ramped over ${width}, and the results are for those data`;
    context.warn(`${jump}, so the heat flow there is unbounded; ${remedy}`, keys[1]);
  }
  return jumps.map(({ at, sides }) => {
    // Through a part that has both sides, the two infinite flows cancel.
    const hasOne = (set: Int32Array): boolean => set.includes(sides[0]) !== set.includes(sides[1]);
    const boundaries = [...domain.boundaries].filter(([, set]) => hasOne(set)).map(([name]) => name);
    return { key: sides.map(keyOf).sort(byEntry)[1], at, boundaries };
  });
}
