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
    case "number":
    case "x":
    case "y":
    case "t":
      return node;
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
      return g.apply(node.kind, ...operands);
  }
}

/** The same function, with what varies in space written in operations that the kernel has and does quickly. */
export function lower(graph: Graph, root: Node): Node {
  const lowered = new Map<Node, Node>();
  const find = (node: Node): Node => known(lowered, node);
  for (const node of postOrder([root], (node) => !inSpace(node))) {
    lowered.set(node, inSpace(node) ? lowerOne(graph, node, node.operands.map(find)) : node);
  }
  return find(root);
}
