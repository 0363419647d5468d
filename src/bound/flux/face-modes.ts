// A flux through a face is its coefficients in the face's modes, times the face's area, so the first is the total.

import { Matrix, solve } from "ml-matrix";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import { basisOf } from "../../space/basis.js";
import { modeDegrees, modesAt } from "./modes.js";

export class FaceModes {
  /** That of the scheme, or more where the parts of a hanging face need it. */
  readonly degree: number;
  readonly degrees: readonly number[];
  /** The least degree that gives each part of a split face any total. On a triangle, that of a linear flux in the middle is the mean of the others. */
  private readonly separating: number;

  constructor(
    readonly cell: ReferenceCell,
    degree: number,
  ) {
    this.separating = cell.isSimplex ? cell.dimension : 1;
    this.degree = Math.max(degree, this.separating);
    this.degrees = modeDegrees(cell, this.degree);
  }

  at(point: Coordinates): number[] {
    return modesAt(this.cell, this.degree, point);
  }

  /** The mean of each of some functions of the modes' degree, one for each row, times each mode. */
  moments(functions: (point: Coordinates) => number[]): Matrix {
    const { points, weights } = basisOf(this.cell).rule(2 * this.degree);
    const own = points.map((point, q) => this.at(point).map((value) => (value * weights[q]) / this.cell.volume));
    return new Matrix(points.map(functions)).transpose().mmul(new Matrix(own));
  }

  /** For each orientation, from a flux to the same as the right cell sees it. The transpose turns it back. */
  turns(): Matrix[] {
    return this.cell.orientations.map((turn) => this.moments((point) => this.at(turn.apply(point))));
  }

  /**
   * A coarse cell has one polynomial on its face, so the fluxes of the parts are merged into one: their projection,
   * bent by the lowest modes until each part has its own total again. `split` gives the parts of that.
   */
  hanging(): Record<"merge" | "split", Matrix> {
    const { childMaps } = this.cell;
    const order = this.degrees.length;
    const overlaps = childMaps.map((part) => this.moments((point) => this.at(part.apply(point))).transpose());
    const projection = new Matrix(overlaps.flatMap((overlap) => overlap.to2DArray())).transpose();
    const split = projection.transpose().div(childMaps.length);
    const firsts = childMaps.map((_, part) => part * order);
    const totals = split.subMatrixRow(firsts);
    const missed = Matrix.eye(split.rows).subMatrixRow(firsts).sub(totals.mmul(projection));
    const lowest = totals.clone().mulRowVector(this.degrees.map((degree) => (degree <= this.separating ? 1 : 0)));
    const bend = lowest.transpose().mmul(solve(totals.mmul(lowest.transpose()), missed));
    return { merge: projection.add(bend), split };
  }
}
