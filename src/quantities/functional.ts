// A quantity as an integral: its weight in the body or its sides, and why it may have no interval.

import { describePlace } from "../base/errors.js";
import { holdsThroughout, isPositive } from "../data/bounded.js";
import { Frame } from "../data/frame.js";
import type { Formula } from "../formula/index.js";
import { AXES, Formulas } from "../formula/index.js";
import { BOUNDARY } from "../mesh/roots.js";
import type { Problem, Quantity } from "../problem/problem.js";
import type { RunContext } from "../scheme/run-context.js";

/** A sensor's weight is a Gaussian whose width is its radius over this. Under a millionth of it lies beyond the radius. */
const WIDTHS = 4;
/** The mean over a boundary at one instant is no bounded functional, so it is read from this last share of the time. */
const WINDOW = 1e-3;
/** A radius below this share of the body's is 0. */
const AT_AXIS = 1e-12;

export interface Functional {
  readonly quantity: Quantity;
  /** For a mean in the body: 1 for each root that takes part, and the weight there. */
  readonly body: { readonly roots: Uint8Array; readonly weight: Formula } | undefined;
  /** 1 for each side of a root over which u is averaged, and through which heat is counted. */
  readonly averaged: Uint8Array;
  readonly counted: Uint8Array;
  /** For how long before its time a mean over a boundary is read; else 0. */
  readonly window: number;
  /** Set if no interval exists. */
  readonly reason: string | null;
}

export const widthOf = (radius: number): number => radius / WIDTHS;

/** The weight of a boundary's mean at some time before its own. It gives the last value of whatever is linear in time. */
export const windowWeight = (window: number, back: number): number => (4 - (6 * back) / window) / window;

function flags(count: number, members: Iterable<number>): Uint8Array {
  const own = new Uint8Array(count);
  for (const member of members) own[member] = 1;
  return own;
}

function bodyOf({ domain: { roots, regions } }: Problem, quantity: Quantity): Functional["body"] {
  const formulas = new Formulas({}, undefined, roots.dimension);
  const everywhere = flags(roots.count, roots.shape.keys());
  if (quantity.kind === "regionMean") {
    const members = quantity.region === undefined ? undefined : regions.get(quantity.region);
    return { roots: members ? flags(roots.count, members) : everywhere, weight: formulas.constant(1) };
  }
  if (quantity.kind !== "sensor") return undefined;
  const width = widthOf(quantity.radius);
  const square = quantity.at.map((own, axis) => `((${AXES[axis]} - (${own}))/${width})^2`).join(" + ");
  return { roots: everywhere, weight: formulas.parse(`${width ** -roots.dimension}*exp(-(${square}))`, "sensor") };
}

/** The axis of a body of revolution is none, and nor is a side between two roots. */
function sidesOf({ domain: { roots, boundaries } }: Problem, name: string | undefined): number[] {
  const least = roots.axisymmetric ? AT_AXIS * roots.boundingBox()[2] : -Infinity;
  return Array.from((name === undefined ? undefined : boundaries.get(name)) ?? roots.boundarySides())
    .filter((side) => roots.neighbours[side] === BOUNDARY)
    .filter(
      (side) => roots.isCurved(side) || roots.verticesOfSide(side).some((vertex) => roots.vertex(vertex)[0] > least),
    );
}

/** The adjoint of a flow is 1 on its Dirichlet sides and 0 on the others, and has infinite energy where those meet. */
function touching({ domain: { roots }, conditions, conditionOf }: Problem, counted: Uint8Array): string | null {
  const held = [...roots.boundarySides()].filter((side) => conditions[conditionOf[side]].kind === "dirichlet");
  const own = new Set(held.filter((side) => counted[side]).flatMap((side) => roots.verticesOfSide(side)));
  const shared = held.flatMap((side) => (counted[side] ? [] : roots.verticesOfSide(side))).find((v) => own.has(v));
  if (shared === undefined) return null;
  const place = describePlace(...roots.vertex(shared));
  return `its Dirichlet side touches another at ${place}, and the energy of the error does not bound how the heat divides between them`;
}

/** The adjoint takes the weight of a Robin side as an ambient value, over k. */
function vanishing({ problem, catalogue }: RunContext, sides: readonly number[]): string | null {
  const { domain, conditions, conditionOf, endTime = 0 } = problem;
  for (const [index, condition] of conditions.entries()) {
    const own = sides.filter((side) => conditionOf[side] === index);
    if (own.length === 0 || condition.kind !== "robin" || condition.coefficient.constant !== undefined) continue;
    const k = catalogue.robin().enclosed[index];
    const frames = (): Frame[] => own.map((side) => Frame.ofSide(domain.roots, side));
    if (!k || !holdsThroughout(k.enclosure, isPositive, Frame.around(domain.roots), frames, [0, endTime]))
      return `${condition.coefficient.key} varies and is not proved to stay above 0`;
  }
  return null;
}

export function functionalOf(context: RunContext, quantity: Quantity): Functional {
  const { problem } = context;
  const count = problem.conditionOf.length;
  const none = new Uint8Array(count);
  const base = { quantity, body: bodyOf(problem, quantity), averaged: none, counted: none, window: 0, reason: null };
  if (!("boundary" in quantity)) return base;
  const sides = sidesOf(problem, quantity.boundary);
  if (quantity.kind === "boundaryMean") {
    const reason = sides.length === 0 ? "the axis has no area" : vanishing(context, sides);
    return { ...base, averaged: flags(count, sides), window: WINDOW * (quantity.time ?? 0), reason };
  }
  const counted = flags(count, sides);
  const isInstant = quantity.kind === "heatFlow" && quantity.time !== undefined;
  const instant =
    'the energy of the error does not bound a heat flow at one instant; "heat", its sum over time, has one';
  return { ...base, counted, reason: isInstant ? instant : touching(problem, counted) };
}
