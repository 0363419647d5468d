import { InputError } from "../base/errors.js";
import type { Bend } from "./bend.js";
import { CellMap } from "./cell-map.js";
import { boxAround } from "./curved-solid.js";
import { evenGrid, gridCells, type Planes } from "./grid.js";
import type { Coordinates } from "./reference-cell.js";
import { type CellName, checkArrays, flattened } from "./root-checks.js";
import type { Contacts } from "./root-contacts.js";
import { RootMesh, type RootPoint } from "./root-mesh.js";
import { checkSolidShapes } from "./solid-checks.js";
import { checkSolidContacts } from "./solid-contacts.js";
import { matchFaces } from "./solid-faces.js";
import { SolidLocator } from "./solid-locator.js";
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

/** Where the cells come from. Those of a grid cannot meet badly, and how curved ones meet was checked before they were bent. */
type Origin = "user" | "unbent" | "grid" | { readonly straight: Roots3; readonly bends: Roots3["bends"] };

/** The roots of a solid: all tetrahedra or all hexahedra, with their corners in VTK's order. */
export class Roots3 extends RootMesh {
  readonly warnings: readonly string[] = [];
  /** @internal */
  readonly slits: Contacts["slits"] = [];
  /** @internal */
  readonly neighbours: Int32Array;
  /** @internal */
  readonly orientations: Uint8Array;
  /** @internal */
  readonly bends: readonly (Bend | undefined)[] | undefined = undefined;
  /** @internal */
  readonly axisymmetric = false;
  /** @internal Whether they fill boxes of a grid, so that more planes may cut them. */
  readonly isGrid: boolean;
  #locator: SolidLocator | undefined;

  private constructor(
    vertices: ArrayLike<number>,
    corners: ArrayLike<number>,
    origin: Origin,
    name: CellName = (root) => `cell ${root}`,
  ) {
    checkArrays(SOLID, vertices, corners, name);
    super(SOLID, vertices, corners);
    this.isGrid = origin === "grid";
    if (typeof origin === "object") {
      const { straight, bends } = origin;
      [this.neighbours, this.orientations] = [straight.neighbours, straight.orientations];
      [this.slits, this.warnings] = [straight.slits, straight.warnings];
      this.bends = bends?.some(Boolean) ? bends : undefined;
      return;
    }
    const odd = this.shape.indexOf(1 - this.shape[0]);
    if (odd >= 0) {
      const [first, other] = [0, odd].map((root) => `${name(root)} is a ${this.referenceCell(root).name}`);
      throw new InputError(`a solid needs cells of one shape, but ${first} and ${other}`);
    }
    const map = new CellMap(3);
    for (let root = 0; root < this.count; root++) {
      if (map.setRoot(this, root).volume(this.referenceCell(root)) < 0) this.reorder(root, MIRRORS[this.shape[root]]);
      if (this.shape[root] === SIMPLEX) this.reorder(root, this.shortestDiagonal(root));
    }
    if (origin !== "unbent") checkSolidShapes(this, name);
    ({ neighbours: this.neighbours, orientations: this.orientations } = matchFaces(this, name));
    if (origin !== "grid")
      ({ slits: this.slits, warnings: this.warnings } = checkSolidContacts(this, this.locator, name));
  }

  /** @internal The same corners, curved. The checks stay those of the straight cells. */
  with({ bends }: Pick<Roots3, "bends">): Roots3 {
    return new Roots3(this.vertices, this.corners, { straight: this, bends });
  }

  /** @internal Takes flat arrays laid out like the fields of the same names; cells may be inside out. */
  static fromArrays(vertices: ArrayLike<number>, corners: ArrayLike<number>, name?: CellName): Roots3 {
    return new Roots3(vertices, corners, "user", name);
  }

  /** @internal The same for cells that are still to be bent, after which their shapes must be checked. */
  static unbent(vertices: ArrayLike<number>, corners: ArrayLike<number>, name?: CellName): Roots3 {
    return new Roots3(vertices, corners, "unbent", name);
  }

  /** Each cell has 4 or 8 vertices in VTK's order, or in its mirror image. */
  static fromCells(vertices: readonly (readonly number[])[], cells: readonly (readonly number[])[]): Roots3 {
    return Roots3.fromArrays(...flattened(SOLID, vertices, cells));
  }

  /** A grid on [x0, y0, z0, x1, y1, z1]. Six tetrahedra share the rising diagonal of each of its boxes. */
  static box(box: readonly number[], nx = 1, ny = nx, nz = ny, shape: SolidShape = "hexahedron"): Roots3 {
    return Roots3.grid(evenGrid(SOLID, box, [nx, ny, nz], shape), shape === "hexahedron" ? CUBE : SIMPLEX);
  }

  /** @internal Fills some boxes of a grid, or all. */
  static grid(planes: Planes, shape: number, boxes?: ArrayLike<number>): Roots3 {
    const { vertices, corners } = gridCells(SOLID, planes, shape, boxes);
    return new Roots3(vertices, corners, "grid");
  }

  volume(root: number): number {
    return this.content(root);
  }

  /** The same as `volume`, for programs that serve both dimensions. */
  area(root: number): number {
    return this.content(root);
  }

  /** @internal */
  find(place: Coordinates): RootPoint | undefined {
    return this.locator.locate(place);
  }

  /** @internal */
  protected bulges(root: number): readonly number[] | undefined {
    return this.bends?.[root] && boxAround(this.map(root), this.referenceCell(root));
  }

  private get locator(): SolidLocator {
    this.#locator ??= new SolidLocator(this);
    return this.#locator;
  }

  private reorder(root: number, order: readonly number[]): void {
    if (order === DIAGONALS[0]) return;
    const own = this.cornersOf(root);
    own.set(order.map((k) => own[k]));
  }

  /** It gives the best shaped children (Zhang, Houston J. Math. 21, 1995). A tie keeps the order. */
  private shortestDiagonal(root: number): readonly number[] {
    const { vertices, corners } = this;
    const at = (k: number, axis: number): number => vertices[3 * corners[SOLID.sideOf(root, k)] + axis];
    const squares = DIAGONALS.map((order) => {
      let sum = 0;
      for (let axis = 0; axis < 3; axis++)
        sum += (at(order[0], axis) - at(order[1], axis) + (at(order[2], axis) - at(order[3], axis))) ** 2;
      return sum;
    });
    const least = Math.min(squares[0], squares[1], squares[2]);
    return DIAGONALS[squares.findIndex((square) => square <= (1 + 2e-9) * least)];
  }
}
