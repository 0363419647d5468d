// The one-dimensional matrices that make up the form on boxes. See src/scheme/solver/box-form.ts.
import { DIMENSION, SOLID } from "../dimension";
import { diagonalise } from "../linear/diagonalise";
import { packedIndex, packedSize } from "../linear/square";
import { add, at, Doubles, get, getInt, getPair, Ints, increase, laneSum, mul, set, setInt } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { Space } from "../space/space";
import { Geometry, Tensor } from "./metric";

/** A line's terms are the metric along it and, for each end, the penalty and the weight of its own flux. */
export const LINE_TERMS = 5;
/** A cell's means are those of the metric, in the order ξξ, ηη, ζζ, ξη, ξζ, ηζ, and of the reaction. */
const MEANS = 7;

/** The matrices of each class of line, one after another: its own, its eigenvectors as rows and as columns, and its eigenvalues. */
// @inline
export function lineSize(n: i32): i32 {
  return 3 * packedSize(n) + ((n + 1) & ~1);
}

/** Integrates the metric and the reaction over each reference cell. `isBox` says whether the metric is constant and diagonal. */
export function boxMeans(
  begin: i32,
  end: i32,
  space: Space,
  a: Tensor,
  reaction: Doubles | null,
  means: Doubles,
  isBox: Ints,
): void {
  const points = space.points;
  resetScratch();
  const geometry = Geometry.take(points);
  for (let cell = begin; cell < end; cell++) {
    const own = at(means, MEANS * cell);
    const weights = space.table(cell).weight;
    geometry.onCell(space, a, cell);
    const isConstant = geometry.metrics.isConstant();
    for (let k = 0; k < MEANS; k++) set(own, k, 0);
    for (let q = 0, count = isConstant ? 2 : points; q < count; q += 2) {
      const weight = isConstant ? f64x2.splat(0.5) : mul(getPair(weights, q), geometry.jacobians.at(q).weight);
      const m = geometry.metrics.at(q);
      increase(own, 0, laneSum(mul(weight, m.xx)));
      increase(own, 1, laneSum(mul(weight, m.yy)));
      increase(own, 3, laneSum(mul(weight, m.xy)));
      if (!SOLID) continue;
      increase(own, 2, laneSum(mul(weight, m.zz)));
      increase(own, 4, laneSum(mul(weight, m.xz)));
      increase(own, 5, laneSum(mul(weight, m.yz)));
    }
    let taken = f64x2.splat(0);
    for (let q = 0; reaction !== null && q < points; q += 2) {
      const weight = mul(getPair(weights, q), geometry.jacobians.at(q).density());
      taken = add(taken, mul(weight, getPair(reaction, cell * points + q)));
    }
    set(own, 6, laneSum(taken));
    let isDiagonal = true;
    for (let k = 0; k < 2 * DIMENSION - 3; k++) {
      if (abs(get(own, 3 + k)) > 1e-13 * sqrt(get(own, k >> 1)) * sqrt(get(own, k ? 2 : 1))) isDiagonal = false;
      else set(own, 3 + k, 0);
    }
    setInt(isBox, cell, isConstant && isDiagonal ? 1 : 0);
  }
}

/**
 * The matrices of each listed line. `stiffness` is that of the unit segment, and `ends` holds each basis function's value and
 * outward derivative, at 0 and then at 1. Only a symmetric form gets eigenvectors.
 */
export function lineMatrices(
  begin: i32,
  end: i32,
  n: i32,
  stiffness: Doubles,
  ends: Doubles,
  consistency: f64,
  symmetry: f64,
  terms: Doubles,
  lines: Ints,
  out: Doubles,
): void {
  const size = packedSize(n);
  resetScratch();
  const matrix = takeDoubles(n * n);
  const vectors = takeDoubles(n * n);
  for (let line = begin; line < end; line++) {
    const given = at(terms, LINE_TERMS * getInt(lines, line));
    const own = at(out, line * lineSize(n));
    for (let k = 0; k < lineSize(n); k++) set(own, k, 0);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        let entry = get(given, 0) * get(stiffness, j * n + i);
        for (let side = 0; side < 2; side++) {
          const test = at(ends, 2 * (side * n + i));
          const trial = at(ends, 2 * (side * n + j));
          const fluxes = symmetry * get(test, 1) * get(trial, 0) - consistency * get(test, 0) * get(trial, 1);
          entry += get(given, 1 + 2 * side) * (get(test, 0) * get(trial, 0)) + get(given, 2 + 2 * side) * fluxes;
        }
        set(own, packedIndex(n, i, j), entry);
        set(matrix, j * n + i, entry);
      }
    }
    if (symmetry != -consistency) continue;
    diagonalise(matrix, n, vectors);
    for (let j = 0; j < n; j++) {
      set(own, 3 * size + j, max(0, get(matrix, j * n + j)));
      for (let i = 0; i < n; i++) {
        set(own, size + packedIndex(n, j, i), get(vectors, j * n + i));
        set(own, 2 * size + packedIndex(n, i, j), get(vectors, j * n + i));
      }
    }
  }
}
