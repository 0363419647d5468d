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

/**
 * The boxes around a point are known by the corner that they have there, one bit for each axis. For a set of them, this numbers
 * the groups that hang together by faces.
 */
function groupsAround(set: number, dimension: number): number[] {
  const groups = Array<number>(1 << dimension).fill(-1);
  const spread = (corner: number, group: number): void => {
    if (groups[corner] >= 0 || !(set & (1 << corner))) return;
    groups[corner] = group;
    for (let axis = 0; axis < dimension; axis++) spread(corner ^ (1 << axis), group);
  };
  for (const corner of groups.keys()) spread(corner, Math.max(...groups) + 1);
  return groups;
}

/**
 * The arrays of a root mesh. `boxes` lists those to fill, ascending; by default all. Unused vertices are left out. Boxes that
 * only touch get vertices of their own, which follow each other.
 */
export function gridCells(topology: Topology, planes: Planes, shape: number, boxes?: ArrayLike<number>) {
  const { dimension, mostCorners } = topology;
  const count = boxes?.length ?? boxCount(planes);
  checkRootCount(count * cellsPerBox(dimension, shape));
  const [stops, gaps] = [planes.map(({ length }) => length), planes.map(({ length }) => length - 1)];
  const cube = topology.shapes[CUBE].corners;
  const [offsets, bits] = [stops, [2, 2, 2]].map((counts) => cube.map((corner) => ravel(corner, counts)));
  const firsts = new Int32Array(count).map((_, k) => ravel(unravel(boxes?.[k] ?? k, gaps), stops));
  const sets = new Uint8Array(stops.reduce((a, b) => a * b));
  for (const first of firsts) for (let c = 0; c < mostCorners; c++) sets[first + offsets[c]] |= 1 << bits[c];
  const [vertices, numbers, groups] = [[] as number[], new Int32Array(sets.length), [] as number[][]];
  sets.forEach((set, point) => {
    if (set === 0) return;
    groups[set] ??= groupsAround(set, dimension);
    numbers[point] = vertices.length / dimension;
    const place = unravel(point, stops).map((own, axis) => planes[axis][own]);
    for (let copies = Math.max(...groups[set]); copies >= 0; copies--) vertices.push(...place);
  });
  const cells = shape === CUBE ? [[...cube.keys()]] : SIMPLICES[dimension].map((path) => Array.from(path, Number));
  const corners = new Int32Array(count * cells.length * mostCorners).fill(-1);
  for (let cell = 0; cell < count * cells.length; cell++) {
    const [first, own] = [firsts[Math.floor(cell / cells.length)], cells[cell % cells.length]];
    for (let k = 0; k < own.length; k++) {
      const point = first + offsets[own[k]];
      corners[cell * mostCorners + k] = numbers[point] + groups[sets[point]][bits[own[k]]];
    }
  }
  return { vertices, corners };
}
