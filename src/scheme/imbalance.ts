// Whether as much heat leaves each floating part as enters it. It is judged on a mesh of its own, whatever the run's is.

import { describePlace, InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import type { Scope } from "../base/heap.js";
import { memo } from "../base/memo.js";
import { once } from "../base/once.js";
import { LoadCover } from "../data/load-cover.js";
import { boundaryFacesOf, cellsOf } from "../data/sites.js";
import type { Forest } from "../mesh/forest.js";
import { uniformForest } from "../mesh/mesh.js";
import { MAX_LEVEL } from "../mesh/tree.js";
import { rootCentre } from "../problem/regions.js";
import { Discretisation } from "./discretisation.js";
import type { RunContext } from "./run-context.js";

/** Rounding a datum to four digits changes it by up to this share, so a smaller imbalance was hardly meant. */
const TOLERATED = 5e-4;
/** The integrals are narrowed until their doubt is this share of what is tolerated. */
const SHARP = 0.2;
/** The first mesh has at least so many cells; more where no enclosure would show a peak between its points. */
const CELLS = { enclosed: 64, sampled: 1024 };
const EXACTNESS = 11;
/** After this many cells in all, or this much `work` of their covers, what is still in doubt is solved. */
const MOST = { cells: 60_000, work: 40_000 };
/** The error of a sampled datum's integral is taken to be this many times the gap to a rule with twice the points. */
const CAUTION = 5;

/** Heat per unit time in each cell and its boundary faces, or in each part. `doubt` bounds the error of gain − loss. */
type Ledger = Readonly<Record<"gain" | "loss" | "doubt", Float64Array>>;

const ledgerOf = (length: number): Ledger => ({
  gain: new Float64Array(length),
  loss: new Float64Array(length),
  doubt: new Float64Array(length),
});

/** The integral over each cell, and then over each boundary face that has a flux. */
function integrals(scope: Scope, { space, boundary }: Discretisation, source: Float64Array, flux: Float64Array) {
  const { cellCount, boundaryCount, tables } = space;
  const [{ moments }, one] = [space.mass.moments(scope, source), space.one(scope)];
  const totals = new Float64Array(cellCount + boundaryCount);
  for (let i = 0; i < moments.length; i++) totals[Math.floor(i / tables.stride)] += moments[i] * one[i];
  for (let face = 0; face < boundaryCount; face++) {
    if (boundary.kinds[face] !== "neumann") continue;
    totals[cellCount + face] = space.faceIntegral(face, flux);
  }
  return totals;
}

/** `allowance` is the heat that the rules may miss; 0 while no scale is known. */
function measureCells(
  scope: Scope,
  context: RunContext,
  mesh: Forest,
  allowance: number,
  extraSplits: number,
): Ledger & { work: number } {
  const { problem, catalogue, floating } = context;
  const exactness = Math.max(EXACTNESS, 2 * problem.method.degree + 2);
  const discretisation = new Discretisation(scope, context, mesh, context.tablesFor(exactness));
  const { cellCount, leftCell, tables } = discretisation.space;
  const effort = { tables, span: [0, 0] as const, allowance: allowance / context.girth, extraSplits, forHeat: true };
  const covers = [
    new LoadCover(scope, {
      ...effort,
      sites: cellsOf(mesh),
      pieceOf: problem.materialOf,
      data: catalogue.source().enclosed,
      isFree: (_, root) => floating.of[root] < 0,
    }),
    new LoadCover(scope, {
      ...effort,
      sites: boundaryFacesOf(mesh),
      pieceOf: problem.conditionOf,
      data: catalogue.inflow().enclosed,
      isFree: (_, side) => floating.of[mesh.topology.cellOfSide(side)] < 0,
    }),
  ];
  const samplesOn = (discretisation: Discretisation) => [
    discretisation.sourceSamples(scope, 0),
    discretisation.boundary.samples(scope, 0),
  ];
  const over = (discretisation: Discretisation, [source, flux]: Float64Array[]) =>
    integrals(scope, discretisation, source, flux);
  const samples = samplesOn(discretisation);
  const sizes = over(
    discretisation,
    samples.map((values) => scope.copyF64(values.map(Math.abs))),
  );
  const plain = over(discretisation, samples);
  const nets = over(
    discretisation,
    samples.map((values, k) => covers[k].correct(values, 0)),
  );
  const masses = covers.flatMap((cover) => [...cover.remainders(1).mass]);
  const sampled = [
    ...Array.from(discretisation.materialOf, (material) => catalogue.source().sampled[material] !== undefined),
    ...discretisation.boundary.kinds.map((_, face) =>
      catalogue.inflow().sampled.includes(discretisation.boundary.conditionAt(face).value),
    ),
  ];
  const byFinerRule = once(() => {
    const finer = discretisation.withTables(context.tablesFor(2 * exactness + 1));
    return over(finer, samplesOn(finer));
  });
  const ledger = ledgerOf(cellCount);
  for (const [site, net] of nets.entries()) {
    const cell = site < cellCount ? site : leftCell[site - cellCount];
    if (site >= cellCount && discretisation.boundary.kinds[site - cellCount] !== "neumann") continue;
    // What cancels within a site is known only from its samples.
    const cancelled = Math.max(0, sizes[site] - Math.abs(plain[site])) / 2;
    ledger.gain[cell] += Math.max(net, 0) + cancelled;
    ledger.loss[cell] += Math.max(-net, 0) + cancelled;
    const enclosed = !sampled[site] && masses[site] < Infinity;
    ledger.doubt[cell] += enclosed ? context.girth * masses[site] : CAUTION * Math.abs(byFinerRule()[site] - net);
  }
  return { ...ledger, work: covers[0].work + covers[1].work };
}

function refusal({ problem, floating }: RunContext, part: number, gain: number, loss: number): InputError {
  const { roots } = problem.domain;
  const place = describePlace(...rootCentre(roots, floating.of.indexOf(part)));
  const body = roots.components().count > 1 ? `the separate part around ${place}` : "the domain";
  const net = `${gain > loss ? "+" : ""}${figure(gain - loss, 3)}`;
  const share = figure((100 * Math.abs(gain - loss)) / Math.max(gain, loss), 2);
  return new InputError(
    `there is no steady state: ${body} has only Neumann sides, and its source and fluxes do not balance. ` +
      `Heat in is ${figure(gain)}, heat out ${figure(loss)}, and the net ${net} (${share}%). ` +
      "Balance them (a positive neumann value heats), or add a dirichlet or robin condition, or an endTime",
    "boundary",
  );
}

/** Refuses an imbalance that is beyond both the tolerance and all doubt. */
export const requireBalance = memo((context: RunContext): void => {
  const { problem, catalogue, floating, heap } = context;
  const { roots } = problem.domain;
  const isSampled = [catalogue.source(), catalogue.inflow()].some(({ sampled }) => sampled.some(Boolean));
  const level = Math.ceil(Math.log2(CELLS[isSampled ? "sampled" : "enclosed"] / roots.count) / roots.dimension);
  let mesh = uniformForest(roots, Math.max(0, level));
  for (let [spent, work, allowance] = [0, 0, 0]; ; ) {
    // A narrow ridge needs more subcells in all, which no finer mesh would spare it.
    const cells = heap.temporarily((scope) =>
      measureCells(scope, context, mesh, allowance, Math.min(2 * work, MOST.work)),
    );
    const partOf = Array.from(mesh.root, (root) => floating.of[root]);
    const [parts, counts] = [ledgerOf(floating.areas.length), floating.areas.map(() => 0)];
    for (const [cell, part] of partOf.entries()) {
      if (part < 0) continue;
      for (const key of ["gain", "loss", "doubt"] as const) parts[key][part] += cells[key][cell];
      if (cells.doubt[cell] > 0) counts[part]++;
    }
    spent += mesh.cellCount;
    work += cells.work;
    const isLast = spent > MOST.cells || work > MOST.work || mesh.maxLevel === MAX_LEVEL;
    allowance = Infinity;
    const isOpen = Array.from(parts.doubt, (doubt, part) => {
      const [gain, loss] = [parts.gain[part], parts.loss[part]];
      const [net, tolerated] = [Math.abs(gain - loss), TOLERATED * Math.max(gain, loss)];
      // A refusal waits for figures that are worth printing.
      const isSharp = doubt <= SHARP * Math.max(tolerated, net / 10);
      if (net - doubt > tolerated && (isSharp || isLast)) throw refusal(context, part, gain, loss);
      if (isSharp || !(net + doubt > tolerated)) return false;
      allowance = Math.min(allowance, (SHARP * tolerated) / 4);
      return true;
    });
    if (isLast || !isOpen.includes(true)) return;
    const marks = partOf.map((part, cell) =>
      isOpen[part] && 4 * counts[part] * cells.doubt[cell] >= parts.doubt[part] ? 1 : 0,
    );
    mesh = mesh.adapt(marks).mesh;
  }
});
