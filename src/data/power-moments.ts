// Integrals of the products of powers of s = 2ξ − 1, each up to a degree, with the power of the first axis running fastest.
import type { Coordinates } from "../mesh/reference-cell.js";

const FACTORIALS = [1];
for (let n = 1; n < 32; n++) FACTORIALS.push(n * FACTORIALS[n - 1]);

export class PowerMoments {
  readonly sums: Float64Array;
  /** The number of powers along each of three axes. */
  private readonly counts: readonly number[];
  private readonly series: Float64Array;
  /** By the number of corners less one, what turns a series into integrals. */
  private readonly scales: Float64Array[] = [];

  constructor(dimension: number, degree: number) {
    this.counts = [0, 1, 2].map((axis) => (axis < dimension ? degree + 1 : 1));
    [this.sums, this.series] = [0, 1].map(() => new Float64Array((degree + 1) ** dimension));
  }

  addPoint(point: Coordinates, weight: number): void {
    const { sums, counts } = this;
    const [x, y, z] = [2 * point[0] - 1, 2 * point[1] - 1, counts[2] > 1 ? 2 * point[2] - 1 : 0];
    for (let k = 0, at = 0, ofPlane = weight; k < counts[2]; k++, ofPlane *= z) {
      for (let j = 0, ofLine = ofPlane; j < counts[1]; j++, ofLine *= y)
        for (let i = 0, term = ofLine; i < counts[0]; i++, term *= x) sums[at++] += term;
    }
  }

  /**
   * Over a simplex with n + 1 corners v and the determinant 1, ∫ sᵃ is a! / (|a| + n)! times the coefficient of uᵃ in ∏ 1 / (1 − v·u)
   * (Baldoni et al., Math. Comp. 80, 2011). A corner that is given twice weighs the integral with its barycentric coordinate.
   */
  addSimplex(corners: readonly Coordinates[], weight: number): void {
    const { sums, series, counts } = this;
    const [row, plane] = [counts[0], counts[0] * counts[1]];
    series.fill(0);
    series[0] = weight;
    for (const corner of corners) {
      const [x, y, z] = [2 * corner[0] - 1, 2 * corner[1] - 1, counts[2] > 1 ? 2 * corner[2] - 1 : 0];
      for (let k = 0, at = 0; k < counts[2]; k++) {
        for (let j = 0; j < counts[1]; j++) {
          for (let i = 0, last = 0; i < row; i++, at++) {
            last = series[at] + x * last + (j > 0 ? y * series[at - row] : 0) + (k > 0 ? z * series[at - plane] : 0);
            series[at] = last;
          }
        }
      }
    }
    const scales = this.scalesFor(corners.length - 1);
    for (let at = 0; at < sums.length; at++) sums[at] += scales[at] * series[at];
  }

  private scalesFor(n: number): Float64Array {
    const [row, rows] = this.counts;
    this.scales[n] ??= this.sums.map((_, at) => {
      const [i, j, k] = [at % row, Math.floor(at / row) % rows, Math.floor(at / (row * rows))];
      return (FACTORIALS[i] * FACTORIALS[j] * FACTORIALS[k]) / FACTORIALS[i + j + k + n];
    });
    return this.scales[n];
  }
}
