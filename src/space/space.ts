import type { Scope } from "../base/heap.js";
import type { KernelRecord } from "../base/kernel-types.js";
import { once } from "../base/once.js";
import type { Points } from "../formula/index.js";
import { BlockMatrix } from "../linear/block-matrix.js";
import type { UpdatingOperator } from "../linear/operator.js";
import { divide, even, weigh } from "../linear/vectors.js";
import type { Forest } from "../mesh/forest.js";
import { Mapping } from "../mesh/mapping.js";
import { WHOLE } from "../mesh/reference-cell.js";
import { NONE } from "../mesh/tree.js";
import { basisOf } from "./basis.js";
import { isOrthogonalOn } from "./element.js";
import { Mass, weightedMasses } from "./mass.js";
import type { NodalTables, Tables } from "./tables.js";

export type { Points };

export function countDofs(mesh: Forest, degree: number): number {
  const sizes = mesh.topology.shapes.map((cell) => basisOf(cell).size(degree));
  let count = 0;
  for (let cell = 0; cell < mesh.cellCount; cell++) count += sizes[mesh.shape[cell]];
  return count;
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
  readonly mapping: Mapping;
  /** Per cell: its volume, what that would be at its least Jacobian, h, and the measure of its outline over that least volume. */
  readonly volumes: Float64Array;
  readonly leastVolumes: Float64Array;
  readonly diameters: Float64Array;
  readonly thinness: Float64Array;
  /** How far the map from the reference cell can change ‖∇v‖². See `cellSizes` in the kernels. */
  readonly stretches: Float64Array;
  /** Per face: its cells, of which the right one is −1 on the boundary; its length or area; its unit normal; and h. */
  readonly leftCell: Int32Array;
  readonly rightCell: Int32Array;
  readonly faceMeasures: Float64Array;
  readonly normals: readonly Float64Array[];
  readonly faceSizes: Float64Array;
  /** What ∫ 1 is over each cell and each face. In a body of revolution those are of the ring that it sweeps. */
  readonly measures: Float64Array;
  readonly faceAreas: Float64Array;
  /** At the points of the faces, where some cell is weighted. */
  readonly faceDensities: Float64Array | undefined;
  readonly record: KernelRecord<"Space">;
  private readonly weightedMasses = once(() => {
    const { mesh, mapping, shapeOf } = this;
    if (!this.faceDensities) return undefined;
    const isWeighted = Array.from(
      { length: mesh.cellCount },
      (_, cell) => !isOrthogonalOn(shapeOf[cell], mapping.of(cell)),
    );
    return weightedMasses(this.scope, this.record, this.tables, isWeighted);
  });
  private plainMass: Mass | undefined;
  private faceLists: { readonly start: Int32Array; readonly list: Int32Array } | undefined;
  private pointList: Points | undefined;

  constructor(
    readonly scope: Scope,
    readonly tables: Tables,
    readonly mesh: Forest,
  ) {
    const [{ cellCount }, { count, boundaryCount }] = [mesh, mesh.faces];
    [this.cellCount, this.faceCount, this.boundaryCount] = [cellCount, count, boundaryCount];
    this.length = cellCount * tables.stride;
    this.shapeOf = scope.copyI32(mesh.shape);
    this.mapping = Mapping.ofMesh(mesh, (length) => scope.f64(length));
    const faces = listTraces(scope, mesh, tables);
    const [volumes, leastVolumes, diameters, stretches] = [0, 1, 2, 3].map(() => scope.f64(cellCount));
    const [faceMeasures, sizes, ...normals] = Array.from({ length: 2 + mesh.dimension }, () => scope.f64(count));
    const [normalX, normalY, normalZ] = normals;
    const { isWeighted } = mesh.roots;
    this.faceDensities = isWeighted ? scope.f64(count * tables.facePoints) : undefined;
    [this.measures, this.faceAreas] = isWeighted ? [scope.f64(cellCount), scope.f64(count)] : [volumes, faceMeasures];
    const space = scope.record("Space", {
      ...tables,
      ...faces,
      shapeOf: this.shapeOf,
      maps: this.mapping.terms,
      faceMeasures,
      faceDensities: this.faceDensities,
    });
    scope.kernels.cellSizes(cellCount, { space, volumes, leastVolumes, diameters, stretches });
    scope.kernels.faceSizes(count, { space, diameters, normalX, normalY, normalZ, sizes });
    if (isWeighted) {
      scope.kernels.cellMeasures(cellCount, { space, areas: volumes, measures: this.measures });
      scope.kernels.faceDensities(count, { space, areas: this.faceAreas });
    }
    [this.volumes, this.leastVolumes, this.diameters, this.stretches] = [volumes, leastVolumes, diameters, stretches];
    [this.leftCell, this.rightCell, this.faceMeasures, this.faceSizes] = [
      faces.leftCell,
      faces.rightCell,
      faceMeasures,
      sizes,
    ];
    [this.normals, this.record, this.thinness] = [normals, space, scope.zeros(cellCount)];
    addToCells(this.thinness, faceMeasures, faces.leftCell, faces.rightCell);
    divide(scope, this.thinness, this.thinness, leastVolumes);
  }

  /** The right cell of a face, or the left one again on the boundary. */
  across(face: number): number {
    return face < this.boundaryCount ? this.leftCell[face] : this.rightCell[face];
  }

  /** The mean det J of a cell. */
  meanDensity(cell: number): number {
    return this.volumes[cell] / this.mesh.referenceCell(cell).volume;
  }

  /** The integral over one face, of values at the points of all. */
  faceIntegral(face: number, values: Float64Array): number {
    const [{ faceWeights, facePoints }, { faceDensities }] = [this.tables, this];
    const first = face * facePoints;
    if (!faceDensities) return this.faceMeasures[face] * weigh(faceWeights, values, first);
    return faceWeights.reduce((sum, weight, q) => sum + weight * faceDensities[first + q] * values[first + q], 0);
  }

  get mass(): Mass {
    this.plainMass ??= this.weightedMass();
    return this.plainMass;
  }

  weightedMass(cellFactors?: Float64Array): Mass {
    return new Mass(this.scope, this.record, this.cellCount, this.tables, this.weightedMasses(), cellFactors);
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
    const points = this.pointRoom(scope, count * this.tables.points);
    const [x, y, z] = points;
    scope.kernels.cellPoints(count, { space: this.record, first, x, y, z });
    return points;
  }

  /** The quadrature points of the first `count` faces, on one side or both, moved about `inset` into that side. */
  facePoints(scope: Scope, count: number, sides: 1 | 2, inset: number): Points {
    const points = this.pointRoom(scope, count * sides * this.tables.facePoints);
    const [x, y, z] = points;
    scope.kernels.facePoints(count, { space: this.record, sides, inset, volumes: this.volumes, x, y, z });
    return points;
  }

  private pointRoom(scope: Scope, count: number): Points {
    return Array.from({ length: this.mesh.dimension }, () => scope.f64(count));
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

  /** From coefficients to the values at each cell's Lagrange nodes, the reverse, and the transpose of that. */
  toNodes(scope: Scope): UpdatingOperator {
    const { tables } = this;
    return tables.isFactored ? tables.powers().toNodes.repeated(this.cellCount) : this.perShape(scope, tables.toNodes);
  }

  fromNodes(scope: Scope, basis: NodalTables = this.tables): UpdatingOperator {
    return this.changeOfBasis(scope, basis, "fromNodes");
  }

  fromNodesTransposed(scope: Scope, basis: NodalTables): UpdatingOperator {
    return this.changeOfBasis(scope, basis, "fromNodesTransposed");
  }

  /** From values at each cell's corners to those at its nodes, and the transpose. */
  fromCorners(scope: Scope, basis: NodalTables): [BlockMatrix, BlockMatrix] {
    const [{ tables }, { cornerWidth }] = [this, this.mesh.roots];
    return [
      this.perShape(scope, basis.fromCorners, tables.stride, cornerWidth),
      this.perShape(scope, basis.fromCornersTransposed, cornerWidth, tables.size),
    ];
  }

  private changeOfBasis(scope: Scope, basis: NodalTables, name: "fromNodes" | "fromNodesTransposed"): UpdatingOperator {
    return this.tables.isFactored ? basis.powers()[name].repeated(this.cellCount) : this.perShape(scope, basis[name]);
  }

  /** The constant 1. */
  one(scope: Scope): Float64Array {
    const [{ stride, ones }, out] = [this.tables, this.vector(scope)];
    scope.kernels.moveItems(this.cellCount, { size: stride, from: this.shapeOf, values: ones, out });
    return out;
  }

  /** [v] at the points of the first `count` faces; on the boundary, the trace. */
  jumps(scope: Scope, field: Float64Array, count = this.faceCount): Float64Array {
    const jumps = scope.f64(count * this.tables.facePoints);
    scope.kernels.faceJumps(count, { space: this.record, field, jumps });
    return jumps;
  }

  boundaryTrace(scope: Scope, field: Float64Array): Float64Array {
    return this.jumps(scope, field, this.boundaryCount);
  }

  /** ∫ (a·x + b·y)² over each face that x has values for. */
  faceSquares(scope: Scope, x: Float64Array, a = 1, y = x, b = 0): Float64Array {
    const squares = scope.f64(x.length / this.tables.facePoints);
    scope.kernels.faceSquares(squares.length, { space: this.record, a, x, b, y, out: squares });
    return squares;
  }
}

function listCellFaces({ scope, leftCell, rightCell, faceCount, boundaryCount, cellCount }: Space): Space["cellFaces"] {
  const start = scope.i32(cellCount + 2).fill(0);
  const list = scope.i32(2 * faceCount - boundaryCount);
  for (let face = 0; face < faceCount; face++) {
    start[leftCell[face] + 2]++;
    if (face >= boundaryCount) start[rightCell[face] + 2]++;
  }
  for (let row = 2; row < cellCount + 2; row++) start[row] += start[row - 1];
  for (let face = 0; face < faceCount; face++) {
    list[start[leftCell[face] + 1]++] = face;
    if (face >= boundaryCount) list[start[rightCell[face] + 1]++] = face;
  }
  return { start, list };
}

function addToCells(sums: Float64Array, ofFaces: Float64Array, leftCell: Int32Array, rightCell: Int32Array): void {
  for (let face = 0; face < ofFaces.length; face++) {
    sums[leftCell[face]] += ofFaces[face];
    if (rightCell[face] !== NONE) sums[rightCell[face]] += ofFaces[face];
  }
}

function listTraces(scope: Scope, { faces, shape, topology }: Forest, tables: Tables) {
  const { count, boundaryCount, left, right, orientation, part } = faces;
  const [leftCell, rightCell, leftTrace, rightTrace] = [0, 1, 2, 3].map(() => scope.i32(count));
  rightCell.fill(NONE, 0, boundaryCount);
  for (let face = 0; face < count; face++) {
    const cell = topology.cellOfSide(left[face]);
    leftCell[face] = cell;
    leftTrace[face] = tables.trace(shape[cell], topology.faceOfSide(left[face]), 0, WHOLE);
  }
  for (let face = boundaryCount; face < count; face++) {
    const cell = topology.cellOfSide(right[face]);
    rightCell[face] = cell;
    rightTrace[face] = tables.trace(shape[cell], topology.faceOfSide(right[face]), orientation[face], part[face]);
  }
  return { leftCell, rightCell, leftTrace, rightTrace };
}
