// Chooses how a formula is evaluated in batches: in which form, and which of its parts are kept from time to time.
import type { Scope } from "../base/heap.js";
import { type Graph, inSpace, inTime, type Node, postOrder } from "./graph.js";
import { lower } from "./lower.js";
import { Program } from "./program.js";
import { separate } from "./separate.js";

/** One heap array for each axis, all of one length. */
export type Points = readonly Float64Array[];

export const pointAt = (points: Points, index: number): number[] => points.map((along) => along[index]);

export type Evaluator = (t: number, out: Float64Array) => void;

const MAX_KEPT = 4;
/** The operations that a kept array must save, to be worth its memory. */
const COST_OF_KEEPING = 8;
/** The fewest times that the same points are expected to be used. */
const REUSES = 4;
/** Beyond these numbers of nodes and of candidates, searching for a better plan would take too long. */
const LARGEST_REGROUPED = 10_000;
const MAX_CANDIDATES = 16;

/** Rough costs in multiplications. */
const COSTS = new Map(
  Object.entries({
    "x y z": 0,
    "add sub mul neg abs floor less atMost equal gate select": 1,
    "min max sign": 2,
    "div sqrt hypot": 4,
    "exp log sin cos tanh table": 20,
    "pow atan2": 40,
  }).flatMap(([kinds, cost]) => kinds.split(" ").map((kind) => [kind, cost] as const)),
);
const costOf = (node: Node): number => COSTS.get(node.kind) ?? 80;

function work(roots: readonly Node[], kept: readonly Node[]): number {
  const isFree = (node: Node): boolean => !inSpace(node) || kept.includes(node);
  return postOrder(roots, isFree).reduce((sum, node) => sum + (isFree(node) ? 0 : costOf(node)), 0);
}

interface Form {
  readonly root: Node;
  /** Parts that do not vary in time. */
  readonly kept: readonly Node[];
  readonly cost: number;
}

function chooseKept(root: Node): Form {
  const form = (kept: readonly Node[]): Form => ({
    root,
    kept,
    cost: work([root], kept) + COST_OF_KEEPING * kept.length,
  });
  const cheapest = (forms: Form[]): Form => forms.reduce((best, next) => (next.cost < best.cost ? next : best));
  const canKeep = (node: Node): boolean => inSpace(node) && !inTime(node) && node.operands.length > 0;
  const outermost = postOrder([root], (node) => !inTime(node)).filter(canKeep);
  let best: Form;
  if (outermost.length <= MAX_KEPT) {
    // They may share their work, so that only all together save any.
    best = form(outermost);
    for (const node of outermost) best = cheapest([best, form(best.kept.filter((other) => other !== node))]);
  } else {
    best = form([]);
    const nodes = postOrder([root]);
    const costly = nodes.filter((node) => canKeep(node) && costOf(node) > COST_OF_KEEPING);
    const candidates = [...new Set([...costly, ...outermost])].sort((a, b) => b.height - a.height);
    candidates.splice(nodes.length > LARGEST_REGROUPED ? 0 : MAX_CANDIDATES);
    for (let count = 0; count < MAX_KEPT && best.kept.length === count; count++) {
      best = cheapest([best, ...candidates.map((node) => form([...best.kept, node]))]);
    }
  }
  return { ...best, cost: best.cost + work(best.kept, []) / REUSES };
}

export class Plan {
  private readonly points: readonly Node[];
  private readonly written: Node;
  readonly keptCount: number;
  private readonly once: Program;
  private readonly eachTime: Program;
  private asWritten: Program | undefined;

  constructor(graph: Graph, root: Node) {
    this.points = graph.axes.map((axis) => graph.variable(axis));
    this.written = lower(graph, root, false);
    let form = chooseKept(lower(graph, root, true));
    for (const byAxis of inTime(root) && postOrder([root]).length <= LARGEST_REGROUPED ? [false, true] : []) {
      const regrouped = chooseKept(lower(graph, separate(graph, root, byAxis), true));
      if (regrouped.cost < form.cost && inSpace(regrouped.root)) form = regrouped;
    }
    this.keptCount = form.kept.length;
    this.once = new Program(this.points, form.kept);
    this.eachTime = new Program([...this.points, ...form.kept], [form.root], form.root !== this.written);
  }

  get fits(): boolean {
    return this.once.fits && this.eachTime.fits;
  }

  bind(scope: Scope, points: Points): Evaluator {
    const inputs = [...points, ...Array.from({ length: this.keptCount }, () => scope.f64(points[0].length))];
    let fillKept = this.keptCount > 0 ? this.once.load(scope, inputs.length) : undefined;
    const run = this.eachTime.load(scope, inputs.length + 1);
    return (t, out) => {
      fillKept?.(t, inputs);
      fillKept = undefined;
      if (run(t, [...inputs, out])) return;
      // Regrouping may be what overflowed, so the formula as written has the last word.
      this.asWritten ??= new Program(this.points, [this.written]);
      const { asWritten } = this;
      if (asWritten.fits)
        scope.heap.temporarily((brief) => asWritten.load(brief, points.length + 1)(t, [...points, out]));
    };
  }
}
