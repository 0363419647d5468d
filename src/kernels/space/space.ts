// What the cell and face kernels know of a space. The host fills these in src/space.

import { times } from "../linear/panel";
import { at, Doubles, getInt, getPair, getTwice, Ints, List, mix, mul } from "../memory";
import { CellMap, Jacobian, Points } from "./mapping";

export const DIMENSION = 2;

/** The basis of one shape at its quadrature points. Blocks are column-major. */
@unmanaged
export class CellTable {
  points: Points;
  weight: Doubles;
  /** 6 · points rows: value, ∂ξ, ∂η, ∂ξξ, ∂ξη, ∂ηη. One column per basis function. */
  jets: Doubles;
  /** The transpose of the first three of those. */
  tests: Doubles;
  /** Where the Jacobian gives each diagonal entry of the mass matrix. */
  massPoints: Points;
  corners: Points;
  volume: f64;
}

/** The basis of one shape at the points of a face, as one side of that face sees them. */
@unmanaged
export class TraceTable {
  points: Points;
  /** Value, ∂ξ and ∂η, and their transpose. */
  jets: Doubles;
  tests: Doubles;
  /** The cell's own number for the face, and the `part` of it that is meant. */
  face: i32;
  part: i32;
  /** The reference cell's outward normal, as long as that part. */
  normal: Doubles;

  /** The length of its image for each unit of the face's parameter. */
  length(j: Jacobian): v128 {
    const x = j.gradientX(getTwice(this.normal, 0), getTwice(this.normal, 1));
    const y = j.gradientY(getTwice(this.normal, 0), getTwice(this.normal, 1));
    return f64x2.sqrt(mix(x, x, y, y));
  }
}

@unmanaged
export class Space {
  /** Doubles per cell in a vector, and how many of them the largest shape uses. */
  stride: i32;
  size: i32;
  /** Quadrature points per cell and per face; even, with zero weights as padding. */
  points: i32;
  facePoints: i32;
  cellTables: List<CellTable>;
  traceTables: List<TraceTable>;
  faceWeights: Doubles;
  shapeOf: Ints;
  maps: Doubles;
  /** Per face. The right cell is −1 on the boundary. */
  leftCell: Ints;
  rightCell: Ints;
  leftTrace: Ints;
  rightTrace: Ints;
  faceMeasures: Doubles;
  /** At each point of each face, where some cell is curved or revolved. */
  faceDensities: Doubles | null;

  table(cell: i32): CellTable {
    return this.cellTables.at(getInt(this.shapeOf, cell));
  }

  map(cell: i32): CellMap {
    return CellMap.of(this.maps, cell);
  }

  /** Side 0 is the left one, which the normal leaves. */
  cellAt(face: i32, side: i32): i32 {
    return getInt(side ? this.rightCell : this.leftCell, face);
  }

  sideCount(face: i32): i32 {
    return getInt(this.rightCell, face) < 0 ? 1 : 2;
  }

  trace(face: i32, side: i32): TraceTable {
    return this.traceTables.at(getInt(side ? this.rightTrace : this.leftTrace, face));
  }

  /** Of the points q and q + 1 of a face. */
  faceDensity(face: i32, q: i32): v128 {
    const densities = this.faceDensities;
    return densities ? getPair(densities, face * this.facePoints + q) : getTwice(this.faceMeasures, face);
  }

  faceWeight(face: i32, q: i32): v128 {
    return mul(this.faceDensity(face, q), getPair(this.faceWeights, q));
  }

  /** Writes `count` rows of jets of a field on a cell, starting with jet `first`. */
  evaluate(out: Doubles, cell: i32, first: i32, count: i32, field: Doubles): void {
    const points = this.points;
    times(
      out,
      at(this.table(cell).jets, first * points),
      count * points,
      6 * points,
      this.size,
      at(field, cell * this.stride),
    );
  }

  /** Writes its first `count` jets on one side of a face. */
  evaluateTrace(out: Doubles, face: i32, side: i32, count: i32, field: Doubles): void {
    const points = this.facePoints;
    times(
      out,
      this.trace(face, side).jets,
      count * points,
      3 * points,
      this.size,
      at(field, this.cellAt(face, side) * this.stride),
    );
  }
}
