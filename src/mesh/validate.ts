import { rootSideOf } from "./leaves.js";
import type { Mesh } from "./mesh.js";
import type { Coordinates } from "./reference-cell.js";
import { WHOLE } from "./reference-cell.js";
import { BOUNDARY } from "./roots.js";
import { SEGMENT_CELL, SHAPES, SUBFACES } from "./shapes.js";
import { cellOfSide, faceOfSide, SIDES_PER_CELL } from "./sides.js";
import { FACE_COUNTS } from "./tree.js";

function checkAreas(mesh: Mesh, faults: string[]): void {
  const covered = new Float64Array(mesh.roots.count);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    if (!(mesh.area(cell) > 0)) faults.push(`cell ${cell} has area ${mesh.area(cell)}`);
    covered[mesh.root[cell]] += mesh.area(cell);
  }
  covered.forEach((area, root) => {
    const expected = mesh.roots.area(root);
    if (Math.abs(area - expected) > 1e-9 * expected)
      faults.push(`root ${root} has area ${expected}, its cells ${area}`);
  });
}

function checkFaces(mesh: Mesh, faults: string[]): void {
  const { count, boundaryCount, left, right, part, orientation } = mesh.faces;
  const rounding = 1e-12 * Math.max(...mesh.roots.boundingBox().map(Math.abs));
  const named = (side: number): string => `edge ${faceOfSide(side)} of cell ${cellOfSide(side)}`;
  const placeOf = (side: number, point: Coordinates, turn?: number, own?: number): [number, number] =>
    mesh.mapping
      .of(cellOfSide(side))
      .point(SHAPES[mesh.shape[cellOfSide(side)]].facePoint(faceOfSide(side), point, turn, own));
  // One bit for each subface of a side.
  const [covered, all] = [new Uint8Array(SIDES_PER_CELL * mesh.cellCount), 2 ** SUBFACES - 1];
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
    const gap = mesh.level[cellOfSide(left[face])] - mesh.level[cellOfSide(right[face])];
    if (gap !== (part[face] === WHOLE ? 0 : 1)) faults.push(`the levels across face ${face} differ by ${gap}`);
    const isApart = (corner: Coordinates): boolean => {
      const [own, other] = [placeOf(left[face], corner), placeOf(right[face], corner, orientation[face], part[face])];
      return Math.hypot(own[0] - other[0], own[1] - other[1]) > rounding;
    };
    if (SEGMENT_CELL.corners.some(isApart)) faults.push(`the two cells of face ${face} do not meet along it`);
  }
  covered.forEach((bits, side) => {
    const exists = faceOfSide(side) < FACE_COUNTS[mesh.shape[cellOfSide(side)]];
    if (exists && bits !== all) faults.push(`${named(side)} is not covered by faces`);
  });
}

/**
 * What is wrong with a mesh; nothing for a valid one. It goes by coordinates: cells fill their roots, faces cover
 * every edge once, their cells meet along them, and levels across a face differ by one at most.
 */
export function validateMesh(mesh: Mesh): string[] {
  const faults: string[] = [];
  checkAreas(mesh, faults);
  checkFaces(mesh, faults);
  return faults;
}
