// Carries a surplus at each node to the ground: exactly, and at nearly the least Σ flow² / conductance.
import type { Scope } from "../../base/heap.js";
import { Graph, type Groups, groupNodes, type Links, mergeLinks } from "./graph.js";
import { NoGuarantee } from "./state.js";

/** Iterations stop once what is left would cost this share. The sweep takes the rest, so only tightness is at stake. */
const LEFT_OVER = 1e-3;
const MOST_ITERATIONS = 30;

export interface Flows {
  /** Along each link. */
  readonly flow: Float64Array;
  /** At each node, the flow to the ground over its conductance. */
  readonly head: Float64Array;
  /** About Σ flow² / conductance. */
  readonly cost: number;
}

function dot(x: Float64Array, y: Float64Array): number {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

export class Network {
  private readonly graph: Graph;
  private readonly coarse: { network: Network; groups: Groups; partOf: Int32Array; scale: number } | undefined;
  /** Working room for the finer level's calls. */
  private readonly surplus: Float64Array;
  private readonly head: Float64Array;
  private readonly flow: Float64Array;

  constructor(scope: Scope, links: Links) {
    this.graph = new Graph(scope, links);
    const { count, diagonal } = this.graph;
    this.surplus = scope.f64(count);
    this.head = scope.f64(count);
    this.flow = scope.f64(links.from.length);
    if (links.from.length === 0) {
      if (diagonal.includes(0)) throw new NoGuarantee("no face holds or cools the domain along its whole length");
      return;
    }
    const groups = groupNodes(scope, this.graph);
    // Groups lie further apart than their members.
    const scale = Math.sqrt(groups.count / count);
    const [merged, partOf] = mergeLinks(scope, this.graph, groups, scale);
    this.coarse = { network: new Network(scope, merged), groups, partOf, scale };
  }

  /** Conjugate gradients for the heads, then a sweep. A cost well below `negligible` is not worth lowering. */
  drain(scope: Scope, surplus: Float64Array, negligible: number): Flows {
    const { count, links } = this.graph;
    const { from, to, conductance, held, loose } = links;
    const [head, direction, response] = [scope.zeros(count), scope.zeros(count), scope.f64(count)];
    const left = scope.copyF64(surplus);
    let [cost, before] = [0, Infinity];
    for (let iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
      this.cycle(left, response);
      const remaining = dot(left, response);
      if (!(remaining > LEFT_OVER * (cost + negligible))) break;
      for (let i = 0; i < count; i++) {
        direction[i] = response[i] + (remaining / before) * direction[i];
        response[i] = (held[i] + loose[i]) * direction[i];
      }
      for (let e = 0; e < from.length; e++) {
        const flow = conductance[e] * (direction[from[e]] - direction[to[e]]);
        response[from[e]] += flow;
        response[to[e]] -= flow;
      }
      const step = remaining / dot(direction, response);
      for (let i = 0; i < count; i++) {
        head[i] += step * direction[i];
        left[i] -= step * response[i];
      }
      cost += step * remaining;
      before = remaining;
    }
    // What is left is taken from the flows themselves, so that rounding in the heads cannot upset the balance.
    const flow = scope.f64(from.length);
    for (let i = 0; i < count; i++) this.surplus[i] = surplus[i] - (held[i] + loose[i]) * head[i];
    for (let e = 0; e < from.length; e++) {
      flow[e] = conductance[e] * (head[from[e]] - head[to[e]]);
      this.surplus[from[e]] -= flow[e];
      this.surplus[to[e]] += flow[e];
    }
    this.sweep();
    for (let e = 0; e < from.length; e++) flow[e] += this.flow[e];
    for (let i = 0; i < count; i++) head[i] += this.head[i];
    return { flow, head, cost };
  }

  /** A symmetric V-cycle with Gauss–Seidel. */
  private cycle(surplus: Float64Array, head: Float64Array): void {
    const { count, start, neighbour, weight, diagonal } = this.graph;
    head.fill(0);
    for (let i = 0; i < count; i++) {
      let total = surplus[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) total += weight[k] * head[neighbour[k]];
      head[i] = total / diagonal[i];
    }
    if (!this.coarse) return;
    const { network, groups } = this.coarse;
    const { groupOf } = groups;
    const { from, to, conductance } = this.graph.links;
    const left = network.surplus.fill(0);
    // A node's balance is upset only by the neighbours that were relaxed after it.
    for (let e = 0; e < from.length; e++)
      left[groupOf[Math.min(from[e], to[e])]] += conductance[e] * head[Math.max(from[e], to[e])];
    network.cycle(left, network.head);
    for (let i = 0; i < count; i++) head[i] += network.head[groupOf[i]];
    for (let i = count - 1; i >= 0; i--) {
      let total = surplus[i];
      for (let k = start[i], end = start[i + 1]; k < end; k++) total += weight[k] * head[neighbour[k]];
      head[i] = total / diagonal[i];
    }
  }

  /** Balances `surplus` exactly with `flow` and `head`: first between the groups, then along the tree inside each. */
  private sweep(): void {
    const { surplus, flow, head } = this;
    const { count, diagonal, links } = this.graph;
    if (!this.coarse) {
      for (let i = 0; i < count; i++) head[i] = surplus[i] / diagonal[i];
      return;
    }
    const { from, to, conductance, held, loose } = links;
    const { network, groups, partOf, scale } = this.coarse;
    const { groupOf, last, earlier, via } = groups;
    const merged = network.graph.links;
    network.surplus.fill(0);
    for (let i = 0; i < count; i++) network.surplus[groupOf[i]] += surplus[i];
    network.sweep();
    for (let e = 0; e < from.length; e++) {
      const whole = partOf[e];
      flow[e] = 0;
      if (whole < 0) continue;
      const share = (scale * conductance[e]) / merged.conductance[whole];
      flow[e] = network.flow[whole] * (groupOf[from[e]] < groupOf[to[e]] ? share : -share);
      surplus[from[e]] -= flow[e];
      surplus[to[e]] += flow[e];
    }
    for (let group = 0; group < groups.count; group++) {
      const ground = merged.held[group] + merged.loose[group];
      const common =
        ground > 0 ? network.head[group] * (ground / (merged.held[group] / scale + merged.loose[group])) : 0;
      for (let i = last[group]; i >= 0; i = earlier[i]) {
        head[i] = common;
        const e = via[i];
        if (e < 0) continue;
        const passed = surplus[i] - (held[i] + loose[i]) * common;
        flow[e] = from[e] === i ? passed : -passed;
        surplus[from[e] + to[e] - i] += passed;
      }
    }
  }
}
