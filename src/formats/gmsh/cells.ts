// Makes the root mesh of a Gmsh file's cells.

import { InputError } from "../../base/errors.js";
import { joinParts } from "../../mesh/join-parts.js";
import { Roots } from "../../mesh/roots.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL, sideOf } from "../../mesh/sides.js";
import type { Contents } from "./contents.js";

/** A mesh is plane if it is thinner than this part of its extent. */
const PLANE = 1e-6;

export interface Cells {
  readonly roots: Roots;
  /** For each cell of the file, its root. */
  readonly rootOf: Int32Array;
  /** For each node of the file, its vertex, or −1 if it is no cell's corner. */
  readonly vertexOf: Int32Array;
}

export function buildCells(contents: Contents): Cells {
  const { cells, nodeIndex } = contents;
  if (cells.tags.length === 0) {
    const advice = "mesh it with gmsh -2, and if it has physical groups, give it a Physical Surface too";
    throw new InputError(`the Gmsh file has no triangles or quadrangles; ${advice}`);
  }
  const vertexOf = new Int32Array(nodeIndex.size).fill(-1);
  const nodes: number[] = [];
  const listed = Int32Array.from(cells.corners, (tag, slot) => {
    if (tag < 0) return -1;
    const node = nodeIndex.get(tag);
    if (node === undefined)
      throw new InputError(`element ${cells.tags[cellOfSide(slot)]} names node ${tag}, which the Gmsh file lacks`);
    if (vertexOf[node] < 0) vertexOf[node] = nodes.push(node) - 1;
    return vertexOf[node];
  });
  const { firsts, rootOf } = distinctCells(listed, nodes.length);
  const corners = new Int32Array(SIDES_PER_CELL * firsts.length).map(
    (_, slot) => listed[sideOf(firsts[cellOfSide(slot)], faceOfSide(slot))],
  );
  const name = (root: number): string => `element ${cells.tags[firsts[root]]}`;
  const apart = Roots.fromArrays(planeVertices(contents, nodes), corners, name);
  const joined = joinParts(apart, name);
  if (!joined) return { roots: apart, rootOf, vertexOf };
  contents.warnings.add(`${joined.warning}; in Gmsh, Coherence or BooleanFragments makes surfaces share their curves`);
  return {
    roots: joined.roots,
    rootOf,
    vertexOf: vertexOf.map((vertex) => (vertex < 0 ? -1 : joined.vertexOf[vertex])),
  };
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

function planeVertices({ coordinates, warnings }: Contents, nodes: readonly number[]): Float64Array {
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
  return new Float64Array(2 * nodes.length).map((_, k) => coordinates[3 * nodes[k >> 1] + axes[k & 1]]);
}
