import { InputError } from "../base/errors.js";
import { QUAD, SHAPES, TRIANGLE } from "./shapes.js";

/** In place of a neighbour: the edge lies on the boundary. */
export const BOUNDARY = -2;

/** The coarse mesh that a forest grows from. A side is `4 * cell + edge`; see `shapes.ts` for the numbering. */
export class Roots {
  readonly count: number;
  /** x, y of each vertex. */
  readonly vertices: Float64Array;
  /** Four vertices per root, counter-clockwise; a triangle's last is −1. */
  readonly corners: Int32Array;
  readonly shape: Uint8Array;
  /** For each side, the side across it or `BOUNDARY`. */
  readonly neighbours: Int32Array;

  /** Takes flat arrays laid out like the fields of the same names; cells may run either way round. */
  constructor(vertices: ArrayLike<number>, corners: ArrayLike<number>) {
    this.vertices = Float64Array.from(vertices);
    this.corners = Int32Array.from(corners);
    this.count = corners.length / 4;
    this.shape = Uint8Array.from({ length: this.count }, (_, root) => (corners[4 * root + 3] < 0 ? TRIANGLE : QUAD));
    for (let root = 0; root < this.count; root++) {
      if (this.area(root) < 0) this.corners.subarray(4 * root + 1, 4 * root + this.cornerCount(root)).reverse();
    }
    this.neighbours = this.matchEdges();
  }

  static fromCells(vertices: readonly (readonly number[])[], cells: readonly (readonly number[])[]): Roots {
    return new Roots(
      vertices.flat(),
      cells.flatMap((cell) => (cell.length === 3 ? [...cell, -1] : cell)),
    );
  }

  /** A grid on [x0, y0, x1, y1]. Triangles are cut along the rising diagonal. */
  static rectangle(box: readonly number[], nx = 1, ny = nx, shape: "triangle" | "quad" = "quad"): Roots {
    const [x0, y0, x1, y1] = box;
    const between = (a: number, b: number, i: number, n: number): number => (i === n ? b : a + ((b - a) * i) / n);
    const vertices: number[] = [];
    const corners: number[] = [];
    for (let j = 0; j <= ny; j++) {
      for (let i = 0; i <= nx; i++) {
        vertices.push(between(x0, x1, i, nx), between(y0, y1, j, ny));
        if (i === nx || j === ny) continue;
        const low = j * (nx + 1) + i;
        const high = low + nx + 1;
        if (shape === "quad") corners.push(low, low + 1, high + 1, high);
        else corners.push(low, low + 1, high + 1, -1, high + 1, high, low, -1);
      }
    }
    return new Roots(vertices, corners);
  }

  cornerCount(root: number): number {
    return SHAPES[this.shape[root]].corners;
  }

  /** The vertex at which a side ends; it starts at `corners[side]`. */
  sideEnd(side: number): number {
    return this.corners[(side & ~3) + (((side & 3) + 1) % this.cornerCount(side >> 2))];
  }

  area(root: number): number {
    const { vertices, corners } = this;
    const [a, b, c] = [2 * corners[4 * root], 2 * corners[4 * root + 1], 2 * corners[4 * root + 2]];
    const d = this.shape[root] === QUAD ? 2 * corners[4 * root + 3] : a;
    const rising = (vertices[c] - vertices[a]) * (vertices[d + 1] - vertices[b + 1]);
    return (rising - (vertices[c + 1] - vertices[a + 1]) * (vertices[d] - vertices[b])) / 2;
  }

  /** [x0, y0, x1, y1] around the given roots, or around all. */
  boundingBox(first = 0, end = this.count): [number, number, number, number] {
    let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let side = 4 * first; side < 4 * end; side++) {
      const vertex = this.corners[side];
      if (vertex < 0) continue;
      x0 = Math.min(x0, this.vertices[2 * vertex]);
      x1 = Math.max(x1, this.vertices[2 * vertex]);
      y0 = Math.min(y0, this.vertices[2 * vertex + 1]);
      y1 = Math.max(y1, this.vertices[2 * vertex + 1]);
    }
    return [x0, y0, x1, y1];
  }

  private matchEdges(): Int32Array {
    const neighbours = new Int32Array(4 * this.count).fill(BOUNDARY);
    const vertexCount = this.vertices.length / 2;
    const sides = new Map<number, number>();
    for (let side = 0; side < 4 * this.count; side++) {
      const start = this.corners[side];
      if (start < 0) continue;
      const end = this.sideEnd(side);
      if (sides.has(start * vertexCount + end)) throw new InputError(`cell ${side >> 2} overlaps another cell`);
      sides.set(start * vertexCount + end, side);
      const across = sides.get(end * vertexCount + start);
      if (across === undefined) continue;
      neighbours[side] = across;
      neighbours[across] = side;
    }
    return neighbours;
  }
}
