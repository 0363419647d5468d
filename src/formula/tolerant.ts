import { type Node, postOrder, ruleOfNode } from "./graph.js";
import { AXES, type Axis } from "./operations.js";

/**
 * Evaluates at the point and at one shifted by `shift` along each axis. `==`, `<=` and `>=` hold if their sides differ by less than the
 * shifts change. `<` and `>` forgive only the last bit, since users write their own tolerances with them.
 */
export function tolerantly(root: Node, shift: number, dimension: number): (point: readonly number[]) => number {
  const nodes = postOrder([root]);
  const slots = new Map(nodes.map((node, i) => [node, i]));
  const operands = nodes.map((node) => node.operands.map((operand) => slots.get(operand) as number));
  const axes = nodes.map(({ kind }) => AXES.indexOf(kind as Axis));
  const lanes = Array.from({ length: 1 + dimension }, () => Float64Array.from(nodes, ({ value }) => value ?? 0));
  const [here, ...shifted] = lanes;
  const compare = (kind: string, a: number, b: number): boolean => {
    if (here[a] === here[b]) return kind !== "less";
    const gap = here[a] - here[b];
    const rounding = Number.isFinite(gap) ? 2 * Number.EPSILON * Math.abs(here[a]) : 0;
    if (kind === "less") return gap < -rounding;
    const slack = rounding + (shifted.reduce((sum, lane) => sum + Math.abs(lane[a] - lane[b] - gap), 0) || 0);
    return (kind === "equal" ? Math.abs(gap) : gap) <= slack;
  };
  return (point) => {
    for (let i = 0; i < nodes.length; i++) {
      const { kind } = nodes[i];
      const [a, b = a, c = a] = operands[i];
      if (axes[i] >= 0) {
        for (const lane of lanes) lane[i] = point[axes[i]];
        shifted[axes[i]][i] += shift;
      } else if (kind === "less" || kind === "atMost" || kind === "equal") {
        const holds = Number(compare(kind, a, b));
        for (const lane of lanes) lane[i] = holds;
      } else if (kind !== "number") for (const lane of lanes) lane[i] = ruleOfNode(nodes[i])(lane[a], lane[b], lane[c]);
    }
    return here[nodes.length - 1];
  };
}
