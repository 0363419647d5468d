// Regroups the outer sums and products of a formula into terms g(t)·m(x, t)·h(x), then takes out common factors.
// The arguments of functions and comparisons stay as they were written.
import { type Graph, inSpace, inTime, known, type Node, postOrder, splitScale, TRAIT } from "./graph.js";

interface Term {
  readonly scale: number;
  /** The factors that are kept apart, ordered, with repeats. */
  readonly factors: readonly Node[];
  /** The product of the others, which do not vary in time. */
  readonly space: Node;
}

const APART: readonly number[] = [TRAIT.y, TRAIT.z];
const MAX_TERMS = 64;
const MAX_FACTORS = 24;
/** After handling this many terms, the rest of a formula stays as it is. */
const MAX_EFFORT = 100_000;

const isMixed = (node: Node): boolean => inSpace(node) && inTime(node);
const isSum = (node: Node): boolean => node.kind === "add" || node.kind === "sub";
const isSeparated = (terms: readonly Term[]): boolean => terms.every(({ factors }) => !factors.some(inSpace));
const keyOf = ({ factors }: Term): string => factors.map(({ id }) => id).join();
const scaled = (terms: readonly Term[], by: number): Term[] =>
  terms.map((term) => ({ ...term, scale: by * term.scale }));

class Separation {
  private readonly expansions = new Map<Node, Term[]>();
  /** Nodes that have rounded a value varying in both space and time, so that multiplying them out loses no more. */
  private readonly rounded = new Set<Node>();
  private effort = 0;

  constructor(
    private readonly g: Graph,
    private readonly byAxis: boolean,
  ) {}

  regroup(root: Node): Node {
    for (const node of postOrder([root], (node) => !isMixed(node))) {
      if (!isMixed(node)) continue;
      const passesOn = isSum(node) || splitScale(this.g, node)[1] !== node;
      if (!passesOn || node.operands.some((operand) => this.rounded.has(operand))) this.rounded.add(node);
      const terms = this.effort < MAX_EFFORT ? this.expand(node) : undefined;
      this.effort += terms?.length ?? 0;
      const isSmall = terms && terms.length <= MAX_TERMS && terms.every(({ factors }) => factors.length <= MAX_FACTORS);
      this.expansions.set(node, isSmall ? terms : this.whole(node));
    }
    return this.assemble(this.termsOf(root));
  }

  /** Its place in `APART` if it varies along that axis alone, or −1. */
  private axisOf(node: Node): number {
    return this.byAxis ? APART.indexOf(node.traits & (TRAIT.space | TRAIT.t)) : -1;
  }

  private termsOf(node: Node): Term[] {
    return isMixed(node) ? known(this.expansions, node) : this.whole(node);
  }

  private whole(node: Node): Term[] {
    const [scale, rest] = splitScale(this.g, node);
    const isApart = inTime(rest) || this.axisOf(rest) >= 0;
    return [isApart ? { scale, factors: [rest], space: this.g.one } : { scale, factors: [], space: rest }];
  }

  private expand(node: Node): Term[] | undefined {
    const { g } = this;
    const [a, b] = node.operands;
    const [left, right, third] = node.operands.map((operand) => this.termsOf(operand));
    switch (node.kind) {
      case "neg":
        return scaled(left, -1);
      case "add":
      case "sub":
        // A difference such as x − c(t) is exact where it is small, and would not be once multiplied out.
        return this.rounded.has(node) ? this.merge(left, scaled(right, node.kind === "sub" ? -1 : 1)) : undefined;
      case "mul":
        return this.multiply(left, right);
      case "div":
        return isMixed(b) ? undefined : this.multiply(left, this.whole(g.div(1, b)));
      case "pow": {
        const exponent = b.value ?? 0;
        if (!Number.isInteger(exponent) || exponent < 2 || exponent > 4 || left.length !== 1) return undefined;
        return Array<Term[]>(exponent)
          .fill(left)
          .reduce((all, next) => this.multiply(all, next));
      }
      case "gate":
        if (inTime(a) || !isSeparated(right)) return undefined;
        return right.map((term) => ({ ...term, space: g.apply("gate", a, term.space) }));
      case "select": {
        if (inTime(a) || !isSeparated(right) || !isSeparated(third)) {
          return this.whole(g.apply("select", a, this.assemble(right), this.assemble(third)));
        }
        return this.merge(
          right.map((term) => ({ ...term, space: g.apply("select", a, term.space, 0) })),
          third.map((term) => ({ ...term, space: g.apply("select", a, 0, term.space) })),
        );
      }
      default:
        return undefined;
    }
  }

  private merge(left: readonly Term[], right: readonly Term[]): Term[] {
    const { g } = this;
    const terms = new Map<string, Term>();
    for (const term of [...left, ...right]) {
      const like = terms.get(keyOf(term));
      let { scale, space } = term;
      if (like?.space === space) scale += like.scale;
      else if (like && Math.abs(like.scale) === Math.abs(scale)) {
        space = g.add(space, g.mul(like.scale === scale ? 1 : -1, like.space));
      } else if (like) [scale, space] = [1, g.add(g.mul(scale, space), g.mul(like.scale, like.space))];
      terms.set(keyOf(term), { ...term, scale, space });
    }
    return [...terms.values()];
  }

  /** Two sums are never multiplied out: (a − b)² would lose its digits where a is near b. */
  private multiply(left: Term[], right: Term[]): Term[] {
    const [few, many] = left.length < right.length ? [left, right] : [right, left];
    const [{ scale, factors, space }] = few.length === 1 ? few : this.whole(this.assemble(few));
    return many.map((term) => ({
      scale: scale * term.scale,
      factors: this.gather([...factors, ...term.factors]),
      space: this.g.mul(space, term.space),
    }));
  }

  private gather(factors: readonly Node[]): Node[] {
    const along = (axis: number): Node[] => factors.filter((factor) => this.axisOf(factor) === axis);
    const gathered = [...APART.map((_, axis) => this.product(along(axis))), ...along(-1)];
    return gathered.filter((factor) => factor !== this.g.one).sort((a, b) => a.hash - b.hash);
  }

  private assemble(terms: readonly Term[]): Node {
    const { g } = this;
    return this.factorOut(
      terms.map(({ scale, factors, space }) => ({
        scalar: g.mul(scale, this.product(factors.filter((factor) => !inSpace(factor)))),
        arrays: [space, ...factors].filter((factor) => factor !== g.one && (factor === space || inSpace(factor))),
      })),
    );
  }

  private product(factors: readonly Node[]): Node {
    return factors.reduce((all, factor) => this.g.mul(all, factor), this.g.one);
  }

  /** Horner's rule in several variables: the factor that most terms share comes out first. */
  private factorOut(terms: readonly { scalar: Node; arrays: Node[] }[]): Node {
    const { g } = this;
    this.effort += terms.length;
    const counts = new Map<Node, number>();
    for (const { arrays } of terms)
      for (const array of new Set(arrays)) counts.set(array, (counts.get(array) ?? 0) + 1);
    if (counts.size === 0) return terms.reduce((sum, { scalar }) => g.add(sum, scalar), g.zero);
    const [common] = [...counts].reduce((most, entry) => (entry[1] > most[1] ? entry : most));
    const sharing = terms
      .filter(({ arrays }) => arrays.includes(common))
      .map(({ scalar, arrays }) => ({ scalar, arrays: arrays.filter((_, i) => i !== arrays.indexOf(common)) }));
    const others = terms.filter(({ arrays }) => !arrays.includes(common));
    return g.add(g.mul(common, this.factorOut(sharing)), this.factorOut(others));
  }
}

/**
 * Equal to `root` up to rounding, except that a product taken in another order may overflow.
 * With `byAxis`, h is split further into its factors in y alone, in z alone, and the rest.
 */
export function separate(graph: Graph, root: Node, byAxis: boolean): Node {
  return isMixed(root) ? new Separation(graph, byAxis).regroup(root) : root;
}
