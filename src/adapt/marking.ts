import FastPriorityQueue from "fastpriorityqueue";
import { sum } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import type { MarkingName } from "../problem/problem.js";

export interface MarkingInput<M extends Forest = Forest> {
  readonly mesh: M;
  /** The squared indicator of each cell; 0 for a cell that may not be split. */
  readonly indicators: Float64Array;
  /** The share of their sum that the controller would like to see refined, between 0 and 1. */
  readonly share: number;
}

/** Returns the cells to split. It is asked again for as long as the step's error stays too large. */
export type MarkingStrategy<M extends Forest = Forest> = (input: MarkingInput<M>) => Iterable<number>;

/** Indicators that agree this closely count as equal, so that rounding never decides between symmetric cells. */
export const TIE = 1 - 1e-5;

function cellsFrom(indicators: Float64Array, threshold: number): number[] {
  const cells: number[] = [];
  for (let cell = 0; cell < indicators.length; cell++) if (indicators[cell] >= threshold * TIE) cells.push(cell);
  return cells;
}

const greatest = (values: Float64Array): number => values.reduce((a, b) => Math.max(b, a), 0);

/** The fewest cells that hold the share, after Dörfler (SIAM J. Numer. Anal. 33, 1996). Our share is not fixed, and ties are marked together. */
const bulk: MarkingStrategy = ({ indicators, share }) => {
  const total = sum(indicators);
  // Cells below this hold less than the rest together, so none of them is needed.
  const candidates = cellsFrom(indicators, ((1 - share) * total) / indicators.length);
  const queue = new FastPriorityQueue<number>((a, b) => indicators[a] > indicators[b]);
  queue.heapify(candidates);
  let threshold = 0;
  for (let held = 0; held < share * total * TIE && !queue.isEmpty(); held += threshold)
    threshold = indicators[queue.poll() ?? 0];
  return cellsFrom(indicators, threshold);
};

/** The cells whose indicator is at least half the greatest. */
const maximum: MarkingStrategy = ({ indicators }) => cellsFrom(indicators, greatest(indicators) / 4);

/** The cells whose indicator is over twice what an equal share of the wanted total would be. */
const equidistribution: MarkingStrategy = ({ indicators, share }) =>
  cellsFrom(indicators, Math.min(greatest(indicators), (4 * (1 - share) * sum(indicators)) / indicators.length));

export const MARKING: Record<MarkingName, MarkingStrategy> = { bulk, maximum, equidistribution };
