import { sideOf } from "../../mesh/sides.js";
import type { Domain } from "../../problem/problem.js";
import { contentBytes, type FileContent } from "../content.js";
import { buildCells, type Cells } from "./cells.js";
import { type Contents, type Elements, tagKey } from "./contents.js";
import { readSections } from "./sections.js";

export { MAX_GMSH_BYTES } from "./sections.js";

/** Reads a `.msh` file of format 2 or 4, text or binary. Physical surfaces become regions and physical curves boundaries. */
export function readGmsh(content: FileContent): Domain {
  return readGmshCells(content, false);
}

/** @internal With `byCorners`, cells of higher order become straight. */
export function readGmshCells(content: FileContent, byCorners: boolean): Domain {
  const contents = readSections(contentBytes(content));
  const cells = buildCells(contents, byCorners);
  const regions = new Map<string, Int32Array>();
  for (const [name, members] of physicalGroups(contents, contents.cells, 2)) {
    regions.set(name, ascending(members.map((cell) => cells.rootOf[cell])));
  }
  const curves = physicalGroups(contents, contents.lines, 1);
  const boundaries = findBoundaries(contents, cells, curves);
  const unused = [...contents.names].filter(
    ([key, name]) => /^[12] /.test(key) && !regions.has(name) && !curves.has(name),
  );
  if (unused.length > 0) {
    const hint =
      regions.size + curves.size === 0 ? "; format 2.2 loses its groups under Mesh.SaveAll, and 4.1 keeps them" : "";
    contents.warnings.add(`no elements belong to the physical groups ${listed(unused.map(([, name]) => name))}${hint}`);
  }
  return {
    roots: cells.roots,
    regions,
    boundaries,
    warnings: [...contents.warnings, ...cells.roots.warnings],
    isMeshed: true,
  };
}

const ascending = (values: readonly number[]): Int32Array => Int32Array.from(new Set(values)).sort();

const listed = (names: readonly string[]): string =>
  `"${names.slice(0, 10).join('", "')}"${names.length > 10 ? ` and ${names.length - 10} more` : ""}`;

function append<Key>(lists: Map<Key, number[]>, key: Key, value: number): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The elements under each name, in the order of the groups' numbers. A group without a name goes by its number. */
function physicalGroups({ groups, names }: Contents, elements: Elements, dimension: number): Map<string, number[]> {
  const byOwner = new Map<number, number[]>();
  for (const [element, owner] of elements.owners.entries()) append(byOwner, owner, element);
  const ownersOf = new Map<number, number[]>();
  for (const owner of byOwner.keys()) {
    for (const group of new Set(groups.get(tagKey(dimension, owner)))) if (group !== 0) append(ownersOf, group, owner);
  }
  const named = new Map<string, number[]>();
  for (const [group, owners] of [...ownersOf].sort(([a], [b]) => a - b)) {
    const name = names.get(tagKey(dimension, group)) ?? String(group);
    for (const owner of owners) for (const element of byOwner.get(owner) ?? []) append(named, name, element);
  }
  return named;
}

function findBoundaries(
  contents: Contents,
  { roots, vertexOf }: Cells,
  curves: Map<string, number[]>,
): Domain["boundaries"] {
  const key = (a: number, b: number): number => Math.min(a, b) * roots.vertices.length + Math.max(a, b);
  const sideBetween = new Map<number, number>();
  for (const side of roots.boundarySides()) sideBetween.set(key(roots.corners[side], roots.sideEnd(side)), side);
  const endOf = (line: number, end: number): number =>
    vertexOf[contents.nodeIndex.get(contents.lines.corners[sideOf(line, end)]) ?? -1] ?? -1;

  const boundaries = new Map<string, Int32Array>();
  const strays: string[] = [];
  for (const [name, lines] of curves) {
    const sides = lines.flatMap((line) => sideBetween.get(key(endOf(line, 0), endOf(line, 1))) ?? []);
    if (sides.length < lines.length) strays.push(name);
    if (sides.length > 0) boundaries.set(name, ascending(sides));
  }
  if (strays.length > 0) {
    contents.warnings.add(
      `lines of ${listed(strays)} are not on the boundary; no boundary condition applies to those lines`,
    );
  }
  return boundaries;
}
