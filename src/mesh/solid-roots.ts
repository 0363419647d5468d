import { describePlace, InputError } from "../base/errors.js";
import type { Bend } from "./bend.js";
import { boxAround } from "./curved-solid.js";
import { areSame, type Coordinates } from "./reference-cell.js";
import { type CellName, checkRootCount } from "./root-checks.js";
import { RootMesh, type RootPoint } from "./root-mesh.js";
import { BOUNDARY } from "./sides.js";
import { SOLID } from "./solid-shapes.js";
import { CUBE, SIMPLEX } from "./topology.js";

export type SolidShape = "tetrahedron" | "hexahedron";

/** For each shape, an order of its corners that turns it inside out. That of the tetrahedron keeps the way that it splits. */
const MIRRORS = [
  [2, 1, 0, 3],
  [0, 3, 2, 1, 4, 7, 6, 5],
];
/** The orders of a tetrahedron's corners that make it split along each of its three inner diagonals. */
const DIAGONALS = [
  [0, 1, 2, 3],
  [0, 2, 3, 1],
  [0, 3, 1, 2],
];
/** Kuhn's six tetrahedra in a hexahedron, each a path along the edges from corner 0 to corner 6. */
const KUHN = ["0126", "0156", "0326", "0376", "0456", "0476"].map((path) => Array.from(path, Number));

/** The roots of a solid: all tetrahedra or all hexahedra, with their corners in VTK's order. */
export class Roots3 extends RootMesh {
  readonly warnings: readonly string[] = [];
  /** @internal */
  readonly neighbours: Int32Array;
  /** @internal */
  readonly orientations: Uint8Array;
  /** @internal */
  readonly bends: readonly (Bend | undefined)[] | undefined = undefined;
  /** @internal */
  readonly axisymmetric = false;

  private constructor(
    vertices: ArrayLike<number>,
    corners: ArrayLike<number>,
    name: CellName = (root) => `cell ${root}`,
    curved?: { readonly straight: Roots3; readonly bends: Roots3["bends"] },
  ) {
    super(SOLID, vertices, corners);
    if (curved) {
      ({ neighbours: this.neighbours, orientations: this.orientations, warnings: this.warnings } = curved.straight);
      this.bends = curved.bends?.some(Boolean) ? curved.bends : undefined;
      return;
    }
    if (this.shape.includes(CUBE) && this.shape.includes(SIMPLEX))
      throw new InputError("a solid needs cells of one shape, but this has both tetrahedra and hexahedra");
    for (let root = 0; root < this.count; root++) {
      if (this.volume(root) < 0) this.reorder(root, MIRRORS[this.shape[root]]);
      if (this.shape[root] === SIMPLEX) this.reorder(root, this.shortestDiagonal(root));
    }
    this.neighbours = new Int32Array(this.corners.length).fill(BOUNDARY);
    this.orientations = new Uint8Array(this.corners.length);
    this.matchFaces(name);
  }

  /** @internal The same corners, curved. The checks stay those of the straight cells. */
  with({ bends }: Pick<Roots3, "bends">): Roots3 {
    return new Roots3(this.vertices, this.corners, undefined, { straight: this, bends });
  }

  /** @internal Takes flat arrays laid out like the fields of the same names; cells may be inside out. */
  static fromArrays(vertices: ArrayLike<number>, corners: ArrayLike<number>, name?: CellName): Roots3 {
    return new Roots3(vertices, corners, name);
  }

  static fromCells(vertices: readonly (readonly number[])[], cells: readonly (readonly number[])[]): Roots3 {
    return new Roots3(
      vertices.flat(),
      cells.flatMap((cell) => (cell.length === 4 ? [...cell, -1, -1, -1, -1] : cell)),
    );
  }

  /** A grid on [x0, y0, z0, x1, y1, z1]. Six tetrahedra share the rising diagonal of each of its boxes. */
  static box(box: readonly number[], nx = 1, ny = nx, nz = ny, shape: SolidShape = "hexahedron"): Roots3 {
    checkRootCount(nx * ny * nz * (shape === "hexahedron" ? 1 : KUHN.length));
    const lines = [nx, ny, nz].map((n, axis) =>
      Array.from({ length: n + 1 }, (_, i) =>
        i === n ? box[3 + axis] : box[axis] + ((box[3 + axis] - box[axis]) * i) / n,
      ),
    );
    return Roots3.grid(lines, shape);
  }

  /** @internal The grid through the planes that are listed for each axis. */
  static grid([xs, ys, zs]: readonly (readonly number[])[], shape: SolidShape): Roots3 {
    const vertices = zs.flatMap((z) => ys.flatMap((y) => xs.flatMap((x) => [x, y, z])));
    const corners: number[] = [];
    for (let k = 0; k + 1 < zs.length; k++) {
      for (let j = 0; j + 1 < ys.length; j++) {
        for (let i = 0; i + 1 < xs.length; i++) {
          const own = SOLID.shapes[CUBE].corners.map(([a, b, c]) => i + a + xs.length * (j + b + ys.length * (k + c)));
          if (shape === "hexahedron") corners.push(...own);
          else for (const path of KUHN) corners.push(...path.map((corner) => own[corner]), -1, -1, -1, -1);
        }
      }
    }
    return new Roots3(vertices, corners);
  }

  volume(root: number): number {
    return this.measure(root);
  }

  /** @internal */
  find(place: Coordinates): RootPoint | undefined {
    for (let root = 0; root < this.count; root++) {
      const [map, cell] = [this.map(root), this.referenceCell(root)];
      const point = map.invert(place, cell.centre);
      if (point && cell.excess(point) <= 1e-9) return { root, point };
    }
    return undefined;
  }

  /** @internal */
  protected bulges(root: number): readonly number[] | undefined {
    return this.bends?.[root] && boxAround(this.map(root), this.referenceCell(root));
  }

  private reorder(root: number, order: readonly number[]): void {
    const own = this.cornersOf(root);
    own.set(order.map((k) => own[k]));
  }

  /** It gives the best shaped children (Zhang, Houston J. Math. 21, 1995). A tie keeps the order. */
  private shortestDiagonal(root: number): readonly number[] {
    const corners = Array.from(this.cornersOf(root), (vertex) => this.vertex(vertex));
    const lengths = DIAGONALS.map(([a, b, c, d]) =>
      Math.hypot(...corners[a].map((own, axis) => own + corners[c][axis] - corners[b][axis] - corners[d][axis])),
    );
    return DIAGONALS[lengths.findIndex((length) => length <= (1 + 1e-9) * Math.min(...lengths))] ?? DIAGONALS[0];
  }

  /** Pairs the sides that have the same vertices, which are listed under their least. */
  private matchFaces(name: CellName): void {
    const { corners: reference, orientations } = this.faceCell;
    const turns = orientations.map((map) =>
      reference.map((own) => reference.findIndex((k) => areSame(k, map.apply(own)))),
    );
    const firstAt = new Int32Array(this.vertices.length / 3).fill(-1);
    const next = new Int32Array(this.corners.length);
    const orientationOf = (own: readonly number[], other: readonly number[]): number =>
      turns.findIndex((turn) => turn.every((place, k) => other[place] === own[k]));
    for (let root = 0; root < this.count; root++) {
      for (const side of this.sidesOf(root)) {
        const own = this.verticesOfSide(side);
        const least = Math.min(...own);
        for (let other = firstAt[least]; other >= 0; other = next[other]) {
          const theirs = this.verticesOfSide(other);
          const orientation = own.every((vertex) => theirs.includes(vertex)) ? orientationOf(own, theirs) : -1;
          if (orientation < 0) continue;
          const [first, second] = turns[orientation];
          // Two cells on opposite sides of a face run around it in opposite senses.
          if (this.neighbours[other] !== BOUNDARY || second === (first + 1) % own.length) {
            const place = describePlace(...this.vertex(least));
            throw new InputError(`${name(SOLID.cellOfSide(other))} overlaps ${name(root)} near ${place}`);
          }
          [this.neighbours[side], this.neighbours[other]] = [other, side];
          [this.orientations[side], this.orientations[other]] = [orientation, orientationOf(theirs, own)];
        }
        next[side] = firstAt[least];
        firstAt[least] = side;
      }
    }
  }
}
