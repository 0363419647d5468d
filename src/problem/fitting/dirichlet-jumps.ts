// The vertices of the boundary at which the Dirichlet data of the two sides disagree, at any time.
import { endsOf, followingSide } from "../../mesh/fitting/features.js";
import { SidePath } from "../../mesh/fitting/side-path.js";
import type { Point } from "../../mesh/polygon/frame.js";
import type { Roots } from "../../mesh/roots.js";
import type { Conditions } from "../boundary.js";
import type { Context } from "../context.js";
import type { CheckedDatum } from "../datum.js";
import { differ, NEAR, thinned, timesOf } from "./contrast.js";
import { leastGap } from "./seams.js";

export interface DirichletJump {
  readonly at: Point;
  /** The side that ends there, and the one that starts. */
  readonly sides: readonly [number, number];
}

/** The comparisons at all vertices together. Those between two data get as many again. */
const COMPARISONS = 100_000;
/** The size of the data is taken at about so many sides and times. */
const [SIZE_SIDES, SIZE_TIMES] = [64, 16];
/** Each ramp has formulas of its own, and twenty levels of cells. */
const MAX_JUMPS = 2000;

export function dirichletJumps(
  roots: Roots,
  { conditions, conditionOf }: Conditions,
  context: Context,
): DirichletJump[] {
  const isHeld = (side: number): boolean => conditions[conditionOf[side]].kind === "dirichlet";
  const datumOf = (side: number) => conditions[conditionOf[side]].value as CheckedDatum;
  const held = [...roots.boundarySides()].filter(isHeld);
  const meetings = held
    .map((side) => [side, followingSide(roots, side)] as const)
    .filter(([a, b]) => isHeld(b) && (datumOf(a) !== datumOf(b) || datumOf(a).variesInSpace));
  if (meetings.length === 0) return [];
  const box = roots.boundingBox();
  const times = new Map(
    [...new Set(held.map(datumOf))].map((datum) => [datum, timesOf(datum.expression, box, context.endTime ?? 0)]),
  );
  const timesAt = (side: number): number[] => times.get(datumOf(side)) ?? [];
  let size = 0;
  for (const side of thinned(held, SIZE_SIDES)) {
    const place = new SidePath(roots, side).at(0.382);
    for (const t of timesAt(side).slice(0, SIZE_TIMES)) {
      const value = Math.abs(datumOf(side).at(place, t));
      if (Number.isFinite(value)) size = Math.max(size, value);
    }
  }
  const mixed = meetings.filter(([a, b]) => datumOf(a) !== datumOf(b)).length;
  const jumps = meetings.flatMap((sides) => {
    const [[from, at], [, to]] = sides.map((side) => endsOf(roots, side));
    const [[backX, backY], onward] = sides.map((side, k) => new SidePath(roots, side).direction(1 - k));
    const a = { of: datumOf(sides[0]), direction: [-backX, -backY] as const };
    const b = { of: datumOf(sides[1]), direction: onward };
    const most = COMPARISONS / (a.of === b.of ? meetings.length : mixed);
    // Data that do not vary in time have only the time 0, at which others may not yet have begun.
    const telling = a.of === b.of ? [sides[0]] : sides.filter((side) => datumOf(side).variesInTime);
    const instants = telling.length > 0 ? telling.flatMap((side) => thinned(timesAt(side), most)) : [0];
    // A mesher's vertex may just miss the place where a formula jumps.
    const beyond = 2 * Math.max(...[from, to].map((far) => leastGap([at, far], context.magnitude)));
    const distances = [NEAR * context.magnitude, beyond];
    return instants.some((t) => distances.some((near) => differ(at, a, b, t, near, size))) ? [{ at, sides }] : [];
  });
  return jumps.length > MAX_JUMPS ? [] : jumps;
}
