import { memo } from "../base/memo.js";
import { SEGMENT_CELL, SHAPES } from "../mesh/shapes.js";
import { faceOfSide, SIDES_PER_CELL } from "../mesh/sides.js";
import type { Space } from "../space/space.js";

/** What the bound needs to know of a mesh. */
export interface Geometry {
  /** C in ‖v − Πv‖ ≤ C ‖∇v‖, with the left side on the reference cell. It comes from Legendre's differential operator. */
  readonly poincare: Float64Array;
  /** By what factor a rule can fall short of an integral with the weight 1 / det J: the most that a chord lies above that. */
  readonly twist: Float64Array;
  /** For each boundary face, C² in ‖v − v̄‖_face ≤ C ‖∇v‖_cell. */
  readonly trace: Float64Array;
  /** For the first half of each hanging edge, the face on its second half. */
  readonly partner: Int32Array;
}

export const geometryOf = memo((space: Space): Geometry => {
  const { scope, cellCount, faceCount, shapeOf, volumes, leastVolumes } = space;
  const { left, right, part } = space.mesh.faces;
  const { degree } = space.tables;
  const [poincare, twist] = [scope.f64(cellCount), scope.f64(cellCount)];
  for (let cell = 0; cell < cellCount; cell++) {
    const eigenvalue = (degree + 1) * (degree + (SHAPES[shapeOf[cell]].isSimplex ? 3 : 2));
    poincare[cell] = Math.sqrt(space.stretches[cell] / (4 * eigenvalue));
    twist[cell] = Math.max(1, volumes[cell] ** 2 / (leastVolumes[cell] * (2 * volumes[cell] - leastVolumes[cell])));
  }
  // (1/π + 1/π²) h² · length / area, for a triangle in the cell that stands on the face.
  const trace = Float64Array.from({ length: space.boundaryCount }, (_, face) => {
    const cell = space.leftCell[face];
    const middle = SHAPES[shapeOf[cell]].facePoint(faceOfSide(left[face]), SEGMENT_CELL.centre);
    const area = space.mapping.of(cell).determinant(middle) / 2;
    return ((1 / Math.PI + 1 / Math.PI ** 2) * space.diameters[cell] ** 2 * space.faceMeasures[face]) / area;
  });
  const partner = scope.i32(faceCount);
  scope.heap.temporarily((work) => {
    const secondOn = work.i32(SIDES_PER_CELL * cellCount);
    for (let face = 0; face < faceCount; face++) if (part[face] === 2) secondOn[right[face]] = face;
    for (let face = 0; face < faceCount; face++) if (part[face] === 1) partner[face] = secondOn[right[face]];
  });
  return { poincare, twist, trace, partner };
});
