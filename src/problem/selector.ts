// `where`: a condition on place that is not upset by the rounding of coordinates.
import { describePlace, InputError } from "../base/errors.js";
import { type Formula, Formulas } from "../formula/index.js";
import type { Context } from "./context.js";
import type { DatumSpec, SelectorSpec } from "./spec.js";

export interface Selector {
  (x: number, y: number): boolean;
  /** Undefined for a plain function. */
  readonly formula: Formula | undefined;
}

/** How far a point may miss a line and still lie on it, as a share of the domain's size. */
const REACH = 1e-9;

export function readSelector(spec: SelectorSpec, key: string, context: Context): Selector {
  const formula = typeof spec === "function" ? undefined : parse(spec, key, context);
  const evaluate: (point: readonly number[], t: number) => number =
    formula?.tolerant(REACH * context.length) ?? context.expression(spec as DatumSpec, key).at;
  const holds = (x: number, y: number): boolean => {
    const value = evaluate([x, y], 0);
    if (Number.isNaN(value)) throw new InputError(`is not a number at ${describePlace(x, y)}`, key);
    return value !== 0;
  };
  return Object.assign(holds, { formula });
}

function parse(text: string | number, key: string, context: Context): Formula {
  const { define, tables, dimension } = context.numbers;
  const formula = context.shared(["selectors"], () => new Formulas(define, tables, dimension)).parse(text, key);
  if (formula.variesInTime) throw new InputError("may use x and y, but not t", key);
  return formula;
}
