// A side is one face of one cell, root or tree node, packed in one number. Only this file knows how.
// It is in every hot loop: keep it free of imports, and its functions declared, which V8 inlines best.

/** No child, no parent, or no neighbour of the same level. */
export const NONE = -1;
/** In place of a neighbour: the side lies on the boundary. */
export const BOUNDARY = -2;

/** A cell has room for 2ᵈ sides. A shape with fewer faces leaves the last ones unused. */
export class SidePacking {
  readonly sidesPerCell: number;

  constructor(readonly dimension: 2 | 3) {
    this.sidesPerCell = 1 << dimension;
  }

  sideOf(cell: number, face: number): number {
    return (cell << this.dimension) + face;
  }

  cellOfSide(side: number): number {
    return side >> this.dimension;
  }

  faceOfSide(side: number): number {
    return side & (this.sidesPerCell - 1);
  }
}

// The same for code that by its nature is plane, such as the polygon mesher.

export const SIDES_PER_CELL = 4;

export function sideOf(cell: number, face: number): number {
  return 4 * cell + face;
}

export function cellOfSide(side: number): number {
  return side >> 2;
}

export function faceOfSide(side: number): number {
  return side & 3;
}
