// A grid of rectangles through given lines.

export interface GridLines {
  /** Ascending, from one side of the rectangle to the other. */
  readonly lines: readonly [readonly number[], readonly number[]];
  /** Whether some cells are more stretched than moderately. */
  readonly stretched: boolean;
}

/** The aspect ratios to try, the best first. */
const ASPECTS = [3, 6, 12];
/** Squarer cells may take this many, or twice the fewest possible. */
const AFFORDABLE = 160;

/**
 * Refinement never makes a thin layer's cells squarer, and the solver is slow on them below the roots, which it solves
 * directly. So a layer starts with this many roots along it, or half as many and so on if all take over `MOST_FOR_LAYERS`.
 */
export const ALONG_LAYER = 32;
const MOST_FOR_LAYERS = 2500;

const gaps = (lines: readonly number[]): number[] => lines.slice(1).map((line, k) => line - lines[k]);
const partsOf = (gap: number, widest: number): number => Math.max(1, Math.ceil((gap / widest) * (1 - 1e-9)));

/** Adds lines between the `required` ones, so that no cell is larger than `cell`, nor much more stretched than it. */
export function spaceLines(required: GridLines["lines"], cell: readonly [number, number]): GridLines {
  const widths = required.map(gaps);
  const narrowest = widths.map((all, axis) => all.reduce((least, gap) => Math.min(least, gap), cell[axis]));
  const finest = Math.min(...narrowest.map((gap, axis) => gap / cell[axis]));
  const widestFor = (aspect: number): number[] =>
    cell.map((size) => Math.min(size, aspect * Math.max(finest * size, Math.min(...narrowest))));
  const cellCount = (widest: readonly number[]): number =>
    widths.reduce((product, all, axis) => product * all.reduce((sum, gap) => sum + partsOf(gap, widest[axis]), 0), 1);
  const within = (most: number) => (sizes: number[]) => cellCount(sizes) <= Math.max(most, 2 * cellCount(cell));
  const moderate = ASPECTS.map(widestFor).find(within(AFFORDABLE));
  const alongLayers = (parts: number): number[] => {
    const along = required.map((lines, axis) =>
      Math.max(ASPECTS[0] * narrowest[1 - axis], (lines[lines.length - 1] - lines[0]) / parts),
    );
    const across = ASPECTS[1] * Math.min(...along.map((size, axis) => size / cell[axis]));
    return cell.map((size, axis) => Math.min(size, along[axis], across * size));
  };
  const widest =
    moderate ?? [1, 2, 4, 8].map((k) => alongLayers(ALONG_LAYER / k)).find(within(MOST_FOR_LAYERS)) ?? cell;
  const [xs, ys] = required.map((lines, axis) => [
    ...widths[axis].flatMap((gap, k) => {
      const parts = partsOf(gap, widest[axis]);
      return Array.from({ length: parts }, (_, part) => lines[k] + (gap * part) / parts);
    }),
    lines[lines.length - 1],
  ]);
  return { lines: [xs, ys], stretched: !moderate };
}

/** Ascending and between `low` and `high`. Of values within `tolerance` of each other, the first given stays. */
export function distinctLines(values: readonly number[], low: number, high: number, tolerance: number): number[] {
  const inner = [...new Set(values)].filter((value) => value > low + tolerance && value < high - tolerance);
  const kept: [number, number][] = [];
  for (const entry of [...inner.entries()].sort((a, b) => a[1] - b[1])) {
    const last = kept.at(-1);
    if (!last || entry[1] - last[1] > tolerance) kept.push(entry);
    else if (entry[0] < last[0]) kept[kept.length - 1] = entry;
  }
  return [low, ...kept.map(([, value]) => value), high];
}
