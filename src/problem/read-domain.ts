import { InputError } from "../base/errors.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { Roots } from "../mesh/roots.js";
import { Roots3 } from "../mesh/solid-roots.js";
import { blocksDomain, boxDomain } from "./block-domain.js";
import { isReadyDomain } from "./check-shape.js";
import type { DrawnDomain } from "./drawn-domain.js";
import type { Wishes } from "./fitting/data-planes.js";
import { limitRoots, onlyOne, underKey } from "./key-checks.js";
import type { Numbers } from "./numbers.js";
import { readOutline } from "./outline.js";
import { polygonDomain } from "./polygon-domain.js";
import type { Domain } from "./problem.js";
import type {
  BlocksDomainSpec,
  BoxDomainSpec,
  CellsDomainSpec,
  DomainSpec,
  OutlineSpec,
  PolygonDomainSpec,
  RectangleDomainSpec,
} from "./spec.js";

type Kind = "rectangle" | "box" | "blocks" | "vertices" | "polygon" | "gmsh";
/** The keys that go with each. */
const KINDS: Record<Kind, readonly string[]> = {
  rectangle: ["divisions", "shape"],
  box: ["divisions", "shape"],
  blocks: ["divisions", "shape"],
  vertices: ["cells"],
  polygon: ["holes", "regions", "size", "sides"],
  gmsh: [],
};

export function readDomain(spec: DomainSpec | Domain<RootMesh>, numbers: Numbers, wishes?: Wishes): DrawnDomain {
  if (isReadyDomain(spec)) return spec;
  switch (domainKind(spec)) {
    case "rectangle":
    case "box":
      return boxDomain(spec as RectangleDomainSpec | BoxDomainSpec, numbers, wishes);
    case "blocks":
      return blocksDomain(spec as BlocksDomainSpec, numbers, wishes);
    case "vertices":
      return cellsDomain(spec as CellsDomainSpec, numbers);
    case "polygon":
      return outlinedDomain(spec as PolygonDomainSpec, numbers);
    case "gmsh":
      throw new InputError("no file can be read here; pass readGmsh(bytes) as the domain instead", "domain.gmsh");
  }
}

/** Refuses a mix of kinds, and the keys of another kind. */
export function domainKind(spec: DomainSpec): Kind {
  const given = spec as unknown as Record<string, unknown>;
  const kind = onlyOne(given, Object.keys(KINDS) as Kind[], "domain");
  const stray = Object.values(KINDS)
    .flat()
    .find((key) => given[key] !== undefined && !(kind && KINDS[kind].includes(key)));
  if (stray) {
    const owners = Object.entries(KINDS).flatMap(([owner, keys]) => (keys.includes(stray) ? `"${owner}"` : []));
    const listed = owners.length > 1 ? `${owners.slice(0, -1).join(", ")} or ${owners.at(-1)}` : owners[0];
    throw new InputError(
      `goes with ${listed}${kind ? `, not with "${kind}"` : ", which is missing"}`,
      `domain.${stray}`,
    );
  }
  if (!kind)
    throw new InputError(
      'needs one of "rectangle", "box", "blocks", "vertices" with "cells", "polygon" and "gmsh"',
      "domain",
    );
  return kind;
}

function cellsDomain(spec: CellsDomainSpec, numbers: Numbers): DrawnDomain {
  if (!spec.cells?.length) throw new InputError('"vertices" needs a list of at least one cell', "domain.cells");
  if (spec.vertices.length <= numbers.dimension)
    throw new InputError(`needs at least ${numbers.dimension === 2 ? "three" : "four"} points`, "domain.vertices");
  limitRoots(spec.cells.length, "domain.cells");
  const vertices = numbers.points(spec.vertices, "domain.vertices");
  const cells = spec.cells.map((cell, i) =>
    cell.map((given) => {
      const vertex = numbers.whole(given, `domain.cells[${i}]`, 0);
      if (vertex < vertices.length) return vertex;
      throw new InputError(
        `there is no vertex ${vertex}; they count from 0 to ${vertices.length - 1}`,
        `domain.cells[${i}]`,
      );
    }),
  );
  const roots = underKey("domain.cells", () => (numbers.dimension === 2 ? Roots : Roots3).fromCells(vertices, cells));
  return { roots, regions: new Map(), boundaries: new Map(), warnings: roots.warnings };
}

function mapValues<A, B>(
  record: Readonly<Record<string, A>>,
  change: (value: A, name: string) => B,
): Record<string, B> {
  return Object.fromEntries(Object.entries(record).map(([name, value]) => [name, change(value, name)]));
}

const isList: (value: unknown) => value is readonly unknown[] = Array.isArray;

function outlinedDomain(
  { polygon, holes = [], regions = {}, size, sides = {} }: PolygonDomainSpec,
  numbers: Numbers,
): DrawnDomain {
  const named = (polygons: Readonly<Record<string, OutlineSpec>>, key: string) =>
    mapValues(polygons, (given, name) => readOutline(given, `${key}.${name}`, numbers));
  const spec = {
    polygon: readOutline(polygon, "domain.polygon", numbers),
    holes: isList(holes)
      ? holes.map((hole, i) => readOutline(hole, `domain.holes[${i}]`, numbers))
      : named(holes, "domain.holes"),
    regions: named(regions, "domain.regions"),
    size: size === undefined ? undefined : numbers.positive(size, "domain.size"),
    sides: isList(sides)
      ? sides.map((name) => (name === null ? null : String(name)))
      : mapValues(sides, (given, name) => [given].flat().map((side) => numbers.whole(side, `domain.sides.${name}`, 0))),
  };
  return underKey("domain", () => polygonDomain(spec));
}
