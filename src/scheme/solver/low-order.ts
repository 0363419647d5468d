import type { Scope } from "../../base/heap.js";
import { AlgebraicMultigrid } from "../../linear/algebraic-multigrid.js";
import { galerkinProduct, placesOf, RowWriter, type SparseMatrix } from "../../linear/sparse-matrix.js";
import { lobattoPoints } from "../../space/quadrature.js";
import type { Discretisation } from "../discretisation.js";
import type { NodeSolver } from "./cell-matrices.js";
import { freeNodesOf } from "./continuous-factor.js";

/**
 * Finite differences on the grid of the Lagrange nodes of boxes with these terms. Their energy is within a fixed factor of the
 * polynomials', whatever the degree and the shape (Orszag, J. Comput. Phys. 37, 1980), and as an M-matrix they suit algebraic multigrid.
 */
function lowOrderMatrix({ space, conforming }: Discretisation, terms: Float64Array): SparseMatrix {
  const [{ degree, stride, size }, { dimension }, { count, nodeOf }] = [space.tables, space.mesh, conforming];
  const [order, line, n] = [space.tables.gridOrder(), lobattoPoints(degree + 1), degree + 1];
  const shares = line.map((s, i) => ((line[i + 1] ?? s) - (line[i - 1] ?? s)) / 2);
  const steps = [1, n, n * n].slice(0, dimension);
  const inGrid = new Int32Array(size);
  for (let k = 0; k < size; k++) inGrid[order[k]] = k;
  const indices = steps.map((step) => Int32Array.from(order, (_, k) => Math.floor(k / step) % n));
  const volumes = Float64Array.from(order, (_, k) => indices.reduce((volume, own) => volume * shares[own[k]], 1));
  const [{ starts, places }, matrix] = [placesOf(nodeOf, count), new RowWriter(count, count)];
  // Node 0 is the padding.
  matrix.endRow();
  for (let node = 1; node < count; node++) {
    let diagonal = 0;
    for (let entry = starts[node]; entry < starts[node + 1]; entry++) {
      const cell = Math.floor(places[entry] / stride);
      const k = inGrid[places[entry] - cell * stride];
      const own = (4 + 3 * dimension) * cell;
      diagonal += terms[own] * volumes[k];
      for (let axis = 0, at = own + 4; axis < dimension; axis++, at += 3) {
        const i = indices[axis][k];
        const area = volumes[k] / shares[i];
        for (let end = 0, way = -1; end < 2; end++, way += 2) {
          const isLast = i === end * degree;
          const conductance = area * (isLast ? terms[at + 1 + end] : terms[at] / (way * (line[i + way] - line[i])));
          if (!isLast) matrix.add(nodeOf[cell * stride + order[k + way * steps[axis]]], -conductance);
          diagonal += conductance;
        }
      }
    }
    if (diagonal > 0) matrix.add(node, diagonal);
    matrix.endRow();
  }
  return matrix.finish();
}

export function lowOrderSolver(scope: Scope, discretisation: Discretisation, terms: Float64Array): NodeSolver {
  const extension = discretisation.conforming.hanging.matrix(freeNodesOf(discretisation));
  const multigrid = new AlgebraicMultigrid(scope, galerkinProduct(lowOrderMatrix(discretisation, terms), extension), 1);
  return { isExact: false, solveInPlace: (values) => multigrid.solve(values) };
}
