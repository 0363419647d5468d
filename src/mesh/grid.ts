// Cells between planes that are parallel to the axes, in any dimension.

import { InputError } from "../base/errors.js";
import { checkRootCount } from "./root-checks.js";
import { CUBE, type Topology } from "./topology.js";

/** For each axis, ascending. */
export type Planes = readonly (readonly number[])[];

/** By dimension, the simplices that share a box's rising diagonal. Kuhn's six are the paths along its edges. */
const SIMPLICES = { 2: ["012", "230"], 3: ["0126", "0156", "0326", "0376", "0456", "0476"] };

export const cellsPerBox = (dimension: 2 | 3, shape: number): number =>
  shape === CUBE ? 1 : SIMPLICES[dimension].length;

export const boxCount = (planes: Planes): number => planes.reduce((count, { length }) => count * (length - 1), 1);

/** `counts` equal parts along each axis of a box, which has its least coordinates first. */
export const evenPlanes = (box: readonly number[], counts: readonly number[]): number[][] =>
  counts.map((n, axis) => {
    const [from, to] = [box[axis], box[counts.length + axis]];
    return Array.from({ length: n + 1 }, (_, i) => (i === n ? to : from + ((to - from) * i) / n));
  });

/** The same from the arguments of a user's program, which it checks. */
export function evenGrid(
  { dimension, shapes }: Topology,
  box: readonly number[],
  counts: readonly number[],
  shape: string,
): Planes {
  if (!counts.every((n) => Number.isInteger(n) && n > 0))
    throw new InputError(
      `divisions must be whole numbers from 1, not ${counts.slice(0, -1).join(", ")} and ${counts.at(-1)}`,
    );
  const form = dimension === 2 ? "four numbers, [x0, y0, x1, y1]" : "six numbers, [x0, y0, z0, x1, y1, z1]";
  if (box.length !== 2 * dimension) throw new InputError(`the box needs ${form}, not ${box.length}`);
  const index = shapes.findIndex(({ name }) => name === shape);
  if (index < 0) throw new InputError(`the shape must be "${shapes[0].name}" or "${shapes[1].name}", not "${shape}"`);
  checkRootCount(counts.reduce((a, b) => a * b) * cellsPerBox(dimension, index));
  return evenPlanes(box, counts);
}

/** The place of an item along each axis, where x runs fastest. */
export function unravel(index: number, counts: readonly number[]): number[] {
  let rest = index;
  return counts.map((count) => {
    const own = rest % count;
    rest = (rest - own) / count;
    return own;
  });
}

export const ravel = (place: readonly number[], counts: readonly number[]): number =>
  place.reduceRight((index, own, axis) => index * counts[axis] + own, 0);

/** The arrays of a root mesh. `boxes` lists those to fill, ascending; by default all. Unused vertices are left out. */
export function gridCells(topology: Topology, planes: Planes, shape: number, boxes?: ArrayLike<number>) {
  const { dimension, mostCorners } = topology;
  const count = boxes?.length ?? boxCount(planes);
  checkRootCount(count * cellsPerBox(dimension, shape));
  const [stops, gaps] = [planes.map(({ length }) => length), planes.map(({ length }) => length - 1)];
  const offsets = topology.shapes[CUBE].corners.map((corner) => ravel(corner, stops));
  const cells = shape === CUBE ? [offsets] : SIMPLICES[dimension].map((path) => Array.from(path, (k) => offsets[+k]));
  const corners = new Int32Array(count * cells.length * mostCorners).fill(-1);
  const numbers = new Int32Array(stops.reduce((a, b) => a * b)).fill(-1);
  for (let k = 0, cell = 0; k < count; k++) {
    const first = ravel(unravel(boxes?.[k] ?? k, gaps), stops);
    for (const own of cells) {
      for (let c = 0; c < own.length; c++) corners[cell * mostCorners + c] = first + own[c];
      cell++;
    }
    for (const offset of offsets) numbers[first + offset] = 0;
  }
  const vertices: number[] = [];
  for (const [point, number] of numbers.entries()) {
    if (number < 0) continue;
    numbers[point] = vertices.length / dimension;
    vertices.push(...unravel(point, stops).map((own, axis) => planes[axis][own]));
  }
  return { vertices, corners: corners.map((point) => (point < 0 ? -1 : numbers[point])) };
}
