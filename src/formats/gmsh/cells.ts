// Makes the root mesh of a Gmsh file's cells.

import { InputError } from "../../base/errors.js";
import { joinParts } from "../../mesh/join-parts.js";
import { type CellName, MAX_COORDINATE } from "../../mesh/root-checks.js";
import type { RootMesh } from "../../mesh/root-mesh.js";
import { Roots } from "../../mesh/roots.js";
import { checkSolidShapes } from "../../mesh/solid-checks.js";
import { Roots3 } from "../../mesh/solid-roots.js";
import { type Contents, ONLY_HEXAHEDRA } from "./contents.js";
import { bendsOf, refuseInverted, roundingOf } from "./curves.js";
import { VertexSets } from "./vertex-sets.js";

/** A mesh is plane if it is thinner than this part of its extent. */
const PLANE = 1e-6;
const AS_MESHED =
  "the results and the error bound are for the domain as meshed; its curved cells only come near the curves that were drawn";
const FOR_A_SOLID = "for a solid, mesh it with gmsh -3, and if it has physical groups, give it a Physical Volume too";

export interface Cells {
  readonly roots: RootMesh;
  /** For each cell of the file, its root. */
  readonly rootOf: Int32Array;
  /** For each node of the file, its vertex, or −1 if it is no cell's corner. */
  readonly vertexOf: Int32Array;
}

export function buildCells(contents: Contents, byCorners: boolean): Cells {
  const { cells, nodeIndex, coordinates, warnings, dimension } = contents;
  const { width } = cells;
  checkKinds(contents);
  const ownVertexOf = new Int32Array(nodeIndex.size).fill(-1);
  const nodes: number[] = [];
  const listed = new Int32Array(cells.corners.length).map((_, slot) => {
    if (cells.corners[slot] < 0) return -1;
    const node = nodeOf(contents, Math.floor(slot / width), cells.corners[slot]);
    if (ownVertexOf[node] < 0) ownVertexOf[node] = nodes.push(node) - 1;
    return ownVertexOf[node];
  });
  const { firsts, rootOf } = distinctCells(listed, width);
  const corners = new Int32Array(width * firsts.length).map(
    (_, slot) => listed[width * firsts[Math.floor(slot / width)] + (slot % width)],
  );
  const name = (root: number): string => `element ${cells.tags[firsts[root]]}`;
  const axes = dimension === 2 ? planeAxes(contents, nodes) : [0, 1, 2];
  const vertices = new Float64Array(dimension * nodes.length).map(
    (_, k) => coordinates[3 * nodes[Math.floor(k / dimension)] + axes[k % dimension]],
  );
  const { straight, renumber } = joinedRoots(contents, vertices, corners, name, cells.higher.length > 0 && !byCorners);
  const vertexOf = renumber(ownVertexOf);
  if (cells.higher.length > 0 && byCorners)
    warnings.add("cells of second or higher order are read by their corners, as they were when the run began");
  if (cells.higher.length === 0 || byCorners) return { roots: straight, rootOf, vertexOf };
  const joined = renumber(corners);
  const bends = bendsOf(straight, {
    typeOf: (root) => cells.types[firsts[root]],
    cornersOf: (root) => joined.subarray(width * root, width * root + cells.types[firsts[root]].corners),
    pointOf: (root, node) => higherNode(contents, firsts[root], node, axes),
    name,
    rounding: roundingOf(coordinates, straight),
  });
  const roots = bends.some(Boolean) ? straight.with({ bends }) : straight;
  if (dimension === 3) checkSolidShapes(roots, name);
  refuseInverted(roots, name);
  if (roots.bends) warnings.add(AS_MESHED);
  return { roots, rootOf, vertexOf };
}

function checkKinds({ cells: { tags, types }, dimension, hasVolumes }: Contents): void {
  if (tags.length === 0) {
    const plane = "mesh it with gmsh -2, and if it has physical groups, give it a Physical Surface too";
    throw new InputError(
      `the Gmsh file has no triangles or quadrangles, and no tetrahedra or hexahedra; ${hasVolumes ? "" : `${plane}; `}${FOR_A_SOLID}`,
    );
  }
  if (dimension === 3 && types.some(({ corners }) => corners !== types[0].corners))
    throw new InputError(
      `the Gmsh mesh has both tetrahedra and hexahedra, and a solid needs one shape; leave out Recombine to get tetrahedra, or ${ONLY_HEXAHEDRA}`,
    );
}

/** `renumber` takes a list of vertices to those that stand for them. */
function joinedRoots(
  { dimension, warnings }: Contents,
  vertices: Float64Array,
  corners: Int32Array,
  name: CellName,
  mayBend: boolean,
) {
  const apart = (dimension === 2 ? Roots.fromArrays : mayBend ? Roots3.unbent : Roots3.fromArrays)(
    vertices,
    corners,
    name,
  );
  const joined = joinParts(apart, name);
  if (joined)
    warnings.add(
      `${joined.warning}; in Gmsh, Coherence or BooleanFragments makes ${dimension === 2 ? "surfaces share their curves" : "volumes share their surfaces"}`,
    );
  return {
    straight: joined?.roots ?? apart,
    renumber: (list: Int32Array) => (joined ? list.map((vertex) => joined.vertexOf[vertex] ?? -1) : list),
  };
}

function nodeOf(contents: Contents, cell: number, tag: number): number {
  const node = contents.nodeIndex.get(tag);
  if (node !== undefined) return node;
  throw new InputError(`element ${contents.cells.tags[cell]} names node ${tag}, which the Gmsh file lacks`);
}

function higherNode(contents: Contents, cell: number, number: number, axes: readonly number[]): number[] {
  const { cells, coordinates } = contents;
  const tag = cells.higher[cells.firstHigher[cell] + number];
  const node = nodeOf(contents, cell, tag);
  const point = axes.map((axis) => coordinates[3 * node + axis]);
  if (point.every((value) => Math.abs(value) <= MAX_COORDINATE)) return point;
  const rule = `coordinates must be finite and at most ${MAX_COORDINATE} in size`;
  throw new InputError(`element ${cells.tags[cell]} has node ${tag} at (${point.join(", ")}); ${rule}`);
}

/** Format 2 repeats a cell for each of its groups, perhaps turned round. */
function distinctCells(listed: Int32Array, width: number): { firsts: number[]; rootOf: Int32Array } {
  const firsts: number[] = [];
  const sets = new VertexSets(listed.length / width, width);
  const rootOf = new Int32Array(listed.length / width).map((_, cell) => {
    const root = sets.add(listed.subarray(width * cell, width * (cell + 1)));
    if (root === firsts.length) firsts.push(cell);
    return root;
  });
  return { firsts, rootOf };
}

function planeAxes({ coordinates, warnings, hasVolumes }: Contents, nodes: readonly number[]): number[] {
  const spans = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (const node of nodes) {
      low = Math.min(low, coordinates[3 * node + axis]);
      high = Math.max(high, coordinates[3 * node + axis]);
    }
    return high - low;
  });
  if (!spans.every(Number.isFinite))
    throw new InputError("a node of the Gmsh file has a coordinate that is not finite");
  const normal = spans.lastIndexOf(Math.min(...spans));
  if (spans[normal] > PLANE * Math.max(...spans)) {
    const cause = `z varies by ${spans[2].toPrecision(3)}, and a plane mesh needs a constant z`;
    throw new InputError(
      `the Gmsh mesh has only surfaces, which are curved, tilted or the skin of a volume: ${cause}; ${FOR_A_SOLID}`,
    );
  }
  if (hasVolumes) warnings.add(`the Gmsh model has volumes, but the file has only a plane mesh; ${FOR_A_SOLID}`);
  const axes = [0, 1, 2].filter((axis) => axis !== normal);
  if (normal !== 2)
    warnings.add(
      `the mesh lies in a plane of constant ${"xy"[normal]}; its ${"xy"[axes[0]]} and z are read as x and y`,
    );
  return axes;
}
