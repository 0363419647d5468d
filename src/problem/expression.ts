// Formulas and plain functions behind one interface, so that derived data may mix them.
import type { Scope } from "../base/heap.js";
import { AXES, type Axis, type Formula, type Points } from "../formula/index.js";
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

  derivative(variable: Axis): FunctionExpression {
    const { at, length } = this;
    const axis = AXES.indexOf(variable);
    const slope: PlainFunction = (point, t) => differentiate((s) => at(point.with(axis, s), t), point[axis], length);
    return new FunctionExpression(slope, length);
  }

  bind(_scope: Scope, points: Points): (t: number, out: Float64Array) => void {
    const { at } = this;
    const point = points.map(() => Number.NaN);
    return (t, out) => {
      for (let i = 0; i < points[0].length; i++) {
        for (let axis = 0; axis < point.length; axis++) point[axis] = points[axis][i];
        out[i] = at(point, t);
      }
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
  return new FunctionExpression((point, t) => apply(a.at(point, t), b.at(point, t)), length);
}

export const plus = (a: Expression, b: Expression): Expression => combine("plus", a, b);
export const minus = (a: Expression, b: Expression): Expression => combine("minus", a, b);
export const times = (a: Expression, b: Expression): Expression => combine("times", a, b);
export const overRadius = (a: Expression): Expression =>
  isFormula(a) ? a.overX() : new FunctionExpression((point, t) => a.at(point, t) / point[0], a.length);
