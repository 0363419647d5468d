// What the bound needs to know of curved, twisted or revolved cells and their faces. docs/round-bodies.md has the proofs.

import { describePlace } from "../base/errors.js";
import { memo } from "../base/memo.js";
import { evenDensity, evenLength } from "../data/frame.js";
import { rootSideOf } from "../mesh/leaves.js";
import type { ReferenceCell } from "../mesh/reference-cell.js";
import type { RootMesh } from "../mesh/root-mesh.js";
import { pointsFor } from "../space/quadrature.js";
import type { Space } from "../space/space.js";
import { axisFactors, cornerFloors } from "./axis.js";
import { distance, type FaceSmoothness, lineDistance, RootSmoothness } from "./smoothness.js";
import { NoGuarantee } from "./state.js";
import { planeStretch, solidStretches } from "./stretches.js";

/** The density D and the weight of a cell. At the axis the least ones are those that its inequalities may use. */
export interface CellRange {
  readonly leastDensity: number;
  readonly mostDensity: number;
  readonly leastWeight: number;
  readonly mostWeight: number;
  readonly stretch: number;
  readonly lifting: number;
  readonly twist: number;
  /** At the axis, the stretch over the least ratio of the weight to λ. */
  readonly axisStretch?: number;
  /** Where a face lies on the axis, `twist` may give way to a smaller one and the squares of these rows, times `weight`. */
  readonly edge?:
    | { readonly twist: number; readonly rows: readonly Float64Array[]; readonly weight: number }
    | undefined;
}

/** Of a boundary face's density, over its mean. `least` is `low`, or at the axis what stands for it. */
export type FaceRange = Readonly<Record<"low" | "least" | "most", number>>;

const weightedRoots = memo((roots: RootMesh) =>
  Uint8Array.from(roots.shape, (_, root) => Number(roots.map(root).isWeighted)),
);

export class WeightedCells {
  /** Undefined where no cell is weighted. */
  static readonly of = memo((space: Space) => (space.faceDensities ? new WeightedCells(space) : undefined));
  /** The points of the rule in each direction. */
  private readonly count: number;
  private readonly densities: Float64Array;
  private readonly dimension: number;
  private readonly solidRanges: (readonly [number, number])[] = [];

  private constructor(private readonly space: Space) {
    this.count = pointsFor(space.tables.exactness);
    this.dimension = space.mesh.dimension;
    this.densities = space.atPoints(space.scope);
    space.scope.kernels.cellDensities(space.cellCount, { space: space.record, out: this.densities });
  }

  has(cell: number): boolean {
    const { roots, root } = this.space.mesh;
    return weightedRoots(roots)[root[cell]] === 1;
  }

  /** The constant density with which the data are covered on a cell. */
  frameDensity(cell: number): number {
    const { roots, root } = this.space.mesh;
    return evenDensity(roots, root[cell]) * this.sizeOf(cell) ** this.dimension;
  }

  /** The area that a boundary face has with the constant density of its data. */
  frameArea(face: number): number {
    const { mesh, leftCell } = this.space;
    const ofRoot = evenLength(mesh.roots, rootSideOf(mesh, mesh.faces.left[face])) * mesh.roots.faceCell.volume;
    return ofRoot * this.sizeOf(leftCell[face]) ** (this.dimension - 1);
  }

  /** The constant that `densityError` is measured from. */
  middleDensity(cell: number): number {
    if (this.dimension === 2) return this.space.mapping.of(cell).density([0.5, 0.5]);
    const [least, most] = this.solidRange(cell);
    return (least + most) / 2;
  }

  /** How far D is from a polynomial with k coefficients in each direction. */
  densityError(cell: number, k: number): number {
    const [size, { bounds, alongRule }] = [this.sizeOf(cell), this.viewOf(cell)];
    if (this.dimension === 2) return size * size * distance(bounds[0], k, size);
    const [[least, most], shape] = [this.solidRange(cell), this.space.mesh.referenceCell(cell)];
    if (k === 1) return (most - least) / 2;
    const whole = size ** 3 * distance(bounds[0], k, spanOf(shape) * size);
    if (shape.isSimplex) return Math.min((most - least) / 2, whole);
    const byAxes = alongRule.reduce((sum, [density]) => sum + distance(density, k, size), 0);
    return Math.min((most - least) / 2, whole, size ** 3 * byAxes);
  }

  /** The same along lines, for the kernels: for each cell, function and direction, at k from 1 to twice the rule's points. */
  errors(): Float64Array {
    const [{ scope, cellCount, mesh }, d, count] = [this.space, this.dimension, 2 * this.count];
    const width = (1 + 2 * d) * d * count;
    const errors = scope.zeros(cellCount * width);
    let before: RootSmoothness | undefined;
    for (let cell = 0; cell < cellCount; cell++) {
      const own = this.has(cell) ? this.viewOf(cell) : undefined;
      const isAlike = own === before && mesh.level[cell - 1] === mesh.level[cell];
      before = own;
      if (own && isAlike) errors.copyWithin(cell * width, (cell - 1) * width, cell * width);
      for (let which = 0, at = cell * width; own && !isAlike && which <= 2 * d; which++) {
        const size = this.sizeOf(cell);
        const scale = size ** (which === 0 ? d : which <= d ? 1 : d - 1);
        for (const bounds of own.alongRule)
          for (let k = 1; k <= count; k++) errors[at++] = scale * lineDistance(bounds[which], k, size);
      }
    }
    return errors;
  }

  /** By what factor the rule can fall short of ∫ D P², for a P of this degree. */
  massExcess(cell: number, degree = this.space.tables.degree): number {
    const error = this.has(cell) ? this.densityError(cell, 2 * (this.count - degree)) : 0;
    return error > 0 ? 1 + (2 * error) / Math.min(...this.densitiesOf(cell)) : 1;
  }

  range(cell: number): CellRange {
    if (this.dimension === 2) return this.planeRange(cell);
    const [[least, most], size, own] = [this.solidRange(cell), this.sizeOf(cell), this.viewOf(cell)];
    const [map, shape] = [this.space.mapping.of(cell), this.space.mesh.referenceCell(cell)];
    return {
      ...{ leastDensity: least, mostDensity: most, leastWeight: 1, mostWeight: 1 },
      ...solidStretches(map, shape, own, size, least),
      twist: twistOf(least, most, size ** 3 * own.cornerError(0, size)),
    };
  }

  private planeRange(cell: number): CellRange {
    const [map, shape] = [this.space.mapping.of(cell), this.space.mesh.referenceCell(cell)];
    const [root, size] = [this.rootOf(cell), this.sizeOf(cell)];
    const corners = shape.corners.map((corner) => map.inRoot(corner));
    const floors = cornerFloors(shape.corners.map((corner) => map.weight(corner)));
    const [[leastWeight, mostWeight], [least, most]] = [root.weight, root.density].map((own, k) => {
      const scale = k ? size * size : 1;
      return [scale * own.least(shape, corners, floors), -scale * root.negatives[k].least(shape, corners)];
    });
    const leastDeterminant = map.bend ? size * size * root.determinant.least(shape, corners) : 1;
    if (!(Math.min(least, leastWeight, leastDeterminant) > 0)) throw this.pinched(cell);
    const stretch = map.bend ? planeStretch(map, shape, root, size, leastDeterminant) : this.space.stretches[cell];
    const common = { mostDensity: most, mostWeight, stretch, lifting: stretch };
    if (!floors) {
      const twist = twistOf(least, most, ((root.bounds[0][2] ?? 0) * size ** 4) / 2);
      return { ...common, leastDensity: least, leastWeight, twist };
    }
    const axis = axisFactors(this.space.shapeOf[cell], floors, this.count);
    const densities = this.densitiesOf(cell);
    const spread = Math.max(...axis.floors.map((floor, q) => densities[q] / floor)) / least;
    return {
      ...common,
      leastDensity: axis.least * least,
      leastWeight: axis.least * leastWeight,
      twist: axis.excess * spread,
      edge: axis.edge && { twist: axis.edge.excess * spread, rows: axis.edge.rows, weight: 1 / least },
      axisStretch: stretch / leastWeight,
    };
  }

  /** How far a face's density is from a polynomial with k coefficients. */
  faceError(face: number, k: number): number {
    const cell = this.space.leftCell[face];
    if (!this.has(cell)) return 0;
    const [size, { density, leastLength, mostLength }] = [this.sizeOf(cell), this.alongFace(face)];
    if (this.dimension === 2) return size * lineDistance(density, k, size);
    const reach = spanOf(this.space.mesh.roots.faceCell) * size;
    return size * size * Math.min((mostLength - leastLength) / 2, distance(density, k, reach));
  }

  /** By what factor the rule can fall short of a face's squared jump. On the boundary that holds the interpolant of g. */
  jumpExcess(face: number): number {
    const { tables, faceDensities = [], boundaryCount } = this.space;
    const error = this.faceError(face, face < boundaryCount ? 2 : 2 * (this.count - tables.degree));
    const least =
      error > 0 ? Math.min(...faceDensities.slice(face * tables.facePoints, (face + 1) * tables.facePoints)) : 0;
    return least > 0 ? 1 + (2 * error) / least : 1;
  }

  /** `leastWeight` is that of its cell. */
  faceRange(face: number, leastWeight: number): FaceRange {
    const { leftCell, mapping, mesh, faceAreas } = this.space;
    const [cell, local] = [leftCell[face], mesh.topology.faceOfSide(mesh.faces.left[face])];
    const [shape, map, size] = [mesh.referenceCell(cell), mapping.of(cell), this.sizeOf(cell)];
    const { density, leastLength, mostLength } = this.alongFace(face);
    const [normal, scale] = [shape.faceNormal(local), size ** (this.dimension - 1)];
    const ends = shape.faces[local].map((corner) => {
      const point = shape.corners[corner];
      return shape.faceCell.volume * map.density(point) * Math.hypot(...map.gradient(point, normal));
    });
    const slack = (scale * (this.dimension - 1) * (density[2] ?? 0) * size * size) / 4;
    const floors = cornerFloors(shape.corners.map((corner) => map.weight(corner)));
    const ofCell = shape.faces[local].some((corner) => floors?.[corner] !== 0) ? leastWeight * leastLength * scale : 0;
    const low = Math.max(this.dimension === 2 ? 0 : ofCell, Math.min(...ends) - slack);
    const most = Math.min(scale * mostLength, Math.max(...ends) + slack);
    const area = faceAreas[face] || Infinity;
    return { low: low / area, least: Math.max(low, ofCell) / area, most: most / area };
  }

  /** Of a solid's density: within that of the root, and near that at the corners. */
  private solidRange(cell: number): readonly [least: number, most: number] {
    if (this.solidRanges[cell]) return this.solidRanges[cell];
    const [root, size, map] = [this.rootOf(cell), this.sizeOf(cell), this.space.mapping.of(cell)];
    const values = this.space.mesh.referenceCell(cell).corners.map((corner) => root.density.at(map.inRoot(corner)));
    const slack = this.viewOf(cell).cornerError(0, size);
    const least = size ** 3 * Math.max(root.range[0], Math.min(...values) - slack);
    if (!(least > 0)) throw this.pinched(cell);
    this.solidRanges[cell] = [least, size ** 3 * Math.min(root.range[1], Math.max(...values) + slack)];
    return this.solidRanges[cell];
  }

  private alongFace(face: number): FaceSmoothness {
    const { leftCell, mesh, boundaryCount } = this.space;
    const [cell, isInner] = [leftCell[face], face >= boundaryCount];
    const view = isInner ? this.viewOf(cell) : this.rootOf(cell);
    const own = view.face(mesh.topology.faceOfSide(mesh.faces.left[face]), isInner);
    if (!(own.leastLength > 0)) throw this.pinched(cell);
    return own;
  }

  private pinched(cell: number): NoGuarantee {
    const place = this.space.mapping.of(cell).point(this.space.mesh.referenceCell(cell).centre);
    const fault = this.dimension === 2 ? "or grazes the axis" : "or so distorted that it nearly folds";
    return new NoGuarantee(`the cell at ${describePlace(...place)} is pinched, ${fault}`);
  }

  private densitiesOf(cell: number): Float64Array {
    return this.densities.subarray(cell * this.space.tables.points, (cell + 1) * this.space.tables.points);
  }

  private sizeOf(cell: number): number {
    return 2 ** -this.space.mesh.level[cell];
  }

  private rootOf(cell: number): RootSmoothness {
    const { roots, root } = this.space.mesh;
    return RootSmoothness.of(roots)(root[cell]);
  }

  /** Only a tetrahedron has descendants whose axes are not its own. */
  private viewOf(cell: number): RootSmoothness {
    const { mesh, mapping } = this.space;
    const mayTurn = this.dimension === 3 && mesh.referenceCell(cell).isSimplex;
    return mayTurn ? this.rootOf(cell).turned(mapping.of(cell).place.columns) : this.rootOf(cell);
  }
}

/** Twice the furthest that a cell of size 1 reaches from its centroid, as a share of a segment within it. */
const spanOf = ({ isSimplex, dimension }: ReferenceCell): number => (isSimplex ? (2 * dimension) / (dimension + 1) : 1);

/** By what factor a rule can fall short of ∫ P² / D, if D is within `error` of its interpolant at the corners. */
const twistOf = (least: number, most: number, error: number): number =>
  Math.min(most / least, (most + least) ** 2 / (4 * most * least) + (2 * error) / least);
