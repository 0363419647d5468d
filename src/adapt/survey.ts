// A look at the data that cannot be enclosed, for what a coarse cell could pass over unseen.

import type { Scope } from "../base/heap.js";
import { type Points, pointAt } from "../formula/index.js";
import type { Forest } from "../mesh/forest.js";
import { ancestor, cellsEnd } from "../mesh/leaves.js";
import { uniformForest } from "../mesh/mesh.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import type { Datum } from "../problem/problem.js";
import { bindPiecewise } from "../scheme/piecewise.js";
import type { RunContext } from "../scheme/run-context.js";

/** From `start` to `end`, the cell at this point must be of this level or finer. */
export interface Feature {
  readonly at: Coordinates;
  readonly level: number;
  readonly start: number;
  readonly end: number;
}

/** Sample points along the domain's diagonal in each dimension, at least; and sample times. */
const RESOLUTION = { 2: 100, 3: 40 };
const TIMES = 32;
/** Peaks are sought in blocks of cells this many levels above the samples. */
const BLOCK_LEVELS = 5;
/** A cell's quadrature is taken to see a peak that fills this share of it. */
const VISIBLE = 0.08;
/** The first cells at a peak that is known are at most this many times as wide as it. */
const PEAK_CELLS = 4;
/** A block matters if it holds this share of the most that any block holds. */
const SIGNIFICANT = 0.01;
/** A point of the reference cell on no line of the mesh or simple fraction, where formulas tend to be singular. */
export const SAMPLE_POINT = [0.382, 0.414, 0.141] as const;

/** For each root, how often it must be split for its cells to be no larger than `size`. */
export function levelsForSize(roots: RootMesh, size: number): Uint8Array {
  return Uint8Array.from({ length: roots.count }, (_, root) => {
    // A thin root is left long, or its cells would be as many as if it were square.
    const own = Math.min(
      Math.hypot(...roots.extents(root, root + 1)),
      3 * roots.content(root) ** (1 / roots.dimension),
    );
    return Math.max(0, Math.ceil(Math.log2(own / size) - 1e-6));
  });
}

/** The range of samples under the ancestor of a cell. */
function rangeAbove(mesh: Forest, cell: number, levels: number): [number, number] {
  const node = ancestor(mesh, cell, levels);
  let first = node;
  while (mesh.cellOf[first] < 0) first = mesh.tree.firstChild[first];
  return [mesh.cellOf[first], cellsEnd(mesh, node)];
}

/** The sample in a block that stands out most from the block's mean, and by how much in all. */
function peakOf(values: Float64Array, begin: number, end: number): { cell: number; background: number; mass: number } {
  let [mean, cell, mass] = [0, begin, 0];
  for (let i = begin; i < end; i++) mean += values[i] / (end - begin);
  for (let i = begin; i < end; i++) {
    mass += Math.abs(values[i] - mean);
    if (Math.abs(values[i] - mean) > (1 + 1e-9) * Math.abs(values[cell] - mean)) cell = i;
  }
  return { cell, background: mean, mass };
}

class Survey {
  private readonly mesh: Forest;
  private readonly blocks: [number, number][] = [];
  private readonly points: Points;

  constructor(
    private readonly scope: Scope,
    private readonly context: RunContext,
  ) {
    const { roots } = context.problem.domain;
    const { mesh } = uniformForest(roots).adapt(levelsForSize(roots, context.extent / RESOLUTION[roots.dimension]));
    this.mesh = mesh;
    const count = mesh.cellCount + (mesh.cellCount & 1);
    this.points = roots.extents().map((_, axis) => {
      const own = scope.f64(count);
      for (let i = 0; i < count; i++) own[i] = mesh.mapping.of(i % mesh.cellCount).coordinate(axis, SAMPLE_POINT);
      return own;
    });
    for (let cell = 0; cell < mesh.cellCount; cell = this.blocks[this.blocks.length - 1][1]) {
      this.blocks.push(rangeAbove(mesh, cell, Math.min(BLOCK_LEVELS, mesh.level[cell])));
    }
  }

  /** The peaks of a datum at some times, each standing for the span to its neighbours. */
  features(data: readonly (Datum | undefined)[], spans: readonly (readonly [number, number, number])[]): Feature[] {
    const { scope, mesh, points } = this;
    const { materialOf } = this.context.problem;
    const pieceOf = Int32Array.from(points[0], (_, i) => materialOf[mesh.root[i % mesh.cellCount]]);
    const sample = bindPiecewise(scope, data, pieceOf, () => points);
    const values = scope.f64(points[0].length);
    const found = spans.flatMap(([start, t, end]) => {
      sample(t, values);
      return this.blocks.map(([begin, stop]) => {
        const { cell, background, mass } = peakOf(values, begin, stop);
        const level = this.visibleLevel(values, cell, background);
        return { at: pointAt(points, cell), level, start, end, mass: mass * mesh.content(cell) };
      });
    });
    const most = found.reduce((a, { mass }) => Math.max(a, mass), 0);
    return found.filter(({ level, mass }) => level > 0 && mass > SIGNIFICANT * most);
  }

  /** The coarsest level at which the peak fills enough of its cell; 0 if the whole block sees it. */
  private visibleLevel(values: Float64Array, cell: number, background: number): number {
    const own = this.mesh.level[cell];
    const top = Math.min(BLOCK_LEVELS, own);
    const height = values[cell] - background;
    if (Math.abs(height) <= 1e-9 * Math.abs(background)) return 0;
    for (let up = top; up > 0; up--) {
      const [begin, end] = rangeAbove(this.mesh, cell, up);
      let filled = 0;
      for (let i = begin; i < end; i++) if ((values[i] - background) / height > 0.1) filled++;
      if (filled >= VISIBLE * (end - begin)) return up === top ? 0 : own - up;
    }
    return own;
  }
}

/** The narrow peaks of the source and the initial data. `breaks` are times between which the source is sampled too. */
export function findFeatures(context: RunContext, breaks: readonly number[]): Feature[] {
  const { endTime, peak, domain } = context.problem;
  const found = peak && domain.roots.find(peak.at);
  if (found)
    return [{ at: peak.at, level: levelsForSize(domain.roots, PEAK_CELLS * peak.width)[found.root], start: 0, end: 0 }];
  const sources = context.catalogue.source().sampled;
  const initials = endTime === undefined ? [] : context.catalogue.initial().sampled;
  const [sourceVaries, initialVaries] = [sources, initials].map((data) => data.some((datum) => datum?.variesInSpace));
  if (!sourceVaries && !initialVaries) return [];
  const last = endTime ?? 0;
  const moves = endTime !== undefined && sources.some((source) => source?.variesInTime);
  const edges = moves
    ? [...Array.from({ length: TIMES + 1 }, (_, k) => (k * last) / TIMES), ...breaks.slice(0, 4 * TIMES)]
    : [0, last];
  edges.sort((a, b) => a - b);
  const spans = edges.slice(1).map((end, k) => [edges[k], edges[k] + SAMPLE_POINT[1] * (end - edges[k]), end] as const);
  return context.heap.temporarily((scope) => {
    const survey = new Survey(scope, context);
    const inSource = sourceVaries
      ? survey.features(
          sources,
          spans.filter(([start, , end]) => !moves || end > start),
        )
      : [];
    return [...inSource, ...(initialVaries ? survey.features(initials, [[0, 0, 0]]) : [])];
  });
}
