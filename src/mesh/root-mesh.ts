import type { Bend } from "./bend.js";
import { CellMap } from "./cell-map.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";
import { BOUNDARY } from "./sides.js";
import type { Topology } from "./topology.js";

/** The parts of a mesh that hang together by faces, numbered in the order of their first roots. */
export interface Components {
  readonly count: number;
  /** The part of each root. */
  readonly of: Int32Array;
}

/** A root, and reference coordinates in it. */
export interface RootPoint {
  readonly root: number;
  readonly point: Coordinates;
}

/** The coarse mesh that a forest grows from, in any dimension. `shapes.ts` and `solid-shapes.ts` have the numbering. */
export abstract class RootMesh {
  readonly count: number;
  /** The coordinates of one vertex after another. */
  readonly vertices: Float64Array;
  /** Four vertices per root in the plane and eight in a solid, padded with −1. */
  readonly corners: Int32Array;
  /** What is legal but may not be meant: slits and very narrow gaps. */
  abstract readonly warnings: readonly string[];
  /** @internal Pairs of boundary sides that lie against each other without sharing all vertices. */
  abstract readonly slits: readonly (readonly [number, number])[];
  /** @internal */
  readonly topology: Topology;
  /** @internal */
  readonly shape: Uint8Array;
  /** @internal For each side, the side across it or `BOUNDARY`. */
  abstract readonly neighbours: Int32Array;
  /** @internal For each side, how the one across sees it. */
  abstract readonly orientations: Uint8Array;
  /** @internal For each root, how it is curved. Undefined if none is. */
  abstract readonly bends: readonly (Bend | undefined)[] | undefined;
  /** @internal Whether they stand for the body that they sweep around the y axis. */
  abstract readonly axisymmetric: boolean;
  #components: Components | undefined;
  #isWeighted: boolean | undefined;

  /** @internal */
  protected constructor(topology: Topology, vertices: ArrayLike<number>, corners: ArrayLike<number>) {
    this.topology = topology;
    this.vertices = Float64Array.from(vertices);
    this.corners = Int32Array.from(corners);
    this.count = corners.length / topology.mostCorners;
    this.shape = Uint8Array.from({ length: this.count }, (_, root) =>
      Number(corners[topology.sideOf(root + 1, 0) - 1] >= 0),
    );
  }

  get dimension(): 2 | 3 {
    return this.topology.dimension;
  }

  /** @internal The root that holds a point. A point outside by no more than rounding is moved onto the boundary. */
  abstract find(point: Coordinates): RootPoint | undefined;

  /** The least coordinates, then the greatest, of the roots from `first` to before `end`, or of all. */
  boundingBox(first = 0, end = this.count): number[] {
    const { dimension, topology, corners, vertices } = this;
    const box = Array<number>(2 * dimension)
      .fill(Infinity)
      .fill(-Infinity, dimension);
    for (let k = topology.sideOf(first, 0); k < topology.sideOf(end, 0); k++) {
      for (let axis = 0; axis < dimension && corners[k] >= 0; axis++) {
        box[axis] = Math.min(box[axis], vertices[dimension * corners[k] + axis]);
        box[dimension + axis] = Math.max(box[dimension + axis], vertices[dimension * corners[k] + axis]);
      }
    }
    for (let root = first; this.bends && root < end; root++) {
      for (const [k, bulge = box[k]] of (this.bulges(root) ?? []).entries())
        box[k] = k < dimension ? Math.min(box[k], bulge) : Math.max(box[k], bulge);
    }
    return box;
  }

  /** @internal A box around what a curved root adds to the hull of its corners. */
  protected abstract bulges(root: number): readonly (number | undefined)[] | undefined;

  /** @internal The sides of `boundingBox`. */
  extents(first?: number, end?: number): number[] {
    const box = this.boundingBox(first, end);
    return box.slice(this.dimension).map((greatest, axis) => greatest - box[axis]);
  }

  /** @internal */
  map(root: number): CellMap {
    return new CellMap(this.dimension).setRoot(this, root);
  }

  /** @internal Whether that is so of the map of some root. */
  get isWeighted(): boolean {
    const map = new CellMap(this.dimension);
    this.#isWeighted ??= this.shape.some((_, root) => map.setRoot(this, root).isWeighted);
    return this.#isWeighted;
  }

  /** @internal */
  referenceCell(root: number): ReferenceCell {
    return this.topology.shapes[this.shape[root]];
  }

  /** @internal The most corners of any of them. A plane mesh may mix its shapes, and counts as having quads. */
  get cornerWidth(): number {
    return this.dimension === 2 ? 4 : this.cornerCount(0);
  }

  /** @internal The shape of all faces. */
  get faceCell(): ReferenceCell {
    return this.referenceCell(0).faceCell;
  }

  /** @internal Whether a side leaves the straight map through its corners. */
  isCurved(side: number): boolean {
    const root = this.topology.cellOfSide(side);
    return this.bends?.[root]?.curves(this.referenceCell(root), this.topology.faceOfSide(side)) ?? false;
  }

  /** @internal What ∫ 1 is over a root. In a body of revolution that is the volume that it sweeps. */
  measure(root: number): number {
    return this.content(root);
  }

  /** @internal Its area, or its volume. */
  content(root: number): number {
    return this.map(root).volume(this.referenceCell(root));
  }

  /** @internal */
  vertex(index: number): number[] {
    const { vertices, dimension } = this;
    const at = dimension * index;
    return dimension === 2 ? [vertices[at], vertices[at + 1]] : [vertices[at], vertices[at + 1], vertices[at + 2]];
  }

  /** @internal */
  cornerCount(root: number): number {
    return this.referenceCell(root).corners.length;
  }

  /** @internal The vertices of a root, as a view. */
  cornersOf(root: number): Int32Array {
    return this.corners.subarray(this.topology.sideOf(root, 0), this.topology.sideOf(root, this.cornerCount(root)));
  }

  /** @internal The vertices of a side, in the order of its face cell's corners. */
  verticesOfSide(side: number): number[] {
    const { topology } = this;
    const root = topology.cellOfSide(side);
    return this.referenceCell(root).faces[topology.faceOfSide(side)].map((k) => this.corners[topology.sideOf(root, k)]);
  }

  /** @internal */
  sidesOf(root: number): number[] {
    return this.referenceCell(root).faces.map((_, face) => this.topology.sideOf(root, face));
  }

  /** @internal Ascending. */
  boundarySides(): Int32Array {
    const { topology } = this;
    const sides: number[] = [];
    for (let root = 0; root < this.count; root++) {
      const first = topology.sideOf(root, 0);
      for (let side = first; side < first + topology.faceCounts[this.shape[root]]; side++)
        if (this.neighbours[side] === BOUNDARY) sides.push(side);
    }
    return Int32Array.from(sides);
  }

  /** @internal */
  components(): Components {
    this.#components ??= this.findComponents();
    return this.#components;
  }

  private findComponents(): Components {
    const of = new Int32Array(this.count).fill(-1);
    let count = 0;
    for (let first = 0; first < this.count; first++) {
      if (of[first] >= 0) continue;
      of[first] = count;
      const reached = [first];
      for (const root of reached) {
        for (const side of this.sidesOf(root)) {
          const other = this.topology.cellOfSide(this.neighbours[side]);
          if (this.neighbours[side] === BOUNDARY || of[other] >= 0) continue;
          of[other] = count;
          reached.push(other);
        }
      }
      count++;
    }
    return { count, of };
  }
}
