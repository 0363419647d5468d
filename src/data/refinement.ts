// Narrows the remainders of fixed polynomials, on all sites together, in attempts that are kept for later spans.

import FastPriorityQueue from "fastpriorityqueue";
import type { Heap } from "../base/heap.js";
import { memo } from "../base/memo.js";
import type { Formula } from "../formula/index.js";
import { pointsFor } from "../space/quadrature.js";
import type { Tables } from "../space/tables.js";
import { CompositeRule } from "./composite.js";
import type { Patch, Remainder } from "./patch.js";
import { MOST_SPLITS, partition } from "./pieces.js";
import { emptyPolynomial, type Projection, project } from "./projection.js";
import { spaceRemainder } from "./remainder.js";
import { leavesOf, normOf, remainderOfSubcells, subdivide } from "./subdivision.js";
import { withDrift } from "./sweep.js";

/** Each stage aims at this share of the last one's remainder. */
const STAGE = 1 / 64;
/** A site may split this often at first, and `growth` times as often whenever that was too little. */
const SITE_SPLITS = { first: 4, growth: 4, most: 1024 };
/** The first splits of a cut face or cell of a solid. */
const FIRST_PIECES = { 2: 16, 3: 4 };
/** A split into subcells takes about as long as this many pieces of a cut site. */
const PIECES_PER_SPLIT = 4;

/** Cut sites pay for their oscillation until the mesh is finer, so pieces need only bring the remainders down to these shares of it. */
const BESIDE_OSCILLATION = { mass: 1 / 8, norm: 1 / 3 };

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
  readonly heap: Heap;
  readonly formula: Formula;
  readonly tables: Tables;
  /** Of all sites together. */
  readonly mostSplits: number;
  /** What the remainders of cut sites may come to together. */
  readonly allowance: number;
  readonly forHeat: boolean;
  readonly suffices: (attempt: Attempt, patch: Patch) => boolean;
}

const sizeOf = (remainder: Remainder, { frame }: Patch): number => remainder.mass + normOf(remainder, frame.leverage);

/** They depend on no demand, so keeping them changes no result. */
const attemptsOn = memo((_: Patch) => memo((_: Tables): Record<Means, Attempt[]> => ({ subcells: [], pieces: [] })));

/** For a field that stays. */
function onSubcells({ heap, formula, tables }: Demand, patch: Patch, aim: Aim | undefined): Attempt {
  const count = pointsFor(tables.exactness);
  const { before = sizeOf(spaceRemainder(patch, 0, count), patch), mostSplits = SITE_SPLITS.first } = aim ?? {};
  const allowance = Math.min(STAGE * before, Number.MAX_VALUE);
  const {
    tops,
    splits,
    exhausted,
    size: sum,
  } = subdivide([patch], { span: patch.span, count, fewest: count, allowance, share: 0, mostSplits });
  const projection = heap.temporarily((work): Projection => {
    const rule = new CompositeRule(work, formula, tops, tables.degree);
    rule.sample(0);
    return {
      ...rule.integrate(emptyPolynomial(patch.frame, tables.degree)),
      ...remainderOfSubcells(leavesOf(tops[0])),
    };
  });
  const size = sizeOf(projection, patch);
  // Deep subcells count for more on their site than on their own, so an aim may be met while `size` stays.
  const reached = size < before / 2 ? size : sum;
  const next = exhausted ? { before, mostSplits: SITE_SPLITS.growth * mostSplits } : { before: reached, mostSplits };
  const gains = exhausted ? mostSplits < SITE_SPLITS.most : reached < before / 2;
  return { projection, size, splits, next: gains ? next : undefined };
}

/** For a site that is cut. A curve crosses so few cells that each can have all its splits at once, but a surface does not. */
function onPieces({ formula, tables }: Demand, patch: Patch, aim: Aim | undefined): Attempt {
  const {
    frame,
    span,
    subject: { enclosure },
  } = patch;
  const mostSplits =
    aim?.mostSplits ?? (frame.map.dimension < 3 ? MOST_SPLITS : FIRST_PIECES[frame.dimension as 2 | 3]);
  const { pieces, exhausted } = partition(enclosure, frame, span, formula.variesInTime, mostSplits);
  const still = project(formula, (span[0] + span[1]) / 2, frame, pieces, tables.degree);
  const projection =
    formula.variesInTime && span[0] < span[1] ? withDrift(still, enclosure, frame, span, pieces) : still;
  const size = sizeOf(projection, patch);
  const next = { before: size, mostSplits: SITE_SPLITS.growth * mostSplits };
  return {
    projection,
    size,
    splits: pieces.length / PIECES_PER_SPLIT,
    next: exhausted && next.mostSplits <= SITE_SPLITS.most ? next : undefined,
  };
}

const MEANS = { subcells: onSubcells, pieces: onPieces };
export type Means = keyof typeof MEANS;

/** For each site the first attempt that suffices. The worst site goes on first, until the splits are spent. */
export function refine(sites: readonly Patch[], demand: Demand, means: Means): Attempt[] {
  const reached: Attempt[] = [];
  const open = new FastPriorityQueue<{ site: number; turn: number; aim: Aim }>(
    (a, b) => reached[a.site].size > reached[b.site].size,
  );
  let [splits, mass, aliased, oscillation] = [0, 0, 0, 0];
  const account = (site: number, sign: number): void => {
    const [{ projection }, { leverage }] = [reached[site], sites[site].frame];
    if (!Number.isFinite(projection.aliased + projection.norm)) return;
    mass += sign * projection.mass;
    aliased += sign * (leverage * projection.aliased) ** 2;
    oscillation += sign * (leverage * projection.oscillation) ** 2;
  };
  const isSettled = (): boolean => {
    if (means !== "pieces") return false;
    if (demand.forHeat) return mass <= demand.allowance;
    const allowed = (share: number): number => Math.max(demand.allowance, share * Math.sqrt(oscillation));
    return mass <= allowed(BESIDE_OSCILLATION.mass) && Math.sqrt(aliased) <= allowed(BESIDE_OSCILLATION.norm);
  };
  const advance = (site: number, turn: number, aim?: Aim): void => {
    const patch = sites[site];
    const known = attemptsOn(patch)(demand.tables)[means];
    known[turn] ??= MEANS[means](demand, patch, aim);
    const own = known[turn];
    splits += own.splits - (known[turn - 1]?.splits ?? 0);
    if (turn > 0) account(site, -1);
    reached[site] = own;
    account(site, 1);
    if (own.next && !demand.suffices(own, patch)) open.add({ site, turn: turn + 1, aim: own.next });
  };
  for (const site of sites.keys()) advance(site, 0);
  for (let worst = open.poll(); worst && splits < demand.mostSplits && !isSettled(); worst = open.poll())
    advance(worst.site, worst.turn, worst.aim);
  return reached;
}
