import { describeMoment, InputError } from "../base/errors.js";
import type { Scope } from "../base/heap.js";
import { pointAt } from "../formula/index.js";
import type { Discretisation } from "./discretisation.js";

/** κ on one mesh at one time: at the cells' points, and the extremes of those on each cell. */
export interface ReactionSample {
  readonly values: Float64Array;
  readonly least: Float64Array;
  readonly most: Float64Array;
}

/** Undefined in a problem without a reaction. */
export function sampleReaction(scope: Scope, discretisation: Discretisation, t: number): ReactionSample | undefined {
  const { context, space, materialOf } = discretisation;
  if (!context.reacts) return undefined;
  const values = discretisation.sample(scope, t, "reaction", ({ reaction }) => reaction);
  const [least, most] = [scope.f64(space.cellCount).fill(Infinity), scope.zeros(space.cellCount)];
  for (let cell = 0, point = 0; cell < space.cellCount; cell++) {
    for (const end = point + space.tables.points; point < end; point++) {
      const value = values[point];
      if (value < least[cell]) least[cell] = value;
      if (value > most[cell]) most[cell] = value;
      if (value >= 0) continue;
      const place = describeMoment(pointAt(space.points, point), t);
      throw new InputError(
        `must not be negative, and is ${Number(value.toPrecision(6))} at ${place}`,
        context.problem.materials[materialOf[cell]].reaction?.key,
      );
    }
  }
  return { values, least, most };
}
