import { once } from "../base/once.js";
import { Enclosure } from "../formula/enclosure/enclosure.js";
import { separateTerms } from "../formula/enclosure/terms.js";
import { inSpace, type Node, postOrder } from "../formula/graph.js";
import { Formula } from "../formula/index.js";
import { separate } from "../formula/separate.js";
import { Frame, type Span } from "./frame.js";
import type { Subject } from "./patch.js";
import { Patch } from "./patch.js";
import { PatchTree } from "./sites.js";

/** g(t) · h(x, t) */
export interface EnclosedTerm {
  readonly factor: EnclosedFormula;
  readonly field: EnclosedFormula;
}

/** Beyond this many operations, regrouping would take too long. */
const LARGEST_REGROUPED = 10_000;

/** With common factors taken out where that saves operations, which also narrows the enclosures. */
function simplest({ graph, node }: Formula): Node {
  const size = postOrder([node]).length;
  const regrouped = size <= LARGEST_REGROUPED ? separate(graph, node, true) : node;
  return postOrder([regrouped]).length < size ? regrouped : node;
}

/** A formula with what has been proved of it. What it keeps never changes a result. */
export class EnclosedFormula {
  readonly enclosure: Enclosure;
  /** Whether it has a switch in space. */
  readonly mayCut: boolean;
  readonly terms = once((): EnclosedTerm[] => {
    const { graph, node } = this.formula;
    const enclosed = (part: Node): EnclosedFormula => new EnclosedFormula(Formula.of(graph, part), this.time);
    return separateTerms(graph, node).map(({ factor, field }) => ({
      factor: enclosed(factor),
      field: enclosed(field),
    }));
  });
  readonly rate = once(() => new EnclosedFormula(this.formula.derivative("t"), this.time));
  private readonly trees = new Map<number, PatchTree>();

  /** `continuous` says that it is known not to jump in space where it applies. */
  constructor(
    readonly formula: Formula,
    readonly time: Pick<Subject, "endTime" | "timeOrder">,
    private readonly continuous = false,
  ) {
    this.enclosure = new Enclosure(formula.graph, simplest(formula));
    this.mayCut = this.enclosure.switches.some(({ node }) => inSpace(node));
  }

  /** With Taylor coefficients in space up to an order. */
  patches(order: number): PatchTree {
    const { enclosure, continuous, formula } = this;
    const endTime = formula.variesInTime ? this.time.endTime : 0;
    const tree =
      this.trees.get(order) ?? new PatchTree({ ...this.time, enclosure, endTime, order, continuous, made: 0 });
    this.trees.set(order, tree);
    return tree;
  }

  /** The one patch of a formula that does not vary in space. */
  everywhere(span: Span): Patch {
    return new Patch(
      { ...this.time, enclosure: this.enclosure, order: 1, continuous: false, made: 0 },
      Frame.NOWHERE,
      span,
    );
  }
}
