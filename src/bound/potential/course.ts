// The potential s as it can be evaluated, for the intervals of quantities.

import type { Scope } from "../../base/heap.js";
import type { Discretisation } from "../../scheme/discretisation.js";
import type { Interval } from "../../scheme/interval.js";
import { gauss } from "../../space/quadrature.js";
import type { TimeSlab } from "../../space/time-slab.js";
import type { Span } from "../span.js";
import type { Piece } from "../state.js";
import type { LiftedSpan } from "./lifted-span.js";

/** Where the Dirichlet data are constant, so that nothing is lifted. */
export function pieceOfStep(
  scope: Scope,
  discretisation: Discretisation,
  potential: TimeSlab,
  { start, end, tau }: Interval,
): Piece {
  const { points } = gauss(tau === 0 ? 1 : potential.vectors.length);
  const fields = points.map((l) => discretisation.field(potential.at(scope, l), true));
  return { from: start, to: end, fields, rest: undefined };
}

export function pieceOfSpan(
  scope: Scope,
  discretisation: Discretisation,
  potential: TimeSlab,
  { samples, data }: Span,
  lifted: LiftedSpan,
): Piece {
  const fields = samples.map(({ l }, j) => {
    const vector = potential.at(scope, l);
    lifted.addNodal(scope, j, vector);
    return discretisation.field(vector, true);
  });
  return { from: data.span[0], to: data.span[1], fields, rest: lifted.rest };
}
