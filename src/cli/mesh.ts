import { InputError } from "../base/errors.js";
import { figure } from "../base/figures.js";
import { MAX_GMSH_BYTES, readGmsh } from "../formats/gmsh/index.js";
import { domainFromSource } from "../formats/problem-source.js";
import { meshQuality, sideLength } from "../mesh/quality.js";
import { planeRoots } from "../mesh/roots.js";
import { loadSource } from "../node/load-problem.js";
import { readInput } from "../node/read-input.js";
import { counted, formatCount } from "../plot/text.js";
import type { Domain } from "../problem/problem.js";
import { type Outcome, warn } from "./execute.js";
import type { SharedOptions } from "./options.js";
import { table } from "./text.js";

export async function main(path: string, { set }: SharedOptions): Promise<Outcome> {
  const isMesh = /\.msh\d*$/i.test(path);
  if (isMesh && set) throw new InputError(`changes a problem file, and ${path} is a mesh`, "--set");
  const domain = isMesh
    ? readGmsh(await readInput(path, MAX_GMSH_BYTES))
    : domainFromSource(await loadSource(path, set));
  for (const warning of domain.warnings) warn(warning);
  const facts = describe({ ...domain, roots: planeRoots(domain.roots) });
  return { json: facts, text: asText(facts) };
}

function describe({ roots, regions, boundaries, warnings }: Domain) {
  const { triangles, quads, curved, area, ...quality } = meshQuality(roots);
  const ofSides = (sides: Int32Array) => ({
    edges: sides.length,
    length: sides.reduce((sum, side) => sum + sideLength(roots, side), 0),
  });
  const ofCells = (cells: Int32Array) => ({
    cells: cells.length,
    area: cells.reduce((sum, root) => sum + roots.area(root), 0),
  });
  const named = new Set([...boundaries.values()].flatMap((sides) => [...sides]));
  return {
    cells: roots.count,
    triangles,
    quads,
    curved,
    area,
    boundingBox: roots.boundingBox(),
    regions: Object.fromEntries(Array.from(regions, ([name, cells]) => [name, ofCells(cells)])),
    boundaries: Object.fromEntries(Array.from(boundaries, ([name, sides]) => [name, ofSides(sides)])),
    unnamedBoundary: ofSides(roots.boundarySides().filter((side) => !named.has(side))),
    quality,
    warnings,
  };
}

function asText(facts: ReturnType<typeof describe>): string {
  const { cells, triangles, quads, curved, area, unnamedBoundary, quality } = facts;
  const [x0, y0, x1, y1] = facts.boundingBox.map((value) => figure(value, 6));
  const regions = Object.entries(facts.regions).map(([name, region]) => [
    name,
    counted(region.cells, "cell"),
    `area ${figure(region.area, 6)}`,
  ]);
  const unnamed = unnamedBoundary.edges > 0 ? [["(no name)", unnamedBoundary] as const] : [];
  const boundaries = [...Object.entries(facts.boundaries), ...unnamed].map(([name, { edges, length }]) => [
    name,
    counted(edges, "edge"),
    `length ${figure(length, 6)}`,
  ]);
  return [
    `${counted(cells, "cell")} (${counted(triangles, "triangle")}, ${counted(quads, "quad")}${curved > 0 ? `; ${formatCount(curved)} curved` : ""}) of area ${figure(area, 10)}, within [${x0}, ${x1}] × [${y0}, ${y1}]`,
    regions.length > 0 ? "regions:" : "regions: none",
    ...table(regions),
    "boundaries:",
    ...table(boundaries),
    "quality:",
    ...table([
      ["angles", `${figure(quality.minAngle, 3)}° to ${figure(quality.maxAngle, 3)}°`],
      ["aspect ratio", `at most ${figure(quality.maxAspect, 3)}`],
      ["edge lengths", `${figure(quality.minEdge, 3)} to ${figure(quality.maxEdge, 3)}`],
    ]),
  ].join("\n");
}
