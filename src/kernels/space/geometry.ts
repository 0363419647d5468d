// Sizes and quadrature points of cells and faces.

import { add, at, Doubles, firstLane, get, getPair, getTwice, laneSum, mix, mul, set, setPair, sub } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian, xOf, yOf } from "./mapping";
import { DIMENSION, Space } from "./space";

// @inline
function squareOf(vector: v128): f64 {
  return laneSum(mul(vector, vector));
}

/**
 * Each cell's volume, and what that would be at its least Jacobian; its diameter; and its stretch, which is the greatest
 * squared length of a mapped unit vector, or of a triangle's edge, over det J. The extremes lie at corners, unless it is curved.
 */
export function cellSizes(
  begin: i32,
  end: i32,
  space: Space,
  volumes: Doubles,
  leastVolumes: Doubles,
  diameters: Doubles,
  stretches: Doubles,
): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(1 << DIMENSION);
  const offsets = takeDoubles(DIMENSION << DIMENSION);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const corners = table.corners;
    const map = space.map(cell);
    let longest: f64 = 0;
    for (let k = 0; k < corners.count; k++) {
      const offset = map.offset(getTwice(corners.xi, k), getTwice(corners.eta, k));
      setPair(offsets, 2 * k, offset);
      for (let other = 0; other < k; other++)
        longest = max(longest, squareOf(sub(offset, getPair(offsets, 2 * other))));
    }
    map.writeJacobians(jacobians, corners);
    const first = jacobians.at(0);
    const last = jacobians.at(2);
    const lower = f64x2.pmin(first.determinant, last.determinant);
    const least = min(firstLane(lower), f64x2.extract_lane(lower, 1));
    const ratios = f64x2.pmax(meanSquareRatio(first), meanSquareRatio(last));
    const ratio = max(firstLane(ratios), f64x2.extract_lane(ratios, 1));
    set(volumes, cell, (table.volume * laneSum(add(first.determinant, last.determinant))) / 4);
    set(leastVolumes, cell, table.volume * least);
    set(diameters, cell, Math.sqrt(longest));
    set(stretches, cell, table.volume < 1 ? longest / least : ratio + Math.sqrt(max(0, ratio * ratio - 1)));
  }
}

/** Where cells are curved or revolved: the area of each, and the integral of its density. */
export function cellMeasures(begin: i32, end: i32, space: Space, areas: Doubles, measures: Doubles): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.points);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    space.map(cell).writeJacobians(jacobians, table.points);
    let area = f64x2.splat(0);
    let measure = area;
    for (let q = 0; q < space.points; q += 2) {
      area = add(area, mul(getPair(table.weight, q), jacobians.at(q).determinant));
      measure = add(measure, mul(getPair(table.weight, q), jacobians.at(q).density()));
    }
    set(areas, cell, laneSum(area));
    set(measures, cell, laneSum(measure));
  }
}

/** The density at the points of each cell. */
export function cellDensities(begin: i32, end: i32, space: Space, out: Doubles): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.points);
  for (let cell = begin; cell < end; cell++) {
    space.map(cell).writeJacobians(jacobians, space.table(cell).points);
    for (let q = 0; q < space.points; q += 2) setPair(out, cell * space.points + q, jacobians.at(q).density());
  }
}

/** Likewise fills `space.faceDensities`, corrects the lengths, and gives each face the integral of its density. */
export function faceDensities(begin: i32, end: i32, space: Space, areas: Doubles): void {
  const points = space.facePoints;
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(points);
  for (let face = begin; face < end; face++) {
    const trace = space.trace(face, 0);
    space.map(space.cellAt(face, 0)).writeJacobians(jacobians, trace.points);
    let length = f64x2.splat(0);
    let area = length;
    for (let q = 0; q < points; q += 2) {
      const own = trace.length(jacobians.at(q));
      setPair(at(space.faceDensities, face * points), q, mul(own, jacobians.at(q).weight));
      length = add(length, mul(own, getPair(space.faceWeights, q)));
      area = add(area, space.faceWeight(face, q));
    }
    set(space.faceMeasures, face, laneSum(length));
    set(areas, face, laneSum(area));
  }
}

/** The mean of the squared singular values over their product. */
// @inline
function meanSquareRatio(j: Jacobian): v128 {
  return f64x2.div(
    add(mix(j.xXi, j.xXi, j.yXi, j.yXi), mix(j.xEta, j.xEta, j.yEta, j.yEta)),
    add(j.determinant, j.determinant),
  );
}

/** Fills `space.faceMeasures`, and gives each face its unit normal and the mean diameter of its cells. */
export function faceSizes(
  begin: i32,
  end: i32,
  space: Space,
  diameters: Doubles,
  normalX: Doubles,
  normalY: Doubles,
  sizes: Doubles,
): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.facePoints);
  for (let face = begin; face < end; face++) {
    const left = space.cellAt(face, 0);
    const right = space.cellAt(face, 1);
    const trace = space.trace(face, 0);
    space.map(left).writeJacobians(jacobians, trace.points);
    // A normal maps like a gradient.
    const x = jacobians.at(0).gradientX(getTwice(trace.normal, 0), getTwice(trace.normal, 1));
    const y = jacobians.at(0).gradientY(getTwice(trace.normal, 0), getTwice(trace.normal, 1));
    const measure = Math.sqrt(firstLane(mix(x, x, y, y)));
    set(space.faceMeasures, face, measure);
    set(normalX, face, firstLane(x) / measure);
    set(normalY, face, firstLane(y) / measure);
    set(sizes, face, 0.5 * (get(diameters, left) + get(diameters, right < 0 ? left : right)));
  }
}

/** The points of the cells from `first` on. */
export function cellPoints(begin: i32, end: i32, space: Space, first: i32, x: Doubles, y: Doubles): void {
  for (let cell = begin; cell < end; cell++) {
    const start = cell * space.points;
    space.map(first + cell).writePoints(at(x, start), at(y, start), space.table(first + cell).points);
  }
}

/** The points of the first `sides` sides of each face, moved about `inset` into the cell of that side. */
export function facePoints(
  begin: i32,
  end: i32,
  space: Space,
  sides: i32,
  inset: f64,
  volumes: Doubles,
  x: Doubles,
  y: Doubles,
): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    for (let slot = 0; slot < sides; slot++) {
      const side = min(slot, space.sideCount(face) - 1);
      const cell = space.cellAt(face, side);
      const start = (sides * face + slot) * points;
      space.map(cell).writePoints(at(x, start), at(y, start), space.trace(face, side).points);
      // A stretched cell may be far thinner than its face is long.
      const height = get(volumes, cell) / space.table(cell).volume / get(space.faceMeasures, face);
      const share = f64x2.splat(min(1e-3, inset / height));
      const inside = space.map(cell).point(0.4, 0.4);
      for (let q = start; q < start + points; q += 2) {
        setPair(x, q, add(getPair(x, q), mul(share, sub(xOf(inside), getPair(x, q)))));
        setPair(y, q, add(getPair(y, q), mul(share, sub(yOf(inside), getPair(y, q)))));
      }
    }
  }
}
