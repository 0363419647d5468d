import { AXES, type Axis, isVariable, type Operation, type Rule, ruleOf, type Variable } from "./operations.js";
import type { Table } from "./table.js";

/** The bits of `Node.traits`. A node has those of its operands. */
export const TRAIT = { x: 1, y: 2, z: 4, t: 8, space: 7, mayOverflow: 16 } as const;

/** Equal expressions of one graph are the same object. */
export interface Node {
  readonly kind: Operation | Variable | "number" | "table";
  readonly operands: readonly Node[];
  /** Defined for numbers only. */
  readonly value: number | undefined;
  /** Defined for the kind "table" only, whose one operand is the argument. */
  readonly table: Table | undefined;
  readonly traits: number;
  readonly height: number;
  readonly id: number;
  /** Orders nodes by what they are, not by when they were made, so rounding does not depend on a run's history. */
  readonly hash: number;
}

export const inSpace = (node: Node): boolean => (node.traits & TRAIT.space) !== 0;
export const inTime = (node: Node): boolean => (node.traits & TRAIT.t) !== 0;

/** A node's value from those of its operands. */
export const ruleOfNode = ({ kind, table }: Node): Rule => table?.at ?? ruleOf(kind as Operation);

/** Every node under `roots`, operands first. It does not look below a node that `isLeaf`. Uses no recursion. */
export function postOrder(roots: readonly Node[], isLeaf?: (node: Node) => boolean): Node[] {
  const order: Node[] = [];
  const done = new Set<Node>();
  const stack = [...roots];
  while (stack.length > 0) {
    const node = stack[stack.length - 1];
    // The tallest operand goes first, which keeps few values waiting.
    let next: Node | undefined;
    if (!isLeaf?.(node)) {
      for (const operand of node.operands)
        if (!done.has(operand) && operand.height > (next?.height ?? -1)) next = operand;
    }
    if (next) stack.push(next);
    else {
      stack.pop();
      if (!done.has(node)) order.push(node);
      done.add(node);
    }
  }
  return order;
}

/** The entry of a map that is known to have it. */
export const known = <K, V>(map: ReadonlyMap<K, V>, key: K): V => map.get(key) as V;

const stir = (hash: number, value: number): number => Math.imul(hash ^ (hash >>> 15) ^ value, 0x9e3779b1);

/** Makes nodes. It simplifies only in ways that leave the rounding of a finite value as it was written. */
export class Graph {
  private readonly nodes = new Map<string, Node>();
  private readonly tables = new Map<Table, number>();
  readonly zero = this.number(0);
  readonly one = this.number(1);

  /** The coordinates of its space. */
  readonly axes: readonly Axis[];

  constructor(dimension = 2) {
    this.axes = AXES.slice(0, dimension);
  }

  get size(): number {
    return this.nodes.size;
  }

  number(value: number): Node {
    return this.intern("number", [], value === 0 ? 0 : value);
  }

  variable(name: Variable): Node {
    return this.intern(name, []);
  }

  apply(operation: Operation, ...given: (Node | number)[]): Node {
    const operands = given.map((operand) => (typeof operand === "number" ? this.number(operand) : operand));
    if (operands.every(({ value }) => value !== undefined)) {
      const [a, b, c] = operands.map(({ value }) => value as number);
      return this.number(ruleOf(operation)(a, b, c));
    }
    if (operation === "add" || operation === "mul") {
      const [a, b] = operands;
      if (b.kind === "number" || (a.kind !== "number" && b.hash < a.hash)) operands.reverse();
    }
    return this.simplify(operation, operands) ?? this.intern(operation, operands);
  }

  lookup(table: Table, argument: Node): Node {
    if (argument.value !== undefined || table.isConstant) return this.number(table.at(argument.value ?? 0));
    if (!this.tables.has(table)) this.tables.set(table, this.tables.size);
    return this.intern("table", [argument], undefined, table);
  }

  /** What `node` does, done to other operands. */
  rebuild(node: Node, operands: readonly Node[]): Node {
    if (node.table) return this.lookup(node.table, operands[0]);
    return operands.length === 0 ? node : this.apply(node.kind as Operation, ...operands);
  }

  add(a: Node | number, b: Node | number): Node {
    return this.apply("add", a, b);
  }

  sub(a: Node | number, b: Node | number): Node {
    return this.apply("sub", a, b);
  }

  mul(a: Node | number, b: Node | number): Node {
    return this.apply("mul", a, b);
  }

  div(a: Node | number, b: Node | number): Node {
    return this.apply("div", a, b);
  }

  neg(a: Node): Node {
    return this.apply("neg", a);
  }

  private simplify(operation: Operation, [a, b, c]: Node[]): Node | undefined {
    const { zero, one } = this;
    switch (operation) {
      case "add":
        if (a === zero) return b;
        if (b.kind === "neg") return this.sub(a, b.operands[0]);
        return a.kind === "neg" ? this.sub(b, a.operands[0]) : undefined;
      case "sub":
        if (b === zero) return a;
        if (a === b) return zero;
        if (b.kind === "neg") return this.add(a, b.operands[0]);
        return a === zero ? this.neg(b) : undefined;
      case "mul":
        if (a === zero) return zero;
        if (a === one) return b;
        if (a.value === -1) return this.neg(b);
        return a.value !== undefined && b.kind === "neg" ? this.mul(-a.value, b.operands[0]) : undefined;
      case "div":
        return b === one || a === zero ? a : undefined;
      case "neg":
        return a.kind === "neg" ? a.operands[0] : undefined;
      case "gate":
        return a === zero || b.kind === "number" || Number.isFinite(a.value) ? this.mul(a, b) : undefined;
      case "pow":
        if (b === zero) return one;
        return b === one ? a : undefined;
      case "select":
        if (a.kind === "number") return a === zero ? c : b;
        return b === c ? b : undefined;
      default:
        return undefined;
    }
  }

  private intern(kind: Node["kind"], operands: Node[], value?: number, table?: Table): Node {
    const label = String(value ?? kind);
    let key = table ? label + this.tables.get(table) : label;
    for (const { id } of operands) key += ` ${id}`;
    let node = this.nodes.get(key);
    if (node) return node;
    let traits = isVariable(kind) ? TRAIT[kind] : 0;
    if (kind === "exp" || kind === "expm1" || kind === "sinh" || kind === "cosh") traits = TRAIT.mayOverflow;
    let height = 0;
    let hash = table?.hash ?? 0;
    for (let i = 0; i < label.length; i++) hash = stir(hash, label.charCodeAt(i));
    for (const operand of operands) {
      traits |= operand.traits;
      height = Math.max(height, operand.height + 1);
      hash = stir(hash, operand.hash);
    }
    node = { kind, operands, value, table, traits, height, id: this.nodes.size, hash };
    this.nodes.set(key, node);
    return node;
  }
}

/** A node as a number times the rest. */
export function splitScale(graph: Graph, node: Node): [number, Node] {
  if (node.value !== undefined) return [node.value, graph.one];
  const [a, b] = node.operands;
  if (node.kind === "neg") return [-1, a];
  return node.kind === "mul" && a.value !== undefined ? [a.value, b] : [1, node];
}
