// The edges of a solid's cells. No list holds them: the cells around one are found through their faces.

import { memo } from "../base/memo.js";
import { areSame, type ReferenceCell } from "./reference-cell.js";
import type { Topology } from "./topology.js";

/** The nodes of a tree, and how those of one level meet. */
interface Adjacency {
  readonly topology: Topology;
  readonly shape: Uint8Array;
  readonly neighbours: Int32Array;
  readonly orientations: Uint8Array;
}

/** Room for the corners of a cell, and for those of a face. */
const [CORNERS, FACE_CORNERS] = [8, 4];

const tablesOf = memo(({ edges, faces, faceCell }: ReferenceCell) => {
  const edgeBetween = new Int8Array(CORNERS * CORNERS);
  for (const [edge, [a, b]] of edges.entries()) edgeBetween[CORNERS * a + b] = edgeBetween[CORNERS * b + a] = edge;
  const padded = (list: readonly number[]): number[] => Array.from({ length: FACE_CORNERS }, (_, k) => list[k] ?? 0);
  return {
    edgeBetween,
    facesAt: Int8Array.from(
      edges.flatMap((ends) => [...faces.keys()].filter((face) => ends.every((end) => faces[face].includes(end)))),
    ),
    placeOnFace: Int8Array.from(faces.flatMap((own) => Array.from({ length: CORNERS }, (_, k) => own.indexOf(k)))),
    cornerOfFace: Int8Array.from(faces.flatMap(padded)),
    turned: Int8Array.from(
      faceCell.orientations.flatMap((map) =>
        padded(faceCell.corners.map((own) => faceCell.corners.findIndex((other) => areSame(other, map.apply(own))))),
      ),
    ),
  };
});

/** The edge that joins two corners. */
export const edgeJoining = (cell: ReferenceCell, a: number, b: number): number =>
  tablesOf(cell).edgeBetween[CORNERS * a + b];

/**
 * Visits the other nodes of one level around an edge of a node, as far as they hang together by faces. Each comes with
 * its own number for the edge, and whether it runs the other way. `visit` may split them.
 */
export function aroundEdge(
  tree: Adjacency,
  start: number,
  edge: number,
  visit: (node: number, edge: number, reversed: boolean) => void,
): void {
  const { topology } = tree;
  const shape = topology.shapes[tree.shape[start]];
  const { edgeBetween, facesAt, placeOnFace, cornerOfFace, turned } = tablesOf(shape);
  for (let way = 0; way < 2; way++) {
    let from = shape.edges[edge][0];
    let to = shape.edges[edge][1];
    for (let node = start, face = facesAt[2 * edge + way]; ; ) {
      const side = topology.sideOf(node, face);
      const across = tree.neighbours[side];
      if (across < 0) break;
      node = topology.cellOfSide(across);
      if (node === start) return;
      const entry = topology.faceOfSide(across);
      const turn = FACE_CORNERS * tree.orientations[side];
      from = cornerOfFace[FACE_CORNERS * entry + turned[turn + placeOnFace[CORNERS * face + from]]];
      to = cornerOfFace[FACE_CORNERS * entry + turned[turn + placeOnFace[CORNERS * face + to]]];
      const own = edgeBetween[CORNERS * from + to];
      face = facesAt[2 * own] + facesAt[2 * own + 1] - entry;
      visit(node, own, shape.edges[own][0] !== from);
    }
  }
}

/** For each child, the edges and the faces of its parent in which an edge of its own lies. */
export const outlineAtEdges = memo(({ corners, midpoints, children, edges, faces }: ReferenceCell) => {
  const parents = [...corners.map((_, k) => [k]), ...midpoints];
  return children.map((points) => {
    const spans = edges.map((ends) => ends.flatMap((end) => parents[points[end]]));
    const holding = (parts: readonly (readonly number[])[]): number[] =>
      [...parts.keys()].filter((part) => spans.some((span) => span.every((k) => parts[part].includes(k))));
    return { edges: holding(edges), faces: holding(faces) };
  });
});
