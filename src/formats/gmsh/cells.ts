// Makes the root mesh of a Gmsh file's cells.

import { InputError } from "../../base/errors.js";
import { joinParts } from "../../mesh/join-parts.js";
import { MAX_COORDINATE } from "../../mesh/root-checks.js";
import { Roots } from "../../mesh/roots.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "../../mesh/sides.js";
import type { Contents } from "./contents.js";
import { type ListedCell, roundingOf, withCurves } from "./curves.js";

/** A mesh is plane if it is thinner than this part of its extent. */
const PLANE = 1e-6;
const AS_MESHED =
  "the results and the error bound are for the domain as meshed; its curved cells only come near the curves that were drawn";

export interface Cells {
  readonly roots: Roots;
  /** For each cell of the file, its root. */
  readonly rootOf: Int32Array;
  /** For each node of the file, its vertex, or −1 if it is no cell's corner. */
  readonly vertexOf: Int32Array;
}

export function buildCells(contents: Contents, byCorners: boolean): Cells {
  const { cells, nodeIndex, coordinates, warnings } = contents;
  if (cells.tags.length === 0) {
    const advice = "mesh it with gmsh -2, and if it has physical groups, give it a Physical Surface too";
    throw new InputError(`the Gmsh file has no triangles or quadrangles; ${advice}`);
  }
  const vertexOf = new Int32Array(nodeIndex.size).fill(-1);
  const nodes: number[] = [];
  const listed = Int32Array.from(cells.corners, (tag, slot) => {
    if (tag < 0) return -1;
    const node = nodeOf(contents, cellOfSide(slot), tag);
    if (vertexOf[node] < 0) vertexOf[node] = nodes.push(node) - 1;
    return vertexOf[node];
  });
  const { firsts, rootOf } = distinctCells(listed, nodes.length);
  const corners = new Int32Array(SIDES_PER_CELL * firsts.length).map(
    (_, slot) => listed[sideOf(firsts[cellOfSide(slot)], faceOfSide(slot))],
  );
  const name = (root: number): string => `element ${cells.tags[firsts[root]]}`;
  const axes = planeAxes(contents, nodes);
  const vertices = new Float64Array(2 * nodes.length).map((_, k) => coordinates[3 * nodes[k >> 1] + axes[k & 1]]);
  const apart = Roots.fromArrays(vertices, corners, name);
  const joined = joinParts(apart, name);
  if (joined)
    warnings.add(`${joined.warning}; in Gmsh, Coherence or BooleanFragments makes surfaces share their curves`);
  let roots = joined?.roots ?? apart;
  if (cells.higher.length > 0 && byCorners) {
    warnings.add("cells of second or higher order are read by their corners, as they were when the run began");
  } else if (cells.higher.length > 0) {
    const cellOf = (root: number): ListedCell | undefined =>
      higherCell(contents, firsts[root], axes, apart.corners[sideOf(root, 1)] !== corners[sideOf(root, 1)]);
    roots = withCurves(roots, cellOf, roundingOf(coordinates, roots), name);
    if (roots.bends) warnings.add(AS_MESHED);
  }
  return { roots, rootOf, vertexOf: joined ? vertexOf.map((vertex) => joined.vertexOf[vertex] ?? -1) : vertexOf };
}

function nodeOf({ cells, nodeIndex }: Contents, cell: number, tag: number): number {
  const node = nodeIndex.get(tag);
  if (node !== undefined) return node;
  throw new InputError(`element ${cells.tags[cell]} names node ${tag}, which the Gmsh file lacks`);
}

/** Undefined for a cell of order 1. */
function higherCell(
  contents: Contents,
  cell: number,
  axes: readonly number[],
  isClockwise: boolean,
): ListedCell | undefined {
  const { cells, coordinates } = contents;
  const type = cells.types[cell];
  if (type.order === 1) return undefined;
  const tags = [
    ...cells.corners.slice(sideOf(cell, 0), sideOf(cell, type.corners)),
    ...cells.higher.slice(cells.firstHigher[cell], cells.firstHigher[cell + 1]),
  ];
  const points = tags.map((tag) => {
    const node = nodeOf(contents, cell, tag);
    const point = axes.map((axis) => coordinates[3 * node + axis]);
    if (point.every((value) => Math.abs(value) <= MAX_COORDINATE)) return point;
    const rule = `coordinates must be finite and at most ${MAX_COORDINATE} in size`;
    throw new InputError(`element ${cells.tags[cell]} has node ${tag} at (${point.join(", ")}); ${rule}`);
  });
  return { type, points, isClockwise };
}

/** Format 2 repeats a cell for each of its groups, perhaps turned round. */
function distinctCells(listed: Int32Array, vertexCount: number): { firsts: number[]; rootOf: Int32Array } {
  const sorted = listed.slice();
  const firsts: number[] = [];
  // In a valid mesh at most two cells have the same two highest corners, so two places are enough.
  const places = [new Map<number, number>(), new Map<number, number>()];
  const rootOf = new Int32Array(listed.length / SIDES_PER_CELL).map((_, cell) => {
    const own = sorted.subarray(sideOf(cell, 0), sideOf(cell + 1, 0)).sort();
    const key = own[2] * vertexCount + own[3];
    for (const place of places) {
      const root = place.get(key);
      if (root === undefined) {
        place.set(key, firsts.length);
        break;
      }
      if (sorted[sideOf(firsts[root], 0)] === own[0] && sorted[sideOf(firsts[root], 1)] === own[1]) return root;
    }
    return firsts.push(cell) - 1;
  });
  return { firsts, rootOf };
}

function planeAxes({ coordinates, warnings }: Contents, nodes: readonly number[]): number[] {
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
    const cause = `z varies by ${spans[2].toPrecision(3)}; chronomesh needs a mesh in a plane of constant z`;
    throw new InputError(`the Gmsh mesh is curved, tilted or the skin of a volume: ${cause}`);
  }
  const axes = [0, 1, 2].filter((axis) => axis !== normal);
  if (normal !== 2)
    warnings.add(
      `the mesh lies in a plane of constant ${"xy"[normal]}; its ${"xy"[axes[0]]} and z are read as x and y`,
    );
  return axes;
}
