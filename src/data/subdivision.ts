// Chooses the subcells on which a site's rule is repeated, and sums what they leave.

import FastPriorityQueue from "fastpriorityqueue";
import { MAX_LEVEL } from "../mesh/tree.js";
import type { Frame, Span } from "./frame.js";
import type { Remainder } from "./patch.js";
import { halved, type Patch } from "./patch.js";
import { spaceRemainder } from "./remainder.js";

/** A site or one of its descendants, some levels down. */
export interface Subcell {
  patch: Patch;
  readonly depth: number;
  /** The points of its rule in each direction. With none, 0 stands for the datum. */
  count: number;
  children: Subcell[] | undefined;
}

/** Of a site's subcells together. `aliased` is for the dual norm, in which Poincaré's constant is smaller on a subcell. */
export interface SubcellRemainder extends Remainder {
  /** The same part in L². */
  readonly aliasedNorm: number;
}

export interface Goal {
  readonly span: Span;
  /** The points of the site's own rule in each direction. */
  readonly count: number;
  /** Those that a descendant starts with. */
  readonly fewest: number;
  /** What the remainders may come to: this much, or this share of the mass that is certain. */
  readonly allowance: number;
  readonly share: number;
  readonly mostSplits: number;
}

export interface Subdivision {
  /** One for each site. */
  readonly tops: Subcell[];
  readonly splits: number;
  /** What the remainders come to. */
  readonly size: number;
  /** Whether it stopped for lack of splits. */
  readonly exhausted: boolean;
}

/** A subcell takes up to this many more points in each direction before it is split, since that needs no new enclosure. */
export const EXTRA_POINTS = 4;

/** The share of the allowance that subcells without a rule may take. Few of them come near their part of it. */
const NEGLIGIBLE = 1 / 4;

/** How much a remainder's norms count beside its mass, on a frame with some leverage. The orthogonal part enters the bound only in squares. */
export const normOf = ({ orthogonal, aliased }: Remainder, leverage: number): number =>
  leverage * (aliased + orthogonal / 8);

const weightOf = (remainder: Remainder, { frame }: Patch): number =>
  remainder.mass + normOf(remainder, frame.leverage) / 4;

interface Entry {
  readonly subcell: Subcell;
  readonly remainder: Remainder;
  readonly weight: number;
}

export function leavesOf(subcell: Subcell, leaves: Subcell[] = []): Subcell[] {
  if (!subcell.children) leaves.push(subcell);
  else for (const child of subcell.children) leavesOf(child, leaves);
  return leaves;
}

/** Splits the worst subcell of these sites until they meet the goal together. Masses add up, and norms add in squares. */
export function subdivide(sites: readonly Patch[], goal: Goal): Subdivision {
  const { span, count, fewest, allowance, share, mostSplits } = goal;
  const queue = new FastPriorityQueue<Entry>((a, b) => a.weight > b.weight);
  let [mass, square, certain, largest] = [0, 0, 0, 0];
  const account = ({ subcell: { patch }, remainder }: Entry, sign: number): void => {
    mass += sign * remainder.mass;
    square += sign * normOf(remainder, patch.frame.leverage) ** 2;
    certain += sign * Math.max(patch.low, -patch.high, 0) * patch.massOf(0);
    largest = Math.max(largest, mass + Math.sqrt(square));
  };
  const add = (subcell: Subcell): Subcell => {
    const remainder = spaceRemainder(subcell.patch, 0, subcell.count);
    const entry = { subcell, remainder, weight: weightOf(remainder, subcell.patch) };
    queue.add(entry);
    account(entry, 1);
    return subcell;
  };
  const tops = sites.map((patch) => add({ patch, depth: 0, count, children: undefined }));
  let splits = 0;
  for (;;) {
    // Running sums keep the rounding of the huge remainders that they started with.
    if (!(mass + Math.sqrt(square) > 1e-6 * largest)) {
      [mass, square, certain, largest] = [0, 0, 0, 0];
      queue.forEach((entry) => {
        account(entry, 1);
      });
    }
    if (mass + Math.sqrt(square) <= Math.max(allowance, share * certain)) break;
    const worst = queue.poll() as Entry;
    const { subcell } = worst;
    const { patch, depth } = subcell;
    if (depth === MAX_LEVEL) break;
    account(worst, -1);
    if (patch.isTooLongFor(span)) subcell.patch = patch.shorter(span);
    else if (
      subcell.count < count + EXTRA_POINTS &&
      weightOf(spaceRemainder(patch, 0, count + EXTRA_POINTS), patch) < worst.weight / 2
    )
      subcell.count++;
    else if (patch.isSharp) {
      subcell.children = [];
      for (let k = 0; k < patch.frame.childCount; k++)
        subcell.children.push(add({ patch: patch.child(k), depth: depth + 1, count: fewest, children: undefined }));
      continue;
    } else if (splits >= mostSplits) return { tops, splits, size: mass + Math.sqrt(square), exhausted: true };
    else {
      // The children's enclosures often show that one rule would do, which takes fewer points than theirs.
      subcell.patch = patch.sharp();
      subcell.count = depth === 0 ? count : fewest;
      splits++;
    }
    add(subcell);
  }
  return { tops, splits, size: mass + Math.sqrt(square), exhausted: false };
}

/** Takes the rule from those descendants on which the datum is negligible beside the allowance, all together. */
export function spareNegligible(tops: readonly Subcell[], allowance: number): void {
  const leaves = tops.flatMap((top) => (top.children ? leavesOf(top) : []));
  const most = NEGLIGIBLE * allowance;
  for (const leaf of leaves) {
    const whole = spaceRemainder(leaf.patch, 0, 0);
    const norm = normOf(whole, leaf.patch.frame.leverage);
    if (whole.mass * leaves.length + norm * Math.sqrt(leaves.length) <= most) leaf.count = 0;
  }
}

/**
 * The squared constant of a subcell's dual norm over that of its site, on the reference shapes. In the plane both are the same.
 * A tetrahedron's descendants also have edges along its inner diagonal, which makes them up to twice as long.
 */
function poincareGrowth({ dimension, cell }: Frame, depth: number): number {
  return dimension < 3 || depth === 0 ? 1 : (cell.isSimplex ? 4 : 1) / halved(depth);
}

export function remainderOfSubcells(leaves: readonly Subcell[]): SubcellRemainder {
  let [orthogonal, aliased, aliasedNorm, means, mass] = [0, 0, 0, 0, 0];
  for (const { patch, depth, count } of leaves) {
    const own = spaceRemainder(patch, 0, count);
    const growth = 1 / halved(patch.frame.dimension * depth);
    orthogonal += growth * own.orthogonal ** 2;
    aliased += poincareGrowth(patch.frame, depth) * own.aliased ** 2;
    aliasedNorm += growth * own.aliased ** 2;
    means += (growth * own.mass ** 2) / patch.frame.area;
    mass += own.mass;
  }
  return {
    orthogonal: Math.sqrt(orthogonal),
    aliased: Math.sqrt(aliased) + Math.sqrt(means),
    aliasedNorm: Math.sqrt(aliasedNorm),
    mass,
  };
}
