// What the cell and face kernels know of a space. The host fills these in src/space and src/scheme.
import { add, at, getInt, getPair, getTwice, mul, sub } from "./memory";

/** The basis of one shape at its quadrature points. Blocks are column-major. */
@unmanaged
export class CellTable {
  xi: usize;
  eta: usize;
  weight: usize;
  /** 6 · points rows: value, ∂ξ, ∂η, ∂ξξ, ∂ξη, ∂ηη. One column per basis function. */
  jets: usize;
  /** The transpose of the first three of those. */
  tests: usize;
  /** Where the Jacobian gives each diagonal entry of the mass matrix. */
  massXi: usize;
  massEta: usize;
}

@unmanaged
export class Space {
  /** Doubles per cell in a vector, and how many of them the largest shape uses. */
  stride: i32;
  size: i32;
  /** Quadrature points per cell and per face; even, with zero weights as padding. */
  points: i32;
  facePoints: i32;
  triangle: CellTable;
  quad: CellTable;
  /** Per trace: ξ, η, then the jets (value, ∂ξ, ∂η) and the tests as in `CellTable`. */
  traces: usize;
  faceWeight: usize;
  shapeOf: usize;
  maps: usize;
  /** Per face: left cell, right cell or −1, left trace, right trace. */
  faces: usize;
  /** Per face: the unit normal and the length. */
  normals: usize;

  // @inline
  table(cell: i32): CellTable {
    return getInt(this.shapeOf, cell) ? this.quad : this.triangle;
  }

  // @inline
  map(cell: i32): usize {
    return at(this.maps, 8 * cell);
  }

  // @inline
  cellAt(face: i32, side: i32): i32 {
    return getInt(this.faces, 4 * face + side);
  }

  // @inline
  trace(face: i32, side: i32): usize {
    return at(
      this.traces,
      getInt(this.faces, 4 * face + 2 + side) * this.facePoints * (2 + 3 * (this.size + this.stride)),
    );
  }

  // @inline
  traceJets(trace: usize): usize {
    return at(trace, 2 * this.facePoints);
  }

  // @inline
  traceTests(trace: usize): usize {
    return at(trace, this.facePoints * (2 + 3 * this.size));
  }
}

/** A symmetric tensor at quadrature points. Where it is constant in space, cells share the slot of their material. */
@unmanaged
export class Tensor {
  /** Null where each cell, or each side of a face, has its own slot. */
  slotOf: usize;
  xx: usize;
  xy: usize;
  yy: usize;
}

// The Jacobian of x = o + aξ + bη + cξη at two points: its column along ξ, then along η.
// @inline
export function alongXi(map: usize, axis: i32, eta: v128): v128 {
  return add(getTwice(map, 2 + axis), mul(getTwice(map, 6 + axis), eta));
}

// @inline
export function alongEta(map: usize, axis: i32, xi: v128): v128 {
  return add(getTwice(map, 4 + axis), mul(getTwice(map, 6 + axis), xi));
}

/** a·b − c·d */
// @inline
export function cross(a: v128, b: v128, c: v128, d: v128): v128 {
  return sub(mul(a, b), mul(c, d));
}

/** The Jacobian's determinant at points q and q + 1 of two lists. */
// @inline
export function determinant(map: usize, xis: usize, etas: usize, q: i32): v128 {
  const xi = getPair(xis, q);
  const eta = getPair(etas, q);
  return cross(alongXi(map, 0, eta), alongEta(map, 1, xi), alongXi(map, 1, eta), alongEta(map, 0, xi));
}

/** One coordinate of the points with these reference coordinates. */
// @inline
export function position(map: usize, axis: i32, xi: v128, eta: v128): v128 {
  return add(getTwice(map, axis), add(mul(getTwice(map, 2 + axis), xi), mul(alongEta(map, axis, xi), eta)));
}
