// Carries a surplus at each node to the ground: exactly, and at nearly the least Σ flow² / conductance.
import type { Scope } from "../../base/heap.js";
import { Graph, groupNodes, type Links, mergeLinks } from "./graph.js";
import { NoGuarantee } from "./state.js";

/** The sweep may cost this share of the whole. It balances exactly whatever is left, so only tightness is at stake. */
const SWEPT = 0.02;
const MOST_ITERATIONS = 30;

export class Network {
  /** After `drain`: along each link; and at each node, the flow to the ground over its conductance. */
  readonly flow: Float64Array;
  readonly head: Float64Array;
  /** The kernels' `Level`. */
  private readonly record: Int32Array;

  constructor(scope: Scope, links: Links) {
    const { from, to, conductance, held, loose } = links;
    const graph = new Graph(scope, links);
    const nodes = graph.count;
    const [ground, inverse] = [scope.f64(nodes), scope.f64(nodes)];
    for (let i = 0; i < nodes; i++) {
      if (graph.diagonal[i] === 0) throw new NoGuarantee("no face holds or cools the domain along its whole length");
      ground[i] = held[i] + loose[i];
      inverse[i] = 1 / graph.diagonal[i];
    }
    this.flow = scope.f64(from.length);
    this.head = scope.f64(nodes);
    const room = { surplus: scope.f64(nodes), head: this.head, flow: this.flow };
    const own = { nodes, links: from.length, from, to, conductance, ground, inverse, ...room };
    this.record = scope.record(from.length === 0 ? own : { ...own, ...Network.coarsen(scope, graph) });
  }

  private static coarsen(scope: Scope, graph: Graph): Record<string, Int32Array | Float64Array> {
    const { from, to, conductance } = graph.links;
    const groups = groupNodes(scope, graph);
    const { count, groupOf, last, earlier, via } = groups;
    // Groups lie further apart than their members.
    const scale = Math.sqrt(count / graph.count);
    const [merged, partOf] = mergeLinks(scope, graph, groups, scale);
    const [share, rise] = [scope.f64(from.length), scope.f64(count)];
    for (let e = 0; e < from.length; e++) {
      if (partOf[e] < 0) continue;
      share[e] =
        ((groupOf[from[e]] < groupOf[to[e]] ? scale : -scale) * conductance[e]) / merged.conductance[partOf[e]];
    }
    const { held, loose } = merged;
    for (let group = 0; group < count; group++)
      rise[group] = (held[group] + loose[group]) / (held[group] / scale + loose[group]) || 0;
    return { coarse: new Network(scope, merged).record, groupOf, last, earlier, via, partOf, share, rise };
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
