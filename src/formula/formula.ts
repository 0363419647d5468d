import type { Scope } from "../base/heap.js";
import { differentiate } from "./derivative.js";
import { overX } from "./divide.js";
import type { UserFunction } from "./functions.js";
import { Graph, inSpace, inTime, type Node } from "./graph.js";
import { Names } from "./names.js";
import type { Variable } from "./operations.js";
import { type Evaluator, Plan, type Points, pointAt } from "./plan.js";
import { Tape } from "./tape.js";
import { tolerantly } from "./tolerant.js";

const formulaOfNode = new WeakMap<Node, Formula>();

/** A function of place and time. Equal expressions from one `Formulas` are the same object. */
export class Formula {
  readonly variesInSpace: boolean;
  readonly variesInTime: boolean;
  /** Its value, where it varies in neither. */
  readonly constant: number | undefined;
  private readonly derivatives: Partial<Record<Variable, Formula>> = {};
  private tape: Tape | undefined;
  private plan: Plan | undefined;

  private constructor(
    /** @internal */ readonly graph: Graph,
    /** @internal */ readonly node: Node,
  ) {
    this.variesInSpace = inSpace(node);
    this.variesInTime = inTime(node);
    this.constant = node.value;
    formulaOfNode.set(node, this);
  }

  /** @internal */
  static of(graph: Graph, node: Node): Formula {
    return formulaOfNode.get(node) ?? new Formula(graph, node);
  }

  derivative(variable: Variable): Formula {
    this.derivatives[variable] ??= Formula.of(this.graph, differentiate(this.graph, this.node, variable));
    return this.derivatives[variable];
  }

  plus(other: Formula): Formula {
    return this.combine("add", other);
  }

  minus(other: Formula): Formula {
    return this.combine("sub", other);
  }

  times(other: Formula): Formula {
    return this.combine("mul", other);
  }

  overX(): Formula {
    return Formula.of(this.graph, overX(this.graph, this.node));
  }

  at(point: ArrayLike<number>, t: number): number {
    this.tape ??= new Tape([this.node]);
    return this.tape.run(point, t);
  }

  /** As a function of place, whose comparisons let a point miss a line by about `reach`. It must not vary in time. */
  tolerant(reach: number): (point: readonly number[]) => number {
    return tolerantly(this.node, reach, this.graph.axes.length);
  }

  /**
   * Prepares evaluation at fixed points. `out` is a heap array of their length, and they must stay as they
   * are for as long as the result is used. Values are not checked: see `firstNotFinite`.
   */
  bind(scope: Scope, points: Points): Evaluator {
    this.plan ??= new Plan(this.graph, this.node);
    if (this.plan.fits) return this.plan.bind(scope, points);
    return (t, out) => {
      for (let i = 0; i < points[0].length; i++) out[i] = this.at(pointAt(points, i), t);
    };
  }

  /** Whether `bind` keeps work from one time to the next. */
  get keepsValues(): boolean {
    this.plan ??= new Plan(this.graph, this.node);
    return this.plan.keptCount > 0;
  }

  private combine(operation: "add" | "sub" | "mul", other: Formula): Formula {
    if (other.graph !== this.graph) throw new TypeError("formulas of different problems cannot be combined");
    return Formula.of(this.graph, this.graph.apply(operation, this.node, other.node));
  }
}

/** The formulas of one problem, which share its definitions. */
export class Formulas {
  private readonly graph: Graph;
  private readonly names: Names;

  /** In the plane z is a name like any other, which `define` may give. */
  constructor(
    define: Record<string, string | number> = {},
    tables: ReadonlyMap<string, UserFunction> = new Map(),
    dimension = 2,
  ) {
    this.graph = new Graph(dimension);
    this.names = new Names(this.graph, define, tables);
  }

  /** `key` is what a refusal names. */
  parse(text: string | number, key: string): Formula {
    return Formula.of(this.graph, this.names.parse(text, key));
  }

  constant(value: number): Formula {
    return Formula.of(this.graph, this.graph.number(value));
  }
}
