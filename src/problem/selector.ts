// `where`: a condition on place that is not upset by the rounding of coordinates.
import { describePlace, InputError } from "../base/errors.js";
import { type Formula, Formulas } from "../formula/index.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { Context } from "./context.js";
import type { DatumSpec, SelectorSpec } from "./spec.js";

export interface Selector {
  (place: Coordinates): boolean;
  /** Undefined for a plain function. */
  readonly formula: Formula | undefined;
}

/** How far a point may miss a line and still lie on it, as a share of the domain's size. */
const REACH = 1e-9;

export function readSelector(spec: SelectorSpec, key: string, context: Context): Selector {
  const formula = typeof spec === "function" ? undefined : parse(spec, key, context);
  const evaluate: (point: readonly number[], t: number) => number =
    formula?.tolerant(REACH * context.length) ?? context.expression(spec as DatumSpec, key).at;
  const holds = (place: Coordinates): boolean => {
    const value = evaluate(place, 0);
    if (Number.isNaN(value)) throw new InputError(`is not a number at ${describePlace(...place)}`, key);
    return value !== 0;
  };
  return Object.assign(holds, { formula });
}

function parse(text: string | number, key: string, context: Context): Formula {
  const { define, tables, dimension } = context.numbers;
  const formula = context.shared(["selectors"], () => new Formulas(define, tables, dimension)).parse(text, key);
  if (formula.variesInTime)
    throw new InputError(`may use ${dimension === 2 ? "x and y" : "x, y and z"}, but not t`, key);
  return formula;
}
