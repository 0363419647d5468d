// A straight piece of a frame in a window: a whole leaf, or of a curved leaf a part so small that it looks straight.

import { CUBE } from "../mesh/topology.js";
import type { DrawnBend } from "./curves.js";

/** A map is that of the engine, in pixels: x = o + aξ + bη + cξη, as ox, oy, ax, ay, bx, by, cx, cy. */
const MAP_SIZE = 8;

/** One object serves all the pieces of a picture in turn. */
export class Patch {
  leaf = 0;
  root = 0;
  shape = 0;
  bend: DrawnBend | undefined;
  /** Pixels per unit of length. */
  scale = 1;
  /** How far, in pixels, the true piece may lie from this one. */
  slack = 0;
  /** The straight map of the root. */
  readonly rootMap = new Float64Array(MAP_SIZE);
  readonly map = new Float64Array(MAP_SIZE);
  /** x, y of each corner, counter-clockwise. */
  readonly corners = new Float64Array(8);
  /** Its origin ξ, η and its widths along both, in the root and in the leaf. A turned triangle's widths are negative. */
  readonly inRoot = new Float64Array(4);
  readonly inLeaf = Float64Array.of(0, 0, 1, 1);

  /** Becomes this part of its root. */
  place(xi: number, eta: number, wide: number, tall: number): void {
    const { rootMap: root, map, corners, inRoot, bend, scale } = this;
    const isQuad = this.shape === CUBE;
    for (let axis = 0; axis < 2; axis++) {
      const twist = root[6 + axis];
      let origin = root[axis] + root[2 + axis] * xi + (root[4 + axis] + twist * xi) * eta;
      let a = wide * (root[2 + axis] + twist * eta);
      let b = tall * (root[4 + axis] + twist * xi);
      let c = wide * tall * twist;
      if (bend) {
        const shift = (i: number, j: number): number => scale * bend.shifts[axis].at([xi + i * wide, eta + j * tall]);
        const [own, alongXi, alongEta] = [shift(0, 0), shift(1, 0), shift(0, 1)];
        origin += own;
        a += alongXi - own;
        b += alongEta - own;
        if (isQuad) c += shift(1, 1) - alongXi - alongEta + own;
      }
      map[axis] = origin;
      map[2 + axis] = a;
      map[4 + axis] = b;
      map[6 + axis] = c;
      corners[axis] = origin;
      corners[2 + axis] = origin + a;
      corners[4 + axis] = isQuad ? origin + a + b + c : origin + b;
      corners[6 + axis] = origin + b;
    }
    inRoot[0] = xi;
    inRoot[1] = eta;
    inRoot[2] = wide;
    inRoot[3] = tall;
    this.slack = bend ? scale * (bend.deviation(0, wide) + bend.deviation(1, tall)) : 0;
  }

  /** How far one of its edges is from the leaf's edge of that number, in the leaf's coordinates. */
  inset(edge: number): number {
    const { inLeaf: part } = this;
    if (edge === 0) return part[1];
    if (this.shape !== CUBE) return edge === 1 ? 1 - part[0] - part[1] - part[2] : part[0];
    return edge === 3 ? part[0] : 1 - part[edge - 1] - part[edge + 1];
  }

  /** Its width across one of its edges, in the same coordinates. */
  widthAcross(edge: number): number {
    return this.inLeaf[edge % 2 === 0 ? 3 : 2];
  }

  /**
   * The true Jacobian of a curved piece, as ax, ay, bx, by at (0, 0), (1, 0), (0, 1) and (1, 1). Interpolated, it is an
   * order better than that of the straight piece, which would show the flux in facets.
   */
  jacobians(bend: DrawnBend, out: Float64Array): void {
    const { rootMap: root, inRoot, scale } = this;
    for (let corner = 0; corner < 4; corner++) {
      const point = [inRoot[0] + (corner & 1) * inRoot[2], inRoot[1] + (corner >> 1) * inRoot[3]];
      for (let k = 0; k < 4; k++) {
        const [axis, along] = [k & 1, k >> 1];
        const straight = root[2 + k] + root[6 + axis] * point[1 - along];
        out[4 * corner + k] =
          corner === 3 && this.shape !== CUBE
            ? out[4 + k] + out[8 + k] - out[k]
            : inRoot[2 + along] * (straight + scale * bend.slopes[axis][along].at(point));
      }
    }
  }
}
