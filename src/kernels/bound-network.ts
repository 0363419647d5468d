// Carries a surplus at each node of a network to the ground. See src/estimate/bound/network.ts.
import { get, getInt, increase, set } from "./memory";

/** One level. Links run from a lower to a higher node, in the order of the lower. */
@unmanaged
class Level {
  nodes: i32;
  links: i32;
  from: usize;
  to: usize;
  conductance: usize;
  ground: usize;
  /** One over the sum of a node's conductances. */
  inverse: usize;
  /** Working room: two values per node, and one per link. */
  surplus: usize;
  head: usize;
  flow: usize;
  /** The next level, and how this one's nodes and links lie in it. Unset where there are no links. */
  coarse: Level;
  groupOf: usize;
  last: usize;
  earlier: usize;
  via: usize;
  partOf: usize;
  /** A link's signed share of the flow in the coarse link, and a group's head on this level over its own. */
  share: usize;
  rise: usize;
}

function zero(array: usize, count: i32): void {
  for (let i = 0; i < count; i++) set(array, i, 0);
}

function dot(x: usize, y: usize, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += get(x, i) * get(y, i);
  return total;
}

/** A symmetric V-cycle with Gauss–Seidel, from `surplus` to `head`. It uses the surplus up. */
function cycle(level: Level): void {
  const nodes = level.nodes;
  const links = level.links;
  const from = level.from;
  const to = level.to;
  const conductance = level.conductance;
  const inverse = level.inverse;
  const surplus = level.surplus;
  const head = level.head;
  for (let i = 0; i < nodes; i++) set(head, i, get(surplus, i) * get(inverse, i));
  if (links == 0) return;
  for (let e = 0; e < links; e++)
    increase(head, getInt(to, e), get(conductance, e) * get(inverse, getInt(to, e)) * get(head, getInt(from, e)));
  // A node's balance is upset only by the neighbours that were relaxed after it.
  const groupOf = level.groupOf;
  const left = level.coarse.surplus;
  zero(left, level.coarse.nodes);
  for (let e = 0; e < links; e++)
    increase(left, getInt(groupOf, getInt(from, e)), get(conductance, e) * get(head, getInt(to, e)));
  cycle(level.coarse);
  const correction = level.coarse.head;
  for (let i = 0; i < nodes; i++) increase(head, i, get(correction, getInt(groupOf, i)));
  for (let e = 0; e < links; e++) increase(surplus, getInt(to, e), get(conductance, e) * get(head, getInt(from, e)));
  for (let i = 0; i < nodes; i++) set(head, i, get(surplus, i) * get(inverse, i));
  for (let e = links - 1; e >= 0; e--)
    increase(head, getInt(from, e), get(conductance, e) * get(inverse, getInt(from, e)) * get(head, getInt(to, e)));
}

/** Moves `head` along `direction` as far as lowers the cost, and takes what that drains from `left`. Returns the gain. */
export function descendNetwork(level: Level, direction: usize, head: usize, left: usize): f64 {
  const nodes = level.nodes;
  const from = level.from;
  const to = level.to;
  const conductance = level.conductance;
  const ground = level.ground;
  const response = level.surplus;
  let energy: f64 = 0;
  for (let i = 0; i < nodes; i++) {
    set(response, i, get(ground, i) * get(direction, i));
    energy += get(response, i) * get(direction, i);
  }
  for (let e = 0, links = level.links; e < links; e++) {
    const drop = get(direction, getInt(from, e)) - get(direction, getInt(to, e));
    const flow = get(conductance, e) * drop;
    increase(response, getInt(from, e), flow);
    increase(response, getInt(to, e), -flow);
    energy += flow * drop;
  }
  if (!(energy > 0)) return 0;
  const step = dot(direction, left, nodes) / energy;
  for (let i = 0; i < nodes; i++) {
    increase(head, i, step * get(direction, i));
    increase(left, i, -step * get(response, i));
  }
  return step * step * energy;
}

/** The next direction of conjugate gradients. Returns about the cost of `left`; `before` is the last such value. */
export function turnNetwork(level: Level, left: usize, before: f64, direction: usize): f64 {
  const nodes = level.nodes;
  const head = level.head;
  memory.copy(level.surplus, left, (<usize>nodes) << 3);
  cycle(level);
  const remaining = dot(left, head, nodes);
  const kept = remaining / before;
  for (let i = 0; i < nodes; i++) set(direction, i, get(head, i) + kept * get(direction, i));
  return remaining;
}

/** Balances `surplus` exactly with `flow` and `head`: first between the groups, then along the tree inside each. */
function sweep(level: Level): void {
  const nodes = level.nodes;
  const from = level.from;
  const to = level.to;
  const surplus = level.surplus;
  const head = level.head;
  const flow = level.flow;
  if (level.links == 0) {
    cycle(level);
    return;
  }
  const coarse = level.coarse;
  zero(coarse.surplus, coarse.nodes);
  for (let i = 0; i < nodes; i++) increase(coarse.surplus, getInt(level.groupOf, i), get(surplus, i));
  sweep(coarse);
  for (let e = 0, links = level.links; e < links; e++) {
    const whole = getInt(level.partOf, e);
    const part = whole < 0 ? 0 : get(level.share, e) * get(coarse.flow, whole);
    set(flow, e, part);
    increase(surplus, getInt(from, e), -part);
    increase(surplus, getInt(to, e), part);
  }
  for (let group = 0; group < coarse.nodes; group++) {
    const common = get(level.rise, group) * get(coarse.head, group);
    for (let i = getInt(level.last, group); i >= 0; i = getInt(level.earlier, i)) {
      set(head, i, common);
      const e = getInt(level.via, i);
      if (e < 0) continue;
      const passed = get(surplus, i) - get(level.ground, i) * common;
      set(flow, e, getInt(from, e) == i ? passed : -passed);
      increase(surplus, getInt(from, e) + getInt(to, e) - i, passed);
    }
  }
}

/**
 * Turns approximate heads into flows that balance `surplus` exactly, and leaves them in the level's `flow` and `head`.
 * What is left over is taken from the flows themselves, so that rounding in the heads cannot upset the balance.
 * Returns the cost of sweeping it away.
 */
export function settleNetwork(level: Level, surplus: usize, head: usize): f64 {
  const nodes = level.nodes;
  const links = level.links;
  const from = level.from;
  const to = level.to;
  const conductance = level.conductance;
  const left = level.surplus;
  for (let i = 0; i < nodes; i++) set(left, i, get(surplus, i) - get(level.ground, i) * get(head, i));
  for (let e = 0; e < links; e++) {
    const flow = get(conductance, e) * (get(head, getInt(from, e)) - get(head, getInt(to, e)));
    increase(left, getInt(from, e), -flow);
    increase(left, getInt(to, e), flow);
  }
  sweep(level);
  let cost: f64 = 0;
  for (let e = 0; e < links; e++) {
    cost += (get(level.flow, e) * get(level.flow, e)) / get(conductance, e);
    increase(level.flow, e, get(conductance, e) * (get(head, getInt(from, e)) - get(head, getInt(to, e))));
  }
  for (let i = 0; i < nodes; i++) {
    cost += get(level.ground, i) * get(level.head, i) * get(level.head, i);
    increase(level.head, i, get(head, i));
  }
  return cost;
}
