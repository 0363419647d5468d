// Integrals of the products of powers of s = 2ξ − 1, each up to a degree, with the power of the first axis running fastest.
import { memoByNumber } from "../base/memo.js";
import type { Coordinates } from "../mesh/reference-cell.js";

const FACTORIALS = [1];
for (let n = 1; n < 32; n++) FACTORIALS.push(n * FACTORIALS[n - 1]);

/** By dimension, powers along an axis, and corners less one: what turns a series into integrals. */
const scalesOf = memoByNumber((dimension) =>
  memoByNumber((row) =>
    memoByNumber((n) =>
      Float64Array.from({ length: row ** dimension }, (_, at) => {
        const [i, j, k] = [at % row, Math.floor(at / row) % row, Math.floor(at / (row * row))];
        return (FACTORIALS[i] * FACTORIALS[j] * FACTORIALS[k]) / FACTORIALS[i + j + k + n];
      }),
    ),
  ),
);
const roomOf = memoByNumber((length) => [new Float64Array(length), new Float64Array(length)]);

export class PowerMoments {
  readonly sums: Float64Array;
  /** The number of powers along each of three axes. */
  private readonly counts: readonly number[];
  private readonly scalesFor: (n: number) => Float64Array;
  private readonly series: Float64Array;
  private readonly weighted: Float64Array;

  constructor(dimension: number, degree: number) {
    this.scalesFor = scalesOf(dimension)(degree + 1);
    this.counts = [0, 1, 2].map((axis) => (axis < dimension ? degree + 1 : 1));
    this.sums = new Float64Array((degree + 1) ** dimension);
    [this.series, this.weighted] = roomOf(this.sums.length);
  }

  addPoint(point: Coordinates, weight: number): void {
    const { sums, counts } = this;
    const x = 2 * point[0] - 1;
    const y = 2 * point[1] - 1;
    const z = counts[2] > 1 ? 2 * point[2] - 1 : 0;
    for (let k = 0, at = 0, ofPlane = weight; k < counts[2]; k++, ofPlane *= z) {
      for (let j = 0, ofLine = ofPlane; j < counts[1]; j++, ofLine *= y)
        for (let i = 0, term = ofLine; i < counts[0]; i++, term *= x) sums[at++] += term;
    }
  }

  /**
   * Weighted with a linear function that has these values at the corners.
   * Over a simplex with n + 1 corners v and the determinant 1, ∫ sᵃ is a! / (|a| + n)! times the coefficient of uᵃ in ∏ 1 / (1 − v·u)
   * (Baldoni et al., Math. Comp. 80, 2011). A corner that is given twice weighs the integral with its barycentric coordinate.
   */
  addSimplex(corners: readonly Coordinates[], determinant: number, values: readonly number[]): void {
    const { series, weighted } = this;
    series.fill(0);
    series[0] = determinant;
    for (const corner of corners) this.divide(series, corner);
    const [first] = values;
    this.add(series, first, corners.length - 1);
    for (let k = 1; k < corners.length; k++) {
      if (values[k] === first) continue;
      weighted.set(series);
      this.divide(weighted, corners[k]);
      this.add(weighted, values[k] - first, corners.length);
    }
  }

  /** By 1 − v·u. */
  private divide(series: Float64Array, corner: Coordinates): void {
    const { counts } = this;
    const row = counts[0];
    const plane = row * counts[1];
    const x = 2 * corner[0] - 1;
    const y = 2 * corner[1] - 1;
    const z = counts[2] > 1 ? 2 * corner[2] - 1 : 0;
    for (let k = 0, at = 0; k < counts[2]; k++) {
      for (let j = 0; j < counts[1]; j++) {
        for (let i = 0, last = 0; i < row; i++, at++) {
          last = series[at] + x * last + (j > 0 ? y * series[at - row] : 0) + (k > 0 ? z * series[at - plane] : 0);
          series[at] = last;
        }
      }
    }
  }

  private add(series: Float64Array, factor: number, n: number): void {
    const [{ sums }, scales] = [this, this.scalesFor(n)];
    for (let at = 0; at < sums.length; at++) sums[at] += factor * scales[at] * series[at];
  }
}
