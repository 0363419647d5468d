import { memo } from "../../base/memo.js";
import { FIRST_HALF, WHOLE } from "../../mesh/faces.js";
import { QUAD } from "../../mesh/shapes.js";
import type { Space } from "../../space/space.js";

/** What the bound needs to know of a mesh. */
export interface Geometry {
  /** How far the map from the reference cell can change ‖∇v‖². See `cellStretches` in the kernels. */
  readonly stretch: Float64Array;
  /** The area that a cell would have at its least Jacobian. */
  readonly leastArea: Float64Array;
  /** C in ‖v − Πv‖ ≤ C ‖∇v‖, with the left side on the reference cell. It comes from Legendre's differential operator. */
  readonly poincare: Float64Array;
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
  const partner = scope.i32(faceCount);
  const { right, part } = space.mesh.faces;
  scope.heap.temporarily((work) => {
    const secondOn = work.i32(4 * cellCount);
    for (let face = 0; face < faceCount; face++)
      if (part[face] !== WHOLE && part[face] !== FIRST_HALF) secondOn[right[face]] = face;
    for (let face = 0; face < faceCount; face++) if (part[face] === FIRST_HALF) partner[face] = secondOn[right[face]];
  });
  return { stretch, leastArea, poincare, partner };
});
