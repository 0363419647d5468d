import { type Graph, known, type Node, postOrder } from "./graph.js";
import { isVariable, type Variable } from "./operations.js";

/** Builds `root` anew in `graph`, which may be its own, with nodes of that graph in place of some variables. */
export function substitute(graph: Graph, root: Node, values: Partial<Record<Variable, Node>>): Node {
  const copies = new Map<Node, Node>();
  for (const node of postOrder([root])) {
    const { kind, value } = node;
    const operands = node.operands.map((operand) => known(copies, operand));
    if (isVariable(kind)) copies.set(node, values[kind] ?? graph.variable(kind));
    else copies.set(node, value === undefined ? graph.rebuild(node, operands) : graph.number(value));
  }
  return known(copies, root);
}
