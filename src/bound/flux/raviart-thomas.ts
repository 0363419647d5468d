// The Raviart–Thomas fields of a reference cell, by what the bound prescribes of them.

import { inverse, Matrix, solve } from "ml-matrix";
import { memo } from "../../base/memo.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { QUAD, SHAPES } from "../../mesh/shapes.js";
import { BASES } from "../../space/basis.js";
import type { Element } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { gauss } from "../../space/quadrature.js";

/** Both components and the divergence. */
type Vector = readonly [number, number, number];

/** Lengths are measured as on an equilateral triangle and on a square: xx = yy = 1, and this xy. */
export const SKEW = [0.5, 0];

function spanningFields(element: Element, [xi, eta]: Coordinates): Vector[] {
  const { shape, degree } = element;
  if (shape === QUAD) {
    const [along, up] = [legendre(degree + 2, xi), legendre(degree + 2, eta)];
    return along.flatMap(([x, dx], i) =>
      up.slice(0, -1).flatMap(([y], j): Vector[] => [
        [x * y, 0, dx * y],
        [0, up[i][0] * along[j][0], up[i][1] * along[j][0]],
      ]),
    );
  }
  const jets = element.jets([xi, eta]);
  const [x, y] = [xi - 1 / 3, eta - 1 / 3];
  // The basis comes in groups of degree + 1, degree, …, and the last of each has the full degree.
  const highest = Array.from({ length: degree + 1 }, (_, i) => jets[(i + 1) * (degree + 1) - (i * (i + 1)) / 2 - 1]);
  return [
    ...jets.flatMap(([v, dx, dy]): Vector[] => [
      [v, 0, dx],
      [0, v, dy],
    ]),
    ...highest.map(([v, dx, dy]): Vector => [x * v, y * v, 2 * v + x * dx + y * dy]),
  ];
}

/** The curls of the polynomials that vanish on the cell's outline: the divergence-free bubbles. */
function spanningBubbles({ shape, degree }: Element, [x, y]: Coordinates): Vector[] {
  const [b, bx, by] =
    shape === QUAD
      ? [x * (1 - x) * y * (1 - y), (1 - 2 * x) * y * (1 - y), x * (1 - x) * (1 - 2 * y)]
      : [x * y * (1 - x - y), y * (1 - 2 * x - y), x * (1 - x - 2 * y)];
  const inner = shape === QUAD ? degree - 1 : degree - 2;
  return inner < 0 ? [] : BASES[shape].jets(inner, [x, y]).map(([v, dx, dy]) => [by * v + b * dy, -bx * v - b * dx, 0]);
}

export class RaviartThomas {
  static readonly of = memo((element: Element) => new RaviartThomas(element));
  /** The number of fields with neither divergence nor outflow. */
  readonly bubbleCount: number;
  /** From moments of the divergence, then outflows, to the spanning fields' coefficients. */
  private readonly lifting: Matrix;
  private readonly inverseGram: Matrix | undefined;

  private constructor(private readonly element: Element) {
    const { shape, degree, size, one } = element;
    const { points, weights } = BASES[shape].rule(2 * degree + 2);
    const fields = points.map((point) => spanningFields(element, point));
    const bubbles = points.map((point) => spanningBubbles(element, point));
    const gram = (lists: Vector[][]): Matrix =>
      new Matrix(lists.flatMap((list) => [0, 1].map((axis) => list.map((v) => v[axis]))))
        .transpose()
        .mmul(new Matrix(lists.flatMap((list, q) => this.lowered(list, weights[q]))));
    this.bubbleCount = bubbles[0].length;
    this.inverseGram = this.bubbleCount > 0 ? inverse(gram(bubbles)) : undefined;

    const divergences = new Matrix(points.map((point, q) => element.values(point).map((v) => weights[q] * v)))
      .transpose()
      .mmul(new Matrix(fields.map((list) => list.map((v) => v[2]))));
    const given = new Matrix([...divergences.to2DArray(), ...this.outflowRows()]);
    // The outflows fix the mean of the divergence, so only its moments against functions of mean zero are prescribed.
    const area = SHAPES[shape].volume;
    const independent = Matrix.zeros(given.rows - 1, given.rows);
    for (let i = 1; i < given.rows; i++) {
      for (let j = 0; i < size && j < size; j++) independent.set(i - 1, j, (-one[i] * one[j]) / area);
      independent.set(i - 1, i, independent.get(i - 1, i) + 1);
    }
    const constraints = independent.mmul(given);
    const least = solve(gram(fields), constraints.transpose());
    this.lifting = least.mmul(solve(constraints.mmul(least), independent));
  }

  /**
   * Both components at a point of: the bubbles; the least fields with one moment of the divergence, its mean aside;
   * and the least fields with one Legendre coefficient of the outflow through one edge.
   */
  at(point: Coordinates): number[][] {
    const [fields, bubbles] = [spanningFields(this.element, point), spanningBubbles(this.element, point)];
    const lifted = new Matrix([0, 1].map((axis) => fields.map((v) => v[axis]))).mmul(this.lifting);
    return [0, 1].map((axis) => [...bubbles.map((v) => v[axis]), ...lifted.getRow(axis)]);
  }

  /** Both components at a point of the fields whose integrals against a field give its projection onto the bubbles. */
  dualBubbles(point: Coordinates): number[][] {
    if (!this.inverseGram) return [[], []];
    return new Matrix(this.lowered(spanningBubbles(this.element, point), 1)).mmul(this.inverseGram).to2DArray();
  }

  private lowered(fields: readonly Vector[], weight: number): number[][] {
    return [0, 1].map((axis) => fields.map((v) => weight * (v[axis] + SKEW[this.element.shape] * v[1 - axis])));
  }

  private outflowRows(): number[][] {
    const { shape, degree } = this.element;
    const { points, weights } = gauss(degree + 1);
    const tests = new Matrix(points.map((s, q) => legendre(degree + 1, s).map(([v]) => weights[q] * v))).transpose();
    return SHAPES[shape].faceMaps.flatMap((map, face) => {
      const [nx, ny] = SHAPES[shape].faceNormal(face);
      const outflows = points.map((s) => spanningFields(this.element, map.apply([s])).map(([x, y]) => x * nx + y * ny));
      return tests.mmul(new Matrix(outflows)).to2DArray();
    });
  }
}
