import type { Scope } from "../base/heap.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import { even } from "../linear/vectors.js";
import { jacobian, MAP_SIZE, writeMaps } from "../mesh/geometry.js";
import type { Mesh } from "../mesh/mesh.js";
import { QUAD, TRIANGLE } from "../mesh/shapes.js";
import { BASES } from "./basis.js";
import { type Tables, traceIndex } from "./tables.js";

export interface Points {
  readonly x: Float64Array;
  readonly y: Float64Array;
}

/** A function's moments (v, φ), and for each cell the square of what they miss, ‖v − Πv‖². */
export interface Moments {
  readonly moments: Float64Array;
  readonly remainders: Float64Array;
}

export function countDofs(mesh: Mesh, degree: number): number {
  let quads = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) quads += mesh.shape[cell];
  return quads * BASES[QUAD].size(degree) + (mesh.cellCount - quads) * BASES[TRIANGLE].size(degree);
}

/**
 * The discontinuous polynomials on one mesh, laid out for the kernels. A vector holds `tables.stride` coefficients
 * per cell. Methods take and return heap arrays, allocated in the scope that they are given.
 */
export class Space {
  readonly cellCount: number;
  readonly faceCount: number;
  readonly boundaryCount: number;
  /** Of a vector. */
  readonly length: number;
  readonly shapeOf: Int32Array;
  readonly maps: Float64Array;
  /** Per face: left cell, right cell or −1, left trace, right trace. */
  readonly faces: Int32Array;
  /** Per face: the unit normal and the length. */
  readonly normals: Float64Array;
  /** h of each cell and of each face. */
  readonly diameters: Float64Array;
  readonly faceSizes: Float64Array;
  /** Perimeter over area of each cell. */
  readonly thinness: Float64Array;
  readonly record: Int32Array;
  private massDiagonal: Float64Array | undefined;
  private faceLists: { readonly start: Int32Array; readonly list: Int32Array } | undefined;
  private pointList: Points | undefined;

  constructor(
    readonly scope: Scope,
    readonly tables: Tables,
    readonly mesh: Mesh,
  ) {
    this.cellCount = mesh.cellCount;
    this.faceCount = mesh.faces.count;
    this.boundaryCount = mesh.faces.boundaryCount;
    this.length = mesh.cellCount * tables.stride;
    this.shapeOf = scope.copyI32(mesh.shape);
    this.maps = scope.f64(MAP_SIZE * mesh.cellCount);
    writeMaps(mesh, this.maps);
    this.faces = listTraces(scope, mesh);
    this.normals = scope.f64(3 * this.faceCount);
    this.diameters = scope.f64(this.cellCount);
    this.thinness = scope.f64(this.cellCount);
    this.faceSizes = scope.f64(this.faceCount);
    const { stride, size, points, facePoints, traces, faceWeights } = tables;
    const [triangle, quad] = tables.cellTables;
    const { shapeOf, maps, faces, normals } = this;
    this.record = scope.record({
      stride,
      size,
      points,
      facePoints,
      triangle,
      quad,
      traces,
      faceWeights,
      shapeOf,
      maps,
      faces,
      normals,
    });
    scope.kernels.cellSizes(this.cellCount, this.record, this.diameters, this.thinness);
    scope.kernels.faceSizes(this.faceCount, this.record, this.diameters, this.faceSizes);
  }

  area(cell: number): number {
    return jacobian(this.maps, cell, 0.5, 0.5) * (this.shapeOf[cell] === QUAD ? 1 : 0.5);
  }

  /** The mass matrix, which is diagonal. */
  get mass(): Float64Array {
    this.massDiagonal ??= this.weightedMass(this.scope);
    return this.massDiagonal;
  }

  weightedMass(scope: Scope, cellFactors?: Float64Array): Float64Array {
    const mass = scope.f64(this.length);
    scope.kernels.cellMasses(this.cellCount, this.record, cellFactors ?? 0, mass);
    return mass;
  }

  /** The faces of each cell, as compressed rows. */
  get cellFaces(): { readonly start: Int32Array; readonly list: Int32Array } {
    this.faceLists ??= listCellFaces(this);
    return this.faceLists;
  }

  /** The quadrature points of all cells. */
  get points(): Points {
    this.pointList ??= this.cellPoints(this.scope, 0, this.cellCount);
    return this.pointList;
  }

  cellPoints(scope: Scope, first: number, count: number): Points {
    const points = { x: scope.f64(count * this.tables.points), y: scope.f64(count * this.tables.points) };
    scope.kernels.cellPoints(count, this.record, first, points.x, points.y);
    return points;
  }

  /** The quadrature points of the first `count` faces, on one side or both, moved about `inset` into that side. */
  facePoints(scope: Scope, count: number, sides: 1 | 2, inset: number): Points {
    const length = count * sides * this.tables.facePoints;
    const points = { x: scope.f64(length), y: scope.f64(length) };
    scope.kernels.facePoints(count, this.record, sides, inset, points.x, points.y);
    return points;
  }

  /** Room for a vector, for a value at each quadrature point of the cells, and of the faces. */
  vector(scope: Scope): Float64Array {
    return scope.f64(this.length);
  }

  atPoints(scope: Scope): Float64Array {
    return scope.f64(this.cellCount * this.tables.points);
  }

  atFacePoints(scope: Scope): Float64Array {
    return scope.f64(this.faceCount * this.tables.facePoints);
  }

  /** The block diagonal matrix with one of `blocks` for each shape. */
  perShape(scope: Scope, blocks: Float64Array, height = this.tables.stride, width = this.tables.size): BlockMatrix {
    return new BlockMatrix(
      scope,
      { rows: this.cellCount, height, width, xStride: even(width), blockOf: this.shapeOf },
      blocks,
    );
  }

  /** The constant 1. */
  one(scope: Scope): Float64Array {
    const one = this.vector(scope);
    scope.kernels.moveItems(this.cellCount, this.tables.stride, this.shapeOf, this.tables.ones, 0, one);
    return one;
  }

  /** Of the function with `values − minus` at the quadrature points. */
  moments(scope: Scope, values: Float64Array, minus?: Float64Array): Moments {
    const result = { moments: this.vector(scope), remainders: scope.f64(this.cellCount) };
    scope.kernels.cellMoments(
      this.cellCount,
      this.record,
      values,
      minus ?? 0,
      this.mass,
      result.moments,
      result.remainders,
    );
    return result;
  }

  /** ‖v‖² on each cell, from its coefficients or from its moments. */
  squares(scope: Scope, vector: Float64Array, given: "coefficients" | "moments" = "coefficients"): Float64Array {
    const squares = scope.f64(this.cellCount);
    scope.kernels.cellSquares(
      this.cellCount,
      this.tables.stride,
      vector,
      this.mass,
      given === "moments" ? 1 : 0,
      squares,
    );
    return squares;
  }

  /** [v] at the points of each face; on the boundary, the trace. */
  jumps(scope: Scope, vector: Float64Array): Float64Array {
    const jumps = this.atFacePoints(scope);
    scope.kernels.faceJumps(this.faceCount, this.record, vector, jumps);
    return jumps;
  }

  /** ∫ (a·x + b·y)² over each face that x has values for. */
  faceSquares(scope: Scope, x: Float64Array, a = 1, y = x, b = 0): Float64Array {
    const squares = scope.f64(x.length / this.tables.facePoints);
    scope.kernels.faceSquares(squares.length, this.record, a, x, b, y, squares);
    return squares;
  }
}

function listCellFaces({ scope, faces, faceCount, boundaryCount, cellCount }: Space): Space["cellFaces"] {
  const start = scope.i32(cellCount + 2).fill(0);
  const list = scope.i32(2 * faceCount - boundaryCount);
  for (let face = 0; face < faceCount; face++) {
    start[faces[4 * face] + 2]++;
    if (face >= boundaryCount) start[faces[4 * face + 1] + 2]++;
  }
  for (let row = 2; row < cellCount + 2; row++) start[row] += start[row - 1];
  for (let face = 0; face < faceCount; face++) {
    list[start[faces[4 * face] + 1]++] = face;
    if (face >= boundaryCount) list[start[faces[4 * face + 1] + 1]++] = face;
  }
  return { start, list };
}

function listTraces(scope: Scope, { faces, shape }: Mesh): Int32Array {
  const { count, left, right, part } = faces;
  const list = scope.i32(4 * count);
  for (let face = 0; face < count; face++) {
    const across = right[face];
    list[4 * face] = left[face] >> 2;
    list[4 * face + 1] = across >> 2;
    list[4 * face + 2] = traceIndex(shape[left[face] >> 2], left[face] & 3);
    list[4 * face + 3] = across < 0 ? 0 : traceIndex(shape[across >> 2], across & 3) + 1 + part[face];
  }
  return list;
}
