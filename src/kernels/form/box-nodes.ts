// The form on a box in the Lagrange basis, without the terms that vanish on continuous functions. See src/scheme/solver/box-nodes.ts.
import { DIMENSION, SOLID } from "../dimension";
import { inGridOrder, updateItem } from "../linear/kronecker";
import { along, gridSize, packedIndex, packedSize } from "../linear/square";
import { add, at, Doubles, firstLane, get, getInt, getPair, Ints, lastLane, mix, set } from "../memory";
import { resetScratch, takeDoubles } from "../scratch";

/** A cell's terms are its mass, the metric's entries ξη, ξζ and ηζ, and for each axis the metric and the cooling at both ends. */
const TERMS = 4 + 3 * DIMENSION;
const CORNERS = 1 << DIMENSION;

@unmanaged
class NodalBoxes {
  n: i32;
  /** The node at each place of the grid. */
  order: Ints;
  /** Of the unit segment, packed. */
  mass: Doubles;
  stiffness: Doubles;
  classOf: Ints;
  /** For each class, a matrix for each axis. The first has the cell's mass in it. */
  matrices: Doubles;
}

/** Fills the matrices of each class from the terms of its listed cell. */
export function nodalLines(begin: i32, end: i32, boxes: NodalBoxes, terms: Doubles, cells: Ints): void {
  const n = boxes.n;
  const size = packedSize(n);
  for (let i = begin; i < end; i++) {
    const given = at(terms, TERMS * getInt(cells, i));
    for (let axis = 0; axis < DIMENSION; axis++) {
      const own = at(boxes.matrices, (DIMENSION * i + axis) * size);
      const line = at(given, 4 + 3 * axis);
      for (let k = 0; k < size; k++) {
        const cooling = k == 0 ? get(line, 1) : k == packedIndex(n, n - 1, n - 1) ? get(line, 2) : 0;
        set(own, k, get(line, 0) * get(boxes.stiffness, k) + (axis ? 0 : get(given, 0) * get(boxes.mass, k)) + cooling);
      }
    }
  }
}

/** Like `absoluteRowSums`, for each class. */
export function nodalRowSums(begin: i32, end: i32, boxes: NodalBoxes, out: Doubles): void {
  const n = boxes.n;
  const layers = SOLID ? n : 1;
  const stride = (gridSize(n) + 1) & ~1;
  const mass = boxes.mass;
  for (let own = begin; own < end; own++) {
    const inX = at(boxes.matrices, DIMENSION * own * packedSize(n));
    const inY = at(inX, packedSize(n));
    const inZ = at(inY, packedSize(n));
    set(out, (own + 1) * stride - 1, 0);
    for (let line = 0; line < n * layers; line++) {
      for (let i = 0; i < n; i += 2) {
        let sum = f64x2.splat(0);
        for (let k = 0; k < layers; k++) {
          const massZ = SOLID ? get(mass, packedIndex(n, line / n, k)) : 1;
          const stiffnessZ = SOLID ? get(inZ, packedIndex(n, line / n, k)) : 0;
          for (let j = 0, y = packedIndex(n, line % n, 0); j < n; j++, y += 2) {
            const ofX = f64x2.splat(get(mass, y) * massZ);
            const ofMass = f64x2.splat(get(inY, y) * massZ + get(mass, y) * stiffnessZ);
            for (let x = i * n; x < (i + 2) * n; x += 2)
              sum = add(sum, f64x2.abs(mix(ofX, getPair(inX, x), ofMass, getPair(mass, x))));
          }
        }
        set(out, own * stride + getInt(boxes.order, line * n + i), firstLane(sum));
        if (i + 1 < n) set(out, own * stride + getInt(boxes.order, line * n + i + 1), lastLane(sum));
      }
    }
  }
}

/** The block of the linear elements on each listed cell. Unlike the rest, it takes the whole metric. */
export function cornerBlocks(begin: i32, end: i32, terms: Doubles, cells: Ints, out: Doubles): void {
  for (let own = begin; own < end; own++) {
    const given = at(terms, TERMS * getInt(cells, own));
    for (let k = 0; k < CORNERS * CORNERS; k++) {
      // Corners run counter-clockwise. These have a bit for each axis.
      const a = (k % CORNERS) ^ (((k % CORNERS) >> 1) & 1);
      const b = (k / CORNERS) ^ (((k / CORNERS) >> 1) & 1);
      const apart = a ^ b;
      let entry = get(given, 0);
      for (let axis = 0; axis < DIMENSION; axis++) {
        const line = at(given, 4 + 3 * axis);
        entry += (apart >> axis) & 1 ? -6 * get(line, 0) : 3 * (get(line, 0) + get(line, 1 + ((a >> axis) & 1)));
        for (let other = 0; other < axis; other++) {
          if (((apart >> axis) ^ (apart >> other)) & 1) continue;
          const sign: f64 = ((a >> axis) ^ (b >> other)) & 1 ? -1 : 1;
          entry += sign * ((apart >> axis) & 1 ? 18 : 4.5) * get(given, axis + other);
        }
      }
      // Each term was taken over the product of the segment's masses, which are 1/3 and 1/6.
      set(out, own * CORNERS * CORNERS + k, entry / <f64>((SOLID ? 27 : 9) << popcnt(apart)));
    }
  }
}

/** Like `blockProduct`. */
export function nodalProduct(
  begin: i32,
  end: i32,
  boxes: NodalBoxes,
  x: Doubles,
  out: Doubles,
  scale: f64,
  base: Doubles | null,
  baseScale: f64,
): void {
  const n = boxes.n;
  const size = gridSize(n);
  const stride = (size + 1) & ~1;
  const mass = boxes.mass;
  resetScratch();
  const a = takeDoubles(stride);
  const b = takeDoubles(stride);
  const c = takeDoubles(stride);
  for (let cell = begin; cell < end; cell++) {
    const inX = at(boxes.matrices, DIMENSION * getInt(boxes.classOf, cell) * packedSize(n));
    const own = inGridOrder(c, boxes.order, size, at(x, cell * stride));
    along(a, mass, n, 0, own, false);
    along(b, inX, n, 0, own, false);
    along(c, mass, n, 1, b, false);
    along(c, at(inX, packedSize(n)), n, 1, a, true);
    if (SOLID) {
      along(b, mass, n, 1, a, false);
      along(a, mass, n, 2, c, false);
      along(a, at(inX, 2 * packedSize(n)), n, 2, b, true);
    }
    const from = base ? at(base, cell * stride) : null;
    updateItem(at(out, cell * stride), boxes.order, size, stride, SOLID ? a : c, scale, from, baseScale);
  }
}
