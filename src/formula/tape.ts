import { inSpace, known, type Node, postOrder, ruleOfNode } from "./graph.js";
import type { Rule } from "./operations.js";

/** The operations that `run` does itself, in the order of its cases. Calling a rule costs several times as much. */
const INLINED = ["add", "sub", "mul", "square", "div", "less", "atMost", "select", "sqrt", "abs", "min", "max"];

const codeOf = ({ kind, operands }: Node): number =>
  INLINED.indexOf(kind === "pow" && operands[1].value === 2 ? "square" : kind);

/** Evaluates nodes at one point after another. What depends on t alone is kept while t stays. */
export class Tape {
  /** x, y, z and t, then the numbers, then the result of each step. */
  readonly values: Float64Array;
  /** Where each root is in `values`. */
  readonly results: readonly number[];
  /** For each step, its code and three operands. */
  private readonly steps: Int32Array;
  private readonly rules: Rule[];
  private readonly firstInSpace: number;

  constructor(roots: readonly Node[]) {
    const nodes = postOrder(roots);
    const numbers = nodes.filter(({ kind }) => kind === "number");
    const inner = nodes.filter(({ operands }) => operands.length > 0);
    const steps = inner.filter((node) => !inSpace(node)).concat(inner.filter(inSpace));
    const slots = new Map(numbers.concat(steps).map((node, i) => [node, 4 + i]));
    const slot = (node: Node): number => (slots.has(node) ? known(slots, node) : "xyzt".indexOf(node.kind));
    this.values = new Float64Array(4 + slots.size).fill(Number.NaN);
    for (const node of numbers) this.values[slot(node)] = node.value as number;
    this.results = roots.map(slot);
    this.steps = new Int32Array(4 * steps.length);
    for (const [i, node] of steps.entries()) this.steps.set([codeOf(node), ...node.operands.map(slot)], 4 * i);
    this.rules = steps.map(ruleOfNode);
    this.firstInSpace = steps.length - inner.filter(inSpace).length;
  }

  /** Fills `values` and returns the first root. `point` may stop short of the axes that no root uses. */
  run(point: ArrayLike<number>, t: number): number {
    const { values, steps, rules } = this;
    const base = values.length - rules.length;
    const first = values[3] === t ? this.firstInSpace : 0;
    for (let axis = 0; axis < 3; axis++) values[axis] = axis < point.length ? point[axis] : Number.NaN;
    values[3] = t;
    for (let i = first; i < rules.length; i++) {
      const a = values[steps[4 * i + 1]];
      const b = values[steps[4 * i + 2]];
      let value: number;
      // biome-ignore format: a table
      switch (steps[4 * i]) {
        case 0: value = a + b; break;
        case 1: value = a - b; break;
        case 2: value = a * b; break;
        case 3: value = a * a; break;
        case 4: value = a / b; break;
        case 5: value = a < b ? 1 : 0; break;
        case 6: value = a <= b ? 1 : 0; break;
        case 7: value = a !== 0 ? b : values[steps[4 * i + 3]]; break;
        case 8: value = Math.sqrt(a); break;
        case 9: value = Math.abs(a); break;
        case 10: value = Math.min(a, b); break;
        case 11: value = Math.max(a, b); break;
        // The plus sign keeps the engine from boxing `value` in every case.
        default: value = +rules[i](a, b, values[steps[4 * i + 3]]);
      }
      values[base + i] = value;
    }
    return values[this.results[0]];
  }
}
