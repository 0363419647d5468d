// A formula as a sum of products g(t) · h, so that an h which does not vary in time is enclosed once for all times.
import { type Graph, inSpace, inTime, known, type Node, postOrder } from "../graph.js";

export interface Term {
  /** g, which does not vary in space. */
  readonly factor: Node;
  /** h, which may vary in time as well. */
  readonly field: Node;
}

/** A formula with more terms is enclosed as a whole. */
const MOST_TERMS = 6;
const MOST_FACTORS = 32;

const isMixed = (node: Node): boolean => inSpace(node) && inTime(node);

/** The number that a factor starts with, and the rest. */
function normalised(g: Graph, { factor, field }: Term): Term {
  const [first, rest] = factor.operands;
  if (factor.value !== undefined) return { factor: g.one, field: g.mul(factor, field) };
  if (factor.kind === "neg") return normalised(g, { factor: first, field: g.neg(field) });
  const scaled = factor.kind === "mul" && first.value !== undefined;
  return scaled ? normalised(g, { factor: rest, field: g.mul(first, field) }) : { factor, field };
}

function collect(g: Graph, terms: readonly Term[]): Term[] {
  const fields = new Map<Node, Node>();
  for (const { factor, field } of terms.map((term) => normalised(g, term)))
    fields.set(factor, g.add(fields.get(factor) ?? g.zero, field));
  return [...fields].flatMap(([factor, field]) => (field === g.zero ? [] : [{ factor, field }]));
}

function whole(g: Graph, node: Node): Term[] {
  return collect(g, [inSpace(node) ? { factor: g.one, field: node } : { factor: node, field: g.one }]);
}

function expand(g: Graph, node: Node, [a, b, c]: readonly Term[][]): Term[] | undefined {
  const negated = (terms: readonly Term[]): Term[] => terms.map((term) => ({ ...term, field: g.neg(term.field) }));
  const combined = (operation: "mul" | "div" | "gate", left: readonly Term[], right: readonly Term[]): Term[] =>
    left.flatMap((p) =>
      right.map((q) => ({
        factor: g.apply(operation, p.factor, q.factor),
        field: g.apply(operation, p.field, q.field),
      })),
    );
  switch (node.kind) {
    case "neg":
      return negated(a);
    case "add":
      return [...a, ...b];
    case "sub":
      return [...a, ...negated(b)];
    case "mul":
    case "gate":
      // Multiplying out two sums would hide that x − c(t) is small where it matters.
      return a.length > 1 && b.length > 1 ? undefined : combined(node.kind, a, b);
    case "div":
      return b.length === 1 ? combined("div", a, b) : undefined;
    case "select": {
      if (a.length !== 1) return undefined;
      const [{ factor: when, field: where }] = a;
      const select = (condition: Node, yes: Node, no: Node): Node => g.apply("select", condition, yes, no);
      const inside = collect(
        g,
        b.map(({ factor, field }) => ({ factor: select(when, factor, g.zero), field })),
      );
      const outside = collect(
        g,
        c.map(({ factor, field }) => ({ factor: select(when, factor, g.zero), field })),
      );
      const fieldOf = (terms: readonly Term[], factor: Node): Node =>
        terms.find((term) => term.factor === factor)?.field ?? g.zero;
      // Branches with one factor stay one choice: as a sum of two, their range would reach 0.
      const chosen = [...new Set([...inside, ...outside].map(({ factor }) => factor))].map((factor) => ({
        factor,
        field: select(where, fieldOf(inside, factor), fieldOf(outside, factor)),
      }));
      return [...chosen, ...c.map(({ factor, field }) => ({ factor: select(when, g.zero, factor), field }))];
    }
    default:
      return undefined;
  }
}

/** Terms with distinct factors. All fields that vary in time go into one term, since each costs a pass in every step. */
export function separateTerms(g: Graph, root: Node): Term[] {
  const expansions = new Map<Node, Term[]>();
  for (const node of postOrder([root], (node) => !isMixed(node))) {
    const operands = isMixed(node) ? node.operands.map((operand) => known(expansions, operand)) : undefined;
    const expanded = operands && expand(g, node, operands);
    const terms = expanded && collect(g, expanded);
    const moving = terms?.filter(({ field }) => inTime(field)) ?? [];
    // A moving field keeps the shape that it was written in, unless a factor or a fixed field comes out of it whole.
    const pays =
      terms &&
      terms.length <= MOST_TERMS &&
      (moving.length === 0 || (moving.length === 1 && (terms.length === 1 || node.kind === "add")));
    expansions.set(node, pays ? terms : whole(g, node));
  }
  return known(expansions, root);
}

function factorsOf(node: Node): Node[] {
  const factors = [node];
  for (let i = 0; i < factors.length && factors.length < MOST_FACTORS; ) {
    if (factors[i].kind === "mul") factors.splice(i, 1, ...factors[i].operands);
    else i++;
  }
  return factors;
}

/** The product of the factors that all these have and that vary, and what is left of each. */
export function commonFactor(g: Graph, nodes: readonly Node[]): { common: Node; rests: Node[] } {
  const lists = nodes.map(factorsOf);
  let common = g.one;
  for (const factor of [...lists[0]]) {
    if (factor.value !== undefined || !lists.every((list) => list.includes(factor))) continue;
    for (const list of lists) list.splice(list.indexOf(factor), 1);
    common = g.mul(common, factor);
  }
  return { common, rests: lists.map((list) => list.reduce((product, factor) => g.mul(product, factor), g.one)) };
}
