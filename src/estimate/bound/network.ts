// Carries a surplus at each node to the ground: exactly, and at nearly the least Σ flow² / conductance.
import type { Scope } from "../../base/heap.js";
import { NoGuarantee } from "./state.js";

/** The sweep may cost this share of the whole. It balances exactly whatever is left, so only tightness is at stake. */
const SWEPT = 0.02;
const MOST_ITERATIONS = 30;

/** The kernels' `Links`. Each runs from its lower node, and they come in the order of those. */
export type Links = Readonly<{
  from: Int32Array;
  to: Int32Array;
  conductance: Float64Array;
  /** To the ground through a held boundary, which grows weaker as nodes merge, and by other ways, which do not. */
  held: Float64Array;
  loose: Float64Array;
}>;

export class Network {
  /** After `drain`: along each link; and at each node, the flow to the ground over its conductance. */
  readonly flow: Float64Array;
  readonly head: Float64Array;
  /** The kernels' `Level`. */
  private readonly record: Int32Array;

  constructor(scope: Scope, links: Links) {
    const { from, to, conductance } = links;
    const [nodes, count] = [links.held.length, from.length];
    const { kernels } = scope;
    const [ground, inverse] = [scope.f64(nodes), scope.f64(nodes)];
    const tree = {
      groupOf: scope.i32(nodes),
      last: scope.i32(nodes),
      earlier: scope.i32(nodes),
      via: scope.i32(nodes),
    };
    const rows = { start: scope.i32(nodes + 2), neighbour: scope.i32(2 * count), link: scope.i32(2 * count) };
    const surplus = scope.f64(nodes);
    const grouping = scope.record({
      ...rows,
      ...tree,
      strongest: scope.i32(nodes),
      marks: scope.i32(nodes),
      pull: surplus,
    });
    const given = scope.record(links);
    kernels.listLinks(nodes, count, given, grouping, ground, inverse);
    this.flow = scope.f64(count);
    this.head = scope.f64(nodes);
    const own = { nodes, count, from, to, conductance, ground, inverse, surplus, head: this.head, flow: this.flow };
    if (count === 0) {
      if (ground.includes(0)) throw new NoGuarantee("no face holds or cools the domain along its whole length");
      this.record = scope.record(own);
      return;
    }
    const groups = kernels.groupNodes(nodes, given, grouping);
    const ends = { from: scope.i32(count), to: scope.i32(count) };
    const merged = { ...ends, conductance: scope.f64(count), held: scope.f64(groups), loose: scope.f64(groups) };
    const [partOf, share, rise] = [scope.i32(count), scope.f64(count), scope.f64(groups)];
    // Groups lie further apart than their members.
    const scale = Math.sqrt(groups / nodes);
    const made = kernels.mergeLinks(groups, count, given, grouping, scale, scope.record(merged), partOf, share, rise);
    const coarse = new Network(scope, { ...merged, from: ends.from.subarray(0, made) }).record;
    this.record = scope.record({ ...own, coarse, ...tree, partOf, share, rise });
  }

  /** Conjugate gradients for the heads, then a sweep. Returns about Σ flow² / conductance. */
  drain(scope: Scope, surplus: Float64Array, { negligible, hints }: Effort): number {
    const { kernels } = scope;
    const { record } = this;
    const [start, direction, left] = [scope.zeros(surplus.length), scope.zeros(surplus.length), scope.copyF64(surplus)];
    const [found, head] = [hints.scope.zeros(surplus.length), scope.f64(surplus.length)];
    let cost = 0;
    for (const known of hints.heads) cost += kernels.descendNetwork(record, known, start, left);
    // What a sweep would cost, over what the last iteration started with; it is measured whenever one is tried.
    let sweepFactor = 1;
    for (let iteration = 1, remaining = Infinity; ; iteration++) {
      remaining = kernels.turnNetwork(record, left, remaining, direction);
      cost += kernels.descendNetwork(record, direction, found, left);
      const allowed = iteration < MOST_ITERATIONS ? SWEPT * (cost + negligible) : Infinity;
      if (sweepFactor * remaining > allowed) continue;
      for (let i = 0; i < head.length; i++) head[i] = start[i] + found[i];
      const swept = kernels.settleNetwork(record, surplus, head);
      if (!(swept > allowed && remaining > 0)) break;
      sweepFactor = swept / remaining;
    }
    hints.heads.push(found);
    return cost;
  }
}

/** How hard to try, and where to start. */
export interface Effort {
  /** A cost well below this is not worth lowering. */
  readonly negligible: number;
  /** What earlier calls with a similar surplus have found. Each adds to it. */
  readonly hints: { readonly scope: Scope; readonly heads: Float64Array[] };
}
