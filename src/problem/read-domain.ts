import { InputError } from "../base/errors.js";
import type { Blueprint } from "../mesh/fitting/fit.js";
import { MAX_ROOTS, Roots } from "../mesh/roots.js";
import { isReadyDomain } from "./check-shape.js";
import { onlyOne } from "./key-checks.js";
import type { Numbers } from "./numbers.js";
import { readOutline } from "./outline.js";
import { polygonDomain } from "./polygon-domain.js";
import type { Domain } from "./problem.js";
import type { CellsDomainSpec, DomainSpec, OutlineSpec, PolygonDomainSpec, RectangleDomainSpec } from "./spec.js";
import { describeCount } from "./values.js";

const KINDS = {
  rectangle: ["divisions", "shape"],
  vertices: ["cells"],
  polygon: ["holes", "regions", "size", "sides"],
  gmsh: [],
};
type Kind = keyof typeof KINDS;

/** A thinner strip than this keeps stretched cells unless `divisions` says otherwise. */
const MAX_DEFAULT_DIVISIONS = 1000;

/** Cells that the user gave have no blueprint. */
export type DrawnDomain = Domain & { readonly blueprint?: Blueprint };

export function readDomain(spec: DomainSpec | Domain, numbers: Numbers): DrawnDomain {
  if (isReadyDomain(spec)) return spec;
  switch (domainKind(spec)) {
    case "rectangle":
      return rectangleDomain(spec as RectangleDomainSpec, numbers);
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
  for (const [owner, keys] of Object.entries(KINDS)) {
    const stray = owner !== kind && keys.find((key) => given[key] !== undefined);
    if (stray)
      throw new InputError(
        `goes with "${owner}"${kind ? `, not with "${kind}"` : ", which is missing"}`,
        `domain.${stray}`,
      );
  }
  if (!kind) throw new InputError('needs one of "rectangle", "vertices" with "cells", "polygon" and "gmsh"', "domain");
  return kind;
}

/** Gives `key` to the refusals of a reader that knows none. */
export function underKey<T>(key: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    throw error instanceof InputError && !error.key ? new InputError(error.message, key) : error;
  }
}

function limitRoots(count: number, key: string): void {
  if (count <= MAX_ROOTS) return;
  throw new InputError(`gives ${describeCount(count)} root cells; the limit is ${describeCount(MAX_ROOTS)}`, key);
}

function rectangleDomain(spec: RectangleDomainSpec, numbers: Numbers): DrawnDomain {
  const box = numbers.list(spec.rectangle, "domain.rectangle");
  const [width, height] = [box[2] - box[0], box[3] - box[1]];
  if (!(width > 0 && height > 0)) {
    throw new InputError(`[x0, y0, x1, y1] needs x0 < x1 and y0 < y1, but is [${box.join(", ")}]`, "domain.rectangle");
  }
  const nearlySquare = (ratio: number) => Math.min(MAX_DEFAULT_DIVISIONS, Math.max(1, Math.round(ratio) || 1));
  const { divisions = [width / height, height / width].map(nearlySquare), shape = "quad" } = spec;
  const counts = typeof divisions === "object" ? divisions : [divisions, divisions];
  const [nx, ny] = counts.map((count) => numbers.whole(count, "domain.divisions", 1));
  limitRoots(nx * ny * (shape === "quad" ? 1 : 2), "domain.divisions");
  const roots = underKey("domain.rectangle", () => Roots.rectangle(box, nx, ny, shape));
  const sides = roots.boundarySides();
  const along = (axis: number, value: number): Int32Array =>
    sides.filter((side) =>
      [roots.corners[side], roots.sideEnd(side)].every((v) => roots.vertices[2 * v + axis] === value),
    );
  const named = { left: along(0, box[0]), right: along(0, box[2]), bottom: along(1, box[1]), top: along(1, box[3]) };
  const blueprint = { box, divisions: [nx, ny], shape } as const;
  return { roots, regions: new Map(), boundaries: new Map(Object.entries(named)), warnings: [], blueprint };
}

function cellsDomain(spec: CellsDomainSpec, numbers: Numbers): Domain {
  if (!spec.cells?.length) throw new InputError('"vertices" needs a list of at least one cell', "domain.cells");
  if (spec.vertices.length < 3) throw new InputError("needs at least three points", "domain.vertices");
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
  const roots = underKey("domain.cells", () => Roots.fromCells(vertices, cells));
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
