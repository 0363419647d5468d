// What a node of a formula can be, and its value on numbers.

export type Rule = (a: number, b: number, c: number) => number;

const RULES = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  neg: (a) => -a,
  /** a·b, but 0 where b is, even if a is infinite. */
  gate: (a, b) => (b === 0 ? 0 : a * b),
  select: (a, b, c) => (a !== 0 ? b : c),
  less: (a, b) => Number(a < b),
  atMost: (a, b) => Number(a <= b),
  equal: (a, b) => Number(a === b),
  min: (a, b) => Math.min(a, b),
  max: (a, b) => Math.max(a, b),
  pow: (a, b) => a ** b,
  hypot: (a, b) => Math.hypot(a, b),
  atan2: Math.atan2,
  abs: Math.abs,
  sign: Math.sign,
  floor: Math.floor,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  expm1: Math.expm1,
  log: Math.log,
  log1p: Math.log1p,
  log2: Math.log2,
  log10: Math.log10,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  /** ±erf(b) plus a constant: a is its value, written out in other operations, and c is the sign. */
  erf: (a) => a,
} satisfies Record<string, Rule>;

export type Operation = keyof typeof RULES;
export const AXES = ["x", "y", "z"] as const;
export type Axis = (typeof AXES)[number];
export type Variable = Axis | "t";

export const isVariable = (kind: string): kind is Variable =>
  kind === "x" || kind === "y" || kind === "z" || kind === "t";

export const ruleOf = (operation: Operation): Rule => RULES[operation];
