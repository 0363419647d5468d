/*
 * On a cube, each component of a Raviart–Thomas field is a product of polynomials of one variable. In the right bases of those, the nearest
 * field with a given divergence is found mode by mode, as in the fast diagonalisation of Lynch, Rice and Thomas (Numer. Math. 6, 1964).
 */

import { EigenvalueDecomposition, Matrix, solve } from "ml-matrix";
import type { Scope } from "../../base/heap.js";
import type { KernelRecord } from "../../base/kernel-types.js";
import { factorOf, transposed } from "../../linear/kronecker.js";
import { even, weigh } from "../../linear/vectors.js";
import type { Coordinates } from "../../mesh/reference-cell.js";
import { blockOf, type Element } from "../../space/element.js";
import { legendre } from "../../space/line.js";
import { gauss } from "../../space/quadrature.js";
import type { FaceModes } from "./face-modes.js";
import { digitsOf } from "./modes.js";

/** Each row is a polynomial of degree p + 1 at most, by its Legendre coefficients. */
interface LineBases {
  /** φ₀ = 1, φ₁, …, φₚ are orthonormal, and of degree p. */
  readonly across: Matrix;
  /**
   * χ₁, …, χₚ are orthonormal and vanish at both ends, and χⱼ′ is a multiple of φⱼ. χ₀ and χₚ₊₁ are orthogonal to them,
   * and have the outflow 1 at the lower and the upper end.
   */
  readonly along: Matrix;
  /** The φⱼ in each χᵢ′. */
  readonly slopes: Matrix;
}

function lineBases(degree: number): LineBases {
  const count = degree + 2;
  const square = (entry: (i: number, j: number) => number): Matrix =>
    Matrix.from1DArray(
      count,
      count,
      blockOf(count, count, (j, i) => entry(i, j)),
    );
  const derivatives = square((i, j) => (i > j && (i - j) % 2 ? 2 * Math.sqrt((2 * i + 1) * (2 * j + 1)) : 0));
  const ends = [-1, 1].map((sign, end) => legendre(count, end).map(([value]) => sign * value));
  // The integrals of the Legendre polynomials of degrees 1 to p, which vanish at both ends.
  const integrals = square((i, j) =>
    Math.abs(i - j) === 1 ? (j - i) / (2 * Math.sqrt((2 * i + 1) * (2 * j + 1))) : 0,
  ).subMatrix(1, degree, 0, count - 1);
  const { eigenvectorMatrix, realEigenvalues } = new EigenvalueDecomposition(integrals.mmul(integrals.transpose()), {
    assumeSymmetric: true,
  });
  const modes = eigenvectorMatrix.transpose();
  const bubbles = modes.mmul(integrals).divColumnVector(realEigenvalues.map(Math.sqrt)).to2DArray();
  const along = solve(new Matrix([ends[0], ...bubbles, ends[1]]), Matrix.eye(count)).transpose();
  along.setSubMatrix(bubbles, 1, 0);
  const across = Matrix.eye(degree + 1, count).setSubMatrix(modes, 1, 1);
  return { across, along, slopes: along.mmul(derivatives).mmul(across.transpose()) };
}

/** For a rule of `count` points in each direction. */
export function lineFields(
  scope: Scope,
  { cell, degree }: Element,
  faceModes: FaceModes,
  count: number,
): KernelRecord<"LineFields"> {
  const { across, along, slopes } = lineBases(degree);
  const valuesOf = (basis: Matrix, x: number): number[] => {
    const modes = Float64Array.from(legendre(degree + 2, x), ([value]) => value);
    return basis.to2DArray().map((row) => weigh(Float64Array.from(row), modes));
  };
  const [rule, nodes] = [gauss(count), gauss(degree + 1)];
  const [phi, chi] = [across, along].map((basis) => rule.points.map((x) => valuesOf(basis, x)));
  const atNodes = nodes.points.map((x) => valuesOf(across, x));
  const tests = (values: number[][], weights: readonly number[]): KernelRecord<"Factor"> =>
    factorOf(scope, transposed(values.map((row, q) => row.map((value) => weights[q] * value))));
  const faces = cell.faces.map((_, face) => {
    // The kernel counts the lower and the upper face of each axis in turn.
    const [axis, sign] = [face >> 1, face & 1 ? 1 : -1];
    const own = cell.faces.findIndex((_, other) => cell.faceNormal(other)[axis] === sign);
    const products = (point: Coordinates): number[] => {
      const lines = cell
        .facePoint(own, point)
        .toSpliced(axis, 1)
        .map((x) => valuesOf(across, x));
      return faceModes.degrees.map((_, index) =>
        digitsOf(index, degree + 1, lines.length).reduce((product, digit, k) => product * lines[k][digit], 1),
      );
    };
    const moments = faceModes.moments(products);
    return {
      own,
      block: blockOf(even(moments.rows), moments.columns, (i, j) => (i < moments.rows ? moments.get(i, j) : 0)),
    };
  });
  const [lowerGradients, upperGradients] = [-1, 1].map((sign, end) => {
    const outward = legendre(degree + 2, end).map(([, slope]) => sign * slope);
    return scope.copyF64(across.mmul(Matrix.columnVector(outward)).to1DArray());
  });
  const products = along.mmul(along.transpose());
  return scope.record("LineFields", {
    ...{ lowerGradients, upperGradients, endSquare: products.get(0, 0), endProduct: products.get(0, degree + 1) },
    acrossValues: factorOf(scope, phi),
    alongValues: factorOf(scope, chi),
    acrossTests: tests(phi, rule.weights),
    alongTests: tests(
      chi,
      rule.weights.map((weight) => -weight),
    ),
    fromBasis: tests(atNodes, nodes.weights.map(Math.sqrt)),
    slopes: scope.copyF64(blockOf(degree + 1, 1, (j) => (j > 0 ? slopes.get(j, j) : 0))),
    lowerSlopes: scope.copyF64(slopes.getRow(0)),
    upperSlopes: scope.copyF64(slopes.getRow(degree + 1)),
    faces: scope.copyI32(faces.map(({ own }) => own)),
    fromFaces: scope.copyF64(faces.flatMap(({ block }) => [...block])),
  });
}
