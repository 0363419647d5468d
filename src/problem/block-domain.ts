// The domains whose roots are a grid: `rectangle`, `box` and `blocks`.

import { InputError } from "../base/errors.js";
import { gradePlanes, type Switches, spacePlanes } from "../mesh/block-spacing.js";
import { BlockGrid, placeAmong } from "../mesh/blocks.js";
import { MOST_ADDED } from "../mesh/fitting/fit.js";
import { boxCount, cellsPerBox, type Planes } from "../mesh/grid.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { CUBE, SIMPLEX } from "../mesh/topology.js";
import type { DrawnDomain } from "./drawn-domain.js";
import type { Wish, Wishes } from "./fitting/data-planes.js";
import { MAX_LINES } from "./fitting/seams.js";
import { limitRoots, underKey } from "./key-checks.js";
import type { Numbers } from "./numbers.js";
import { extentsOf, pinches, readBlocks, readBox, refuseThin, resolutionIn } from "./read-blocks.js";
import type { BlocksDomainSpec, BoxDomainSpec, NumberSpec, RectangleDomainSpec } from "./spec.js";

/** By dimension: the simplex and the cube, and the sides of the bounding box along each axis. */
const NAMES = {
  2: { shapes: ["triangle", "quad"], sides: ["left", "right", "bottom", "top"] },
  3: { shapes: ["tetrahedron", "hexahedron"], sides: ["left", "right", "front", "back", "bottom", "top"] },
};

/** A thinner strip or plate than this keeps stretched cells unless `divisions` says otherwise. */
const MAX_DEFAULT_CELLS = 1000;

/** In a `where` that takes whole sides, a plane within this share of the domain from another is a tolerance. */
const TOLERANCE = 2e-3;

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
  const extents = extentsOf(box);
  const [least, middle, most = middle] = extents.toSorted((a, b) => a - b);
  const ofPlate = extents.length === 2 ? 0 : Math.sqrt((middle / MAX_DEFAULT_CELLS) * most);
  const size = Math.max(least, ofPlate, most / MAX_DEFAULT_CELLS);
  return extents.map((extent) => Math.max(1, Math.round(extent / size) || 1));
}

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

/** The planes of a grid with those that its data ask for, as far as `isAffordable`. */
function following(
  own: Planes,
  box: readonly number[],
  wishes: readonly Wish[],
  isAffordable: (planes: Planes) => boolean,
) {
  let planes = own;
  const switches = { inside: own.map((): number[] => []), onBoundary: own.map((): number[] => []) };
  for (const wish of wishes) {
    if (wish.planes.some(({ length }) => length > MAX_LINES)) continue;
    const next = planes.map((list) => [...list]);
    const taken = wish.planes.map((values, axis) => {
      const list = next[axis];
      const reach = wish.isLoose ? TOLERANCE * extentsOf(box)[axis] : resolutionIn(box);
      return values.flatMap((value) => {
        const below = placeAmong(list, value);
        if (value <= list[0] || below === list.length - 1) return [];
        const same = list.slice(below, below + 2).find((plane) => Math.abs(plane - value) <= reach);
        if (same === undefined) list.splice(below + 1, 0, value);
        return same ?? value;
      });
    });
    if (!isAffordable(next)) continue;
    planes = next;
    const lists = wish.isOnBoundary ? switches.onBoundary : switches.inside;
    for (const [axis, values] of taken.entries()) lists[axis] = lists[axis].concat(values);
  }
  return { planes, switches: switches as Switches };
}

function gridRoots(
  grid: BlockGrid,
  spec: BoxDomainSpec | RectangleDomainSpec | BlocksDomainSpec,
  key: string,
  numbers: Numbers,
  wishes?: Wishes,
) {
  const box = [0, -1].flatMap((end) => grid.planes.map((own) => own.at(end) as number));
  const divisions = spec.divisions === undefined ? defaultDivisions(box) : readDivisions(spec.divisions, numbers);
  const shape = readShape(spec.shape, numbers);
  const each = cellsPerBox(numbers.dimension as 2 | 3, shape);
  limitRoots(divisions.reduce((a, b) => a * b) * each, "domain.divisions");
  const widest = extentsOf(box).map((extent, axis) => extent / divisions[axis]);
  const countWith = (planes: Planes): number => each * boxCount(spacePlanes(planes, widest));
  const most = 2 * countWith(grid.planes) + MOST_ADDED;
  const { planes, switches } = following(grid.planes, box, wishes?.(box) ?? [], (own) => countWith(own) <= most);
  return underKey(key, () => {
    const spaced =
      spec.divisions === undefined ? gradePlanes(grid.between(planes), widest, switches) : spacePlanes(planes, widest);
    return { ...grid.between(spaced).toRoots(shape), divisions, shape };
  });
}

/** A rectangle is fitted to its data later, and in more ways. */
export function boxDomain(spec: RectangleDomainSpec | BoxDomainSpec, numbers: Numbers, wishes?: Wishes): DrawnDomain {
  const [given, key] =
    "box" in spec && spec.box
      ? [spec.box, "domain.box"]
      : [(spec as RectangleDomainSpec).rectangle, "domain.rectangle"];
  const box = readBox(given, key, numbers);
  const isPlane = numbers.dimension === 2;
  if (!isPlane) refuseThin(box, box, key);
  const faces = box.slice(numbers.dimension).map((high, axis) => [box[axis], high]);
  const grid = BlockGrid.of([{ box, label: 0 }], faces);
  const { roots, divisions, shape } = gridRoots(grid, spec, key, numbers, isPlane ? undefined : wishes);
  const blueprint = isPlane
    ? ({ box, divisions: [divisions[0], divisions[1]], shape: shape === CUBE ? "quad" : "triangle" } as const)
    : undefined;
  return { roots, regions: new Map(), boundaries: namedSides(roots), warnings: [], blueprint };
}

export function blocksDomain(spec: BlocksDomainSpec, numbers: Numbers, wishes?: Wishes): DrawnDomain {
  const { grid, regions, warnings } = readBlocks(spec, numbers);
  const { roots, labelOf } = gridRoots(grid, spec, "domain.blocks", numbers, wishes);
  const members = regions.map((): number[] => []);
  for (const [root, label] of labelOf.entries()) members[label].push(root);
  return {
    roots,
    regions: new Map(regions.flatMap((name, label) => (name ? [[name, Int32Array.from(members[label])]] : []))),
    boundaries: namedSides(roots),
    warnings: [...warnings, ...pinches(roots)],
  };
}
