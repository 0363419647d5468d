// A body built from boxes, in any dimension: the roots of a rectangle, a box or `blocks`.

import { InputError } from "../base/errors.js";
import { boxCount, cellsPerBox, type Planes, ravel, unravel } from "./grid.js";
import type { RootMesh } from "./root-mesh.js";
import { Roots } from "./roots.js";
import { Roots3 } from "./solid-roots.js";

/** The label of what is not part of the body. */
export const EMPTY = -1;

export interface Block {
  /** The least coordinates, then the greatest. */
  readonly box: readonly number[];
  readonly label: number;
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

/** The boxes between some planes, each with a label. */
export class BlockGrid {
  /** Along each axis: the number of boxes, and the step in the index from one to the next. */
  readonly counts: readonly number[];
  readonly strides: readonly number[];
  readonly labels: Int32Array;

  private constructor(readonly planes: Planes) {
    const count = boxCount(planes);
    if (count > MAX_BOXES) throw new InputError(`the grid has ${count} boxes; the limit is ${MAX_BOXES}`);
    this.counts = planes.map(({ length }) => length - 1);
    this.strides = planes.map((_, axis) => boxCount(planes.slice(0, axis)));
    this.labels = new Int32Array(count).fill(EMPTY);
  }

  /** Each box takes the label of the last block that holds it. The planes include all faces of the blocks. */
  static of(blocks: readonly Block[], planes: Planes): BlockGrid {
    const grid = new BlockGrid(planes);
    for (const { box, label } of blocks) {
      const from = planes.map((own, axis) => placeAmong(own, box[axis]));
      const [run, ...rows] = planes.map((own, axis) => placeAmong(own, box[planes.length + axis]) - from[axis]);
      for (let row = rows.reduce((a, b) => a * b) - 1; row >= 0; row--) {
        const first = ravel([from[0], ...unravel(row, rows).map((own, k) => from[k + 1] + own)], grid.counts);
        grid.labels.fill(label, first, first + run);
      }
    }
    return grid;
  }

  /** The grid whose boxes these roots are, with the number of each as its label. */
  static ofRoots(roots: RootMesh): BlockGrid {
    const { dimension, vertices, count } = roots;
    const planes = Array.from({ length: dimension }, (_, axis) =>
      [...new Set(vertices.filter((_, k) => k % dimension === axis))].sort((a, b) => a - b),
    );
    return BlockGrid.of(
      Array.from({ length: count }, (_, label) => ({ box: roots.boundingBox(label, label + 1), label })),
      planes,
    );
  }

  /** Where a box stands along an axis. */
  placeOf(box: number, axis: number): number {
    return Math.floor(box / this.strides[axis]) % this.counts[axis];
  }

  /** The same body between other planes, which include its `borders`. */
  between(planes: Planes): BlockGrid {
    const grid = new BlockGrid(planes);
    const offsets = planes.map((own, axis) =>
      own.map((plane) => this.strides[axis] * placeAmong(this.planes[axis], plane)),
    );
    for (let box = 0; box < grid.labels.length; box++) {
      let holder = 0;
      for (let axis = 0; axis < planes.length; axis++) holder += offsets[axis][grid.placeOf(box, axis)];
      grid.labels[box] = this.labels[holder];
    }
    return grid;
  }

  /** The planes across which the label changes somewhere. */
  borders(): Planes {
    return this.planes.map((own, axis) => {
      const changes = new Uint8Array(own.length);
      this.labels.forEach((label, box) => {
        const place = this.placeOf(box, axis);
        if (label !== (place > 0 ? this.labels[box - this.strides[axis]] : EMPTY)) changes[place] = 1;
        if (place === own.length - 2 && label !== EMPTY) changes[place + 1] = 1;
      });
      return own.filter((_, k) => changes[k]);
    });
  }

  /** The number of boxes that are not empty. */
  get filled(): number {
    return this.labels.reduce((count, label) => count + Number(label !== EMPTY), 0);
  }

  /** The roots that fill the body, and the label of each. */
  toRoots(shape: number): { roots: RootMesh; labelOf: Int32Array } {
    const { planes, labels } = this;
    const boxes: number[] = [];
    for (let box = 0; box < labels.length; box++) if (labels[box] !== EMPTY) boxes.push(box);
    const roots = (planes.length === 2 ? Roots : Roots3).grid(planes, shape, boxes);
    const each = cellsPerBox(roots.dimension, shape);
    return { roots, labelOf: new Int32Array(roots.count).map((_, root) => labels[boxes[Math.floor(root / each)]]) };
  }
}
