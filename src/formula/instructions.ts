import type { Node } from "./graph.js";

/**
 * In the order of `SWEEPS` in src/kernels/formula/steps.ts. Operations in a row each take the result so far and one
 * more operand: "sub mul add" is (a − b)·c + d, and "mul from" is c − a·b. Fusing them does not change their rounding.
 */
// biome-ignore format: a table
export const INSTRUCTIONS: readonly string[] = [
  "add", "sub", "mul", "div", "min", "max", "less", "atMost", "equal", "gate",
  "add add", "add sub", "add from", "add mul", "sub add", "sub sub", "sub from", "sub mul",
  "mul add", "mul sub", "mul from", "mul mul",
  "mul add mul", "mul sub mul", "mul from mul", "mul mul add", "mul mul mul",
  "mul add add", "add mul add", "sub mul add", "sub mul mul", "add mul mul",
  "products add", "products sub", "select",
  "copy", "neg", "abs", "sign", "floor", "sqrt", "exp", "log", "tanh", "pow", "atan2", "hypot",
  "expm1", "log1p", "log2", "log10", "cbrt", "asin", "acos", "sinh", "cosh", "asinh", "acosh", "atanh",
  "sincos", "watch", "table",
];

export interface Instruction {
  readonly name: string;
  readonly operands: readonly Node[];
}

const LONGEST_CHAIN = 3;

/** The ways to compute `node` by at most `length` operations in a row. */
function chains(node: Node, length: number, isFusable: (node: Node) => boolean): Instruction[] {
  const found: Instruction[] = [{ name: node.kind, operands: node.operands }];
  if (length === 1 || node.operands.length !== 2) return found;
  for (const side of [0, 1]) {
    if (!isFusable(node.operands[side])) continue;
    const last = node.kind === "sub" && side === 1 ? "from" : node.kind;
    for (const { name, operands } of chains(node.operands[side], length - 1, isFusable)) {
      found.push({ name: `${name} ${last}`, operands: [...operands, node.operands[1 - side]] });
    }
  }
  return found;
}

/** The instruction that computes `node` and takes in the most of the nodes below it that may be fused. */
export function chooseInstruction(node: Node, isFusable: (node: Node) => boolean): Instruction {
  const options = chains(node, LONGEST_CHAIN, isFusable);
  if (node.operands.every((operand) => operand.kind === "mul" && isFusable(operand))) {
    options.splice(1, 0, {
      name: `products ${node.kind}`,
      operands: node.operands.flatMap(({ operands }) => operands),
    });
  }
  return options.reduce((best, option) =>
    option.operands.length > best.operands.length && INSTRUCTIONS.includes(option.name) ? option : best,
  );
}
