// A table keeps its end values beyond its ends. That suits a ramp, but with measured data it often hides a slip in units.

import { postOrder } from "../formula/graph.js";
import type { Formula } from "../formula/index.js";
import { Pieces, rangeOf, windowOf } from "../formula/switches/affine.js";
import type { Numbers } from "./numbers.js";
import type { Problem } from "./problem.js";

/** A table with this many knots is taken for measured, and may be overrun by this share of its length. */
const MEASURED = 8;
const SLACK = 0.1;

const short = (value: number): number => Number(value.toPrecision(8));

export function* overrunsOf(
  formula: Formula,
  numbers: Numbers,
  domain: Problem["domain"],
  endTime = 0,
): Generator<string> {
  const calls = numbers.tables.size > 0 ? postOrder([formula.node]).filter(({ table }) => table) : [];
  if (calls.length === 0) return;
  const window = windowOf(domain.roots.boundingBox(), endTime);
  for (const [name, { table }] of numbers.tables) {
    for (const { operands } of calls.filter((call) => call.table === table)) {
      const forms = new Pieces(window).of(operands[0]);
      if (!table || forms?.length !== 1) continue;
      const [least, greatest] = rangeOf(forms, window);
      const [first, last] = [table.knots[0], table.knots[table.knots.length - 1]];
      const isMissed = least < greatest && (greatest <= first || least > last);
      const isOverrun =
        table.knots.length >= MEASURED && Math.max(first - least, greatest - last) > SLACK * (last - first);
      if (!isMissed && !isOverrun) continue;
      const reach = `asks the table "${name}" for ${short(least)} to ${short(greatest)}`;
      yield `${reach}, but it varies only from ${short(first)} to ${short(last)}, and is constant beyond`;
    }
  }
}
