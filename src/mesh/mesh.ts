// The forest as users meet it, with two coordinates or with three.

import { InputError } from "../base/errors.js";
import { Forest, type ForestChange } from "./forest.js";
import { growFromFlags, growUniformly } from "./growth.js";
import type { RootMesh } from "./root-mesh.js";
import type { Roots } from "./roots.js";
import type { Roots3 } from "./solid-roots.js";
import type { Tree } from "./tree.js";

/** A cell and reference coordinates in it. */
export interface Location {
  readonly cell: number;
  readonly xi: number;
  readonly eta: number;
}

export interface Location3 extends Location {
  readonly zeta: number;
}

export type MeshChange<M extends Forest = Mesh> = ForestChange<M>;

type Pair = [x: number, y: number];
type Triple = [x: number, y: number, z: number];
/** The coordinates of a point of such a forest. */
export type PointOf<M extends Forest> = M extends Mesh ? Pair : M extends Mesh3 ? Triple : number[];

/** A forest of triangles and quads. */
export class Mesh extends Forest {
  declare readonly roots: Roots;

  /** The roots themselves, each split `level` times. */
  static uniform(roots: Roots, level = 0): Mesh {
    return new Mesh(growUniformly(requireDimension(roots, 2), level));
  }

  /** The mesh that `splitFlags` described. */
  static fromSplitFlags(roots: Roots, flags: ArrayLike<number>): Mesh {
    return new Mesh(growFromFlags(requireDimension(roots, 2), flags));
  }

  /** The point of a cell with these reference coordinates. */
  point(cell: number, xi: number, eta: number): Pair {
    return this.place(cell, [xi, eta]) as Pair;
  }

  /** Counter-clockwise; edge e runs from corner e to the next. */
  corners(cell: number): Pair[] {
    return this.cornerPlaces(cell) as Pair[];
  }

  area(cell: number): number {
    return this.content(cell);
  }

  /** The cell that holds a point, or undefined outside the domain. */
  locate(x: number, y: number): Location | undefined {
    const found = this.find([x, y]);
    return found && { cell: found.cell, xi: found.point[0], eta: found.point[1] };
  }
}

/** A forest of tetrahedra or of hexahedra, with the methods of `Mesh`. */
export class Mesh3 extends Forest {
  declare readonly roots: Roots3;

  static uniform(roots: Roots3, level = 0): Mesh3 {
    return new Mesh3(growUniformly(requireDimension(roots, 3), level));
  }

  static fromSplitFlags(roots: Roots3, flags: ArrayLike<number>): Mesh3 {
    return new Mesh3(growFromFlags(requireDimension(roots, 3), flags));
  }

  point(cell: number, xi: number, eta: number, zeta: number): Triple {
    return this.place(cell, [xi, eta, zeta]) as Triple;
  }

  /** In VTK's order. */
  corners(cell: number): Triple[] {
    return this.cornerPlaces(cell) as Triple[];
  }

  volume(cell: number): number {
    return this.content(cell);
  }

  /** The same as `volume`, for programs that serve both dimensions. */
  area(cell: number): number {
    return this.content(cell);
  }

  locate(x: number, y: number, z: number): Location3 | undefined {
    const found = this.find([x, y, z]);
    return found && { cell: found.cell, xi: found.point[0], eta: found.point[1], zeta: found.point[2] };
  }
}

function requireDimension(roots: RootMesh, dimension: number): RootMesh {
  if (roots.dimension !== dimension)
    throw new InputError(dimension === 2 ? "these roots are solid: use Mesh3" : "these roots are plane: use Mesh");
  return roots;
}

const forestOf = (tree: Tree): Forest => (tree.topology.dimension === 2 ? new Mesh(tree) : new Mesh3(tree));

/** `uniform` and `fromSplitFlags` in the dimension of the roots. */
export const uniformForest = (roots: RootMesh, level = 0): Forest => forestOf(growUniformly(roots, level));
export const forestFromFlags = (roots: RootMesh, flags: ArrayLike<number>): Forest =>
  forestOf(growFromFlags(roots, flags));

/** For code that by its nature is plane. */
export function planeMesh(forest: Forest): Mesh {
  if (forest instanceof Mesh) return forest;
  throw new TypeError("a solid has reached code for the plane");
}
