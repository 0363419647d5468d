// Recognises the nodes that are affine piece by piece, as abs(x − 0.3), mod(x + y, 0.1) and "t < 1 ? x : 2*y" are.
import { known, type Node, postOrder, ruleOfNode } from "../graph.js";
import { AXES } from "../operations.js";

export const VARIABLES = [...AXES, "t"] as const;
export const [TIME, CONSTANT] = [AXES.length, VARIABLES.length];

/** The factors of the `VARIABLES`, then the constant. */
export type Affine = readonly [number, number, number, number, number];

/** The least and the greatest of each of the `VARIABLES`. */
export type Window = readonly (readonly [number, number])[];

/** `box` has the least coordinates and then the greatest, in any dimension. */
export function windowOf(box: readonly number[], endTime: number): Window {
  const dimension = box.length / 2;
  return [
    ...AXES.map((_, k) => (k < dimension ? ([box[k], box[dimension + k]] as const) : ([0, 0] as const))),
    [0, endTime],
  ];
}

/** More pieces than this are left out, so a long train of pulses keeps its first ones. */
export const MAX_PIECES = 1024;
/** The most pieces of all nodes together. */
const MAX_EFFORT = 300_000;

const each = (make: (k: number) => number): Affine => [make(0), make(1), make(2), make(3), make(4)];
export const constantForm = (value: number): Affine => [0, 0, 0, 0, value];
export const variableForm = (variable: number, constant = 0): Affine =>
  each((k) => (k === CONSTANT ? constant : +(k === variable)));
export const isUniform = (form: Affine): boolean => form[0] === 0 && form[1] === 0 && form[2] === 0;
export const isConstant = (form: Affine): boolean => isUniform(form) && form[TIME] === 0;
export const difference = (a: Affine, b: Affine): Affine => each((k) => a[k] - b[k]);
const negated = (a: Affine): Affine => each((k) => -a[k]);

export function rangeOf(forms: readonly Affine[], window: Window): [number, number] {
  let [least, greatest] = [Infinity, -Infinity];
  for (const form of forms) {
    const reach = (pick: (a: number, b: number) => number): number =>
      window.reduce((sum, [low, high], k) => sum + pick(form[k] * low, form[k] * high), form[CONSTANT]);
    [least, greatest] = [Math.min(least, reach(Math.min)), Math.max(greatest, reach(Math.max))];
  }
  return [least, greatest];
}

/** The first whole numbers from `least` to `greatest`. */
export function wholeNumbers(least: number, greatest: number): number[] {
  const first = Math.ceil(least);
  return Array.from({ length: Math.min(MAX_PIECES, Math.floor(greatest) - first + 1) || 0 }, (_, k) => first + k);
}

export class Pieces {
  private readonly found = new Map<Node, Affine[] | undefined>();
  private effort = 0;

  constructor(private readonly window: Window) {}

  /** Forms among which is each piece of a node, or undefined if it is curved. Not every one need occur. */
  of(root: Node): Affine[] | undefined {
    const { found } = this;
    for (const node of postOrder([root], (below) => found.has(below))) {
      if (found.has(node)) continue;
      const forms = this.effort < MAX_EFFORT || node.operands.length === 0 ? this.derive(node) : undefined;
      this.effort += forms?.length ?? 0;
      const finite = forms?.filter((form) => form.every(Number.isFinite));
      found.set(node, finite && [...new Map(finite.map((form) => [form.join(), form])).values()].slice(0, MAX_PIECES));
    }
    return known(found, root);
  }

  /** The values of a node that is constant piece by piece. */
  values(node: Node): number[] | undefined {
    const forms = this.of(node);
    return forms?.every(isConstant) ? forms.map((form) => form[CONSTANT]) : undefined;
  }

  private derive(node: Node): Affine[] | undefined {
    const [a, b, c] = node.operands.map((operand) => this.found.get(operand));
    const pairs = (join: (p: Affine, q: Affine) => Affine): Affine[] | undefined =>
      a && b && a.length * b.length <= 16 * MAX_PIECES ? a.flatMap((p) => b.map((q) => join(p, q))) : undefined;
    switch (node.kind) {
      case "number":
        return [constantForm(node.value as number)];
      case "x":
      case "y":
      case "z":
      case "t":
        return [variableForm(VARIABLES.indexOf(node.kind))];
      case "less":
      case "atMost":
      case "equal":
        return [0, 1].map(constantForm);
      case "sign":
        return [-1, 0, 1].map(constantForm);
      case "floor": {
        if (!a) return undefined;
        const [least, greatest] = rangeOf(a, this.window);
        return wholeNumbers(Math.floor(least), greatest).map(constantForm);
      }
      case "neg":
        return a?.map(negated);
      case "abs":
        return a && [...a, ...a.map(negated)];
      case "min":
      case "max":
        return a && b && [...a, ...b];
      case "select":
        return b && c && [...b, ...c];
      case "add":
        return pairs((p, q) => each((k) => p[k] + q[k]));
      case "sub":
        return pairs(difference);
      case "mul":
      case "gate":
        if (a?.every(isConstant)) return pairs((p, q) => each((k) => p[CONSTANT] * q[k]));
        return b?.every(isConstant) ? pairs((p, q) => each((k) => p[k] * q[CONSTANT])) : undefined;
      case "div":
        return b?.every(isConstant) ? pairs((p, q) => each((k) => p[k] / q[CONSTANT])) : undefined;
      default: {
        if (node.table?.slopes.every((slope) => slope === 0)) return Array.from(node.table.values, constantForm);
        if (!a?.every(isConstant) || node.kind === "erf") return undefined;
        const value = (p: Affine, q = p): Affine => constantForm(ruleOfNode(node)(p[CONSTANT], q[CONSTANT], 0));
        if (node.operands.length === 1) return a.map((p) => value(p));
        return b?.every(isConstant) ? pairs(value) : undefined;
      }
    }
  }
}
