// Sizes and quadrature points of cells and faces.

import { DIMENSION, getThird, getThirdTwice, inner, SOLID } from "../dimension";
import { extremeEigenvalues } from "../linear/eigenvalues";
import {
  add,
  at,
  Doubles,
  firstLane,
  get,
  getPair,
  getTwice,
  greatestLane,
  laneSum,
  lastLane,
  leastLane,
  mul,
  set,
  setPair,
  sub,
} from "../memory";
import { resetScratch, takeDoubles } from "../scratch";
import { AtPoints, Jacobian } from "./mapping";
import { Space } from "./space";

const MOST_CORNERS = 1 << DIMENSION;

/**
 * Each cell's volume, and what that would be at its least Jacobian; its diameter; and its stretch, which is the greatest
 * squared length of a mapped unit vector, or of a simplex's edge, over det J. The extremes lie at corners, unless it is weighted.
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
  const jacobians = AtPoints.take<Jacobian>(MOST_CORNERS);
  const offsets = takeDoubles(DIMENSION * MOST_CORNERS);
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const corners = table.corners;
    const map = space.map(cell);
    for (let k = 0; k < corners.count; k += 2) {
      const zeta = getThird(corners.zeta, k);
      for (let axis = 0; axis < DIMENSION; axis++)
        setPair(
          offsets,
          MOST_CORNERS * axis + k,
          map.offset(axis, getPair(corners.xi, k), getPair(corners.eta, k), zeta),
        );
    }
    const longest = greatestDistanceSquared(offsets, corners.count);
    map.writeJacobians(jacobians, corners);
    const count = jacobians.isConstant() ? 2 : corners.count;
    let total = f64x2.splat(0);
    let least = Infinity;
    let stretch: f64 = 0;
    for (let k = 0; k < count; k += 2) {
      total = add(total, jacobians.at(k).determinant);
      least = min(least, leastLane(jacobians.at(k).determinant));
      if (table.volume == 1) stretch = max(stretch, greatestStretch(jacobians.at(k)));
    }
    set(volumes, cell, (table.volume * laneSum(total)) / count);
    set(leastVolumes, cell, table.volume * least);
    set(diameters, cell, Math.sqrt(longest));
    set(stretches, cell, table.volume < 1 ? longest / least : stretch);
  }
}

// @inline
function greatestDistanceSquared(offsets: Doubles, count: i32): f64 {
  let longest = f64x2.splat(0);
  for (let k = 1; k < count; k++) {
    for (let other = 0; other < k; other += 2) {
      const x = sub(getTwice(offsets, k), getPair(offsets, other));
      const y = sub(getTwice(offsets, MOST_CORNERS + k), getPair(offsets, MOST_CORNERS + other));
      const z = sub(getThirdTwice(offsets, 2 * MOST_CORNERS + k), getThird(offsets, 2 * MOST_CORNERS + other));
      longest = f64x2.pmax(longest, inner(x, x, y, y, z, z));
    }
  }
  return greatestLane(longest);
}

/** The greatest squared singular value over det J, at either of two points. */
function greatestStretch(j: Jacobian): f64 {
  const xx = inner(j.xXi, j.xXi, j.yXi, j.yXi, j.zXi, j.zXi);
  const yy = inner(j.xEta, j.xEta, j.yEta, j.yEta, j.zEta, j.zEta);
  if (!SOLID) {
    const ratio = greatestLane(f64x2.div(add(xx, yy), add(j.determinant, j.determinant)));
    return ratio + Math.sqrt(max(0, ratio * ratio - 1));
  }
  const zz = inner(j.xZeta, j.xZeta, j.yZeta, j.yZeta, j.zZeta, j.zZeta);
  const xy = inner(j.xXi, j.xEta, j.yXi, j.yEta, j.zXi, j.zEta);
  const xz = inner(j.xXi, j.xZeta, j.yXi, j.yZeta, j.zXi, j.zZeta);
  const yz = inner(j.xEta, j.xZeta, j.yEta, j.yZeta, j.zEta, j.zZeta);
  const first = extremeEigenvalues(
    firstLane(xx),
    firstLane(yy),
    firstLane(zz),
    firstLane(xy),
    firstLane(xz),
    firstLane(yz),
  );
  const last = extremeEigenvalues(lastLane(xx), lastLane(yy), lastLane(zz), lastLane(xy), lastLane(xz), lastLane(yz));
  return greatestLane(f64x2.div(f64x2(lastLane(first), lastLane(last)), j.determinant));
}

/** Where cells are weighted: the area or volume of each, and the integral of its density. */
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

/** Fills `space.faceMeasures`, and gives each face its unit normal and the mean diameter of its cells. */
export function faceSizes(
  begin: i32,
  end: i32,
  space: Space,
  diameters: Doubles,
  normalX: Doubles,
  normalY: Doubles,
  normalZ: Doubles | null,
  sizes: Doubles,
): void {
  resetScratch();
  const jacobians = AtPoints.take<Jacobian>(space.facePoints);
  for (let face = begin; face < end; face++) {
    const left = space.cellAt(face, 0);
    const right = space.cellAt(face, 1);
    const trace = space.trace(face, 0);
    space.map(left).writeJacobians(jacobians, trace.points);
    const j = jacobians.at(0);
    const measure = firstLane(trace.length(j));
    set(space.faceMeasures, face, measure);
    set(normalX, face, firstLane(trace.outward(j, 0)) / measure);
    set(normalY, face, firstLane(trace.outward(j, 1)) / measure);
    if (normalZ) set(normalZ, face, firstLane(trace.outward(j, 2)) / measure);
    set(sizes, face, 0.5 * (get(diameters, left) + get(diameters, right < 0 ? left : right)));
  }
}

/** The points of the cells from `first` on. */
export function cellPoints(
  begin: i32,
  end: i32,
  space: Space,
  first: i32,
  x: Doubles,
  y: Doubles,
  z: Doubles | null,
): void {
  for (let cell = begin; cell < end; cell++) {
    const start = cell * space.points;
    space.map(first + cell).writePoints(x, y, z, start, space.table(first + cell).points);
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
  z: Doubles | null,
): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    for (let slot = 0; slot < sides; slot++) {
      const side = min(slot, space.sideCount(face) - 1);
      const cell = space.cellAt(face, side);
      const start = (sides * face + slot) * points;
      space.map(cell).writePoints(x, y, z, start, space.trace(face, side).points);
      // A stretched cell may be far thinner than its face is long.
      const height = get(volumes, cell) / space.table(cell).volume / get(space.faceMeasures, face);
      const share = f64x2.splat(min(1e-3, inset / height));
      const middle = f64x2.splat(SOLID ? 0.3 : 0.4);
      for (let axis = 0; axis < DIMENSION; axis++) {
        const inside = space.map(cell).coordinate(axis, middle, middle, middle);
        const own = at(axis == 0 ? x : axis == 1 ? y : z, start);
        for (let q = 0; q < points; q += 2)
          setPair(own, q, add(getPair(own, q), mul(share, sub(inside, getPair(own, q)))));
      }
    }
  }
}
