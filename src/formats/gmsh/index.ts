import type { RootMesh } from "../../mesh/root-mesh.js";
import type { Roots } from "../../mesh/roots.js";
import type { Domain } from "../../problem/problem.js";
import { contentBytes, type FileContent } from "../content.js";
import { buildCells, type Cells } from "./cells.js";
import { type Contents, tagKey } from "./contents.js";
import { readSections } from "./sections.js";
import { VertexSets } from "./vertex-sets.js";

export { MAX_GMSH_BYTES } from "./sections.js";

/**
 * Reads a `.msh` file of format 2 or 4, text or binary. The physical groups of its cells become regions, and those of one dimension less
 * boundaries. The file decides whether it is plane or solid: `readGmsh<Roots3>` only tells TypeScript what to expect.
 */
export function readGmsh<R extends RootMesh = Roots>(content: FileContent): Domain<R>;
export function readGmsh(content: FileContent): Domain;
export function readGmsh(content: FileContent): Domain<RootMesh> {
  return readGmshCells(content, false);
}

/** @internal With `byCorners`, cells of higher order become straight. */
export function readGmshCells(content: FileContent, byCorners: boolean): Domain<RootMesh> {
  const contents = readSections(contentBytes(content));
  const { dimension } = contents;
  const cells = buildCells(contents, byCorners);
  const regions = new Map<string, Int32Array>();
  for (const [name, members] of physicalGroups(contents, dimension)) {
    regions.set(name, ascending(members.map((cell) => cells.rootOf[cell])));
  }
  const outlines = physicalGroups(contents, dimension - 1);
  const boundaries = findBoundaries(contents, cells, outlines);
  const unused = [...contents.names].filter(
    ([key, name]) => [dimension - 1, dimension].includes(Number(key[0])) && !regions.has(name) && !outlines.has(name),
  );
  if (unused.length > 0) {
    const hint =
      regions.size + outlines.size === 0 ? "; format 2.2 loses its groups under Mesh.SaveAll, and 4.1 keeps them" : "";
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
function physicalGroups({ groups, names, elements }: Contents, dimension: number): Map<string, number[]> {
  const byOwner = new Map<number, number[]>();
  for (const [element, owner] of elements[dimension].owners.entries()) append(byOwner, owner, element);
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
  { elements, dimension, nodeIndex, warnings }: Contents,
  { roots, vertexOf }: Cells,
  outlines: Map<string, number[]>,
): Domain["boundaries"] {
  const { corners, width, types } = elements[dimension - 1];
  const boundarySides = roots.boundarySides();
  const faces = new VertexSets(boundarySides.length, width);
  const sideOf: number[] = [];
  for (const side of boundarySides) sideOf[faces.add(roots.verticesOfSide(side))] = side;
  const sideUnder = (element: number): number | undefined => {
    const tags = corners.slice(width * element, width * element + types[element].corners);
    const vertices = tags.map((tag) => vertexOf[nodeIndex.get(tag) ?? -1] ?? -1);
    return vertices.includes(-1) ? undefined : sideOf[faces.find(vertices)];
  };

  const boundaries = new Map<string, Int32Array>();
  const strays: string[] = [];
  for (const [name, members] of outlines) {
    const sides = members.flatMap((element) => sideUnder(element) ?? []);
    if (sides.length < members.length) strays.push(name);
    if (sides.length > 0) boundaries.set(name, ascending(sides));
  }
  const what = dimension === 2 ? "lines" : "faces";
  if (strays.length > 0)
    warnings.add(
      `${what} of ${listed(strays)} are not on the boundary; no boundary condition applies to those ${what}`,
    );
  return boundaries;
}
