// Compiles nodes to the steps of src/kernels/formula/program.ts, and runs them.
import { SCRATCH_BYTES, type Scope } from "../base/heap.js";
import { inSpace, known, type Node, postOrder } from "./graph.js";
import { chooseInstruction, INSTRUCTIONS } from "./instructions.js";
import type { Table } from "./table.js";
import { Tape } from "./tape.js";

const ITEM = 256;
const STEP_LENGTH = 6;
/** How often a scalar is repeated: the points of one turn of the kernel's loops. */
const TURN = 16;
const REGISTER_BYTES = SCRATCH_BYTES - 4096;
const CACHE_BYTES = 24 * 1024;
const [SCALARS, REGISTERS, FIRST_ARRAY] = [0, 1, 2];

/** A scalar, a register or an array. */
interface Place {
  readonly area: number;
  readonly index: number;
}

interface Step {
  readonly name: string;
  /** Two for "sincos", of which one may be unwanted. */
  readonly results: readonly (Node | undefined)[];
  readonly operands: readonly Node[];
}

/** The first scalar, which "watch" sets. */
const ALARM: Place = { area: SCALARS, index: 0 };

/** Covers the nodes with instructions, from the roots down, and lists them in the order in which they run. */
function selectSteps(roots: readonly Node[], isGiven: (node: Node) => boolean): Step[] {
  const nodes = postOrder(roots, isGiven).filter((node) => !isGiven(node));
  const uses = new Map(roots.map((root) => [root, 1]));
  const waves = new Map<Node, (Node | undefined)[]>();
  for (const node of nodes) {
    for (const operand of node.operands) uses.set(operand, (uses.get(operand) ?? 0) + 1);
    if (node.kind !== "sin" && node.kind !== "cos") continue;
    const both = waves.get(node.operands[0]) ?? [undefined, undefined];
    both[node.kind === "sin" ? 0 : 1] = node;
    waves.set(node.operands[0], both);
  }
  const needed = new Set(roots);
  const steps: Step[] = [];
  for (const node of nodes.reverse()) {
    if (!needed.has(node)) continue;
    const step =
      node.kind === "sin" || node.kind === "cos"
        ? { name: "sincos", operands: node.operands, results: known(waves, node.operands[0]) }
        : { ...chooseInstruction(node, (below) => !isGiven(below) && uses.get(below) === 1), results: [node] };
    for (const operand of step.operands) needed.add(operand);
    steps.push(step);
  }
  // A sine and its cosine each listed their common step; the earlier one stays.
  const seen = new Set<Step["results"]>();
  return steps.reverse().filter(({ results }) => !seen.has(results) && seen.add(results));
}

/** Fills arrays with `outputs`, from arrays that hold `inputs`. Whatever does not vary in space is a scalar. */
export class Program {
  private readonly code: number[] = [];
  private readonly scalars: Tape;
  private readonly batch: number;
  private readonly registers: number;
  /** The tables that are looked up in batches, each with the start of its step in `code`. */
  private readonly lookups: readonly (readonly [Table, number])[];

  /** With `watched`, a run tells whether the first output was finite. */
  constructor(
    private readonly inputs: readonly Node[],
    outputs: readonly Node[],
    watched = false,
  ) {
    const isGiven = (node: Node): boolean => !inSpace(node) || inputs.includes(node);
    const steps = selectSteps(outputs, isGiven);
    const lastUse = new Map(steps.flatMap((step) => step.operands.map((operand) => [operand, step] as const)));
    const arrays = [...inputs, ...outputs];
    const places = new Map<Node, Place>();
    const scalars: Node[] = [];
    const free: Place[] = [];
    let registers = 0;
    const array = (index: number): Place => ({ area: FIRST_ARRAY + index, index: 0 });
    const place = (node: Node | undefined): Place => {
      let found = node && places.get(node);
      if (found) return found;
      if (node && !inSpace(node)) found = { area: SCALARS, index: scalars.push(node) };
      else if (node && arrays.includes(node)) found = array(arrays.indexOf(node));
      else found = free.pop() ?? { area: REGISTERS, index: registers++ };
      if (node) places.set(node, found);
      return found;
    };
    const listing = steps.map((step): [string, Place[]] => {
      const operands = step.operands.map(place);
      const spent = operands.filter((_, i) => lastUse.get(step.operands[i]) === step);
      free.push(...new Set(spent.filter(({ area }) => area === REGISTERS)));
      const results = step.results.map(place);
      free.push(...results.filter((_, i) => !step.results[i]));
      return [step.name, [results[0], ...operands, ...results.slice(1)]];
    });
    for (const [i, output] of outputs.entries()) {
      if (isGiven(output)) listing.push(["copy", [array(inputs.length + i), place(output)]]);
    }
    if (watched) listing.push(["watch", [ALARM, array(inputs.length)]]);

    this.lookups = steps.flatMap(({ results: [node] }, i) => (node?.table ? [[node.table, STEP_LENGTH * i]] : []));
    this.scalars = new Tape(scalars);
    this.registers = registers;
    this.batch = ITEM;
    while (this.batch > 64 && 8 * registers * this.batch > CACHE_BYTES) this.batch /= 2;
    while (8 * registers * this.batch > REGISTER_BYTES) this.batch /= 2;
    for (const [name, fields] of listing) {
      const packed = fields.map(({ area, index }) => 16 * 8 * index * (area === SCALARS ? TURN : this.batch) + area);
      this.code.push(INSTRUCTIONS.indexOf(name), ...packed, ...Array(STEP_LENGTH - 1 - packed.length).fill(0));
    }
  }

  /** False for a formula so large that its registers do not fit in a thread's working room. */
  get fits(): boolean {
    return this.batch >= TURN;
  }

  /** The result takes the inputs' arrays, then the outputs', and returns false if the watch saw a value not finite. */
  load(scope: Scope, arrayCount: number): (t: number, arrays: readonly Float64Array[]) => boolean {
    const { scalars: tape, code } = this;
    const scalars = scope.f64(TURN * (1 + tape.results.length));
    const list = scope.list<Float64Array>([], arrayCount);
    const steps = scope.copyI32(code);
    for (const [{ knots, values, slopes }, step] of this.lookups) {
      const copy = scope.f64(3 * values.length);
      for (const [k, part] of [knots, values, slopes].entries()) copy.set(part, k * values.length);
      steps.set([copy.byteOffset, knots.length], step + 3);
    }
    const program = scope.record("Program", {
      steps,
      stepCount: code.length / STEP_LENGTH,
      scalars,
      arrays: list,
      inputCount: this.inputs.length,
      arrayCount,
      batch: this.batch,
      registers: this.registers,
    });
    return (t, arrays) => {
      const { length } = arrays[0];
      for (const [k, array] of arrays.entries()) {
        if (array.buffer instanceof ArrayBuffer)
          throw new TypeError("a formula was given an array from outside the heap");
        if (array.length < length) throw new RangeError("a formula was given an array shorter than its points");
        list.set(k, array);
      }
      tape.run([], t);
      scalars[0] = 0;
      for (let i = TURN; i < scalars.length; i++) scalars[i] = tape.values[tape.results[Math.floor(i / TURN) - 1]];
      if (length > 0) scope.kernels.runFormula(Math.ceil(length / ITEM), { length, program });
      return scalars[0] === 0;
    };
  }
}
