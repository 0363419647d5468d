// Merges the nodes of a graph into the groups of its next level. See src/bound/flux/graph-laplacian.ts.
import { DIMENSION } from "../dimension";
import { Doubles, get, getInt, Ints, set, setInt } from "../memory";

/** A node joins a group through a link of at least this share of its strongest. */
const STRONG: f64 = 0.25;
const GROUP_SIZE = 1 << DIMENSION;

/** Nodes joined by conductances, to each other and to the ground. */
@unmanaged
class Links {
  from: Ints;
  to: Ints;
  conductance: Doubles;
  /** To the ground through a firm boundary, which grows weaker as nodes merge, and by other ways, which do not. */
  toFirm: Doubles;
  toOthers: Doubles;
}

/** The links of each node in compressed rows, and the groups: each a tree, listed from its last member back to its first. */
@unmanaged
class Grouping {
  start: Ints;
  neighbour: Ints;
  link: Ints;
  groupOf: Ints;
  last: Ints;
  earlier: Ints;
  /** The link by which a node joined; −1 for the first. */
  via: Ints;
  /** Working room: two integers and a double per node. */
  strongest: Ints;
  marks: Ints;
  pull: Doubles;

  weight(links: Links, entry: i32): f64 {
    return get(links.conductance, getInt(this.link, entry));
  }

  join(node: i32, group: i32, by: i32): void {
    setInt(this.groupOf, node, group);
    setInt(this.earlier, node, getInt(this.last, group));
    setInt(this.last, group, node);
    setInt(this.via, node, by);
  }
}

// @inline
function takeNext(counters: Ints, index: i32): i32 {
  const next = getInt(counters, index);
  setInt(counters, index, next + 1);
  return next;
}

/** Lists the links of each node and finds its strongest. Writes its conductance to the ground, and one over all of them. */
export function listLinks(
  nodes: i32,
  count: i32,
  links: Links,
  own: Grouping,
  ground: Doubles,
  inverse: Doubles,
): void {
  const start = own.start;
  memory.fill(changetype<usize>(start), 0, (<usize>(nodes + 2)) << 2);
  for (let e = 0; e < count; e++) {
    takeNext(start, getInt(links.from, e) + 2);
    takeNext(start, getInt(links.to, e) + 2);
  }
  for (let node = 0; node < nodes; node++) setInt(start, node + 2, getInt(start, node + 2) + getInt(start, node + 1));
  for (let e = 0; e < count; e++) {
    const lower = takeNext(start, getInt(links.from, e) + 1);
    const upper = takeNext(start, getInt(links.to, e) + 1);
    setInt(own.neighbour, lower, getInt(links.to, e));
    setInt(own.neighbour, upper, getInt(links.from, e));
    setInt(own.link, lower, e);
    setInt(own.link, upper, e);
  }
  for (let node = 0; node < nodes; node++) {
    let total = get(links.toFirm, node) + get(links.toOthers, node);
    let strongest = -1;
    set(ground, node, total);
    for (let k = getInt(start, node); k < getInt(start, node + 1); k++) {
      total += own.weight(links, k);
      if (strongest < 0 || own.weight(links, k) > own.weight(links, strongest)) strongest = k;
    }
    set(inverse, node, 1 / total);
    setInt(own.strongest, node, strongest);
    setInt(own.groupOf, node, -1);
    setInt(own.last, node, -1);
    setInt(own.marks, node, -1);
  }
}

/** The entry of the free neighbour that a group pulls most, or −1. */
function nextMember(links: Links, own: Grouping, group: i32, seed: i32): i32 {
  const newest = getInt(own.last, group);
  for (let k = getInt(own.start, newest); k < getInt(own.start, newest + 1); k++) {
    const other = getInt(own.neighbour, k);
    set(own.pull, other, own.weight(links, k) + (getInt(own.marks, other) == seed ? get(own.pull, other) : 0));
    setInt(own.marks, other, seed);
  }
  let best = -1;
  let most: f64 = 0;
  for (let member = newest; member >= 0; member = getInt(own.earlier, member)) {
    for (let k = getInt(own.start, member); k < getInt(own.start, member + 1); k++) {
      const other = getInt(own.neighbour, k);
      if (getInt(own.groupOf, other) >= 0) continue;
      if (own.weight(links, k) < STRONG * own.weight(links, getInt(own.strongest, other))) continue;
      // Among equals the lowest number wins, which keeps the children of one cell together.
      if (best >= 0 && get(own.pull, other) < (other < getInt(own.neighbour, best) ? 0.99 : 1.01) * most) continue;
      best = k;
      most = get(own.pull, other);
    }
  }
  return best;
}

/** Grows small groups of strongly linked nodes, and returns their number. */
export function groupNodes(nodes: i32, links: Links, own: Grouping): i32 {
  let count = 0;
  for (let seed = 0; seed < nodes; seed++) {
    if (getInt(own.groupOf, seed) >= 0) continue;
    own.join(seed, count, -1);
    for (let size = 1; size < GROUP_SIZE; size++) {
      const entry = nextMember(links, own, count, seed);
      if (entry < 0) break;
      own.join(getInt(own.neighbour, entry), count, getInt(own.link, entry));
    }
    const strongest = getInt(own.strongest, seed);
    const alone = getInt(own.last, count) == seed && strongest >= 0;
    const host = alone ? getInt(own.groupOf, getInt(own.neighbour, strongest)) : -1;
    if (host < 0) count++;
    else {
      setInt(own.last, count, -1);
      own.join(seed, host, getInt(own.link, strongest));
    }
  }
  return count;
}

/**
 * Writes the links between groups, `scale` times the sum of their members', and returns their number. `partOf`, `share`
 * and `rise` are those of a `Level`.
 */
export function mergeLinks(
  groups: i32,
  count: i32,
  links: Links,
  own: Grouping,
  scale: f64,
  merged: Links,
  partOf: Ints,
  share: Doubles,
  rise: Doubles,
): i32 {
  const linkTo = own.marks;
  memory.fill(changetype<usize>(linkTo), 255, (<usize>groups) << 2);
  memory.fill(changetype<usize>(partOf), 255, (<usize>count) << 2);
  let made = 0;
  for (let group = 0; group < groups; group++) {
    const first = made;
    let toFirm: f64 = 0;
    let toOthers: f64 = 0;
    for (let node = getInt(own.last, group); node >= 0; node = getInt(own.earlier, node)) {
      toFirm += get(links.toFirm, node);
      toOthers += get(links.toOthers, node);
      for (let k = getInt(own.start, node); k < getInt(own.start, node + 1); k++) {
        const other = getInt(own.groupOf, getInt(own.neighbour, k));
        if (other <= group) continue;
        if (getInt(linkTo, other) < first) {
          setInt(merged.from, made, group);
          setInt(merged.to, made, other);
          set(merged.conductance, made, 0);
          setInt(linkTo, other, made++);
        }
        const whole = getInt(linkTo, other);
        setInt(partOf, getInt(own.link, k), whole);
        set(merged.conductance, whole, get(merged.conductance, whole) + scale * own.weight(links, k));
      }
    }
    set(merged.toFirm, group, scale * toFirm);
    set(merged.toOthers, group, toOthers);
    set(rise, group, toFirm + toOthers > 0 ? (scale * toFirm + toOthers) / (toFirm + toOthers) : 0);
  }
  for (let e = 0; e < count; e++) {
    const whole = getInt(partOf, e);
    if (whole < 0) continue;
    const along = getInt(own.groupOf, getInt(links.from, e)) == getInt(merged.from, whole);
    set(share, e, ((along ? scale : -scale) * get(links.conductance, e)) / get(merged.conductance, whole));
  }
  return made;
}
