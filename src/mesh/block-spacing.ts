/*
 * The planes that a grid of blocks gets between those that it needs. Splitting keeps a cell's proportions, so cells should be
 * about square across each edge at which the solution may be singular, and may grow geometrically away from it. Elsewhere a
 * thin layer keeps stretched cells.
 */

import { type BlockGrid, EMPTY } from "./blocks.js";
import { boxCount, type Planes } from "./grid.js";

/** The cells at an edge are at most this many times as long as the thinnest of them is thick. */
const ASPECT = 2;
/** The ratios of one cell's length to that of the one before, the best first. */
const GROWTHS = [4, 16, 256];
/** Grading may give a grid this many boxes, or twice those that it would have. */
const AFFORDABLE = 4000;

/** For each axis, the planes on which data switch. */
export interface Switches {
  readonly inside: Planes;
  /** These are singular where they meet the boundary. */
  readonly onBoundary: Planes;
}

/** For each plane, the length that the cells beside it should have. */
function sizesAtEdges(grid: BlockGrid, { inside, onBoundary }: Switches): number[][] {
  const { planes, labels, counts, strides } = grid;
  const sizes = planes.map((own) => own.map(() => Infinity));
  const [isCut, isWall] = [inside, onBoundary].map((lists) =>
    planes.map((own, axis) => own.map((plane) => lists[axis].includes(plane))),
  );
  const thinnest = planes.map((own) =>
    own.map((plane, k) => Math.min(plane - (own[k - 1] ?? -Infinity), (own[k + 1] ?? Infinity) - plane)),
  );
  for (let b = 1; b < planes.length; b++) {
    for (let a = 0; a < b; a++) {
      labels.forEach((own, box) => {
        for (let corner = 0; own !== EMPTY && corner < 4; corner++) {
          const [upA, upB] = [corner % 2, corner >> 1];
          const [i, j] = [grid.placeOf(box, a) + upA, grid.placeOf(box, b) + upB];
          const [hasA, hasB] = [i > 0 && i < counts[a], j > 0 && j < counts[b]];
          const [stepA, stepB] = [upA ? strides[a] : -strides[a], upB ? strides[b] : -strides[b]];
          const acrossA = hasA ? labels[box + stepA] : EMPTY;
          const acrossB = hasB ? labels[box + stepB] : EMPTY;
          const opposite = hasA && hasB ? labels[box + stepA + stepB] : EMPTY;
          const empties = [acrossA, acrossB, opposite].filter((label) => label === EMPTY).length;
          // Regular are a convex edge, a plane that meets the boundary upright, and a plane that nothing else meets.
          if (acrossA === EMPTY && acrossB === EMPTY) continue;
          if (empties === 2 && !(acrossA === EMPTY ? isWall[b][j] : isWall[a][i])) continue;
          const changesA = isCut[a][i] || own !== acrossA || acrossB !== opposite;
          const changesB = isCut[b][j] || own !== acrossB || acrossA !== opposite;
          if (empties === 0 && !(changesA && changesB)) continue;
          const size = ASPECT * Math.min(thinnest[a][i], thinnest[b][j]);
          sizes[a][i] = Math.min(sizes[a][i], size);
          sizes[b][j] = Math.min(sizes[b][j], size);
        }
      });
    }
  }
  return sizes;
}

/** The planes from one to before the next. Cells start with the two `sizes`, grow inwards, and share the rest evenly. */
function divide(from: number, to: number, sizes: [number, number], growth: number, widest: number): number[] {
  const [rising, falling] = [[from], [to]];
  let [low, high] = [from, to];
  // What a cut leaves is no shorter than what it takes.
  while (Math.min(...sizes) < widest && high - low > 2 * Math.min(...sizes)) {
    const least = Math.min(...sizes);
    const [takesLow, takesHigh] = sizes.map((size) => size <= (1 + 1e-9) * least);
    if (takesLow && takesHigh && high - low < 3 * least) {
      rising.push((low + high) / 2);
      return [...rising, ...falling.slice(1).reverse()];
    }
    if (takesLow) [low, sizes[0]] = [low + least, growth * least];
    if (takesHigh) [high, sizes[1]] = [high - least, growth * least];
    if (takesLow) rising.push(low);
    if (takesHigh) falling.push(high);
  }
  const parts = Math.max(1, Math.ceil(((high - low) / widest) * (1 - 1e-9)));
  for (let part = 1; part < parts; part++) rising.push(low + ((high - low) * part) / parts);
  return [...rising, ...falling.slice(1).reverse()];
}

/** Adds planes so that no cell is longer than `widest` along each axis. */
export function spacePlanes(planes: Planes, widest: readonly number[], sizes?: Planes, growth = 1): Planes {
  return planes.map((own, axis) =>
    own.flatMap((plane, k) => {
      const [first = Infinity, second = Infinity] = sizes?.[axis].slice(k, k + 2) ?? [];
      return k + 1 < own.length ? divide(plane, own[k + 1], [first, second], growth, widest[axis]) : plane;
    }),
  );
}

/** The same, graded towards the edges as far as is affordable. */
export function gradePlanes(grid: BlockGrid, widest: readonly number[], switches: Switches): Planes {
  const [even, sizes] = [spacePlanes(grid.planes, widest), sizesAtEdges(grid, switches)];
  const most = Math.max(AFFORDABLE, 2 * boxCount(even));
  const graded = GROWTHS.map((growth) => spacePlanes(grid.planes, widest, sizes, growth));
  return graded.find((planes) => boxCount(planes) <= most) ?? even;
}
