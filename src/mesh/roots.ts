import type { Bend } from "./bend.js";
import { CurvedRoot } from "./curved-root.js";
import { evenGrid, gridCells, type Planes } from "./grid.js";
import type { Coordinates } from "./reference-cell.js";
import { type CellName, checkArrays, checkShapes, flattened, overlapError } from "./root-checks.js";
import { type Contacts, checkContacts } from "./root-contacts.js";
import type { RootCells } from "./root-geometry.js";
import { RootLocator } from "./root-locator.js";
import { RootMesh, type RootPoint } from "./root-mesh.js";
import { OPPOSITE, PLANE, QUAD, SHAPES, TRIANGLE } from "./shapes.js";
import { SideCurve } from "./side-curve.js";
import { BOUNDARY, cellOfSide, faceOfSide, sideOf } from "./sides.js";

export { MAX_ROOTS } from "./root-checks.js";
export { BOUNDARY };

/** The roots of the plane: triangles and quads, counter-clockwise. */
export class Roots extends RootMesh {
  /** @internal */
  readonly neighbours: Int32Array;
  /** @internal */
  readonly orientations: Uint8Array;
  /** @internal */
  readonly slits: Contacts["slits"];
  readonly warnings: readonly string[];
  /** @internal */
  readonly bends: readonly (Bend | undefined)[] | undefined;
  /** @internal */
  readonly axisymmetric: boolean;
  #locator: RootLocator | undefined;
  readonly #curved = new Map<number, CurvedRoot>();

  private constructor(
    vertices: ArrayLike<number>,
    corners: ArrayLike<number>,
    name: CellName = (root) => `cell ${root}`,
    { bends, axisymmetric = false }: Partial<Pick<RootCells, "bends" | "axisymmetric">> = {},
  ) {
    checkArrays(PLANE, vertices, corners, name);
    super(PLANE, vertices, corners);
    for (let root = 0; root < this.count; root++) {
      if (this.area(root) < 0) this.cornersOf(root).subarray(1).reverse();
    }
    checkShapes(this, name);
    this.neighbours = this.matchEdges(name);
    this.orientations = new Uint8Array(corners.length).fill(OPPOSITE);
    ({ slits: this.slits, warnings: this.warnings } = checkContacts(this, name));
    // The checks above are those of the straight cells through the corners.
    this.bends = bends?.some(Boolean) ? bends : undefined;
    this.axisymmetric = axisymmetric;
  }

  /** @internal The same corners, curved or revolved. */
  with(changes: Partial<Pick<RootCells, "bends" | "axisymmetric">>, name?: CellName): Roots {
    return new Roots(this.vertices, this.corners, name, {
      bends: this.bends,
      axisymmetric: this.axisymmetric,
      ...changes,
    });
  }

  /** @internal Undefined for a straight root. */
  curved(root: number): CurvedRoot | undefined {
    if (!this.bends?.[root]) return undefined;
    if (!this.#curved.has(root)) this.#curved.set(root, new CurvedRoot(this, root));
    return this.#curved.get(root);
  }

  /** @internal */
  curve(side: number): SideCurve {
    const [root, face] = [cellOfSide(side), faceOfSide(side)];
    return this.curved(root)?.sides[face] ?? new SideCurve(this.map(root), SHAPES[this.shape[root]], face);
  }

  /** @internal */
  override measure(root: number): number {
    if (!this.axisymmetric) return this.area(root);
    const { determinant, weight } = this.map(root).polynomials();
    return determinant.times(weight).integral(this.referenceCell(root));
  }

  /** @internal Takes flat arrays laid out like the fields of the same names; cells may run either way round. */
  static fromArrays(vertices: ArrayLike<number>, corners: ArrayLike<number>, name?: CellName): Roots {
    return new Roots(vertices, corners, name);
  }

  static fromCells(vertices: readonly (readonly number[])[], cells: readonly (readonly number[])[]): Roots {
    return new Roots(...flattened(PLANE, vertices, cells));
  }

  /** A grid on [x0, y0, x1, y1]. Triangles are cut along the rising diagonal. */
  static rectangle(box: readonly number[], nx = 1, ny = nx, shape: "triangle" | "quad" = "quad"): Roots {
    return Roots.grid(evenGrid(PLANE, box, [nx, ny], shape), shape === "quad" ? QUAD : TRIANGLE);
  }

  /** @internal Fills some boxes of a grid, or all. */
  static grid(lines: Planes, shape: number, boxes?: ArrayLike<number>): Roots {
    const { vertices, corners } = gridCells(PLANE, lines, shape, boxes);
    return new Roots(vertices, corners);
  }

  /** @internal The vertex at which a side ends; it starts at `corners[side]`. */
  sideEnd(side: number): number {
    return this.corners[this.nextSide(side)];
  }

  /** @internal The side of the same root that starts where this one ends. */
  nextSide(side: number): number {
    return sideOf(cellOfSide(side), (faceOfSide(side) + 1) % this.cornerCount(cellOfSide(side)));
  }

  /** @internal The side of the same root that ends where this one starts. */
  previousSide(side: number): number {
    return faceOfSide(side) ? side - 1 : side + this.cornerCount(cellOfSide(side)) - 1;
  }

  /** @internal */
  override content(root: number): number {
    return this.area(root);
  }

  area(root: number): number {
    if (this.bends?.[root]) return this.map(root).polynomials().determinant.integral(this.referenceCell(root));
    const { vertices, corners } = this;
    const [a, b, c] = [2 * corners[sideOf(root, 0)], 2 * corners[sideOf(root, 1)], 2 * corners[sideOf(root, 2)]];
    const d = this.shape[root] === QUAD ? 2 * corners[sideOf(root, 3)] : a;
    const rising = (vertices[c] - vertices[a]) * (vertices[d + 1] - vertices[b + 1]);
    return (rising - (vertices[c + 1] - vertices[a + 1]) * (vertices[d] - vertices[b])) / 2;
  }

  /** [x0, y0, x1, y1] around the roots from `first` to before `end`, or around all. */
  override boundingBox(first?: number, end?: number): [number, number, number, number] {
    return super.boundingBox(first, end) as [number, number, number, number];
  }

  /** @internal */
  protected bulges(root: number): readonly (number | undefined)[] | undefined {
    return this.curved(root)?.bulges;
  }

  /** @internal */
  find([x, y]: Coordinates): RootPoint | undefined {
    this.#locator ??= new RootLocator(this, (root) => this.curved(root));
    return this.#locator.locate(x, y);
  }

  /** Pairs the sides that leave each vertex with those that arrive there. */
  private matchEdges(name: CellName): Int32Array {
    const { corners } = this;
    const firstLeaving = new Int32Array(this.vertices.length / 2).fill(-1);
    const nextLeaving = new Int32Array(corners.length);
    corners.forEach((vertex, side) => {
      if (vertex < 0) return;
      nextLeaving[side] = firstLeaving[vertex];
      firstLeaving[vertex] = side;
    });
    const neighbours = new Int32Array(corners.length).fill(BOUNDARY);
    const latestTo = new Int32Array(firstLeaving.length).fill(-1);
    const sideBetween = (from: number, to: number): number =>
      latestTo[to] >= 0 && corners[latestTo[to]] === from ? latestTo[to] : BOUNDARY;
    firstLeaving.forEach((first, vertex) => {
      for (let side = first; side >= 0; side = nextLeaving[side]) {
        const twin = sideBetween(vertex, this.sideEnd(side));
        if (twin >= 0) throw overlapError(this, cellOfSide(side), cellOfSide(twin), name);
        latestTo[this.sideEnd(side)] = side;
      }
      for (let side = first; side >= 0; side = nextLeaving[side]) {
        const arriving = this.previousSide(side);
        neighbours[arriving] = sideBetween(vertex, corners[arriving]);
      }
    });
    return neighbours;
  }
}

/** For code that by its nature is plane. */
export function planeRoots(roots: RootMesh): Roots {
  if (roots instanceof Roots) return roots;
  throw new TypeError("a solid has reached code for the plane");
}
