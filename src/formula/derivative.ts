import { type Graph, known, type Node, postOrder, splitScale, TRAIT } from "./graph.js";
import type { Variable } from "./operations.js";
import type { Table } from "./table.js";

/** A product with its numbers gathered in front, so that what differs only by a number is shared. */
function product(g: Graph, ...factors: (Node | number)[]): Node {
  let scale = 1;
  let rest = g.one;
  for (const factor of factors) {
    const [number, node] = typeof factor === "number" ? [factor, g.one] : splitScale(g, factor);
    if (number === 0) return g.zero;
    scale *= number;
    rest = g.mul(rest, node);
  }
  return g.mul(scale, rest);
}

function sum(g: Graph, a: Node, b: Node): Node {
  const [[p, u], [q, v]] = [splitScale(g, a), splitScale(g, b)];
  if (u === v) return g.mul(p + q, u);
  if (p === q) return g.mul(p, g.add(u, v));
  return p === -q ? g.mul(p, g.sub(u, v)) : g.add(a, b);
}

const difference = (g: Graph, a: Node, b: Node): Node => sum(g, a, product(g, -1, b));

/** The chain rule for an outer slope that can be infinite where the inner function is flat, as in √max(0, x). */
function gated(g: Graph, outer: Node, inner: Node): Node {
  const [[p, u], [q, v]] = [splitScale(g, outer), splitScale(g, inner)];
  return p === 0 || q === 0 ? g.zero : product(g, p, q, g.apply("gate", u, v));
}

type Slopes = (node: Node) => Node;

/** Of a distance, with a distance inside it written out: hypot(x, y, z) is smooth on the z axis, although hypot(x, y) is not. */
function square(g: Graph, node: Node): Node {
  const [a, b] = node.operands;
  return node.kind === "hypot" ? g.add(square(g, a), square(g, b)) : g.mul(node, node);
}

/** Half the slope of that square. */
function halfSlope(g: Graph, node: Node, slope: Slopes): Node {
  const [a, b] = node.operands;
  if (node.kind !== "hypot") return product(g, node, slope(node));
  return sum(g, halfSlope(g, a, slope), halfSlope(g, b, slope));
}

function powerSlope(g: Graph, node: Node, slope: Slopes): Node {
  const [base, exponent] = node.operands;
  const power = (of: Node, by: Node): Node => product(g, by, g.apply("pow", of, g.sub(by, 1)));
  if (exponent.value === undefined) {
    // The gates drop 0·∞ from x⁰ and from 0ᵇ log 0.
    const byBase = gated(g, gated(g, g.apply("pow", base, g.sub(exponent, 1)), exponent), slope(base));
    return sum(g, byBase, product(g, gated(g, g.apply("log", base), node), slope(exponent)));
  }
  // A distance has no slope at its centre, but its higher powers do.
  const [a] = base.operands;
  const half = g.number(exponent.value / 2);
  if (base.kind === "sqrt") return gated(g, power(a, half), slope(a));
  if (base.kind === "hypot") return gated(g, power(square(g, base), half), product(g, 2, halfSlope(g, base, slope)));
  const outer = power(base, exponent);
  if (Number.isInteger(exponent.value) && exponent.value > 0) return product(g, outer, slope(base));
  return exponent.value < 0 && base.traits & TRAIT.mayOverflow
    ? gated(g, slope(base), outer)
    : gated(g, outer, slope(base));
}

function slopeOf(g: Graph, node: Node, slope: Slopes): Node {
  const [a, b, c] = node.operands;
  const [da, db, dc] = node.operands.map(slope);
  const over = (denominator: Node): Node => g.div(1, denominator);
  const oneMinusSquare = (): Node => g.mul(g.sub(1, a), g.add(1, a));
  switch (node.kind) {
    case "x":
    case "y":
    case "z":
    case "t":
      return g.one;
    case "number":
    case "less":
    case "atMost":
    case "equal":
    case "sign":
    case "floor":
      return g.zero;
    case "add":
      return sum(g, da, db);
    case "sub":
      return difference(g, da, db);
    case "neg":
      return product(g, -1, da);
    case "mul":
      return sum(g, product(g, da, b), product(g, a, db));
    case "gate":
      return sum(g, gated(g, da, b), gated(g, a, db));
    case "div": {
      // Far from a sharp front 1/(1 + exp(…)) is 0 while its denominator's slope is infinite.
      const change = b.traits & TRAIT.mayOverflow ? gated(g, db, node) : product(g, db, node);
      const [scale, rest] = splitScale(g, difference(g, da, change));
      return b.value === undefined ? product(g, scale, g.div(rest, b)) : product(g, scale / b.value, rest);
    }
    case "select":
      return g.apply("select", a, db, dc);
    case "min":
      return g.apply("select", g.apply("atMost", a, b), da, db);
    case "max":
      return g.apply("select", g.apply("atMost", b, a), da, db);
    case "abs":
      // Not sign(a), whose square would drop the curvature of |x|² at 0.
      return product(g, g.apply("select", g.apply("less", a, 0), -1, 1), da);
    case "pow":
      return powerSlope(g, node, slope);
    case "hypot":
      return gated(g, over(node), halfSlope(g, node, slope));
    case "atan2":
      return gated(g, over(g.add(g.mul(a, a), g.mul(b, b))), difference(g, product(g, b, da), product(g, a, db)));
    case "sqrt":
      return gated(g, g.mul(0.5, over(node)), da);
    case "cbrt":
      return gated(g, g.mul(1 / 3, over(g.mul(node, node))), da);
    case "exp":
      return product(g, node, da);
    case "expm1":
      return product(g, g.apply("exp", a), da);
    case "log":
      return g.div(da, a);
    case "log1p":
      return g.div(da, g.add(1, a));
    case "log2":
      return product(g, Math.LOG2E, g.div(da, a));
    case "log10":
      return product(g, Math.LOG10E, g.div(da, a));
    case "sin":
      return product(g, g.apply("cos", a), da);
    case "cos":
      return product(g, -1, g.apply("sin", a), da);
    case "tan":
      return product(g, g.add(1, g.mul(node, node)), da);
    case "asin":
      return gated(g, over(g.apply("sqrt", oneMinusSquare())), da);
    case "acos":
      return gated(g, g.neg(over(g.apply("sqrt", oneMinusSquare()))), da);
    case "sinh":
      return product(g, g.apply("cosh", a), da);
    case "cosh":
      return product(g, g.apply("sinh", a), da);
    case "tanh":
      return product(g, g.sub(1, g.mul(node, node)), da);
    case "asinh":
      return g.div(da, g.apply("hypot", a, 1));
    case "acosh":
      return gated(g, over(g.apply("sqrt", g.neg(oneMinusSquare()))), da);
    case "atanh":
      return g.div(da, oneMinusSquare());
    case "table":
      return product(g, g.lookup((node.table as Table).derivative(), a), da);
    case "erf":
      return product(g, 2 / Math.sqrt(Math.PI), c, g.apply("exp", g.neg(g.mul(b, b))), db);
  }
}

/** Each node is visited once, so a derivative is at most a fixed multiple of its formula in size. */
export function differentiate(graph: Graph, root: Node, variable: Variable): Node {
  const isFlat = (node: Node): boolean => (node.traits & TRAIT[variable]) === 0;
  const slopes = new Map<Node, Node>();
  const slope: Slopes = (node) => (isFlat(node) ? graph.zero : known(slopes, node));
  for (const node of postOrder([root], isFlat)) if (!isFlat(node)) slopes.set(node, slopeOf(graph, node, slope));
  return slope(root);
}
