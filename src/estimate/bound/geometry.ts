import { memo } from "../../base/memo.js";
import { FIRST_HALF, WHOLE } from "../../mesh/faces.js";
import { jacobian } from "../../mesh/geometry.js";
import { QUAD } from "../../mesh/shapes.js";
import { edgePoint } from "../../space/basis.js";
import type { Space } from "../../space/space.js";

/** What the bound needs to know of a mesh. */
export interface Geometry {
  /** How far the map from the reference cell can change ‖∇v‖². See `cellStretches` in the kernels. */
  readonly stretch: Float64Array;
  /** The area that a cell would have at its least Jacobian. */
  readonly leastArea: Float64Array;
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
  const { scope, cellCount, faceCount, shapeOf } = space;
  const { degree } = space.tables;
  const [stretch, leastArea, poincare] = [scope.f64(cellCount), scope.f64(cellCount), scope.f64(cellCount)];
  scope.kernels.cellStretches(cellCount, space.record, space.diameters, stretch, leastArea);
  for (let cell = 0; cell < cellCount; cell++) {
    const eigenvalue = (degree + 1) * (degree + (shapeOf[cell] === QUAD ? 2 : 3));
    poincare[cell] = Math.sqrt(stretch[cell] / (4 * eigenvalue));
  }
  const twist = scope.f64(cellCount);
  for (let cell = 0; cell < cellCount; cell++) {
    const mean = space.area(cell);
    twist[cell] = Math.max(1, mean ** 2 / (leastArea[cell] * (2 * mean - leastArea[cell])));
  }
  // (1/π + 1/π²) h² · length / area, for a triangle in the cell that stands on the face.
  const trace = Float64Array.from({ length: space.boundaryCount }, (_, face) => {
    const cell = space.faces[4 * face];
    const area = jacobian(space.maps, cell, ...edgePoint(shapeOf[cell], space.mesh.faces.left[face] & 3, 0.5)) / 2;
    return ((1 / Math.PI + 1 / Math.PI ** 2) * space.diameters[cell] ** 2 * space.normals[3 * face + 2]) / area;
  });
  const partner = scope.i32(faceCount);
  const { right, part } = space.mesh.faces;
  scope.heap.temporarily((work) => {
    const secondOn = work.i32(4 * cellCount);
    for (let face = 0; face < faceCount; face++)
      if (part[face] !== WHOLE && part[face] !== FIRST_HALF) secondOn[right[face]] = face;
    for (let face = 0; face < faceCount; face++) if (part[face] === FIRST_HALF) partner[face] = secondOn[right[face]];
  });
  return { stretch, leastArea, poincare, twist, trace, partner };
});
