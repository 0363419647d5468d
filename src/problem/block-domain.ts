// The domains whose roots are a grid: `rectangle`, `box` and `blocks`.

import { InputError } from "../base/errors.js";
import { AXES } from "../formula/index.js";
import { blockRoots, placeAmong } from "../mesh/blocks.js";
import { COINCIDENT } from "../mesh/fitting/features.js";
import { distinctLines } from "../mesh/fitting/grid.js";
import { cellsPerBox, evenPlanes } from "../mesh/grid.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE, SIMPLEX } from "../mesh/topology.js";
import type { DrawnDomain } from "./drawn-domain.js";
import { limitEntries, limitRoots, underKey } from "./key-checks.js";
import type { Numbers } from "./numbers.js";
import type { BlocksDomainSpec, BoxDomainSpec, NumberSpec, RectangleDomainSpec } from "./spec.js";

/** By dimension: the simplex and the cube, and the sides of the bounding box along each axis. */
const NAMES = {
  2: { shapes: ["triangle", "quad"], sides: ["left", "right", "bottom", "top"] },
  3: { shapes: ["tetrahedron", "hexahedron"], sides: ["left", "right", "front", "back", "bottom", "top"] },
};

/** A thinner strip or plate than this keeps stretched cells unless `divisions` says otherwise. */
const MAX_DEFAULT_CELLS = 1000;

function readBox(spec: readonly NumberSpec[], key: string, numbers: Numbers): number[] {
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

function readShape(name: string | undefined, { dimension }: Numbers): number {
  const { shapes } = NAMES[dimension as 2 | 3];
  if (name === undefined || shapes.includes(name)) return name === shapes[SIMPLEX] ? SIMPLEX : CUBE;
  const domain = dimension === 2 ? "a plane domain" : "a solid";
  throw new InputError(`${domain} takes "${shapes[CUBE]}" or "${shapes[SIMPLEX]}", not "${name}"`, "domain.shape");
}

function readDivisions(spec: NonNullable<BoxDomainSpec["divisions"]>, numbers: Numbers): number[] {
  const counts = typeof spec === "object" ? spec : Array<NumberSpec>(numbers.dimension).fill(spec);
  return counts.map((count) => numbers.whole(count, "domain.divisions", 1));
}

/** The fewest cells that are nearly squares or cubes. */
function defaultDivisions(box: readonly number[]): number[] {
  const extents = box.slice(box.length / 2).map((high, axis) => high - box[axis]);
  const [least, middle, most = middle] = extents.toSorted((a, b) => a - b);
  const ofPlate = extents.length === 2 ? 0 : Math.sqrt((middle / MAX_DEFAULT_CELLS) * most);
  const size = Math.max(least, ofPlate, most / MAX_DEFAULT_CELLS);
  return extents.map((extent) => Math.max(1, Math.round(extent / size) || 1));
}

/** Those that have some face. */
function namedSides(roots: RootMesh): Map<string, Int32Array> {
  const { dimension, vertices } = roots;
  const [box, sides] = [roots.boundingBox(), roots.boundarySides()];
  return new Map(
    NAMES[dimension].sides.map((name, k) => {
      const axis = k >> 1;
      const isOn = (vertex: number) => vertices[dimension * vertex + axis] === box[dimension * (k & 1) + axis];
      return [name, sides.filter((side) => roots.verticesOfSide(side).every(isOn))];
    }),
  );
}

export function boxDomain(spec: RectangleDomainSpec | BoxDomainSpec, numbers: Numbers): DrawnDomain {
  const [given, key] =
    "box" in spec && spec.box
      ? [spec.box, "domain.box"]
      : [(spec as RectangleDomainSpec).rectangle, "domain.rectangle"];
  const box = readBox(given, key, numbers);
  const divisions = spec.divisions === undefined ? defaultDivisions(box) : readDivisions(spec.divisions, numbers);
  const shape = readShape(spec.shape, numbers);
  limitRoots(divisions.reduce((a, b) => a * b) * cellsPerBox(numbers.dimension as 2 | 3, shape), "domain.divisions");
  const { roots } = underKey(key, () => blockRoots([{ box, isVoid: false }], evenPlanes(box, divisions), shape));
  const blueprint =
    roots.dimension === 2
      ? ({ box, divisions: [divisions[0], divisions[1]], shape: shape === CUBE ? "quad" : "triangle" } as const)
      : undefined;
  return { roots, regions: new Map(), boundaries: namedSides(roots), warnings: [], blueprint };
}

export function blocksDomain(spec: BlocksDomainSpec, numbers: Numbers): DrawnDomain {
  const { dimension } = numbers;
  limitEntries(spec.blocks.length, "domain.blocks");
  if (spec.blocks.length === 0) throw new InputError("needs at least one block", "domain.blocks");
  const boxes = spec.blocks.map(({ box }, i) => readBox(box, `domain.blocks[${i}].box`, numbers));
  const planes = AXES.slice(0, dimension).map((_, axis) => {
    const values = boxes.flatMap((box) => [box[axis], box[dimension + axis]]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return distinctLines(values, low, high, COINCIDENT * Math.max(-low, high));
  });
  const blocks = boxes.map((box, i) => ({
    box: box.map((value, k) => {
      const own = planes[k % dimension];
      const below = placeAmong(own, value);
      return own[below + 1] - value < value - own[below] ? own[below + 1] : own[below];
    }),
    isVoid: spec.blocks[i].void === true,
  }));
  const { roots, blockOf } = underKey("domain.blocks", () =>
    blockRoots(blocks, planes, readShape(spec.shape, numbers)),
  );
  const members = new Map<string, number[]>();
  for (const [root, block] of blockOf.entries()) {
    const name = String(spec.blocks[block].region ?? "");
    if (name && !members.get(name)?.push(root)) members.set(name, [root]);
  }
  const regions = new Map(Array.from(members, ([name, list]) => [name, Int32Array.from(list)]));
  return { roots, regions, boundaries: namedSides(roots), warnings: [] };
}
