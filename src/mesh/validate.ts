import { aroundEdge } from "./edges.js";
import type { Forest } from "./forest.js";
import { cellsEnd, rootSideOf } from "./leaves.js";
import { type Coordinates, WHOLE } from "./reference-cell.js";
import { BOUNDARY, NONE } from "./sides.js";

function checkContents(mesh: Forest, faults: string[]): void {
  const { roots } = mesh;
  const [covered, word] = [new Float64Array(roots.count), mesh.dimension === 2 ? "area" : "volume"];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const content = mesh.content(cell);
    if (!(content > 0)) faults.push(`cell ${cell} has ${word} ${content}`);
    covered[mesh.root[cell]] += content;
  }
  covered.forEach((content, root) => {
    const expected = roots.content(root);
    if (Math.abs(content - expected) > 1e-9 * expected)
      faults.push(`root ${root} has ${word} ${expected}, its cells ${content}`);
  });
}

/** Levels around an edge differ by two just where a node that is split has an edge on a face that hangs. */
function checkEdges(mesh: Forest, faults: string[]): void {
  const { tree, topology } = mesh;
  for (let parent = 0; parent < tree.count; parent++) {
    if (tree.firstChild[parent] === NONE) continue;
    const { edges, faces } = topology.shapes[tree.shape[parent]];
    const check = (node: number, edge: number): void => {
      const hangs = (own: readonly number[], face: number): boolean =>
        edges[edge].every((end) => own.includes(end)) && tree.neighbours[topology.sideOf(node, face)] === NONE;
      if (faces.some(hangs))
        faults.push(`the levels around an edge of cell ${cellsEnd(mesh, parent) - 1} or its family differ by 2`);
    };
    for (const edge of edges.keys()) aroundEdge(tree, parent, edge, check);
  }
}

function checkFaces(mesh: Forest, faults: string[]): void {
  const { count, boundaryCount, left, right, part, orientation } = mesh.faces;
  const { topology } = mesh;
  const rounding = 1e-12 * Math.max(...mesh.roots.boundingBox().map(Math.abs));
  const named = (side: number): string =>
    `${mesh.dimension === 2 ? "edge" : "face"} ${topology.faceOfSide(side)} of cell ${topology.cellOfSide(side)}`;
  const placeOf = (side: number, point: Coordinates, turn?: number, own?: number): number[] => {
    const cell = topology.cellOfSide(side);
    return mesh.place(cell, mesh.referenceCell(cell).facePoint(topology.faceOfSide(side), point, turn, own));
  };
  // One bit for each subface of a side.
  const [covered, all] = [new Uint8Array(topology.sidesPerCell * mesh.cellCount), 2 ** topology.subfaces - 1];
  const cover = (side: number, bits: number): void => {
    if (covered[side] & bits) faults.push(`${named(side)} is in two faces at once`);
    covered[side] |= bits;
  };
  for (let face = 0; face < count; face++) {
    cover(left[face], all);
    if (face < boundaryCount) {
      if (mesh.roots.neighbours[rootSideOf(mesh, left[face])] !== BOUNDARY)
        faults.push(`face ${face} is listed as boundary and lies inside`);
      continue;
    }
    cover(right[face], part[face] === WHOLE ? all : 1 << (part[face] - 1));
    const gap = mesh.level[topology.cellOfSide(left[face])] - mesh.level[topology.cellOfSide(right[face])];
    if (gap !== (part[face] === WHOLE ? 0 : 1)) faults.push(`the levels across face ${face} differ by ${gap}`);
    const isApart = (corner: Coordinates): boolean => {
      const [own, other] = [placeOf(left[face], corner), placeOf(right[face], corner, orientation[face], part[face])];
      return Math.hypot(...own.map((x, axis) => x - other[axis])) > rounding;
    };
    if (mesh.roots.faceCell.corners.some(isApart)) faults.push(`the two cells of face ${face} do not meet along it`);
  }
  covered.forEach((bits, side) => {
    const exists = topology.faceOfSide(side) < topology.faceCounts[mesh.shape[topology.cellOfSide(side)]];
    if (exists && bits !== all) faults.push(`${named(side)} is not covered by faces`);
  });
}

/**
 * What is wrong with a mesh; nothing for a valid one. It goes by coordinates: cells fill their roots, faces cover
 * every side once, their cells meet along them, and levels across a face or around an edge differ by one at most.
 */
export function validateMesh(mesh: Forest): string[] {
  const faults: string[] = [];
  checkContents(mesh, faults);
  checkFaces(mesh, faults);
  checkEdges(mesh, faults);
  return faults;
}
