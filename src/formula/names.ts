// Gives names their meaning: turns syntax into nodes, and resolves `define`.
import { InputError } from "../base/errors.js";
import { adviceOnFunction, adviceOnName } from "./advice.js";
import { FUNCTIONS, not, OPERATORS, truth, type UserFunction } from "./functions.js";
import { type Graph, known, type Node, postOrder } from "./graph.js";
import { MAX_FORMULA_OPERATIONS } from "./limits.js";
import { type Reading, read, type Syntax } from "./syntax.js";
import { decimalComma, isName, normalize, quote } from "./tokens.js";

const isComparison = (tree: Syntax): boolean => tree.type === "BinaryExpression" && /^[<>=!]/.test(tree.operator);

function checkSize(operations: number, key: string): void {
  if (operations <= MAX_FORMULA_OPERATIONS) return;
  throw new InputError(`more than ${MAX_FORMULA_OPERATIONS} operations, counting those of the definitions`, key);
}

export class Names {
  private readonly values = new Map<string, Node>();
  private readonly functions = new Map(FUNCTIONS);
  private readonly defined: ReadonlySet<string>;
  private readonly reserved: ReadonlySet<string>;

  constructor(
    private readonly graph: Graph,
    define: Record<string, string | number>,
    tables: ReadonlyMap<string, UserFunction>,
  ) {
    this.defined = new Set([...Object.keys(define), ...tables.keys()].map(normalize));
    for (const name of [...graph.axes, "t"] as const) this.values.set(name, graph.variable(name));
    for (const name of ["pi", "π"]) this.values.set(name, graph.number(Math.PI));
    this.reserved = new Set(this.values.keys());
    this.values.set("e", graph.number(Math.E));
    for (const [given, table] of tables) this.functions.set(this.freeName(given, `tables.${given}`), table);
    const readings = new Map<string, Reading>();
    for (const [given, text] of Object.entries(define)) {
      const key = `define.${given}`;
      const name = this.freeName(given, key);
      if (readings.has(name)) throw new InputError(`${quote(name)} is defined twice`, key);
      readings.set(name, read(text, key, this.defined));
    }
    this.resolve(readings);
  }

  parse(text: string | number, key: string): Node {
    const reading = read(text, key, this.defined);
    const node = this.build(reading.tree, reading);
    checkSize(postOrder([node]).length, key);
    return node;
  }

  private freeName(given: string, key: string): string {
    const name = normalize(given);
    if (!isName(name)) throw new InputError('a name is a letter or "_", then letters, digits or "_"', key);
    if (this.reserved.has(name)) throw new InputError(`${quote(name)} is built in; choose another name`, key);
    if (!this.functions.has(name)) return name;
    throw new InputError(`${quote(name)} is a ${FUNCTIONS.has(name) ? "function" : "table"}; choose another name`, key);
  }

  /** Builds each definition after those it uses, without recursion, as chains may be long. */
  private resolve(readings: ReadonlyMap<string, Reading>): void {
    // Until then a name is known only to the spelling suggestions.
    for (const name of readings.keys()) this.values.set(name, this.graph.zero);
    const waiting = new Map([...readings].map(([name, { names }]) => [name, [...names]]));
    const started = new Set<string>();
    for (const first of waiting.keys()) {
      const path = [first];
      while (path.length > 0) {
        const name = path[path.length - 1];
        const reading = known(readings, name);
        started.add(name);
        const next = known(waiting, name).pop();
        if (next === undefined) {
          this.values.set(name, this.build(reading.tree, reading));
          checkSize(this.graph.size, reading.key);
          waiting.delete(name);
          path.pop();
        } else if (waiting.has(next)) {
          if (started.has(next)) {
            const cycle = [...path.slice(path.indexOf(next)), next].join(" → ");
            throw new InputError(`the definition refers to itself: ${quote(cycle)}`, known(readings, next).key);
          }
          path.push(next);
        }
      }
    }
  }

  private build(tree: Syntax, reading: Reading): Node {
    const { graph } = this;
    switch (tree.type) {
      case "Literal":
        return graph.number(tree.value);
      case "Identifier":
        return this.value(tree.name, reading.key);
      case "UnaryExpression": {
        const operand = this.build(tree.argument, reading);
        if (tree.operator === "!") return not(graph, operand);
        return tree.operator === "-" ? graph.neg(operand) : operand;
      }
      case "ConditionalExpression": {
        const [test, ...branches] = [tree.test, tree.consequent, tree.alternate].map((a) => this.build(a, reading));
        return graph.apply("select", truth(graph, test), ...branches);
      }
      case "CallExpression":
        return this.call(tree.callee.name, tree.arguments, reading);
      case "BinaryExpression":
        return this.chain(tree, reading);
    }
  }

  /** A long sum leans to the left as far as it has terms, so that side is walked by a loop. */
  private chain(tree: Syntax, reading: Reading): Node {
    const links = [];
    let first = tree;
    for (; first.type === "BinaryExpression"; first = first.left) {
      if (isComparison(first) && [first.left, first.right].some((side) => isComparison(side) && !side.bracketed)) {
        throw new InputError('comparisons cannot be chained; write "0 < x && x < 1" for "0 < x < 1"', reading.key);
      }
      links.push(first);
    }
    let node = this.build(first, reading);
    for (const { operator, right } of links.reverse()) {
      const operand = this.build(right, reading);
      const isExponential = operator === "^" && node.value === Math.E;
      node = isExponential ? this.graph.apply("exp", operand) : OPERATORS[operator](this.graph, node, operand);
    }
    return node;
  }

  private value(name: string, key: string): Node {
    const node = this.values.get(name);
    if (node) return node;
    if (FUNCTIONS.has(name)) throw new InputError(`${name} is a function; write ${name}(…)`, key);
    if (this.functions.has(name)) throw new InputError(`${name} is a table; write ${name}(t)`, key);
    const advice = adviceOnName(name, [...this.values.keys()], [...this.functions.keys()], this.graph.axes);
    throw new InputError(`unknown name ${quote(name)}; ${advice}`, key);
  }

  private call(name: string, operands: Syntax[], reading: Reading): Node {
    const { text, key } = reading;
    const callee = this.functions.get(name) ?? (this.values.has(name) ? undefined : FUNCTIONS.get(name.toLowerCase()));
    if (!callee) {
      if (this.values.has(name)) throw new InputError(`${quote(name)} is not a function; a product needs "*"`, key);
      const advice = adviceOnFunction(name, [...this.values.keys()], [...this.functions.keys()].sort());
      throw new InputError(`unknown function ${quote(name)}; ${advice}`, key);
    }
    const { arity, build } = callee;
    if (arity === "many" ? operands.length < 2 : operands.length !== arity) {
      const wanted = arity === 1 ? "1 argument" : `${arity === "many" ? "2 or more" : arity} arguments`;
      const comma = operands.length > 1 && decimalComma(text);
      throw new InputError(`${name} takes ${wanted}, not ${operands.length}${comma ? `; perhaps ${comma}` : ""}`, key);
    }
    // In max(x, 0,5) the spacing tells a decimal comma from a third argument.
    const twoNumbers = operands.some(({ type }, i) => type === "Literal" && operands[i + 1]?.type === "Literal");
    const cause = operands.length > 2 && twoNumbers && text.includes(", ") && decimalComma(text);
    if (cause) throw new InputError(cause, key);
    return build(
      this.graph,
      operands.map((operand) => this.build(operand, reading)),
    );
  }
}
