// What the cell and face kernels know of a space. The host fills these in src/space.

import { FIRST_JETS, getThirdTwice, inner, JETS } from "../dimension";
import { times } from "../linear/panel";
import { at, Doubles, getInt, getPair, getTwice, Ints, List, mul, setPair } from "../memory";
import { addFaceTests, evaluateFace, evaluateGrid, FaceLines, LineTable, testGrid } from "./factored";
import { CellMap, Jacobian, Points } from "./mapping";

/** The basis of one shape at its quadrature points. Blocks are column-major. */
@unmanaged
export class CellTable {
  points: Points;
  weight: Doubles;
  /** `JETS` · points rows. One column per basis function. A hexahedron has only its `line`. */
  jets: Doubles | null;
  /** The transpose of the `FIRST_JETS` of those. */
  tests: Doubles | null;
  /** Where sums are factorised. */
  line: LineTable | null;
  /** Where the Jacobian gives each diagonal entry of the mass matrix. */
  massPoints: Points;
  corners: Points;
  volume: f64;
}

/** The basis of one shape at the points of a face, as one side of that face sees them. */
@unmanaged
export class TraceTable {
  points: Points;
  /** The `FIRST_JETS`, and their transpose. A hexahedron has only its `lines`. */
  jets: Doubles | null;
  tests: Doubles | null;
  lines: FaceLines | null;
  /** The cell's own number for the face, and the `part` of it that is meant. */
  face: i32;
  part: i32;
  /** The reference cell's outward normal, as long as that part is large. */
  normal: Doubles;

  /** One component of the image of that normal. A normal maps like a gradient. */
  outward(j: Jacobian, axis: i32): v128 {
    const xi = getTwice(this.normal, 0);
    const eta = getTwice(this.normal, 1);
    const zeta = getThirdTwice(this.normal, 2);
    return axis == 0 ? j.gradientX(xi, eta, zeta) : axis == 1 ? j.gradientY(xi, eta, zeta) : j.gradientZ(xi, eta, zeta);
  }

  /** The length or area that the face would have with this Jacobian throughout. */
  length(j: Jacobian): v128 {
    const x = this.outward(j, 0);
    const y = this.outward(j, 1);
    const z = this.outward(j, 2);
    return f64x2.sqrt(inner(x, x, y, y, z, z));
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
  /** At each point of each face, where some cell is weighted. */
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
    this.evaluateOwn(out, cell, first, count, at(field, cell * this.stride));
  }

  /** The same from the cell's own coefficients. */
  evaluateOwn(out: Doubles, cell: i32, first: i32, count: i32, coefficients: Doubles): void {
    const points = this.points;
    const table = this.table(cell);
    const line = table.line;
    if (line) evaluateGrid(out, line, points, first, count, coefficients);
    else times(out, at(table.jets, first * points), count * points, JETS * points, this.size, coefficients);
  }

  /** Its transpose, within the `FIRST_JETS`: for each φ, the sum of `values` times those jets of φ. */
  test(out: Doubles, cell: i32, first: i32, count: i32, values: Doubles): void {
    const stride = this.stride;
    const table = this.table(cell);
    const line = table.line;
    if (line) testGrid(out, line, this.points, first, count, values);
    else times(out, at(table.tests, first * this.points * stride), stride, stride, count * this.points, values);
  }

  /** Writes the value of a field on one side of a face, or with that `count` its `FIRST_JETS`. */
  evaluateTrace(out: Doubles, face: i32, side: i32, count: i32, field: Doubles): void {
    const points = this.facePoints;
    const own = at(field, this.cellAt(face, side) * this.stride);
    const trace = this.trace(face, side);
    const lines = trace.lines;
    if (lines) evaluateFace(out, lines, points, count, own);
    else times(out, at(trace.jets, 0), count * points, FIRST_JETS * points, this.size, own);
  }

  testTrace(out: Doubles, face: i32, side: i32, count: i32, values: Doubles): void {
    const trace = this.trace(face, side);
    const lines = trace.lines;
    if (lines) {
      for (let i = 0; i < this.stride; i += 2) setPair(out, i, f64x2.splat(0));
      addFaceTests(out, lines, this.facePoints, count, values);
    } else times(out, at(trace.tests, 0), this.stride, this.stride, count * this.facePoints, values);
  }
}
