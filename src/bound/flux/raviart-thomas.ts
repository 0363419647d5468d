// The Raviart–Thomas fields of a reference cell, by what the bound prescribes of them.

import { CholeskyDecomposition, inverse, Matrix, QrDecomposition, solve } from "ml-matrix";
import { memo } from "../../base/memo.js";
import type { Coordinates, ReferenceCell } from "../../mesh/reference-cell.js";
import { basisOf } from "../../space/basis.js";
import type { Element } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { FaceModes } from "./face-modes.js";
import { digitsOf, modeDegrees } from "./modes.js";

/** The components, and then the divergence. */
type Vector = readonly number[];

/** For each component, a row for each point and a column for each field. */
export type Samples = readonly Matrix[];

/** Lengths are measured as on a regular simplex or cube: the metric has 1 on its diagonal, and this elsewhere. */
export const skewOf = ({ isSimplex }: ReferenceCell): number => (isSimplex ? 0.5 : 0);

/** Where the faces have a higher degree than the cell, these are all polynomials of that degree. */
function spanningFields({ cell, degree }: Element, faceDegree: number, point: Coordinates): Vector[] {
  const { dimension } = cell;
  const along = (axis: number, value: number, slope: number): Vector => [
    ...point.map((_, own) => (own === axis ? value : 0)),
    slope,
  ];
  if (!cell.isSimplex) {
    const lines = point.map((x) => legendre(degree + 2, x));
    return point.flatMap((_, axis) =>
      lines[axis].flatMap(([value, slope]) =>
        Array.from({ length: (degree + 1) ** (dimension - 1) }, (_, index) => {
          const digits = digitsOf(index, degree + 1, dimension - 1);
          const across = lines.toSpliced(axis, 1).reduce((product, line, k) => product * line[digits[k]][0], 1);
          return along(axis, value * across, slope * across);
        }),
      ),
    );
  }
  const jets = basisOf(cell).jets(faceDegree, point, 1);
  const whole = jets.flatMap((jet) => point.map((_, axis) => along(axis, jet[0], jet[1 + axis])));
  if (faceDegree > degree) return whole;
  const [radius, degrees] = [point.map((x, axis) => x - cell.centre[axis]), modeDegrees(cell, degree)];
  const radial = jets
    .filter((_, i) => degrees[i] === degree)
    .map(([value, ...slopes]) => [
      ...radius.map((x) => x * value),
      radius.reduce((sum, x, axis) => sum + x * slopes[axis], dimension * value),
    ]);
  return [...whole, ...radial];
}

export class RaviartThomas {
  static readonly of = memo((element: Element) => new RaviartThomas(element));
  /** The number of fields with neither divergence nor outflow. They are orthonormal. */
  readonly bubbleCount: number;
  private readonly faceModes: FaceModes;
  /** The fields of `at` among the spanning ones. */
  private readonly coefficients: Matrix;

  private constructor(private readonly element: Element) {
    const { cell, degree, size, one } = element;
    this.faceModes = new FaceModes(cell.faceCell, degree);
    const { points, weights } = basisOf(cell).rule(2 * degree + 2);
    const fields = this.spanning(points);
    const divergences = fields.splice(cell.dimension)[0];
    const gram = this.lowered(fields)
      .map((own, axis) => fields[axis].transpose().mmul(own.mulColumnVector([...weights])))
      .reduce((sum, own) => sum.add(own));
    const { lowerTriangularMatrix } = new CholeskyDecomposition(gram.add(gram.transpose()).div(2));
    const orthonormal = inverse(lowerTriangularMatrix).transpose();

    const tests = new Matrix(points.map((point, q) => element.values(point).map((v) => weights[q] * v))).transpose();
    const given = new Matrix([...tests.mmul(divergences).to2DArray(), ...this.outflowRows()]);
    // The outflows fix the mean of the divergence, so only its moments against functions of mean zero are prescribed.
    const independent = Matrix.zeros(given.rows - 1, given.rows);
    for (let i = 1; i < given.rows; i++) {
      for (let j = 0; i < size && j < size; j++) independent.set(i - 1, j, (-one[i] * one[j]) / cell.volume);
      independent.set(i - 1, i, independent.get(i - 1, i) + 1);
    }
    const constraints = independent.mmul(given).mmul(orthonormal);
    const [count, fixed] = [constraints.columns, constraints.rows];
    this.bubbleCount = count - fixed;
    // The last columns of this factor are orthogonal to all constraints, and the first span the least fields that meet them.
    const { orthogonalMatrix } = new QrDecomposition(
      Matrix.zeros(count, count).setSubMatrix(constraints.transpose(), 0, 0),
    );
    const least = orthogonalMatrix.subMatrix(0, count - 1, 0, fixed - 1);
    const columns = [
      ...orthogonalMatrix.transpose().to2DArray().slice(fixed),
      ...least
        .mmul(solve(constraints.mmul(least), independent))
        .transpose()
        .to2DArray(),
    ];
    this.coefficients = orthonormal.mmul(new Matrix(columns).transpose());
  }

  /**
   * The bubbles; the least fields with one moment of the divergence, its mean aside; and the least fields with
   * one mode of the outflow through one face.
   */
  at(points: readonly Coordinates[]): Samples {
    return this.spanning(points)
      .slice(0, -1)
      .map((values) => values.mmul(this.coefficients));
  }

  /** The fields whose plain products with others are the products of these in the metric. */
  lowered(fields: Samples): Samples {
    const skew = skewOf(this.element.cell);
    return fields.map((own) =>
      fields.reduce((sum, other) => (other === own ? sum : sum.add(Matrix.mul(other, skew))), own.clone()),
    );
  }

  /** The components and the divergence. */
  private spanning(points: readonly Coordinates[]): Matrix[] {
    const all = points.map((point) => spanningFields(this.element, this.faceModes.degree, point));
    return all[0][0].map((_, k) => new Matrix(all.map((fields) => fields.map((field) => field[k]))));
  }

  private outflowRows(): number[][] {
    const { element, faceModes } = this;
    const { cell } = element;
    return cell.faceMaps.flatMap((map, face) => {
      const normal = cell.faceNormal(face).map((entry) => entry * cell.faceCell.volume);
      const outflows = (point: Coordinates): number[] =>
        spanningFields(element, faceModes.degree, map.apply(point)).map((field) =>
          normal.reduce((sum, entry, axis) => sum + entry * field[axis], 0),
        );
      return faceModes.moments(outflows).transpose().to2DArray();
    });
  }
}
