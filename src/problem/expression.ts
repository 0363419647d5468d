// Formulas and plain functions behind one interface, so that derived data may mix them.
import type { Scope } from "../base/heap.js";
import type { Formula } from "../formula/index.js";
import { differentiate, type PlainFunction } from "./plain-function.js";

export type Expression = Formula | FunctionExpression;

export class FunctionExpression {
  readonly variesInSpace = true;
  readonly variesInTime = true;
  readonly keepsValues = false;
  readonly constant = undefined;

  /** `length` is the size of the domain, which scales the differences. */
  constructor(
    readonly at: PlainFunction,
    readonly length: number,
  ) {}

  derivative(variable: "x" | "y"): FunctionExpression {
    const { at, length } = this;
    const alongX: PlainFunction = (x, y, t) => differentiate((s) => at(s, y, t), x, length);
    const alongY: PlainFunction = (x, y, t) => differentiate((s) => at(x, s, t), y, length);
    return new FunctionExpression(variable === "x" ? alongX : alongY, length);
  }

  bind(_scope: Scope, x: Float64Array, y: Float64Array): (t: number, out: Float64Array) => void {
    const { at } = this;
    return (t, out) => {
      for (let i = 0; i < x.length; i++) out[i] = at(x[i], y[i], t);
    };
  }
}

export const isFormula = (expression: Expression): expression is Formula => !(expression instanceof FunctionExpression);

const OPERATIONS = {
  plus: (a: number, b: number) => a + b,
  minus: (a: number, b: number) => a - b,
  times: (a: number, b: number) => a * b,
};

function combine(operation: keyof typeof OPERATIONS, a: Expression, b: Expression): Expression {
  if (isFormula(a) && isFormula(b)) return a[operation](b);
  const apply = OPERATIONS[operation];
  const { length } = (isFormula(a) ? b : a) as FunctionExpression;
  return new FunctionExpression((x, y, t) => apply(a.at(x, y, t), b.at(x, y, t)), length);
}

export const plus = (a: Expression, b: Expression): Expression => combine("plus", a, b);
export const minus = (a: Expression, b: Expression): Expression => combine("minus", a, b);
export const times = (a: Expression, b: Expression): Expression => combine("times", a, b);
export const overRadius = (a: Expression): Expression =>
  isFormula(a) ? a.overX() : new FunctionExpression((x, y, t) => a.at(x, y, t) / x, a.length);
