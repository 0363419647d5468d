// The functions and operators that users write, in terms of the graph's operations.
import type { Graph, Node } from "./graph.js";
import type { Operation } from "./operations.js";
import type { Table } from "./table.js";

type Builder = (graph: Graph, ...operands: Node[]) => Node;

export interface UserFunction {
  /** "many" is two or more. */
  readonly arity: number | "many";
  readonly build: (graph: Graph, operands: Node[]) => Node;
  /** For a table that is not periodic. */
  readonly table?: Table;
}

/** erf by its Taylor series, for |x| < ½. */
function erfNearZero(g: Graph, x: Node): Node {
  const square = g.mul(x, x);
  let series = g.zero;
  for (let n = 12; n >= 0; n--) series = g.sub(1 / (2 * n + 1), g.mul(g.mul(1 / (n + 1), square), series));
  return g.mul(g.mul(2 / Math.sqrt(Math.PI), x), series);
}

/** erfc for x ≥ ½: the trapezoid rule with step ½ on (x/π) ∫ exp(−x² − s²)/(x² + s²) ds, less the poles' share. */
function erfcTail(g: Graph, unbounded: Node): Node {
  const x = g.apply("min", unbounded, 30);
  const square = g.mul(x, x);
  let rule = g.zero;
  for (let s = 6; s >= 0; s -= 0.5) rule = g.add(rule, g.div(s > 0 ? Math.exp(-s * s) : 0.5, g.add(s * s, square)));
  // The square of a short number is exact, which keeps the far tail accurate.
  const short = g.mul(2 ** -16, g.apply("floor", g.mul(2 ** 16, x)));
  const rest = g.apply("exp", g.mul(g.sub(short, x), g.add(short, x)));
  const bell = g.mul(g.apply("exp", g.neg(g.mul(short, short))), rest);
  const poles = g.div(2, g.sub(g.apply("exp", g.mul(4 * Math.PI, x)), 1));
  return g.sub(
    g.mul(bell, g.mul(g.mul(1 / Math.PI, x), rule)),
    g.apply("select", g.apply("less", x, 2 * Math.PI), poles, 0),
  );
}

function errorFunction(g: Graph, x: Node, complement: boolean): Node {
  const size = g.apply("abs", x);
  const [near, tail] = [erfNearZero(g, x), erfcTail(g, size)];
  const far = complement
    ? g.apply("select", g.apply("less", x, 0), g.sub(2, tail), tail)
    : g.mul(g.apply("sign", x), g.sub(1, tail));
  const value = g.apply("select", g.apply("less", size, 0.5), complement ? g.sub(1, near) : near, far);
  return g.apply("erf", value, x, complement ? -1 : 1);
}

/** Halves go away from zero. */
function round(g: Graph, x: Node): Node {
  const size = g.apply("abs", x);
  const whole = g.apply("floor", size);
  return g.mul(g.apply("sign", x), g.add(whole, g.apply("atMost", 0.5, g.sub(size, whole))));
}

const mod: Builder = (g, a, b) => g.sub(a, g.mul(b, g.apply("floor", g.div(a, b))));

export const not: Builder = (g, a) => g.apply("equal", a, 0);
/** A comparison, or a short product of them, as `&&` makes. */
const isTruth = ({ kind, operands }: Node, depth = 8): boolean =>
  ["less", "atMost", "equal"].includes(kind) ||
  (kind === "mul" && depth > 0 && operands.every((operand) => isTruth(operand, depth - 1)));
/** 1 or 0, from comparisons alone, so that every jump of a formula is that of a switch. */
export const truth: Builder = (g, a) => (isTruth(a) ? a : not(g, not(g, a)));

const fixed = (arity: number, build: Builder): UserFunction => ({ arity, build: (g, all) => build(g, ...all) });
const plain = (operation: Operation, arity = 1): UserFunction =>
  fixed(arity, (g, ...all) => g.apply(operation, ...all));
const folded = (operation: Operation): UserFunction => ({
  arity: "many",
  build: (g, all) => all.reduce((a, b) => g.apply(operation, a, b)),
});
const reciprocal = (operation: Operation): UserFunction => fixed(1, (g, a) => g.div(1, g.apply(operation, a)));

/** With a `cycle`, the argument is first brought into the period that begins at `start`. */
export function tableFunction(table: Table, cycle?: { start: number; period: number }): UserFunction {
  if (!cycle) return { ...fixed(1, (g, s) => g.lookup(table, s)), table };
  const { start, period } = cycle;
  return fixed(1, (g, s) => g.lookup(table, g.add(start, mod(g, g.sub(s, start), g.number(period)))));
}

const DIRECT =
  "abs sign floor sqrt cbrt exp expm1 log log1p log2 log10 sin cos tan asin acos sinh cosh tanh asinh acosh atanh";

export const FUNCTIONS: ReadonlyMap<string, UserFunction> = new Map([
  ...DIRECT.split(" ").map((name) => [name, plain(name as Operation)] as const),
  ["ln", plain("log")],
  ["pow", plain("pow", 2)],
  ["atan2", plain("atan2", 2)],
  ["atan", fixed(1, (g, a) => g.apply("atan2", a, 1))],
  ["cot", reciprocal("tan")],
  ["sec", reciprocal("cos")],
  ["csc", reciprocal("sin")],
  ["coth", reciprocal("tanh")],
  ["sech", reciprocal("cosh")],
  ["min", folded("min")],
  ["max", folded("max")],
  ["hypot", folded("hypot")],
  ["ceil", fixed(1, (g, a) => g.neg(g.apply("floor", g.neg(a))))],
  ["round", fixed(1, round)],
  ["mod", fixed(2, mod)],
  ["erf", fixed(1, (g, a) => errorFunction(g, a, false))],
  ["erfc", fixed(1, (g, a) => errorFunction(g, a, true))],
]);

export const OPERATORS: Readonly<Record<string, Builder>> = {
  "+": (g, a, b) => g.add(a, b),
  "-": (g, a, b) => g.sub(a, b),
  "*": (g, a, b) => g.mul(a, b),
  "/": (g, a, b) => g.div(a, b),
  "^": (g, a, b) => g.apply("pow", a, b),
  "<": (g, a, b) => g.apply("less", a, b),
  ">": (g, a, b) => g.apply("less", b, a),
  "<=": (g, a, b) => g.apply("atMost", a, b),
  ">=": (g, a, b) => g.apply("atMost", b, a),
  "==": (g, a, b) => g.apply("equal", a, b),
  "!=": (g, a, b) => not(g, g.apply("equal", a, b)),
  "&&": (g, a, b) => g.mul(truth(g, a), truth(g, b)),
  "||": (g, a, b) => g.apply("less", 0, g.add(truth(g, a), truth(g, b))),
};
