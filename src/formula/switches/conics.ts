// Recognises the equations whose solutions are lines, circles and other conics, however they are written out.
import { differentiate } from "../derivative.js";
import { Graph, inSpace, inTime, known, type Node, postOrder } from "../graph.js";
import { substitute } from "../substitute.js";
import { Tape } from "../tape.js";
import type { Equation } from "./level-sets.js";

export type Circle = readonly [x: number, y: number, radius: number];

/** Second derivatives that differ by less than this share are equal but for rounding. */
const ROUND = 1e-14;
/** No more operations than this are undone. */
const DEEPEST = 10;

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

/** The zeros of a polynomial of degree 1 or 2. */
export class Conic {
  /** Its second derivatives. */
  readonly xx: number;
  readonly xy: number;
  readonly yy: number;
  private readonly tapes: readonly Tape[];

  private constructor(graph: Graph, node: Node) {
    const [alongX, alongY] = [differentiate(graph, node, "x"), differentiate(graph, node, "y")];
    this.tapes = [node, alongX, alongY].map((root) => new Tape([root]));
    const second = [
      differentiate(graph, alongX, "x"),
      differentiate(graph, alongX, "y"),
      differentiate(graph, alongY, "y"),
    ];
    [this.xx, this.xy, this.yy] = second.map((root) => new Tape([root]).run([0, 0], 0));
  }

  /** Conics whose signs decide on which side of a value a node is; undefined if there are none such. */
  static deciding(graph: Graph, [node, value]: Equation, depth = 0): Conic[] | undefined {
    if (inTime(node) || depth > DEEPEST || !Number.isFinite(value)) return undefined;
    if (!inSpace(node)) return [];
    if (degreeOf(node) <= 2) return [new Conic(graph, graph.sub(node, value))];
    const found = simpler(graph, node, value)?.map((equation) => Conic.deciding(graph, equation, depth + 1));
    return found?.every((conics) => conics !== undefined) ? found.flat() : undefined;
  }

  /** The polynomial and its gradient. */
  at(x: number, y: number): number[] {
    return this.tapes.map((tape) => tape.run([x, y], 0));
  }

  /** Where the polynomial is least or greatest, if at one point. */
  get centre(): [number, number] | undefined {
    const { xx, xy, yy } = this;
    if (!(xx * yy > xy * xy)) return undefined;
    // The second step of Newton's method only mends the rounding of the first.
    let [x, y] = [0, 0];
    for (let step = 0; step < 2; step++) {
      const [, alongX, alongY] = this.at(x, y);
      const rise = (alongY - (xy / xx) * alongX) / (yy - (xy / xx) * xy);
      [x, y] = [x - (alongX - xy * rise) / xx, y - rise];
    }
    return [x, y];
  }

  get circle(): Circle | undefined {
    const { xx, xy, yy, centre } = this;
    if (!centre || !(Math.abs(xx - yy) + Math.abs(xy) < ROUND * Math.abs(xx))) return undefined;
    const radius = Math.sqrt((-2 * this.at(...centre)[0]) / xx);
    return radius > 0 && Number.isFinite(radius) ? [...centre, radius] : undefined;
  }
}

function simpler(graph: Graph, { kind, operands }: Node, value: number): Equation[] | undefined {
  const [a, b] = operands;
  const [first, second] = operands.map((operand) => operand.value);
  switch (kind) {
    case "hypot":
      return [[graph.add(graph.mul(a, a), graph.mul(b, b)), value * value]];
    case "sqrt":
      return [value * value, 0].map((own) => [a, own]);
    case "abs":
      return [value, -value].map((own) => [a, own]);
    case "neg":
      return [[a, -value]];
    case "min":
    case "max":
      return operands.map((operand) => [operand, value]);
    case "pow":
      if (second === 0.5) return [value * value, 0].map((own) => [a, own]);
      return second === 2 ? [1, -1].map((sign) => [a, sign * Math.sqrt(Math.max(0, value))]) : undefined;
    case "add":
      return first === undefined ? undefined : [[b, value - first]];
    case "sub":
      if (first !== undefined) return [[b, first - value]];
      return second === undefined ? undefined : [[a, value + second]];
    case "mul":
      return first === undefined ? undefined : [[b, value / first]];
    case "div":
      return second === undefined ? undefined : [[a, value * second]];
    default:
      return undefined;
  }
}

/** The comparisons and signs in a formula that can change only on conics, with those. */
export function conicSwitches(root: Node): Map<Node, Conic[]> {
  const switches = new Map<Node, Conic[]>();
  // The search adds nodes, which the problem's own graph should not keep.
  const graph = new Graph();
  for (const node of postOrder([root])) {
    if (!["less", "atMost", "sign"].includes(node.kind) || !inSpace(node)) continue;
    const [a, b = graph.zero] = node.operands.map((operand) => substitute(graph, operand, {}));
    const conics = Conic.deciding(graph, [graph.sub(a, b), 0]);
    if (conics) switches.set(node, conics);
  }
  return switches;
}
