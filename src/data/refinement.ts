// Narrows what a rule misses of a field that stays, on all sites together, in attempts that are kept for later spans.

import FastPriorityQueue from "fastpriorityqueue";
import type { Heap } from "../base/heap.js";
import { memo } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { CompositeRule } from "./composite.js";
import type { Patch, Remainder } from "./patch.js";
import type { Projection } from "./projection.js";
import { spaceRemainder } from "./remainder.js";
import { leavesOf, normOf, remainderOfSubcells, subdivide } from "./subdivision.js";

/** Each stage aims at this share of the last one's remainder. */
const STAGE = 1 / 64;
/** A site may split this often at first, and `growth` times as often whenever that was too little. */
const SITE_SPLITS = { first: 4, growth: 4, most: 1024 };

/** `before` is the size of the remainder at which the stage began. */
interface Aim {
  readonly before: number;
  readonly mostSplits: number;
}

export interface Attempt {
  readonly projection: Projection;
  readonly size: number;
  readonly splits: number;
  /** Undefined where little more would be gained. */
  readonly next: Aim | undefined;
}

export interface Demand {
  readonly formula: Formula;
  readonly tables: Tables;
  /** Of all sites together. */
  readonly mostSplits: number;
  readonly suffices: (attempt: Attempt, patch: Patch) => boolean;
}

const sizeOf = (remainder: Remainder): number => remainder.mass + normOf(remainder);

/** They depend on no demand, so keeping them changes no result. */
const attemptsOn = memo((_: Patch) => memo((_: Tables): Attempt[] => []));

function attempt(heap: Heap, { formula, tables }: Demand, patch: Patch, { before, mostSplits }: Aim): Attempt {
  const allowance = Math.min(STAGE * before, Number.MAX_VALUE);
  const goal = { span: patch.span, count: pointsFor(tables.exactness), allowance, share: 0, mostSplits };
  const { tops, splits, exhausted } = subdivide([patch], goal);
  const projection = heap.temporarily((work): Projection => {
    const rule = new CompositeRule(work, formula, tops, tables.degree);
    rule.sample(0);
    return { ...rule.integrate(tops[0]), ...remainderOfSubcells(leavesOf(tops[0])) };
  });
  const size = sizeOf(projection);
  const next = exhausted ? { before, mostSplits: SITE_SPLITS.growth * mostSplits } : { before: size, mostSplits };
  const gains = exhausted ? mostSplits < SITE_SPLITS.most : size < before / 2;
  return { projection, size, splits, next: gains ? next : undefined };
}

/** For each site the first attempt that suffices. The worst site goes on first, until the splits are spent. */
export function refine(heap: Heap, sites: readonly Patch[], demand: Demand): Attempt[] {
  const reached: Attempt[] = [];
  const open = new FastPriorityQueue<{ site: number; turn: number; aim: Aim }>(
    (a, b) => reached[a.site].size > reached[b.site].size,
  );
  let splits = 0;
  const advance = (site: number, turn: number, aim: Aim): void => {
    const known = attemptsOn(sites[site])(demand.tables);
    known[turn] ??= attempt(heap, demand, sites[site], aim);
    const own = known[turn];
    splits += own.splits - (known[turn - 1]?.splits ?? 0);
    reached[site] = own;
    if (own.next && !demand.suffices(own, sites[site])) open.add({ site, turn: turn + 1, aim: own.next });
  };
  const count = pointsFor(demand.tables.exactness);
  for (const [site, patch] of sites.entries())
    advance(site, 0, { before: sizeOf(spaceRemainder(patch, 0, count)), mostSplits: SITE_SPLITS.first });
  for (let worst = open.poll(); worst && splits < demand.mostSplits; worst = open.poll())
    advance(worst.site, worst.turn, worst.aim);
  return reached;
}
