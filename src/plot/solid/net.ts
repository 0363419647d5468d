// The cells that a solid is drawn on: its roots, or if those are too many a coarser net by vertex clustering.
import type { RootMesh } from "../../mesh/root-mesh.js";
import { BOUNDARY } from "../../mesh/sides.js";
import { cross, minus, unit } from "./vectors.js";

export interface Net {
  /** For each of its vertices, the vertex of the roots at which it lies. */
  readonly sources: Int32Array;
  /** For each vertex of the roots, the one that it was merged into. */
  readonly clusterOf: Int32Array;
  /** For each of its cells, the root that it was made from. */
  readonly cells: Int32Array;
  readonly corners: Int32Array;
  /** For each cell, a bit for each face on the boundary. */
  readonly skin: Uint8Array;
}

export const bytesOfNet = ({ sources, corners, skin }: Net): number =>
  24 * sources.length + corners.byteLength + 4 * skin.length;

/** Vertices with the same key become one, which lies at the one of highest rank. */
function merged(roots: RootMesh, keyOf: (vertex: number) => number, ranks?: Float64Array): Net {
  const { faces, edges, isSimplex, corners: reference } = roots.referenceCell(0);
  const clusterOf = new Int32Array(roots.vertices.length / 3).fill(-1);
  const numbers = new Map<number, number>();
  const sources: number[] = [];
  for (const vertex of roots.corners) {
    if (vertex < 0 || clusterOf[vertex] >= 0) continue;
    const cluster = numbers.get(keyOf(vertex)) ?? sources.push(vertex) - 1;
    numbers.set(keyOf(vertex), cluster);
    clusterOf[vertex] = cluster;
    if (ranks && ranks[vertex] > ranks[sources[cluster]]) sources[cluster] = vertex;
  }
  // A cell is flat once all the edges of one bundle have shrunk to points.
  const bundles = isSimplex
    ? edges.map((edge) => [edge])
    : [0, 1, 2].map((axis) => edges.filter(([a, b]) => reference[a][axis] !== reference[b][axis]));
  const [cells, corners, skin]: number[][] = [[], [], []];
  for (let root = 0; root < roots.count; root++) {
    const own = roots.cornersOf(root).map((vertex) => clusterOf[vertex]);
    let bits = 0;
    for (const [face, ring] of faces.entries())
      if (roots.neighbours[roots.topology.sideOf(root, face)] === BOUNDARY && new Set(ring.map((k) => own[k])).size > 2)
        bits |= 1 << face;
    // A flat cell stays for the sake of its skin, or thin walls would vanish.
    if (bits === 0 && bundles.some((bundle) => bundle.every(([a, b]) => own[a] === own[b]))) continue;
    cells.push(root);
    corners.push(...own);
    skin.push(bits);
  }
  const [from, made] = [Int32Array.from(sources), Int32Array.from(cells)];
  return { sources: from, clusterOf, cells: made, corners: Int32Array.from(corners), skin: Uint8Array.from(skin) };
}

/** The roots themselves, without the vertices that none uses. */
export const wholeNet = (roots: RootMesh): Net => merged(roots, (vertex) => vertex);

/** 0 inside, and on the skin the more the sharper it is there, so that corners and edges stay in place. */
function sharpness(roots: RootMesh): Float64Array {
  const count = roots.vertices.length / 3;
  const [least, most] = [1, -1].map((start) => new Float64Array(3 * count).fill(start));
  for (const side of roots.boundarySides()) {
    const ring = roots.verticesOfSide(side);
    const [a, b, c] = ring.map((vertex) => roots.vertex(vertex));
    for (const [axis, own] of unit(cross(minus(b, a), minus(c, a))).entries()) {
      for (const at of ring.map((vertex) => 3 * vertex + axis))
        [least[at], most[at]] = [Math.min(least[at], own), Math.max(most[at], own)];
    }
  }
  const spread = (at: number): number => most[at] - least[at];
  return new Float64Array(count).map((_, k) => Math.max(0, 1 + spread(3 * k) + spread(3 * k + 1) + spread(3 * k + 2)));
}

export function coarseNet(roots: RootMesh, mostBytes: number): Net {
  const [{ vertices }, box, extents, ranks] = [roots, roots.boundingBox(), roots.extents(), sharpness(roots)];
  const volume = extents[0] * extents[1] * extents[2];
  for (let spacing = Math.cbrt((24 * volume) / mostBytes); ; ) {
    const counts = extents.map((extent) => Math.max(1, Math.round(extent / spacing)));
    const keyOf = (vertex: number): number =>
      counts.reduce(
        (key, count, k) => key * (count + 1) + Math.round((count * (vertices[3 * vertex + k] - box[k])) / extents[k]),
        0,
      );
    const net = merged(roots, keyOf, ranks);
    const excess = bytesOfNet(net) / mostBytes;
    if (excess <= 1) return net;
    spacing *= Math.max(1.1, Math.cbrt(excess));
  }
}
