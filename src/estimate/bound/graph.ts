import type { Scope } from "../../base/heap.js";

/** Nodes joined by conductances, to each other and to the ground. A link runs from its lower node, in the order of those. */
export interface Links {
  readonly from: Int32Array;
  readonly to: Int32Array;
  readonly conductance: Float64Array;
  /** To the ground through a held boundary, which grows weaker as nodes merge, and by other ways, which do not. */
  readonly held: Float64Array;
  readonly loose: Float64Array;
}

/** A node joins a group through a link of at least this share of its strongest. */
const STRONG = 0.25;
const GROUP_SIZE = 4;

/** The links of each node, in compressed rows. */
export class Graph {
  readonly count: number;
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  readonly link: Int32Array;
  readonly weight: Float64Array;
  readonly diagonal: Float64Array;

  constructor(
    scope: Scope,
    readonly links: Links,
  ) {
    const { from, to, conductance, held, loose } = links;
    const count = held.length;
    const start = scope.i32(count + 2).fill(0);
    const [neighbour, link] = [scope.i32(2 * from.length), scope.i32(2 * from.length)];
    const [weight, diagonal] = [scope.f64(2 * from.length), scope.f64(count)];
    for (let e = 0; e < from.length; e++) {
      start[from[e] + 2]++;
      start[to[e] + 2]++;
    }
    for (let node = 0; node < count; node++) {
      start[node + 2] += start[node + 1];
      diagonal[node] = held[node] + loose[node];
    }
    for (let e = 0; e < from.length; e++) {
      const [i, j] = [start[from[e] + 1]++, start[to[e] + 1]++];
      neighbour[i] = to[e];
      neighbour[j] = from[e];
      link[i] = link[j] = e;
      weight[i] = weight[j] = conductance[e];
      diagonal[from[e]] += conductance[e];
      diagonal[to[e]] += conductance[e];
    }
    this.count = count;
    this.start = start;
    this.neighbour = neighbour;
    this.link = link;
    this.weight = weight;
    this.diagonal = diagonal;
  }
}

/** Small groups of strongly linked nodes. Each is a tree, listed from its last member back to its first. */
export interface Groups {
  readonly count: number;
  readonly groupOf: Int32Array;
  readonly last: Int32Array;
  readonly earlier: Int32Array;
  /** The link by which a node joined; −1 for the first. */
  readonly via: Int32Array;
}

export function groupNodes(scope: Scope, { count: nodes, start, neighbour, link, weight }: Graph): Groups {
  const groupOf = scope.i32(nodes).fill(-1);
  const [last, earlier, via] = [scope.i32(nodes).fill(-1), scope.i32(nodes), scope.i32(nodes)];
  const [strongest, pull] = [scope.i32(nodes).fill(-1), scope.zeros(nodes)];
  const pulledBy = scope.i32(nodes).fill(-1);
  for (let node = 0; node < nodes; node++) {
    for (let k = start[node]; k < start[node + 1]; k++)
      if (k === start[node] || weight[k] > weight[strongest[node]]) strongest[node] = k;
  }
  const join = (node: number, group: number, by: number): void => {
    groupOf[node] = group;
    earlier[node] = last[group];
    last[group] = node;
    via[node] = by;
  };
  let count = 0;
  for (let seed = 0; seed < nodes; seed++) {
    if (groupOf[seed] >= 0) continue;
    join(seed, count, -1);
    for (let size = 1; size < GROUP_SIZE; size++) {
      for (let k = start[last[count]]; k < start[last[count] + 1]; k++) {
        pull[neighbour[k]] = weight[k] + (pulledBy[neighbour[k]] === seed ? pull[neighbour[k]] : 0);
        pulledBy[neighbour[k]] = seed;
      }
      let [best, most] = [-1, 0];
      for (let member = last[count]; member >= 0; member = earlier[member]) {
        for (let k = start[member]; k < start[member + 1]; k++) {
          const other = neighbour[k];
          if (groupOf[other] >= 0 || weight[k] < STRONG * weight[strongest[other]]) continue;
          // Among equals the lowest number wins, which keeps the children of one cell together.
          if (best >= 0 && pull[other] < (other < neighbour[best] ? 0.99 : 1.01) * most) continue;
          best = k;
          most = pull[other];
        }
      }
      if (best < 0) break;
      join(neighbour[best], count, link[best]);
    }
    const host = last[count] === seed && strongest[seed] >= 0 ? groupOf[neighbour[strongest[seed]]] : -1;
    if (host < 0) count++;
    else {
      last[count] = -1;
      join(seed, host, link[strongest[seed]]);
    }
  }
  return { count, groupOf, last, earlier, via };
}

/** The links between groups, `scale` times the sum of their members'; and for each link, the one that it is part of, or −1. */
export function mergeLinks(scope: Scope, graph: Graph, groups: Groups, scale: number): [Links, Int32Array] {
  const { start, neighbour, link, weight, links } = graph;
  const { count, groupOf, last, earlier } = groups;
  const most = links.from.length;
  const [from, to, partOf] = [scope.i32(most), scope.i32(most), scope.i32(most).fill(-1)];
  const [conductance, held, loose] = [scope.zeros(most), scope.zeros(count), scope.zeros(count)];
  const linkTo = scope.i32(count).fill(-1);
  let made = 0;
  for (let group = 0; group < count; group++) {
    const first = made;
    for (let node = last[group]; node >= 0; node = earlier[node]) {
      held[group] += scale * links.held[node];
      loose[group] += links.loose[node];
      for (let k = start[node]; k < start[node + 1]; k++) {
        const other = groupOf[neighbour[k]];
        if (other <= group) continue;
        if (linkTo[other] < first) {
          from[made] = group;
          to[made] = other;
          linkTo[other] = made++;
        }
        partOf[link[k]] = linkTo[other];
        conductance[linkTo[other]] += scale * weight[k];
      }
    }
  }
  return [{ from: from.subarray(0, made), to: to.subarray(0, made), conductance, held, loose }, partOf];
}
