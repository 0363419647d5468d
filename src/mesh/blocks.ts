// A body built from boxes, in any dimension: the roots of a rectangle, a box or `blocks`.

import { InputError } from "../base/errors.js";
import { boxCount, cellsPerBox, type Planes, ravel, unravel } from "./grid.js";
import type { RootMesh } from "./root-mesh.js";
import { Roots } from "./roots.js";
import { Roots3 } from "./solid-roots.js";

export interface Block {
  /** The least coordinates, then the greatest. */
  readonly box: readonly number[];
  readonly isVoid: boolean;
}

/** A grid may have this many boxes, full or empty. */
export const MAX_BOXES = 8_000_000;

/** The index of the last of some ascending values that is at most `value`, or 0. */
export function placeAmong(values: readonly number[], value: number): number {
  let [low, high] = [0, values.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle;
    else high = middle;
  }
  return low;
}

/** For each box of a grid that follows the blocks, the last block that holds it; −1 if that is a void, or if none does. */
export function fillBoxes(blocks: readonly Block[], planes: Planes): Int32Array {
  const count = boxCount(planes);
  if (count > MAX_BOXES) throw new InputError(`the grid has ${count} boxes; the limit is ${MAX_BOXES}`);
  const gaps = planes.map(({ length }) => length - 1);
  const blockOf = new Int32Array(count).fill(-1);
  for (const [index, { box, isVoid }] of blocks.entries()) {
    const from = planes.map((own, axis) => placeAmong(own, box[axis]));
    const [run, ...rows] = planes.map((own, axis) => placeAmong(own, box[planes.length + axis]) - from[axis]);
    for (let row = rows.reduce((a, b) => a * b) - 1; row >= 0; row--) {
      const first = ravel([from[0], ...unravel(row, rows).map((own, k) => from[k + 1] + own)], gaps);
      blockOf.fill(isVoid ? -1 : index, first, first + run);
    }
  }
  return blockOf;
}

/** The roots that fill the blocks, and the block of each. */
export function blockRoots(
  blocks: readonly Block[],
  planes: Planes,
  shape: number,
): { roots: RootMesh; blockOf: Int32Array } {
  const filling = fillBoxes(blocks, planes);
  const boxes: number[] = [];
  for (let box = 0; box < filling.length; box++) if (filling[box] >= 0) boxes.push(box);
  const roots = (planes.length === 2 ? Roots : Roots3).grid(planes, shape, boxes);
  const each = cellsPerBox(roots.dimension, shape);
  return {
    roots,
    blockOf: Int32Array.from({ length: roots.count }, (_, root) => filling[boxes[Math.floor(root / each)]]),
  };
}
