// One operation of a formula, with what is known of its values on a box.
import type { Node } from "../graph.js";

/** The highest Taylor coefficient that an enclosure can hold. */
export const MAX_ORDER = 32;

/** The operations from `Step` on are switches: they are smooth on each of several branches of one argument. */
// biome-ignore format: a table
export const Op = {
  Variable: 0, Number: 1, Add: 2, Sub: 3, Neg: 4, Mul: 5, Square: 6, Div: 7, Select: 8,
  Power: 9, GeneralPower: 10, Hypot: 11, Exp: 12, Sin: 13, Cos: 14, Sinh: 15, Cosh: 16, Tan: 17, Tanh: 18, Monotone: 19,
  Step: 20, Equal: 21, Sign: 22, Floor: 23, Abs: 24, Min: 25, Max: 26, Table: 27, Atan2: 28,
} as const;
export type Op = (typeof Op)[keyof typeof Op];

/** A function that rises or falls on its domain. */
export interface Monotone {
  readonly at: (s: number) => number;
  readonly from: number;
  readonly to: number;
}

/** Taylor coefficients along one direction, each as the middle and radius of an interval. Those beyond `degree` are 0. */
export class Series {
  readonly middle = new Float64Array(MAX_ORDER + 1);
  readonly radius = new Float64Array(MAX_ORDER + 1);
  degree = 0;
}

export class Slot extends Series {
  /** The range of the values on the box. */
  low = -Infinity;
  high = Infinity;
  /** Whether it may be undefined somewhere. The range then holds the other values. */
  partial = false;
  /** The highest coefficient that exists throughout: 1 at a kink, and 0 at a jump, where the first holds almost everywhere. */
  smoothness = 0;
  /** Whether the formula's value can depend on it. */
  live = true;
  /** Of a switch: the branches that its argument can reach, and those that it is held to. */
  first = 0;
  last = 0;
  heldFirst = -Infinity;
  heldLast = Infinity;
  /** Of the argument of a held switch: what it is known to lie within. */
  floor = -Infinity;
  ceiling = Infinity;
  readonly a: Slot;
  readonly b: Slot;
  readonly c: Slot;

  /** A switch has its argument first. */
  constructor(
    readonly op: Op,
    readonly node: Node,
    readonly operands: readonly Slot[],
    readonly monotone: Monotone | undefined,
  ) {
    super();
    this.a = operands[0] ?? this;
    this.b = operands[1] ?? this;
    this.c = operands[2] ?? this;
  }

  /** Whether it has one value on each line of the last expansion. */
  get isConstant(): boolean {
    return this.degree === 0 && this.smoothness > 0;
  }

  get magnitude(): number {
    return Math.max(-this.low, this.high);
  }
}
