// Carries a surplus at each node of a graph to the ground. See src/bound/flux/graph-laplacian.ts.
import { addressOf, Doubles, get, getInt, Ints, increase, set } from "../memory";

/** One level. Links run from a lower to a higher node, in the order of the lower. */
@unmanaged
class Level {
  nodes: i32;
  links: i32;
  from: Ints;
  to: Ints;
  conductance: Doubles;
  ground: Doubles;
  /** One over the sum of a node's conductances. */
  inverse: Doubles;
  /** Working room: two values per node, and one per link. */
  surplus: Doubles;
  potential: Doubles;
  flow: Doubles;
  /** Null where there are no links. */
  aggregation: Aggregation | null;
}

/** The next level, and how the nodes and links of the one before lie in it. */
@unmanaged
class Aggregation {
  coarse: Level;
  groupOf: Ints;
  last: Ints;
  earlier: Ints;
  via: Ints;
  partOf: Ints;
  /** A link's signed share of the flow in the coarse link, and a group's potential on the finer level over its own. */
  share: Doubles;
  rise: Doubles;
}

function zero(array: Doubles, count: i32): void {
  for (let i = 0; i < count; i++) set(array, i, 0);
}

function dot(x: Doubles, y: Doubles, count: i32): f64 {
  let total: f64 = 0;
  for (let i = 0; i < count; i++) total += get(x, i) * get(y, i);
  return total;
}

/** A symmetric V-cycle with Gauss–Seidel, from `surplus` to `potential`. It uses the surplus up. */
function cycle(level: Level): void {
  const nodes = level.nodes;
  const links = level.links;
  const from = level.from;
  const to = level.to;
  const conductance = level.conductance;
  const inverse = level.inverse;
  const surplus = level.surplus;
  const potential = level.potential;
  for (let i = 0; i < nodes; i++) set(potential, i, get(surplus, i) * get(inverse, i));
  const groups = level.aggregation;
  if (!groups) return;
  for (let e = 0; e < links; e++)
    increase(
      potential,
      getInt(to, e),
      get(conductance, e) * get(inverse, getInt(to, e)) * get(potential, getInt(from, e)),
    );
  // A node's balance is upset only by the neighbours that were relaxed after it.
  const groupOf = groups.groupOf;
  const left = groups.coarse.surplus;
  zero(left, groups.coarse.nodes);
  for (let e = 0; e < links; e++)
    increase(left, getInt(groupOf, getInt(from, e)), get(conductance, e) * get(potential, getInt(to, e)));
  cycle(groups.coarse);
  const correction = groups.coarse.potential;
  for (let i = 0; i < nodes; i++) increase(potential, i, get(correction, getInt(groupOf, i)));
  for (let e = 0; e < links; e++)
    increase(surplus, getInt(to, e), get(conductance, e) * get(potential, getInt(from, e)));
  for (let i = 0; i < nodes; i++) set(potential, i, get(surplus, i) * get(inverse, i));
  for (let e = links - 1; e >= 0; e--)
    increase(
      potential,
      getInt(from, e),
      get(conductance, e) * get(inverse, getInt(from, e)) * get(potential, getInt(to, e)),
    );
}

/** Moves `potential` along `direction` as far as lowers the cost, and takes what that drains from `left`. Returns the gain. */
export function descendGraph(level: Level, direction: Doubles, potential: Doubles, left: Doubles): f64 {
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
    increase(potential, i, step * get(direction, i));
    increase(left, i, -step * get(response, i));
  }
  return step * step * energy;
}

/** The next direction of conjugate gradients. Returns about the cost of `left`; `before` is the last such value. */
export function turnGraph(level: Level, left: Doubles, before: f64, direction: Doubles): f64 {
  const nodes = level.nodes;
  const potential = level.potential;
  memory.copy(addressOf(level.surplus), addressOf(left), (<usize>nodes) << 3);
  cycle(level);
  const remaining = dot(left, potential, nodes);
  const kept = remaining / before;
  for (let i = 0; i < nodes; i++) set(direction, i, get(potential, i) + kept * get(direction, i));
  return remaining;
}

/** Balances `surplus` exactly with `flow` and `potential`: first between the groups, then along the tree inside each. */
function sweep(level: Level): void {
  const nodes = level.nodes;
  const from = level.from;
  const to = level.to;
  const surplus = level.surplus;
  const potential = level.potential;
  const flow = level.flow;
  const groups = level.aggregation;
  if (!groups) {
    cycle(level);
    return;
  }
  const coarse = groups.coarse;
  zero(coarse.surplus, coarse.nodes);
  for (let i = 0; i < nodes; i++) increase(coarse.surplus, getInt(groups.groupOf, i), get(surplus, i));
  sweep(coarse);
  for (let e = 0, links = level.links; e < links; e++) {
    const whole = getInt(groups.partOf, e);
    const part = whole < 0 ? 0 : get(groups.share, e) * get(coarse.flow, whole);
    set(flow, e, part);
    increase(surplus, getInt(from, e), -part);
    increase(surplus, getInt(to, e), part);
  }
  for (let group = 0; group < coarse.nodes; group++) {
    const common = get(groups.rise, group) * get(coarse.potential, group);
    for (let i = getInt(groups.last, group); i >= 0; i = getInt(groups.earlier, i)) {
      set(potential, i, common);
      const e = getInt(groups.via, i);
      if (e < 0) continue;
      const passed = get(surplus, i) - get(level.ground, i) * common;
      set(flow, e, getInt(from, e) == i ? passed : -passed);
      increase(surplus, getInt(from, e) + getInt(to, e) - i, passed);
    }
  }
}

/**
 * Turns approximate potentials into flows that balance `surplus` exactly, and leaves them in the level's `flow` and `potential`.
 * What is left over is taken from the flows themselves, so that rounding in the potentials cannot upset the balance.
 * Returns the cost of sweeping it away.
 */
export function settleGraph(level: Level, surplus: Doubles, potential: Doubles): f64 {
  const nodes = level.nodes;
  const links = level.links;
  const from = level.from;
  const to = level.to;
  const conductance = level.conductance;
  const left = level.surplus;
  for (let i = 0; i < nodes; i++) set(left, i, get(surplus, i) - get(level.ground, i) * get(potential, i));
  for (let e = 0; e < links; e++) {
    const flow = get(conductance, e) * (get(potential, getInt(from, e)) - get(potential, getInt(to, e)));
    increase(left, getInt(from, e), -flow);
    increase(left, getInt(to, e), flow);
  }
  sweep(level);
  let cost: f64 = 0;
  for (let e = 0; e < links; e++) {
    cost += (get(level.flow, e) * get(level.flow, e)) / get(conductance, e);
    increase(level.flow, e, get(conductance, e) * (get(potential, getInt(from, e)) - get(potential, getInt(to, e))));
  }
  for (let i = 0; i < nodes; i++) {
    cost += get(level.ground, i) * get(level.potential, i) * get(level.potential, i);
    increase(level.potential, i, get(potential, i));
  }
  return cost;
}
