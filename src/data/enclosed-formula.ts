import { once } from "../base/once.js";
import { Enclosure } from "../formula/enclosure/enclosure.js";
import { separateTerms } from "../formula/enclosure/terms.js";
import { inSpace } from "../formula/graph.js";
import { Formula } from "../formula/index.js";
import { Frame, type Span } from "./frame.js";
import { Patch } from "./patch.js";
import { PatchTree } from "./sites.js";

/** A step's indicators and its bound ask for the same spans, with a few others between. */
const KEPT_TREES = 6;

/** g(t) · h(x, y, t) */
export interface EnclosedTerm {
  readonly factor: EnclosedFormula;
  readonly field: EnclosedFormula;
}

/** A formula with what has been proved of it. What it keeps never changes a result. */
export class EnclosedFormula {
  readonly enclosure: Enclosure;
  /** Whether it has a switch in space. */
  readonly mayCut: boolean;
  readonly terms = once((): EnclosedTerm[] => {
    const { graph, node } = this.formula;
    const enclosed = (part: typeof node): EnclosedFormula => new EnclosedFormula(Formula.of(graph, part));
    return separateTerms(graph, node).map(({ factor, field }) => ({
      factor: enclosed(factor),
      field: enclosed(field),
    }));
  });
  readonly rate = once(() => new EnclosedFormula(this.formula.derivative("t")));
  private readonly trees = new Map<string, PatchTree>();

  /** `continuous` says that it is known not to jump in space where it applies. */
  constructor(
    readonly formula: Formula,
    private readonly continuous = false,
  ) {
    this.enclosure = new Enclosure(formula.graph, formula.node);
    this.mayCut = this.enclosure.switches.some(({ node }) => inSpace(node));
  }

  over(given: Span, order: number): PatchTree {
    const { trees, enclosure, continuous } = this;
    const span = this.formula.variesInTime ? given : ([0, 0] as const);
    const key = `${span} ${order}`;
    const tree = trees.get(key) ?? new PatchTree({ enclosure, span, order, continuous });
    trees.delete(key);
    trees.set(key, tree);
    if (trees.size > KEPT_TREES) trees.delete(trees.keys().next().value as string);
    return tree;
  }

  /** The one patch of a formula that does not vary in space. */
  everywhere(span: Span): Patch {
    return new Patch({ enclosure: this.enclosure, span, order: 1, continuous: false }, Frame.NOWHERE);
  }
}
