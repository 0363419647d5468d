import { type Graph, inSpace, known, type Node, postOrder } from "./graph.js";

/** Repeated squaring loses about half a rounding for each unit of the exponent. */
const LARGEST_EXPANDED_POWER = 16;

function power(g: Graph, base: Node, exponent: number): Node {
  if (exponent < 0) return g.div(1, power(g, base, -exponent));
  if (exponent % 1 !== 0) return g.mul(power(g, base, exponent - 0.5), g.apply("sqrt", base));
  if (exponent === 0) return g.one;
  if (exponent % 2 === 1) return g.mul(power(g, base, exponent - 1), base);
  const root = power(g, base, exponent / 2);
  return g.mul(root, root);
}

function lowerOne(g: Graph, node: Node, operands: Node[]): Node {
  const [a, b] = operands;
  switch (node.kind) {
    case "erf":
      return a;
    case "tan":
      return g.div(g.apply("sin", a), g.apply("cos", a));
    case "pow": {
      const exponent = b.value ?? Number.NaN;
      const expands = Number.isInteger(2 * exponent) && Math.abs(exponent) <= LARGEST_EXPANDED_POWER;
      return expands ? power(g, a, exponent) : g.apply("pow", a, b);
    }
    default:
      return g.rebuild(node, operands);
  }
}

/** Derivatives of aᶜ bring aᶜ⁻¹ and aᶜ⁻². For each such family, the one exponent in (−1, 0) that serves it. */
function commonExponents(nodes: readonly Node[]): Map<Node, number> {
  const common = new Map<Node, number>();
  const latest = new Map<Node, Node>();
  for (const node of nodes) {
    const [base, exponent] = node.operands;
    const value = node.kind === "pow" ? (exponent.value ?? 0) : 0;
    if (Number.isInteger(2 * value) || !(Math.abs(value) <= LARGEST_EXPANDED_POWER)) continue;
    const relative = latest.get(base);
    latest.set(base, node);
    if (!relative) continue;
    const gap = value - (relative.operands[1].value as number);
    if (Math.abs(gap - Math.round(gap)) > Number.EPSILON) continue;
    const shared = common.get(relative) ?? value - Math.ceil(value);
    common.set(relative, shared).set(node, shared);
  }
  return common;
}

/** Right at a base of 0, though not at an infinite one. */
function powerFrom(g: Graph, common: number, [base, exponent]: Node[]): Node {
  const gap = Math.round((exponent.value as number) - common);
  const [shared, rest] = [g.apply("pow", base, common), power(g, base, Math.abs(gap))];
  return gap > 0 ? g.apply("gate", shared, rest) : g.div(shared, rest);
}

/** The same function, with what varies in space written in operations that the kernel has and does quickly. */
export function lower(graph: Graph, root: Node, sharePowers: boolean): Node {
  const nodes = postOrder([root], (node) => !inSpace(node));
  const exponents = commonExponents(sharePowers ? nodes : []);
  const lowered = new Map<Node, Node>();
  const find = (node: Node): Node => known(lowered, node);
  for (const node of nodes) {
    const common = exponents.get(node);
    if (!inSpace(node)) lowered.set(node, node);
    else if (common !== undefined) lowered.set(node, powerFrom(graph, common, node.operands.map(find)));
    else lowered.set(node, lowerOne(graph, node, node.operands.map(find)));
  }
  return find(root);
}
