// Multigrid on the levels of a tree of linear elements. See src/scheme/tree-multigrid.ts.
import { add, at, get, getInt, getPair, getTwice, mix, set, setPair } from "./memory";

@unmanaged
class Levels {
  count: i32;
  /** Where each level's elements and nodes start. */
  elementStart: usize;
  nodeStart: usize;
  /** Four nodes per element. */
  nodesOf: usize;
  /** A node above the roots is the mean of these two earlier ones. */
  parents: usize;
  /** A 4×4 matrix per element. */
  matrices: usize;
  /** The smoother's factor per node, zero where it may not move. */
  relaxation: usize;
}

/** Rows `row` and `row + 1` of a 4×4 matrix times a vector. */
// @inline
function twoRows(matrix: usize, row: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  return add(
    mix(getPair(matrix, row), a, getPair(matrix, 4 + row), b),
    mix(getPair(matrix, 8 + row), c, getPair(matrix, 12 + row), d),
  );
}

/** residual −= A · x on one level */
function subtractProduct(levels: Levels, level: i32, x: usize, residual: usize): void {
  const nodesOf = levels.nodesOf;
  const matrices = levels.matrices;
  const end = getInt(levels.elementStart, level + 1);
  for (let element = getInt(levels.elementStart, level); element < end; element++) {
    const i = getInt(nodesOf, 4 * element);
    const j = getInt(nodesOf, 4 * element + 1);
    const k = getInt(nodesOf, 4 * element + 2);
    const l = getInt(nodesOf, 4 * element + 3);
    const a = getTwice(x, i);
    const b = getTwice(x, j);
    const c = getTwice(x, k);
    const d = getTwice(x, l);
    const upper = twoRows(at(matrices, 16 * element), 0, a, b, c, d);
    const lower = twoRows(at(matrices, 16 * element), 2, a, b, c, d);
    set(residual, i, get(residual, i) - f64x2.extract_lane(upper, 0));
    set(residual, j, get(residual, j) - f64x2.extract_lane(upper, 1));
    set(residual, k, get(residual, k) - f64x2.extract_lane(lower, 0));
    set(residual, l, get(residual, l) - f64x2.extract_lane(lower, 1));
  }
}

/** The downward half of a V-cycle: smooths, and carries the residual to the roots. Returns the energy that it removed. */
export function descendLevels(levels: Levels, residual: usize, smoothed: usize): f64 {
  let gained: f64 = 0;
  const parents = levels.parents;
  const relaxation = levels.relaxation;
  for (let level = levels.count - 1; level > 0; level--) {
    const first = getInt(levels.nodeStart, level);
    const end = getInt(levels.nodeStart, level + 1);
    for (let node = first; node < end; node++) {
      const step = get(relaxation, node) * get(residual, node);
      set(smoothed, node, step);
      gained += step * get(residual, node);
    }
    subtractProduct(levels, level, smoothed, residual);
    for (let node = end - 1; node >= first; node--) {
      gained += get(smoothed, node) * get(residual, node);
      const half = 0.5 * get(residual, node);
      const a = getInt(parents, 2 * node);
      const b = getInt(parents, 2 * node + 1);
      // A centre has its parents on its own level. Their residuals must stay as they are for the way up.
      if (a < first) {
        set(residual, a, get(residual, a) + half);
        set(residual, b, get(residual, b) + half);
        continue;
      }
      for (let k = 0; k < 4; k++) {
        const corner = getInt(parents, 2 * (k < 2 ? a : b) + (k & 1));
        set(residual, corner, get(residual, corner) + 0.5 * half);
      }
    }
  }
  return gained;
}

/** The upward half: `x` holds the solution on the roots, and ends with that of every level. */
export function ascendLevels(levels: Levels, residual: usize, smoothed: usize, x: usize): void {
  const parents = levels.parents;
  const relaxation = levels.relaxation;
  for (let level = 1; level < levels.count; level++) {
    const first = getInt(levels.nodeStart, level);
    const end = getInt(levels.nodeStart, level + 1);
    for (let node = first; node < end; node++) {
      set(x, node, 0.5 * (get(x, getInt(parents, 2 * node)) + get(x, getInt(parents, 2 * node + 1))));
    }
    subtractProduct(levels, level, x, residual);
    for (let node = first; node < end; node++) {
      set(x, node, get(x, node) + get(smoothed, node) + get(relaxation, node) * get(residual, node));
    }
  }
}

/**
 * Adds Pᵀ · matrix · P of every element above the roots to its parent's matrix, finest first. `links` holds each
 * element's parent and which of the 4×4 `prolongations` is its P; each is followed by its transpose.
 */
export function coarsenMatrices(first: i32, count: i32, links: usize, prolongations: usize, matrices: usize): void {
  for (let element = count - 1; element >= first; element--) {
    const matrix = at(matrices, 16 * element);
    const parent = at(matrices, 16 * getInt(links, 2 * element));
    const p = at(prolongations, 32 * getInt(links, 2 * element + 1));
    for (let j = 0; j < 16; j += 4) {
      const p0 = getTwice(p, j);
      const p1 = getTwice(p, j + 1);
      const p2 = getTwice(p, j + 2);
      const p3 = getTwice(p, j + 3);
      const upper = twoRows(matrix, 0, p0, p1, p2, p3);
      const lower = twoRows(matrix, 2, p0, p1, p2, p3);
      const a = f64x2.splat(f64x2.extract_lane(upper, 0));
      const b = f64x2.splat(f64x2.extract_lane(upper, 1));
      const c = f64x2.splat(f64x2.extract_lane(lower, 0));
      const d = f64x2.splat(f64x2.extract_lane(lower, 1));
      setPair(parent, j, add(getPair(parent, j), twoRows(at(p, 16), 0, a, b, c, d)));
      setPair(parent, j + 2, add(getPair(parent, j + 2), twoRows(at(p, 16), 2, a, b, c, d)));
    }
  }
}

/** values = scale · mask / values, and 0 where the mask is. */
export function reciprocals(count: i32, scale: f64, mask: usize, values: usize): void {
  for (let i = 0; i < count; i++) set(values, i, get(mask, i) == 0 ? 0 : scale / get(values, i));
}

/**
 * Sets each hanging node from its masters. A constraint is `width + 2` integers: the node, its row of `weights`,
 * and the masters, which may hang in an earlier constraint.
 */
export function applyConstraints(count: i32, width: i32, constraints: usize, weights: usize, values: usize): void {
  for (let i = 0; i < count; i++) {
    const first = i * (width + 2);
    const row = at(weights, getInt(constraints, first + 1) * width);
    let sum: f64 = 0;
    for (let k = 0; k < width; k++) sum += get(row, k) * get(values, getInt(constraints, first + 2 + k));
    set(values, getInt(constraints, first), sum);
  }
}

/** The transpose of `applyConstraints`. */
export function condenseConstraints(count: i32, width: i32, constraints: usize, weights: usize, values: usize): void {
  for (let i = count - 1; i >= 0; i--) {
    const first = i * (width + 2);
    const row = at(weights, getInt(constraints, first + 1) * width);
    const value = get(values, getInt(constraints, first));
    for (let k = 0; k < width; k++) {
      const master = getInt(constraints, first + 2 + k);
      set(values, master, get(values, master) + get(row, k) * value);
    }
  }
}
