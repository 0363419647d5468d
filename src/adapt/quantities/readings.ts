// What a quantity reads from the steps of a run.

import type { Piece } from "../../bound/state.js";
import type { Quantity } from "../../problem/problem.js";
import { gauss } from "../../space/quadrature.js";
import type { StepRecord } from "../state.js";
import type { Accepted } from "../stepper.js";

type Flow = Quantity & { readonly kind: "heatFlow" | "heat"; readonly boundary: string | undefined };

export const isFlow = (quantity: Quantity): quantity is Flow =>
  quantity.kind === "heatFlow" || quantity.kind === "heat";

/** By the scheme's own flux, after these steps. */
export function flowOf({ kind, boundary = "all" }: Flow, records: readonly StepRecord[]): number {
  if (kind === "heatFlow") return records[records.length - 1].heatFlow[boundary];
  return records.reduce((heat, { tau, meanHeatFlow }) => heat + tau * meanHeatFlow[boundary], 0);
}

/** s over a step. Without a bound, U gives a value all the same. */
export function piecesOf({ timeLevel: { bound }, slab }: Accepted): readonly Piece[] {
  if (bound?.course) return bound.course;
  const { start, end, fields } = slab;
  const { points } = gauss(end > start ? fields.length : 1);
  return [{ from: start, to: end, fields: points.map((l) => slab.at(slab.timeAt(l))), rest: undefined }];
}
