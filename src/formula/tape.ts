import { inSpace, known, type Node, postOrder } from "./graph.js";
import { type Operation, ruleOf } from "./operations.js";

const [ADD, SUB, MUL, SQUARE, OTHER] = [0, 1, 2, 3, 4];

function codeOf({ kind, operands }: Node): number {
  if (kind === "pow" && operands[1].value === 2) return SQUARE;
  const code = ["add", "sub", "mul"].indexOf(kind);
  return code < 0 ? OTHER : code;
}

/** Evaluates nodes at one point after another. What depends on t alone is kept while t stays. */
export class Tape {
  /** x, y and t, then the numbers, then the result of each step. */
  readonly values: Float64Array;
  /** Where each root is in `values`. */
  readonly results: readonly number[];
  /** For each step, its code and three operands. */
  private readonly steps: Int32Array;
  private readonly rules: ReturnType<typeof ruleOf>[];
  private readonly firstInSpace: number;

  constructor(roots: readonly Node[]) {
    const nodes = postOrder(roots);
    const numbers = nodes.filter(({ kind }) => kind === "number");
    const inner = nodes.filter(({ operands }) => operands.length > 0);
    const steps = inner.filter((node) => !inSpace(node)).concat(inner.filter(inSpace));
    const slots = new Map(numbers.concat(steps).map((node, i) => [node, 3 + i]));
    const slot = (node: Node): number => (slots.has(node) ? known(slots, node) : "xyt".indexOf(node.kind));
    this.values = new Float64Array(3 + slots.size).fill(Number.NaN);
    for (const node of numbers) this.values[slot(node)] = node.value as number;
    this.results = roots.map(slot);
    this.steps = new Int32Array(4 * steps.length);
    for (const [i, node] of steps.entries()) this.steps.set([codeOf(node), ...node.operands.map(slot)], 4 * i);
    this.rules = steps.map(({ kind }) => ruleOf(kind as Operation));
    this.firstInSpace = steps.length - inner.filter(inSpace).length;
  }

  /** Fills `values` and returns the first root. */
  run(x: number, y: number, t: number): number {
    const { values, steps, rules } = this;
    const base = values.length - rules.length;
    const first = values[2] === t ? this.firstInSpace : 0;
    values[0] = x;
    values[1] = y;
    values[2] = t;
    for (let i = first; i < rules.length; i++) {
      const code = steps[4 * i];
      const a = values[steps[4 * i + 1]];
      const b = values[steps[4 * i + 2]];
      if (code === MUL) values[base + i] = a * b;
      else if (code === ADD) values[base + i] = a + b;
      else if (code === SUB) values[base + i] = a - b;
      else if (code === SQUARE) values[base + i] = a * a;
      else values[base + i] = rules[i](a, b, values[steps[4 * i + 3]]);
    }
    return values[this.results[0]];
  }
}
