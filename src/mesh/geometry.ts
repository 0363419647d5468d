import type { Mesh } from "./mesh.js";
import type { Roots } from "./roots.js";
import { QUAD, SHAPES } from "./shapes.js";
import { NONE } from "./tree.js";

/** Doubles per cell in a list of maps: x = o + aξ + bη + cξη, as ox, oy, ax, ay, bx, by, cx, cy. */
export const MAP_SIZE = 8;

/** A twist below this share of a root's size is rounding, and the root is a parallelogram. */
const TWIST_NOISE = 1e-13;
const CHILDREN = SHAPES.map((shape) => Float64Array.from(shape.children.flat()));

export function writeRootMap({ vertices, corners, shape }: Roots, root: number, map: Float64Array): void {
  const quad = shape[root] === QUAD;
  for (let axis = 0; axis < 2; axis++) {
    const origin = vertices[2 * corners[4 * root] + axis];
    const a = vertices[2 * corners[4 * root + 1] + axis] - origin;
    const b = vertices[2 * corners[4 * root + (quad ? 3 : 2)] + axis] - origin;
    const c = quad ? vertices[2 * corners[4 * root + 2] + axis] - origin - a - b : 0;
    map[axis] = origin;
    map[2 + axis] = a;
    map[4 + axis] = b;
    map[6 + axis] = Math.abs(c) > TWIST_NOISE * (Math.abs(a) + Math.abs(b)) ? c : 0;
  }
}

/**
 * Writes the map of every cell. Sizes come from scaling the root's and not from differences of coordinates,
 * so a cell 40 levels down keeps all its digits.
 */
export function writeMaps({ tree, roots, cellOf }: Mesh, maps: Float64Array): void {
  const rootMap = new Float64Array(MAP_SIZE);
  const visit = (node: number, xi: number, eta: number, scale: number, children: Float64Array): void => {
    const first = tree.firstChild[node];
    if (first !== NONE) {
      for (let k = 0; k < 4; k++) {
        visit(
          first + k,
          xi + scale * children[3 * k],
          eta + scale * children[3 * k + 1],
          scale * children[3 * k + 2],
          children,
        );
      }
      return;
    }
    for (let axis = 0, at = MAP_SIZE * cellOf[node]; axis < 2; axis++, at++) {
      const a = rootMap[2 + axis];
      const b = rootMap[4 + axis];
      const c = rootMap[6 + axis];
      maps[at] = rootMap[axis] + (a * xi + (b + c * xi) * eta);
      maps[at + 2] = scale * (a + c * eta);
      maps[at + 4] = scale * (b + c * xi);
      maps[at + 6] = scale * scale * c;
    }
  };
  for (let root = 0; root < roots.count; root++) {
    writeRootMap(roots, root, rootMap);
    visit(root, 0, 0, 1, CHILDREN[roots.shape[root]]);
  }
}

export function mapPoint(maps: Float64Array, cell: number, xi: number, eta: number): [number, number] {
  const at = MAP_SIZE * cell;
  return [
    maps[at] + (maps[at + 2] * xi + (maps[at + 4] + maps[at + 6] * xi) * eta),
    maps[at + 1] + (maps[at + 3] * xi + (maps[at + 5] + maps[at + 7] * xi) * eta),
  ];
}

/** The determinant of a cell's Jacobian; it is linear in ξ and η. */
export function jacobian(maps: Float64Array, cell: number, xi: number, eta: number): number {
  const at = MAP_SIZE * cell;
  const cx = maps[at + 6];
  const cy = maps[at + 7];
  return (maps[at + 2] + cx * eta) * (maps[at + 5] + cy * xi) - (maps[at + 3] + cy * eta) * (maps[at + 4] + cx * xi);
}

export function isAffine(maps: Float64Array, cell: number): boolean {
  return maps[MAP_SIZE * cell + 6] === 0 && maps[MAP_SIZE * cell + 7] === 0;
}
