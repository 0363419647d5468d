// `where`: a condition on place that is not upset by the rounding of coordinates.
import { describePlace, InputError } from "../base/errors.js";
import { Formulas } from "../formula/index.js";
import type { Context } from "./context.js";
import type { DatumSpec, SelectorSpec } from "./spec.js";

export type Selector = (x: number, y: number) => boolean;

/** How far a point may miss a line and still lie on it, as a share of the domain's size. */
const REACH = 1e-9;

export function readSelector(spec: SelectorSpec, key: string, context: Context): Selector {
  const evaluate =
    typeof spec === "function" ? context.expression(spec as DatumSpec, key).at : parse(spec, key, context);
  return (x, y) => {
    const value = evaluate(x, y, 0);
    if (Number.isNaN(value)) throw new InputError(`is not a number at ${describePlace(x, y)}`, key);
    return value !== 0;
  };
}

function parse(text: string | number, key: string, context: Context): (x: number, y: number) => number {
  const { define, tables } = context.numbers;
  const formula = context.shared(["selectors"], () => new Formulas(define, tables)).parse(text, key);
  if (formula.variesInTime) throw new InputError("may use x and y, but not t", key);
  return formula.tolerant(REACH * context.length);
}
