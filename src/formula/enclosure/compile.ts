// Rewrites a formula into the operations that have enclosures, with the helpers that their Taylor series need.
import { once } from "../../base/once.js";
import { FUNCTIONS } from "../functions.js";
import { Graph, known, type Node } from "../graph.js";
import { Tape } from "../tape.js";
import { type Monotone, Op, Slot } from "./slot.js";

/** The operation with its operands, or another node with the same values. */
type Recipe = { readonly op: Op; readonly operands: readonly Node[]; readonly monotone?: Monotone } | Node;

const errorFunctions = once(() => {
  const graph = new Graph();
  return ["erf", "erfc"].map((name) => new Tape([known(FUNCTIONS, name).build(graph, [graph.variable("x")])]));
});

const power = (g: Graph, base: Node, exponent: number): Node => g.apply("pow", base, exponent);
const oneLessSquare = (g: Graph, a: Node): Node => g.sub(1, g.mul(a, a));

/** The function, its domain and its derivative. */
const MONOTONE: Partial<Record<Node["kind"], [(s: number) => number, number, number, (g: Graph, a: Node) => Node]>> = {
  expm1: [Math.expm1, -Infinity, Infinity, (g, a) => g.apply("exp", a)],
  log: [Math.log, 0, Infinity, (g, a) => g.div(1, a)],
  log1p: [Math.log1p, -1, Infinity, (g, a) => g.div(1, g.add(1, a))],
  log2: [Math.log2, 0, Infinity, (g, a) => g.div(Math.LOG2E, a)],
  log10: [Math.log10, 0, Infinity, (g, a) => g.div(Math.LOG10E, a)],
  cbrt: [Math.cbrt, -Infinity, Infinity, (g, a) => g.mul(1 / 3, power(g, g.mul(a, a), -1 / 3))],
  asin: [Math.asin, -1, 1, (g, a) => power(g, oneLessSquare(g, a), -0.5)],
  acos: [Math.acos, -1, 1, (g, a) => g.neg(power(g, oneLessSquare(g, a), -0.5))],
  asinh: [Math.asinh, -Infinity, Infinity, (g, a) => power(g, g.add(1, g.mul(a, a)), -0.5)],
  acosh: [Math.acosh, 1, Infinity, (g, a) => power(g, g.sub(g.mul(a, a), 1), -0.5)],
  atanh: [Math.atanh, -1, 1, (g, a) => g.div(1, oneLessSquare(g, a))],
};

// biome-ignore format: a table
const DIRECT: Partial<Record<Node["kind"], Op>> = {
  x: Op.Variable, y: Op.Variable, z: Op.Variable, t: Op.Variable, number: Op.Number,
  add: Op.Add, sub: Op.Sub, neg: Op.Neg, gate: Op.Mul,
  div: Op.Div, select: Op.Select, exp: Op.Exp, sin: Op.Sin, cos: Op.Cos, sinh: Op.Sinh, cosh: Op.Cosh, tan: Op.Tan,
  tanh: Op.Tanh, sign: Op.Sign, floor: Op.Floor, abs: Op.Abs, table: Op.Table,
};

/** How far below a square to look for a root. */
const ROOT_DEPTH = 4;

/** a² without the root or absolute value that a holds, where it has one: (r/w)² is smooth, although r is not. */
function smoothSquare(g: Graph, node: Node, depth = ROOT_DEPTH): Node | undefined {
  const [a, b] = node.operands;
  // Any other root may be undefined, which its square must show.
  if (node.kind === "sqrt") return a.kind === "add" && rootOfSquares(g, a) ? a : undefined;
  if (depth === 0) return undefined;
  const inner = (operand: Node): Node | undefined => smoothSquare(g, operand, depth - 1);
  const square = (operand: Node): Node => inner(operand) ?? g.mul(operand, operand);
  if (node.kind === "abs") return square(a);
  if (node.kind === "hypot") return g.add(square(a), square(b));
  if (node.kind === "neg") return inner(a);
  if ((node.kind === "mul" || node.kind === "div") && (inner(a) || inner(b)))
    return g.apply(node.kind, square(a), square(b));
  return undefined;
}

/** The a of a², or the distance whose square is a sum of such. */
function rootOfSquares(g: Graph, { kind, operands: [a, b] }: Node, depth = ROOT_DEPTH): Node | undefined {
  if ((kind === "mul" && a === b) || (kind === "pow" && b.value === 2)) return a;
  if (kind !== "add" || depth === 0) return undefined;
  const [first, second] = [a, b].map((term) => rootOfSquares(g, term, depth - 1));
  return first && second && g.apply("hypot", first, second);
}

/** A positive number, a root, a product of such, or one over a number: nothing that can be negative. */
function isSize({ kind, value, operands: [a, b] }: Node, depth = ROOT_DEPTH): boolean {
  if (kind !== "mul" && kind !== "div") return kind === "hypot" || kind === "sqrt" || (value ?? 0) > 0;
  return depth > 0 && isSize(a, depth - 1) && isSize(b, depth - 1) && (b.value !== undefined || kind === "mul");
}

/** What has the sign of a − b. In a solid, where planes hold a quadratic far closer than its root, a distance is compared by its square. */
function excess(g: Graph, a: Node, b: Node): Node {
  const squareOf = (node: Node) => (node.value === undefined ? smoothSquare(g, node) : g.mul(node, node));
  const [first, second] = g.axes.length === 3 && isSize(a) && isSize(b) ? [a, b].map(squareOf) : [];
  return first && second ? g.sub(first, second) : g.sub(a, b);
}

function productRecipe(g: Graph, [a, b]: readonly Node[]): Recipe {
  if (a === b) return smoothSquare(g, a) ?? { op: Op.Square, operands: [a] };
  // In k·r·r and −r·r the square is hidden by the order of the factors.
  for (const [outer, other] of [
    [a, b],
    [b, a],
  ]) {
    const [factor, inner] = outer.operands;
    if (outer.kind === "neg" && factor === other) return g.neg(g.mul(other, other));
    if (outer.kind === "mul" && factor.value !== undefined && inner === other)
      return g.mul(factor, g.mul(other, other));
  }
  return { op: Op.Mul, operands: [a, b] };
}

function powerRecipe(g: Graph, base: Node, exponent: Node): Recipe {
  const { value } = exponent;
  if (value === undefined || !Number.isFinite(value)) {
    const logarithmic = g.apply("exp", g.mul(exponent, g.apply("log", base)));
    return { op: Op.GeneralPower, operands: [base, exponent, logarithmic] };
  }
  if (value === 2) return g.mul(base, base);
  const square = value % 2 === 0 ? smoothSquare(g, base) : undefined;
  if (square) return power(g, square, value / 2);
  if (!Number.isSafeInteger(value) || value < 0) return { op: Op.Power, operands: [base, exponent] };
  // Products give the series also where the base passes 0.
  const half = power(g, base, Math.floor(value / 2));
  const even = g.mul(half, half);
  return { op: Op.Power, operands: [base, exponent, value % 2 ? g.mul(base, even) : even] };
}

function recipeOf(g: Graph, node: Node): Recipe {
  const { kind, operands } = node;
  const [a, b, c] = operands;
  const direct = DIRECT[kind];
  if (direct !== undefined) return { op: direct, operands };
  switch (kind) {
    case "mul":
      return productRecipe(g, operands);
    case "pow":
      return powerRecipe(g, a, b);
    case "sqrt":
      return (a.kind === "add" && rootOfSquares(g, a)) || power(g, a, 0.5);
    case "hypot":
      return { op: Op.Hypot, operands: [a, b, power(g, g.add(g.mul(a, a), g.mul(b, b)), 0.5)] };
    case "less":
    case "atMost":
      return { op: Op.Step, operands: [excess(g, b, a)] };
    case "equal":
      return { op: Op.Equal, operands: [g.sub(a, b)] };
    case "min":
    case "max":
      return { op: kind === "min" ? Op.Min : Op.Max, operands: [g.sub(a, b), a, b] };
    case "atan2":
      return { op: Op.Atan2, operands: [a, b, g.div(1, g.add(g.mul(a, a), g.mul(b, b)))] };
    case "erf": {
      const sign = c.value as number;
      const tape = errorFunctions()[sign > 0 ? 0 : 1];
      const slope = g.mul((2 * sign) / Math.sqrt(Math.PI), g.apply("exp", g.neg(g.mul(b, b))));
      const monotone = { at: (s: number) => tape.run([s], 0), from: -Infinity, to: Infinity };
      return { op: Op.Monotone, operands: [b, slope], monotone };
    }
    default: {
      const entry = MONOTONE[kind];
      if (!entry) throw new TypeError(`no enclosure of ${kind}`);
      const [at, from, to, slope] = entry;
      return { op: Op.Monotone, operands: [a, slope(g, a)], monotone: { at, from, to } };
    }
  }
}

/** The slots of a formula, operands first and the formula last. Uses no recursion. */
export function compile(graph: Graph, root: Node): Slot[] {
  const slots: Slot[] = [];
  const slotOf = new Map<Node, Slot>();
  const stack = [root];
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    if (slotOf.has(node)) {
      stack.pop();
      continue;
    }
    const recipe = recipeOf(graph, node);
    const needed = "op" in recipe ? recipe.operands : [recipe];
    const missing = needed.filter((operand) => !slotOf.has(operand));
    if (missing.length > 0) {
      stack.push(...missing);
      continue;
    }
    const operands = needed.map((operand) => known(slotOf, operand));
    if ("op" in recipe) slots.push(new Slot(recipe.op, node, operands, recipe.monotone));
    slotOf.set(node, "op" in recipe ? slots[slots.length - 1] : operands[0]);
  }
  return slots;
}
