// Multigrid on the levels of a tree of linear elements. See src/scheme/solver/tree-multigrid.ts.

import { add, at, Doubles, get, getInt, getPair, getTwice, Ints, mix, set, setPair } from "../memory";
import { applyConstraints, Constraints, condenseConstraints } from "./constraints";

/** Of an element. The products below are written out for this many. */
const CORNERS = 4;
const BLOCK = CORNERS * CORNERS;

@unmanaged
class Levels {
  count: i32;
  /** Where each level's elements and nodes start. */
  elementStart: Ints;
  nodeStart: Ints;
  nodesOf: Ints;
  /** A row for each node above the roots, in their order, from the nodes of the level below. */
  prolongation: Constraints;
  /** A block per element. */
  matrices: Doubles;
  /** The smoother's factor per node, zero where it may not move. */
  relaxation: Doubles;
}

/** Rows `row` and `row + 1` of a block times a vector. */
// @inline
function twoRows(matrix: Doubles, row: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  return add(
    mix(getPair(matrix, row), a, getPair(matrix, 4 + row), b),
    mix(getPair(matrix, 8 + row), c, getPair(matrix, 12 + row), d),
  );
}

/** residual −= A · x on one level */
function subtractProduct(levels: Levels, level: i32, x: Doubles, residual: Doubles): void {
  const nodesOf = levels.nodesOf;
  const matrices = levels.matrices;
  const end = getInt(levels.elementStart, level + 1);
  for (let element = getInt(levels.elementStart, level); element < end; element++) {
    const i = getInt(nodesOf, CORNERS * element);
    const j = getInt(nodesOf, CORNERS * element + 1);
    const k = getInt(nodesOf, CORNERS * element + 2);
    const l = getInt(nodesOf, CORNERS * element + 3);
    const a = getTwice(x, i);
    const b = getTwice(x, j);
    const c = getTwice(x, k);
    const d = getTwice(x, l);
    const upper = twoRows(at(matrices, BLOCK * element), 0, a, b, c, d);
    const lower = twoRows(at(matrices, BLOCK * element), 2, a, b, c, d);
    set(residual, i, get(residual, i) - f64x2.extract_lane(upper, 0));
    set(residual, j, get(residual, j) - f64x2.extract_lane(upper, 1));
    set(residual, k, get(residual, k) - f64x2.extract_lane(lower, 0));
    set(residual, l, get(residual, l) - f64x2.extract_lane(lower, 1));
  }
}

/** The downward half of a V-cycle: smooths, and carries the residual to the roots. Returns the energy that it removed. */
export function descendLevels(levels: Levels, residual: Doubles, smoothed: Doubles): f64 {
  let gained: f64 = 0;
  const roots = getInt(levels.nodeStart, 1);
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
    for (let node = first; node < end; node++) gained += get(smoothed, node) * get(residual, node);
    condenseConstraints(levels.prolongation, first - roots, end - roots, residual);
  }
  return gained;
}

/** The upward half: `x` holds the solution on the roots, and ends with that of every level. */
export function ascendLevels(levels: Levels, residual: Doubles, smoothed: Doubles, x: Doubles): void {
  const roots = getInt(levels.nodeStart, 1);
  const relaxation = levels.relaxation;
  for (let level = 1; level < levels.count; level++) {
    const first = getInt(levels.nodeStart, level);
    const end = getInt(levels.nodeStart, level + 1);
    applyConstraints(levels.prolongation, first - roots, end - roots, x);
    subtractProduct(levels, level, x, residual);
    for (let node = first; node < end; node++) {
      set(x, node, get(x, node) + get(smoothed, node) + get(relaxation, node) * get(residual, node));
    }
  }
}

/**
 * Adds Pᵀ · matrix · P of every element above the roots to its parent's matrix, finest first. `childOf` says
 * which of the `prolongations` is an element's P; each is followed by its transpose.
 */
export function coarsenMatrices(
  first: i32,
  count: i32,
  parentOf: Ints,
  childOf: Ints,
  prolongations: Doubles,
  matrices: Doubles,
): void {
  for (let element = count - 1; element >= first; element--) {
    const matrix = at(matrices, BLOCK * element);
    const parent = at(matrices, BLOCK * getInt(parentOf, element));
    const p = at(prolongations, 2 * BLOCK * getInt(childOf, element));
    for (let j = 0; j < BLOCK; j += CORNERS) {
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
      setPair(parent, j, add(getPair(parent, j), twoRows(at(p, BLOCK), 0, a, b, c, d)));
      setPair(parent, j + 2, add(getPair(parent, j + 2), twoRows(at(p, BLOCK), 2, a, b, c, d)));
    }
  }
}

/** values = scale · mask / values, and 0 where the mask is. */
export function reciprocals(count: i32, scale: f64, mask: Doubles, values: Doubles): void {
  for (let i = 0; i < count; i++) set(values, i, get(mask, i) == 0 ? 0 : scale / get(values, i));
}
