import { type Node, postOrder, ruleOfNode } from "./graph.js";

/**
 * Evaluates at the point and at two shifted by `shift`. `==`, `<=` and `>=` hold if their sides differ by less than the
 * shifts change. `<` and `>` forgive only the last bit, since users write their own tolerances with them.
 */
export function tolerantly(root: Node, shift: number): (x: number, y: number) => number {
  const nodes = postOrder([root]);
  const slots = new Map(nodes.map((node, i) => [node, i]));
  const operands = nodes.map((node) => node.operands.map((operand) => slots.get(operand) as number));
  const lanes = [0, 1, 2].map(() => Float64Array.from(nodes, ({ value }) => value ?? 0));
  const [here, right, above] = lanes;
  const compare = (kind: string, a: number, b: number): boolean => {
    if (here[a] === here[b]) return kind !== "less";
    const gap = here[a] - here[b];
    const rounding = Number.isFinite(gap) ? 2 * Number.EPSILON * Math.abs(here[a]) : 0;
    if (kind === "less") return gap < -rounding;
    const slack = rounding + (Math.abs(right[a] - right[b] - gap) + Math.abs(above[a] - above[b] - gap) || 0);
    return (kind === "equal" ? Math.abs(gap) : gap) <= slack;
  };
  return (x, y) => {
    for (let i = 0; i < nodes.length; i++) {
      const { kind } = nodes[i];
      const [a, b = a, c = a] = operands[i];
      if (kind === "x") [here[i], right[i], above[i]] = [x, x + shift, x];
      else if (kind === "y") [here[i], right[i], above[i]] = [y, y, y + shift];
      else if (kind === "less" || kind === "atMost" || kind === "equal")
        here[i] = right[i] = above[i] = Number(compare(kind, a, b));
      else if (kind !== "number") for (const lane of lanes) lane[i] = ruleOfNode(nodes[i])(lane[a], lane[b], lane[c]);
    }
    return here[nodes.length - 1];
  };
}
