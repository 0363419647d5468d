// Recognises the equations whose solutions are circles, however they are written out.
import { differentiate } from "../derivative.js";
import { type Graph, inSpace, inTime, known, type Node, postOrder } from "../graph.js";
import { Tape } from "../tape.js";
import type { Equation } from "./level-sets.js";

export type Circle = readonly [x: number, y: number, radius: number];

/** Second derivatives that differ by less than this share are equal but for rounding. */
const ROUND = 1e-14;

/** As a polynomial in x and y; infinite for anything else. */
function degreeOf(root: Node): number {
  const degrees = new Map<Node, number>();
  const derive = (node: Node): number => {
    if (!inSpace(node)) return 0;
    const [a, b] = node.operands.map((operand) => known(degrees, operand));
    switch (node.kind) {
      case "x":
      case "y":
        return 1;
      case "neg":
        return a;
      case "add":
      case "sub":
        return Math.max(a, b);
      case "mul":
        return a + b;
      case "div":
        return b === 0 ? a : Infinity;
      case "pow":
        return node.operands[1].value === 2 ? 2 * a : Infinity;
      default:
        return Infinity;
    }
  };
  for (const node of postOrder([root])) degrees.set(node, derive(node));
  return known(degrees, root);
}

/** Undefined if the solutions are anything but a fixed circle. */
export function circleOf(graph: Graph, [node, value]: Equation): Circle | undefined {
  if (node.kind === "hypot") {
    const [a, b] = node.operands.map((operand) => graph.mul(operand, operand));
    return value > 0 ? circleOf(graph, [graph.add(a, b), value * value]) : undefined;
  }
  if (inTime(node) || degreeOf(node) !== 2) return undefined;
  const at = (root: Node, x = 0, y = 0): number => new Tape([root]).run(x, y, 0);
  const [alongX, alongY] = [differentiate(graph, node, "x"), differentiate(graph, node, "y")];
  const [xx, xy] = [at(differentiate(graph, alongX, "x")), at(differentiate(graph, alongX, "y"))];
  const yy = at(differentiate(graph, alongY, "y"));
  if (!(Math.abs(xx - yy) + Math.abs(xy) < ROUND * Math.abs(xx))) return undefined;
  // The second step of Newton's method only mends the rounding of the first.
  let [x, y] = [0, 0];
  for (let step = 0; step < 2; step++) [x, y] = [x - at(alongX, x, y) / xx, y - at(alongY, x, y) / xx];
  const radius = Math.sqrt((2 * (value - at(node, x, y))) / xx);
  return radius > 0 && Number.isFinite(radius) ? [x, y, radius] : undefined;
}
