// Sizes, normals and quadrature points of cells and faces.
import { add, at, get, getInt, getPair, mul, set, setPair, sub } from "./memory";
import { determinant, position, Space } from "./records";

/** One coordinate of an edge's vector, from its start to its end. */
// @inline
function edgeVector(map: usize, quad: bool, edge: i32, axis: i32): f64 {
  const a = get(map, 2 + axis);
  const b = get(map, 4 + axis);
  if (edge == 0) return a;
  if (!quad) return edge == 1 ? b - a : -b;
  return edge == 1 ? b + get(map, 6 + axis) : edge == 2 ? -a - get(map, 6 + axis) : -b;
}

/** Each cell's diameter, and its perimeter over its area where the Jacobian is least. */
export function cellSizes(begin: i32, end: i32, space: Space, diameters: usize, thinness: usize): void {
  for (let cell = begin; cell < end; cell++) {
    const map = space.map(cell);
    const quad = getInt(space.shapeOf, cell) != 0;
    const corners = quad ? 4 : 3;
    let x = edgeVector(map, quad, corners - 1, 0);
    let y = edgeVector(map, quad, corners - 1, 1);
    let longest: f64 = 0;
    let perimeter: f64 = 0;
    let least = Infinity;
    for (let edge = 0; edge < corners; edge++) {
      const dx = edgeVector(map, quad, edge, 0);
      const dy = edgeVector(map, quad, edge, 1);
      const square = dx * dx + dy * dy;
      const chord = (x + dx) * (x + dx) + (y + dy) * (y + dy);
      const turn = x * dy - y * dx;
      if (square > longest) longest = square;
      if (chord > longest) longest = chord;
      if (turn < least) least = turn;
      perimeter += Math.sqrt(square);
      x = dx;
      y = dy;
    }
    set(diameters, cell, Math.sqrt(longest));
    set(thinness, cell, ((quad ? 1.0 : 2.0) * perimeter) / least);
  }
}

/** Fills `space.normals`, and gives each face the mean diameter of its cells. */
export function faceSizes(begin: i32, end: i32, space: Space, diameters: usize, sizes: usize): void {
  for (let face = begin; face < end; face++) {
    const left = space.cellAt(face, 0);
    const right = space.cellAt(face, 1);
    const edge = (getInt(space.faces, 4 * face + 2) >> 2) & 3;
    const quad = getInt(space.shapeOf, left) != 0;
    const dx = edgeVector(space.map(left), quad, edge, 0);
    const dy = edgeVector(space.map(left), quad, edge, 1);
    const length = Math.sqrt(dx * dx + dy * dy);
    set(space.normals, 3 * face, dy / length);
    set(space.normals, 3 * face + 1, -dx / length);
    set(space.normals, 3 * face + 2, length);
    set(sizes, face, 0.5 * (get(diameters, left) + get(diameters, right < 0 ? left : right)));
  }
}

/** The diagonal of the mass matrix, times a factor per cell unless that is null. */
export function cellMasses(begin: i32, end: i32, space: Space, factors: usize, out: usize): void {
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(cell);
    const factor = f64x2.splat(factors ? get(factors, cell) : 1);
    for (let i = 0; i < space.stride; i += 2) {
      const jacobian = determinant(space.map(cell), table.massXi, table.massEta, i);
      setPair(out, cell * space.stride + i, mul(factor, jacobian));
    }
  }
}

/** The points of the cells from `first` on. */
export function cellPoints(begin: i32, end: i32, space: Space, first: i32, x: usize, y: usize): void {
  const points = space.points;
  for (let cell = begin; cell < end; cell++) {
    const table = space.table(first + cell);
    const map = space.map(first + cell);
    for (let q = 0; q < points; q += 2) {
      const xi = getPair(table.xi, q);
      const eta = getPair(table.eta, q);
      setPair(x, cell * points + q, position(map, 0, xi, eta));
      setPair(y, cell * points + q, position(map, 1, xi, eta));
    }
  }
}

/** The points of the first `sides` sides of each face, moved about `inset` into the cell of that side. */
export function facePoints(begin: i32, end: i32, space: Space, sides: i32, inset: f64, x: usize, y: usize): void {
  const points = space.facePoints;
  for (let face = begin; face < end; face++) {
    for (let slot = 0; slot < sides; slot++) {
      const side = space.cellAt(face, slot) < 0 ? 0 : slot;
      const trace = space.trace(face, side);
      const map = space.map(space.cellAt(face, side));
      // A stretched cell may be far thinner than its face is long.
      const height = (get(map, 2) * get(map, 5) - get(map, 3) * get(map, 4)) / get(space.normals, 3 * face + 2);
      const share = f64x2.splat(min(1e-3, inset / height));
      const inside = f64x2.splat(0.4);
      for (let q = 0; q < points; q += 2) {
        const xi = add(getPair(trace, q), mul(share, sub(inside, getPair(trace, q))));
        const eta = add(getPair(at(trace, points), q), mul(share, sub(inside, getPair(at(trace, points), q))));
        setPair(x, (sides * face + slot) * points + q, position(map, 0, xi, eta));
        setPair(y, (sides * face + slot) * points + q, position(map, 1, xi, eta));
      }
    }
  }
}
