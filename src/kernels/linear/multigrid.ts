// Multigrid on the levels of a tree of linear elements. See src/scheme/solver/tree-multigrid.ts.

import { SOLID } from "../dimension";
import {
  add,
  at,
  Doubles,
  firstLane,
  get,
  getInt,
  getPair,
  getTwice,
  Ints,
  increase,
  lastLane,
  mix,
  set,
  setPair,
} from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { applyConstraints, Constraints, condenseConstraints } from "./constraints";

@unmanaged
class Levels {
  count: i32;
  /** Of an element: 4 or 8. */
  corners: i32;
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

/** Two rows of four columns of a block, times a vector. */
// @inline
function twoRows(matrix: Doubles, height: i32, a: v128, b: v128, c: v128, d: v128): v128 {
  return add(
    mix(getPair(matrix, 0), a, getPair(matrix, height), b),
    mix(getPair(matrix, 2 * height), c, getPair(matrix, 3 * height), d),
  );
}

/** Subtracts from the residual at two nodes. */
// @inline
function lower(residual: Doubles, nodesOf: Ints, slot: i32, pair: v128): void {
  increase(residual, getInt(nodesOf, slot), -firstLane(pair));
  increase(residual, getInt(nodesOf, slot + 1), -lastLane(pair));
}

/** residual −= A · x on one level */
function subtractProduct(levels: Levels, level: i32, x: Doubles, residual: Doubles): void {
  const corners = SOLID ? levels.corners : 4;
  const nodesOf = levels.nodesOf;
  const end = corners * getInt(levels.elementStart, level + 1);
  for (let first = corners * getInt(levels.elementStart, level); first < end; first += corners) {
    const matrix = at(levels.matrices, corners * first);
    const a = getTwice(x, getInt(nodesOf, first));
    const b = getTwice(x, getInt(nodesOf, first + 1));
    const c = getTwice(x, getInt(nodesOf, first + 2));
    const d = getTwice(x, getInt(nodesOf, first + 3));
    if (corners == 4) {
      lower(residual, nodesOf, first, twoRows(matrix, 4, a, b, c, d));
      lower(residual, nodesOf, first + 2, twoRows(at(matrix, 2), 4, a, b, c, d));
      continue;
    }
    const e = getTwice(x, getInt(nodesOf, first + 4));
    const f = getTwice(x, getInt(nodesOf, first + 5));
    const g = getTwice(x, getInt(nodesOf, first + 6));
    const h = getTwice(x, getInt(nodesOf, first + 7));
    for (let row = 0; row < 8; row += 2) {
      const pair = add(twoRows(at(matrix, row), 8, a, b, c, d), twoRows(at(matrix, 32 + row), 8, e, f, g, h));
      lower(residual, nodesOf, first + row, pair);
    }
  }
}

/** Two rows of a block times a vector in memory. */
// @inline
function rowsTimes(matrix: Doubles, height: i32, x: Doubles): v128 {
  let sum = f64x2.splat(0);
  for (let k = 0; k < height; k += 4)
    sum = add(
      sum,
      twoRows(
        at(matrix, k * height),
        height,
        getTwice(x, k),
        getTwice(x, k + 1),
        getTwice(x, k + 2),
        getTwice(x, k + 3),
      ),
    );
  return sum;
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
  width: i32,
  parentOf: Ints,
  childOf: Ints,
  prolongations: Doubles,
  matrices: Doubles,
): void {
  const corners = SOLID ? width : 4;
  const block = corners * corners;
  resetScratch();
  const column = takeDoubles(corners);
  for (let element = count - 1; element >= first; element--) {
    const matrix = at(matrices, block * element);
    const parent = at(matrices, block * getInt(parentOf, element));
    const p = at(prolongations, 2 * block * getInt(childOf, element));
    for (let j = 0; j < block; j += corners) {
      for (let i = 0; i < corners; i += 2) setPair(column, i, rowsTimes(at(matrix, i), corners, at(p, j)));
      for (let i = 0; i < corners; i += 2)
        setPair(parent, j + i, add(getPair(parent, j + i), rowsTimes(at(p, block + i), corners, column)));
    }
  }
}

/** values = scale · mask / values, and 0 where the mask is. */
export function reciprocals(count: i32, scale: f64, mask: Doubles, values: Doubles): void {
  for (let i = 0; i < count; i++) set(values, i, get(mask, i) == 0 ? 0 : scale / get(values, i));
}
