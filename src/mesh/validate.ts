import { FIRST_HALF, SECOND_HALF, WHOLE } from "./faces.js";
import type { Mesh } from "./mesh.js";
import { BOUNDARY } from "./roots.js";
import { SHAPES } from "./shapes.js";

type Point = readonly [number, number];

const halfway = (a: Point, b: Point): Point => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

function edgeOf(mesh: Mesh, side: number): [Point, Point] {
  const corners = mesh.corners(side >> 2);
  return [corners[side & 3], corners[((side & 3) + 1) % corners.length]];
}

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
  const { count, boundaryCount, left, right, part } = mesh.faces;
  const rounding = 1e-12 * Math.max(...mesh.roots.boundingBox().map(Math.abs));
  const apart = (a: Point, b: Point): boolean => Math.hypot(a[0] - b[0], a[1] - b[1]) > rounding;
  // Bit 1 and bit 2 stand for the two halves of a side.
  const halves = new Uint8Array(4 * mesh.cellCount);
  const cover = (side: number, bits: number): void => {
    if (halves[side] & bits) faults.push(`edge ${side & 3} of cell ${side >> 2} is in two faces at once`);
    halves[side] |= bits;
  };
  for (let face = 0; face < count; face++) {
    const cell = left[face] >> 2;
    cover(left[face], 3);
    if (face < boundaryCount) {
      const onBoundary = mesh.roots.neighbours[4 * mesh.root[cell] + (left[face] & 3)] === BOUNDARY;
      if (!onBoundary) faults.push(`face ${face} is listed as boundary and lies inside`);
      continue;
    }
    cover(right[face], part[face] === WHOLE ? 3 : part[face]);
    const gap = mesh.level[cell] - mesh.level[right[face] >> 2];
    if (gap !== (part[face] === WHOLE ? 0 : 1)) faults.push(`the levels across face ${face} differ by ${gap}`);
    const [start, end] = edgeOf(mesh, left[face]);
    const [from, to] = edgeOf(mesh, right[face]);
    const middle = halfway(from, to);
    if (
      apart(end, part[face] === SECOND_HALF ? middle : from) ||
      apart(start, part[face] === FIRST_HALF ? middle : to)
    ) {
      faults.push(`the two cells of face ${face} do not meet along it`);
    }
  }
  halves.forEach((bits, side) => {
    const exists = (side & 3) < SHAPES[mesh.shape[side >> 2]].corners;
    if (exists && bits !== 3) faults.push(`edge ${side & 3} of cell ${side >> 2} is not covered by faces`);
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
