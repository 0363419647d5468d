// The list under `blocks`, as a grid whose labels are its regions.

import { describePlace, InputError } from "../base/errors.js";
import { AXES } from "../formula/index.js";
import { BlockGrid, EMPTY, placeAmong } from "../mesh/blocks.js";
import { COINCIDENT } from "../mesh/fitting/features.js";
import { distinctLines } from "../mesh/fitting/grid.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { limitEntries, underKey } from "./key-checks.js";
import type { Numbers } from "./numbers.js";
import type { BlocksDomainSpec, NumberSpec } from "./spec.js";

/** Planes nearer than this share of the domain's size are one. A cell a tenth as thick would count as flat. */
const RESOLUTION = 1e-9;
/** Faces of two blocks that miss each other by less than this share of either's thickness were probably meant to meet. */
const SUSPECT = 1e-3;

type Box = readonly number[];

export function readBox(spec: readonly NumberSpec[], key: string, numbers: Numbers): number[] {
  const box = numbers.list(spec, key);
  const axes = AXES.slice(0, box.length / 2);
  if (axes.every((_, axis) => box[axis] < box[axes.length + axis])) return box;
  const form = [0, 1].flatMap((end) => axes.map((axis) => axis + end)).join(", ");
  const needs = axes.map((axis) => `${axis}0 < ${axis}1`);
  throw new InputError(
    `[${form}] needs ${needs.slice(0, -1).join(", ")} and ${needs.at(-1)}, but is [${box.join(", ")}]`,
    key,
  );
}

export const extentsOf = (box: Box): number[] => box.slice(box.length / 2).map((high, axis) => high - box[axis]);

/** The distance within which planes through a box cannot be told apart. */
export const resolutionIn = (box: Box): number =>
  RESOLUTION * Math.max(...extentsOf(box)) + COINCIDENT * Math.max(...box.map(Math.abs));

/** Takes a box in a domain that lies within `hull`. */
export function refuseThin(box: Box, hull: Box, key: string): void {
  const [extents, least] = [extentsOf(box), resolutionIn(hull)];
  const axis = extents.findIndex((extent) => extent <= least);
  if (axis < 0) return;
  const cause = `is only ${extents[axis].toPrecision(2)} thick in ${AXES[axis]}`;
  throw new InputError(`${cause}; in a domain of this size and place the least is ${least.toPrecision(2)}`, key);
}

/** A label is an index into `regions`, where "" stands for none. */
export function readBlocks({ blocks }: BlocksDomainSpec, numbers: Numbers) {
  const { dimension } = numbers;
  const keyOf = (block: number): string => `domain.blocks[${block}]`;
  limitEntries(blocks.length, "domain.blocks");
  const given = blocks.map(({ box }, i) => readBox(box, `${keyOf(i)}.box`, numbers));
  const names = blocks.map(({ region }) => String(region ?? ""));
  const named = blocks.findIndex((block, i) => block.void && names[i]);
  if (named >= 0) throw new InputError('a void has no material; remove "region" or "void"', keyOf(named));
  const solids = given.filter((_, i) => !blocks[i].void);
  if (solids.length === 0) throw new InputError("needs at least one block that is not void", "domain.blocks");
  const hull = solids.reduce((all, box) => all.map((own, k) => (k < dimension ? Math.min : Math.max)(own, box[k])));
  const planes = AXES.slice(0, dimension).map((_, axis) => {
    const values = given.flatMap((box) => [box[axis], box[dimension + axis]]);
    return distinctLines(values, hull[axis], hull[dimension + axis], resolutionIn(hull));
  });
  const boxes = given.map((box, i) => {
    refuseThin(box, hull, keyOf(i));
    return box.map((value, k) => nearest(planes[k % dimension], value));
  });
  const all = underKey("domain.blocks", () =>
    BlockGrid.of(
      boxes.map((box, label) => ({ box, label })),
      planes,
    ),
  );
  const shown = new Set(all.labels);
  const regions = [...new Set(names)];
  const labels = blocks.map((block, i) => (block.void ? EMPTY : regions.indexOf(names[i])));
  all.labels.set(all.labels.map((block) => labels[block] ?? EMPTY));
  if (all.filled === 0) throw new InputError("the voids leave nothing of the blocks", "domain.blocks");
  const [kept, warnings] = [new Set(all.labels), [] as string[]];
  const meet = (a: Box, b: Box): boolean =>
    planes.every((_, axis) => a[axis] < b[dimension + axis] && b[axis] < a[dimension + axis]);
  for (const [i, block] of blocks.entries()) {
    if (block.void && !boxes.some((box, j) => j < i && !blocks[j].void && meet(box, boxes[i])))
      warnings.push(`${keyOf(i)}: has no effect, since a void cuts only into the blocks before it`);
    if (block.void || shown.has(i)) continue;
    const cause = "later blocks replace all of it; list the outer blocks first";
    if (names[i] && !kept.has(labels[i])) throw new InputError(cause, keyOf(i));
    warnings.push(`${keyOf(i)}: has no effect, since ${cause}`);
  }
  const grid = all.between(all.borders());
  return { grid, regions, warnings: [...warnings, ...nearMisses(grid, boxes).slice(0, 1)] };
}

function nearest(planes: readonly number[], value: number): number {
  const below = placeAmong(planes, value);
  return planes[below + 1] - value < value - planes[below] ? planes[below + 1] : planes[below];
}

function nearMisses({ planes }: BlockGrid, boxes: readonly Box[]): string[] {
  const dimension = planes.length;
  return planes.flatMap((own, axis) => {
    const thickness = (block: number): number => boxes[block][dimension + axis] - boxes[block][axis];
    const thinnestAt = new Map<number, number>();
    for (const block of [...boxes.keys()].sort((a, b) => thickness(b) - thickness(a)))
      thinnestAt.set(boxes[block][axis], block).set(boxes[block][dimension + axis], block);
    return own.slice(1).flatMap((plane, k) => {
      const [a, b] = [thinnestAt.get(own[k]) ?? 0, thinnestAt.get(plane) ?? 0];
      if (plane - own[k] >= SUSPECT * Math.min(thickness(a), thickness(b))) return [];
      const faces = `has a face at ${AXES[axis]} = ${plane}, and domain.blocks[${a}] one at ${own[k]}`;
      return `domain.blocks[${b}]: ${faces}; the sliver between is kept as written, and no heat crosses it where it is empty`;
    });
  });
}

/** A warning if parts of a grid touch without a face between them. */
export function pinches(roots: RootMesh): string[] {
  for (let vertex = 1; vertex < roots.vertices.length / roots.dimension; vertex++) {
    const [before, place] = [roots.vertex(vertex - 1), roots.vertex(vertex)];
    if (place.some((own, axis) => own !== before[axis])) continue;
    const where = `${roots.dimension === 2 ? "a corner" : "an edge or a corner"}, as at ${describePlace(...place)}`;
    return [`domain.blocks: parts of the body touch only in ${where}; no heat crosses there`];
  }
  return [];
}
