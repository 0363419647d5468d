// A second basis for the continuous functions on cubes. Its coefficients lie and are shared like values at the Lagrange nodes, but
// its functions are nearly orthogonal in energy, so Jacobi's method smooths about as well at any degree.
import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix, solve } from "ml-matrix";
import type { Scope } from "../base/heap.js";
import { memo, memoByNumber } from "../base/memo.js";
import { once } from "../base/once.js";
import { KroneckerPower, rowsOf } from "../linear/kronecker.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { SEGMENT_CELL } from "../mesh/shapes.js";
import { CUBE } from "../mesh/topology.js";
import { lagrange } from "./basis.js";
import { blockOf, Element } from "./element.js";
import { FaceLattice, type HangingRows, type Masters, mastersOf } from "./face-lattice.js";
import { gauss } from "./quadrature.js";
import type { NodalTables, Tables } from "./tables.js";

/** The mass and the stiffness of the unit segment, in the Lagrange basis. */
export const segmentMatrices = memoByNumber((degree) => {
  const nodes = Element.of(SEGMENT_CELL, degree).nodes.flat();
  const { points, weights } = gauss(nodes.length);
  return [0, 1].map((order) => {
    const rows = points.map((s, q) => lagrange(nodes, s).map((jet) => Math.sqrt(weights[q]) * jet[order]));
    return new Matrix(rows).transpose().mmul(new Matrix(rows));
  });
});

/** The μ below: about the geometric mean of the least and the greatest eigenvalue. */
export const middleEigenvalue = (degree: number): number => 3 * degree ** 2;

/**
 * The basis on a segment, as columns of values at the nodes. The inner functions come from the eigenfunctions of −u″, as in
 * Brubeck and Farrell (SIAM J. Sci. Comput. 44, 2022). Each end's has the least ∫ u′² + μ u² for a μ amid the eigenvalues, so its
 * product with any inner one is nearly harmonic. All have the same such energy, and a reflection reverses their order.
 */
export const decoupledSegment = memoByNumber((degree) => {
  const [mass, stiffness] = segmentMatrices(degree);
  const [inner, ends] = [Array.from({ length: degree - 1 }, (_, k) => k + 1), [0, degree]];
  const energy = Matrix.mul(mass, middleEigenvalue(degree)).add(stiffness);
  const energyOf = (column: Matrix): number => column.dot(energy.mmul(column));
  const basis = Matrix.eye(degree + 1);
  const extensions = solve(energy.selection(inner, inner), energy.selection(inner, ends)).neg();
  for (const [k, end] of ends.entries()) basis.setSubMatrix(extensions.getColumnVector(k), 1, end);

  const root = inverse(new CholeskyDecomposition(mass.selection(inner, inner)).lowerTriangularMatrix).transpose();
  const reduced = root.transpose().mmul(stiffness.selection(inner, inner)).mmul(root);
  const modes = root.mmul(new EigenvalueDecomposition(reduced, { assumeSymmetric: true }).eigenvectorMatrix);
  const scaled = (column: Matrix): Matrix =>
    column.mul(Math.sqrt(energyOf(basis.getColumnVector(0)) / energyOf(column)));
  const mode = (k: number): Matrix => scaled(Matrix.columnVector([0, ...modes.getColumn(k), 0]));
  // The modes are even and odd by turns, so the sum and the difference of a pair are mirror images.
  for (let k = 1; 2 * k < degree; k++) {
    basis.setColumn(k, scaled(mode(2 * k - 2).add(mode(2 * k - 1))));
    basis.setColumn(degree - k, basis.getColumn(k).reverse());
  }
  return degree % 2 ? basis : basis.setColumn(degree / 2, mode(degree - 2));
});

/** The Kronecker power of a segment's matrix, with rows in the order of an element's nodes and columns in that of these places. */
function powerOf(matrix: Matrix, { nodes, degree }: Element, columns = nodes.map(indicesIn(degree))): Matrix {
  const entry = (row: Coordinates, column: Coordinates): number =>
    row.reduce((product, i, axis) => product * matrix.get(i, column[axis]), 1);
  return new Matrix(nodes.map(indicesIn(degree)).map((row) => columns.map((column) => entry(row, column))));
}

/** Which of the segment's nodes a node has along each axis. */
function indicesIn(degree: number): (node: Coordinates) => Coordinates {
  const { nodes } = Element.of(SEGMENT_CELL, degree);
  return (node) => node.map((s) => nodes.findIndex(([own]) => Math.abs(own - s) < 1e-9));
}

/** How the coefficients on a part of a face follow from those on the whole. */
export const decoupledHanging = memo((face: Element): HangingRows => {
  const [segment, views] = [decoupledSegment(face.degree), [] as Masters[][]];
  const [toValues, fromValues] = [segment, inverse(segment)].map((matrix) => powerOf(matrix, face));
  return (orientation, part) => {
    const view = face.cell.children.length * orientation + part - 1;
    views[view] ??= fromValues
      .mmul(new Matrix(FaceLattice.of(face).onPart(orientation, part)).mmul(toValues))
      .to2DArray()
      .map(mastersOf);
    return views[view];
  };
});

/** The tables of the basis, for a mesh of cubes alone. */
export function decoupledTables(scope: Scope, tables: Tables, cube: Element): NodalTables {
  const [{ stride, degree }, { corners, dimension }] = [tables, cube.cell];
  const [line, segment] = [Element.of(SEGMENT_CELL, degree), decoupledSegment(degree)];
  const block = (matrix: Matrix, height: number): Float64Array => {
    const [blocks, rows] = [scope.zeros((CUBE + 1) * height * matrix.columns), matrix.to2DArray()];
    blocks.set(
      blockOf(height, matrix.columns, (i, j) => rows[i]?.[j]),
      CUBE * height * matrix.columns,
    );
    return blocks;
  };
  const dense = once(() => {
    const matrix = new Matrix(rowsOf(cube.fromNodes)).mmul(powerOf(segment, cube));
    return [block(matrix, stride), block(matrix.transpose(), stride)];
  });
  const linear = powerOf(solve(segment, new Matrix(line.nodes.map(([s]) => [1 - s, s]))), cube, [...corners]);
  return {
    fromCorners: block(linear, stride),
    fromCornersTransposed: block(linear.transpose(), corners.length),
    get fromNodes() {
      return dense()[0];
    },
    get fromNodesTransposed() {
      return dense()[1];
    },
    powers: once(() => {
      const [factor, order] = [new Matrix(rowsOf(line.fromNodes)).mmul(segment), tables.gridOrder()];
      return {
        fromNodes: new KroneckerPower(scope, factor.to2DArray(), dimension, { columnOrder: order }),
        fromNodesTransposed: new KroneckerPower(scope, factor.transpose().to2DArray(), dimension, { rowOrder: order }),
      };
    }),
  };
}
