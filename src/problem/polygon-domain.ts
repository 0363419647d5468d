// Gives names to the parts of a meshed polygon.
import { InputError } from "../base/errors.js";
import type { Ring } from "../mesh/polygon/arrangement.js";
import type { Point } from "../mesh/polygon/frame.js";
import { type Drawing, meshPolygon, type PolygonMesh } from "../mesh/polygon/mesher.js";
import { type Outline, ringOf } from "./outline.js";
import type { Domain } from "./problem.js";

export type { Point };

export interface PolygonSpec {
  readonly polygon: Outline;
  readonly holes?: readonly Outline[] | Readonly<Record<string, Outline>>;
  /** Where regions overlap, the smaller one has the cells. */
  readonly regions?: Readonly<Record<string, Outline>>;
  /** The longest edge allowed. */
  readonly size?: number;
  /** A name or null for each side, or the sides of each name. Side i runs from point i to the next. */
  readonly sides?: readonly (string | null)[] | Readonly<Record<string, number | readonly number[]>>;
}

export function polygonDomain(spec: PolygonSpec): Domain & { readonly blueprint: Drawing } {
  const isList = Array.isArray(spec.holes);
  const outline = ringOf(spec.polygon, "domain.polygon");
  const holes = Object.entries<Outline>(spec.holes ?? {}).map(([name, given]) => ({
    ...ringOf(given, isList ? `domain.holes[${name}]` : `domain.holes.${name}`),
    name: isList ? `hole${name}` : name,
  }));
  const regions = Object.entries(spec.regions ?? {}).map(([name, given]) => ({
    ...ringOf(given, `domain.regions.${name}`),
    name,
  }));
  const sides = namedSides(outline, spec);
  const size = { value: spec.size, key: "domain.size" };
  const blueprint = { outline, holes, regions, size };
  const mesh = meshPolygon(blueprint);
  const warnings = [...mesh.warnings];
  return {
    roots: mesh.roots,
    regions: assignRegions(mesh, regions, warnings),
    boundaries: nameBoundaries(
      mesh,
      sides,
      holes.map(({ name }) => name),
    ),
    warnings,
    blueprint,
  };
}

function append<Key>(lists: Map<Key, number[]>, key: Key, values: readonly number[]): void {
  const list = lists.get(key) ?? [];
  for (const value of values) list.push(value);
  lists.set(key, list);
}

const ascending = (lists: Iterable<[string, number[]]>): Map<string, Int32Array> =>
  new Map(Array.from(lists, ([name, list]) => [name, Int32Array.from(new Set(list)).sort()]));

/** The polygon's sides under each of the user's names. */
function namedSides({ points: polygon, circle }: Ring, { sides = {} }: PolygonSpec): Map<string, number[]> {
  const isClosed = polygon.length > 1 && polygon[0].every((value, axis) => value === polygon[polygon.length - 1][axis]);
  const count = circle ? 1 : polygon.length - (isClosed ? 1 : 0);
  const named = new Map<string, number[]>();
  if (Array.isArray(sides)) {
    if (sides.length !== count && (circle || sides.length !== polygon.length)) {
      const cause = `has ${sides.length} entries, but the polygon has ${count} sides; write null for a side without a name`;
      throw new InputError(cause, "domain.sides");
    }
    for (const [side, name] of sides.entries()) if (name !== null) append(named, name, [side]);
    return named;
  }
  for (const [name, given] of Object.entries(sides)) {
    const list: number[] = [given].flat();
    const bad = list.find((side) => !Number.isInteger(side) || side < 0 || side >= count);
    if (bad !== undefined) {
      throw new InputError(
        `there is no side ${bad}; the sides are numbered from 0 to ${count - 1}`,
        `domain.sides.${name}`,
      );
    }
    named.set(name, list);
  }
  return named;
}

function nameBoundaries(
  mesh: PolygonMesh,
  sides: Map<string, number[]>,
  holes: readonly string[],
): Domain["boundaries"] {
  const onSide = new Map<number, number[]>();
  const onRing = new Map<number, number[]>();
  for (const { side, owner } of mesh.boundary) {
    append(onRing, owner.ring, [side]);
    if (owner.ring === 0) append(onSide, owner.side, [side]);
  }
  const named = new Map<string, number[]>();
  for (const [name, list] of sides) {
    const found = list.flatMap((side) => onSide.get(side) ?? []);
    if (found.length === 0) throw new InputError(`"${name}" names no part of the boundary`, "domain.sides");
    named.set(name, found);
  }
  for (const [hole, name] of holes.entries()) append(named, name, onRing.get(hole + 1) ?? []);
  const defaults: [string, number[]][] = [
    ["outer", onRing.get(0) ?? []],
    ["holes", holes.flatMap((_, hole) => onRing.get(hole + 1) ?? [])],
    ...[...onSide].sort(([a], [b]) => a - b).map(([side, found]): [string, number[]] => [`side${side}`, found]),
  ];
  return ascending(
    [...named, ...defaults.filter(([name]) => !named.has(name))].filter(([, found]) => found.length > 0),
  );
}

function assignRegions(
  { roots, patches }: PolygonMesh,
  regions: readonly { name: string; key: string }[],
  warnings: string[],
): Domain["regions"] {
  const patchesOf = regions.map(() => new Set<number>());
  const areas = regions.map(() => 0);
  patches.forEach((patch, index) => {
    const area = patch.roots.reduce((sum, root) => sum + roots.area(root), 0);
    for (const region of patch.regions) {
      patchesOf[region].add(index);
      areas[region] += area;
    }
  });
  const empty = areas.indexOf(0);
  if (empty >= 0) throw new InputError("the region covers no part of the domain", regions[empty].key);

  const smallerThenLater = (a: number, b: number): number =>
    Math.abs(areas[a] / areas[b] - 1) > 1e-6 ? areas[a] - areas[b] : b - a;
  const cells = new Map(regions.map(({ name }): [string, number[]] => [name, []]));
  const compared = new Set<number>();
  for (const patch of patches) {
    const [winner, loser] = [...patch.regions].sort(smallerThenLater);
    if (winner === undefined) continue;
    const { name } = regions[winner];
    append(cells, name, patch.roots);
    if (loser === undefined || compared.has(winner)) continue;
    if ([...patchesOf[winner]].every((index) => patchesOf[loser].has(index))) continue;
    compared.add(winner);
    warnings.push(`the regions "${name}" and "${regions[loser].name}" overlap; their common part goes to "${name}"`);
  }
  for (const [name, list] of cells)
    if (list.length === 0) warnings.push(`other regions cover all of the region "${name}"`);
  return ascending(cells);
}
