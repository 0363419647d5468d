// What the bound needs to know of curved or revolved cells and their faces. docs/round-bodies.md has the proofs.

import { describePlace } from "../base/errors.js";
import { memo } from "../base/memo.js";
import { evenDensity } from "../data/frame.js";
import type { CellMap } from "../mesh/cell-map.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { SHAPES } from "../mesh/shapes.js";
import { faceOfSide } from "../mesh/sides.js";
import { pointsFor } from "../space/quadrature.js";
import type { Space } from "../space/space.js";
import { axisFactors, cornerFloors } from "./axis.js";
import { distance, lineDistance, RootSmoothness, type Taylor } from "./smoothness.js";
import { NoGuarantee } from "./state.js";

/** The density D and the weight of a cell. At the axis the least ones are those that its inequalities may use. */
export interface CellRange {
  readonly leastDensity: number;
  readonly mostDensity: number;
  readonly leastWeight: number;
  readonly mostWeight: number;
  readonly stretch: number;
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

/** The functions of `RootSmoothness.bounds`. */
const FUNCTIONS = 5;

export class WeightedCells {
  /** Undefined where all cells are straight and plane. */
  static readonly of = memo((space: Space) => (space.faceDensities ? new WeightedCells(space) : undefined));
  /** The points of the rule in each direction. */
  private readonly count: number;
  private readonly densities: Float64Array;

  private constructor(private readonly space: Space) {
    this.count = pointsFor(space.tables.exactness);
    this.densities = space.atPoints(space.scope);
    space.scope.kernels.cellDensities(space.cellCount, { space: space.record, out: this.densities });
  }

  has(cell: number): boolean {
    const { roots, root } = this.space.mesh;
    return roots.axisymmetric || roots.bends?.[root[cell]] !== undefined;
  }

  /** The constant density with which the data are covered on a cell. */
  frameDensity(cell: number): number {
    const { roots, root } = this.space.mesh;
    return evenDensity(roots, root[cell]) * this.sizeOf(cell) ** 2;
  }

  /** D at the point that `densityError` is measured from. */
  middleDensity(cell: number): number {
    return this.space.mapping.of(cell).density([0.5, 0.5]);
  }

  /** How far D is from a polynomial with k coefficients in each direction. */
  densityError(cell: number, k: number): number {
    const size = this.sizeOf(cell);
    return size * size * distance(this.rootOf(cell).bounds[0], k, size);
  }

  /** The same for the kernels: for each cell, function and direction, at k from 1 to twice the rule's points. */
  errors(): Float64Array {
    const { scope, cellCount, mesh } = this.space;
    const width = 4 * this.count * FUNCTIONS;
    const errors = scope.zeros(cellCount * width);
    for (let cell = 0; cell < cellCount; cell++) {
      if (!this.has(cell)) continue;
      if (cell > 0 && mesh.root[cell - 1] === mesh.root[cell] && mesh.level[cell - 1] === mesh.level[cell]) {
        errors.copyWithin(cell * width, (cell - 1) * width, cell * width);
        continue;
      }
      const size = this.sizeOf(cell);
      const ofFunction = (taylor: Taylor, which: number): number[] =>
        Array.from(
          { length: 2 * this.count },
          (_, k) => (which === 0 ? size * size : size) * lineDistance(taylor, k + 1, size),
        );
      const { bounds, alongRule } = this.rootOf(cell);
      errors.set(
        bounds.flatMap((_, which) => alongRule.flatMap((own) => ofFunction(own[which], which))),
        cell * width,
      );
    }
    return errors;
  }

  /** By what factor the rule can fall short of ∫ D P², for a P of this degree. */
  massExcess(cell: number, degree = this.space.tables.degree): number {
    const error = this.has(cell) ? this.densityError(cell, 2 * (this.count - degree)) : 0;
    return error > 0 ? 1 + (2 * error) / Math.min(...this.densitiesOf(cell)) : 1;
  }

  range(cell: number): CellRange {
    const [map, shape, root, size] = [
      this.space.mapping.of(cell),
      SHAPES[this.space.shapeOf[cell]],
      this.rootOf(cell),
      this.sizeOf(cell),
    ];
    const corners = shape.corners.map((corner) => map.inRoot(corner));
    const floors = cornerFloors(shape.corners.map((corner) => map.weight(corner)));
    const [[leastWeight, mostWeight], [least, most]] = [root.weight, root.density].map(([own, negative], k) => {
      const scale = k ? size * size : 1;
      return [scale * own.least(shape, corners, floors), -scale * negative.least(shape, corners)];
    });
    const leastDeterminant = map.bend ? size * size * root.determinant.least(shape, corners) : 1;
    if (!(Math.min(least, leastWeight, leastDeterminant) > 0)) throw this.pinched(cell);
    const stretch = map.bend ? this.curvedStretch(cell, map, leastDeterminant) : this.space.stretches[cell];
    const common = { mostDensity: most, mostWeight, stretch };
    if (!floors) {
      const bending = ((root.bounds[0][2] ?? 0) * size ** 4) / 2;
      const twist = Math.min(most / least, (most + least) ** 2 / (4 * most * least) + (2 * bending) / least);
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
    const size = this.sizeOf(this.space.leftCell[face]);
    return this.has(this.space.leftCell[face]) ? size * lineDistance(this.alongFace(face).density, k, size) : 0;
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
    const { leftCell, shapeOf, mapping, mesh, faceAreas } = this.space;
    const cell = leftCell[face];
    const [shape, map, size, local] = [
      SHAPES[shapeOf[cell]],
      mapping.of(cell),
      this.sizeOf(cell),
      faceOfSide(mesh.faces.left[face]),
    ];
    const { density, leastLength } = this.alongFace(face);
    const [[alongXi, alongEta]] = shape.faceMaps[local].columns;
    const densityAt = (point: Coordinates): number =>
      map.weight(point) *
      Math.hypot(
        ...[0, 1].map((axis) => alongXi * map.derivative(axis, 0, point) + alongEta * map.derivative(axis, 1, point)),
      );
    const ends = shape.faces[local].map((corner) => densityAt(shape.corners[corner]));
    const slack = ((density[2] ?? 0) * size ** 3) / 4;
    const floors = cornerFloors(shape.corners.map((corner) => map.weight(corner)));
    const ofCell = shape.faces[local].some((corner) => floors?.[corner] !== 0) ? leastWeight * leastLength * size : 0;
    const low = Math.max(0, Math.min(...ends) - slack);
    const area = faceAreas[face] || Infinity;
    return { low: low / area, least: Math.max(low, ofCell) / area, most: (Math.max(...ends) + slack) / area };
  }

  /** That of the reference square, or of the straight triangle that touches the map at its centre, times the distortion from it. */
  private curvedStretch(cell: number, map: CellMap, leastDeterminant: number): number {
    const [{ corners, centre, isSimplex }, size, { bounds }] = [
      SHAPES[this.space.shapeOf[cell]],
      this.sizeOf(cell),
      this.rootOf(cell),
    ];
    const columnsAt = (point: Coordinates): number[] =>
      [0, 1].flatMap((along) => [0, 1].map((axis) => map.derivative(axis, along, point)));
    const [a, b, c, d] = isSimplex ? columnsAt(centre) : [1, 0, 0, 1];
    const determinant = a * d - b * c;
    // The part of J A⁻¹ that is no rotation or scaling, times det A. The singular values are √(det + its square) ± itself.
    const shear = ([p, q, r, s]: number[]): number =>
      Math.hypot(p * d - r * b - s * a + q * c, q * d - s * b + r * a - p * c) / 2;
    const slack = (((bounds[1][2] ?? 0) * Math.hypot(c, d) + (bounds[2][2] ?? 0) * Math.hypot(a, b)) * size ** 3) / 2;
    const most = Math.max(...corners.map((corner) => shear(columnsAt(corner)))) + slack / Math.SQRT2;
    const ratio = most / Math.sqrt(leastDeterminant * determinant);
    const longest = isSimplex ? Math.max(a * a + b * b, c * c + d * d, (a - c) ** 2 + (b - d) ** 2) : 1;
    return (longest / determinant) * (ratio + Math.hypot(1, ratio)) ** 2;
  }

  private alongFace(face: number): ReturnType<RootSmoothness["face"]> {
    const { leftCell, mesh, boundaryCount } = this.space;
    const own = this.rootOf(leftCell[face]).face(faceOfSide(mesh.faces.left[face]), face >= boundaryCount);
    if (!(own.leastLength > 0)) throw this.pinched(leftCell[face]);
    return own;
  }

  private pinched(cell: number): NoGuarantee {
    const place = this.space.mapping.of(cell).point(SHAPES[this.space.shapeOf[cell]].centre);
    return new NoGuarantee(`the cell at ${describePlace(...place)} is pinched, or grazes the axis`);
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
}
