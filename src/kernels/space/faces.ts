// Jumps and integrals on faces.
import { add, at, Doubles, get, getInt, getPair, Ints, laneSum, mix, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { Space } from "./space";

/** [Z] at the points of each face; on the boundary, the trace. */
export function faceJumps(begin: i32, end: i32, space: Space, field: Doubles, jumps: Doubles): void {
  const points = space.facePoints;
  resetScratch();
  const right = takeDoubles(points);
  for (let face = begin; face < end; face++) {
    const jump = at(jumps, face * points);
    space.evaluateTrace(jump, face, 0, 1, field);
    if (space.sideCount(face) == 1) continue;
    space.evaluateTrace(right, face, 1, 1, field);
    for (let q = 0; q < points; q += 2) setPair(jump, q, sub(getPair(jump, q), getPair(right, q)));
  }
}

/** ∫ (a·x + b·y)² over each face, from values at its points. */
export function faceSquares(
  begin: i32,
  end: i32,
  space: Space,
  a: f64,
  x: Doubles,
  b: f64,
  y: Doubles,
  out: Doubles,
): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    let sum = f64x2.splat(0);
    for (let q = 0; q < points; q += 2) {
      const value = mix(f64x2.splat(a), getPair(x, face * points + q), f64x2.splat(b), getPair(y, face * points + q));
      sum = add(sum, mul(space.faceWeight(face, q), mul(value, value)));
    }
    set(out, face, laneSum(sum));
  }
}

/** For each cell, factor · Σ weight · square over its faces, halving the inner ones. */
export function shareFaces(
  begin: i32,
  end: i32,
  start: Ints,
  list: Ints,
  boundaryCount: i32,
  squares: Doubles,
  weights: Doubles | null,
  factor: f64,
  out: Doubles,
): void {
  for (let cell = begin; cell < end; cell++) {
    let sum: f64 = 0;
    for (let k = getInt(start, cell); k < getInt(start, cell + 1); k++) {
      const face = getInt(list, k);
      const term = weights ? get(squares, face) * get(weights, face) : get(squares, face);
      sum += face < boundaryCount ? 2 * term : term;
    }
    set(out, cell, 0.5 * factor * sum);
  }
}
