import { type Graph, type Node, postOrder } from "./graph.js";

/** node / x with the factor cancelled, where the node plainly has it. Else 0/0 on the axis would keep it from being enclosed. */
export function overX(graph: Graph, root: Node): Node {
  const x = graph.variable("x");
  const found = new Map<Node, Node | undefined>([
    [x, graph.one],
    [graph.zero, graph.zero],
  ]);
  for (const node of postOrder([root])) {
    const { kind, operands } = node;
    const [a, b, c] = operands.map((operand) => found.get(operand));
    const [first, second] = operands;
    if (kind === "neg" && a) found.set(node, graph.neg(a));
    else if ((kind === "add" || kind === "sub") && a && b) found.set(node, graph.apply(kind, a, b));
    else if ((kind === "mul" || kind === "div" || kind === "gate") && a) found.set(node, graph.apply(kind, a, second));
    else if ((kind === "mul" || kind === "gate") && b) found.set(node, graph.apply(kind, first, b));
    else if (kind === "select" && b && c) found.set(node, graph.apply(kind, first, b, c));
    else if (kind === "pow" && a && (second.value ?? 0) >= 1)
      found.set(node, graph.mul(a, graph.apply(kind, first, (second.value as number) - 1)));
  }
  return found.get(root) ?? graph.div(root, x);
}
