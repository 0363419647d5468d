// A side is one face of one cell, root or tree node, packed in one number. Only this file knows how.
// It is in every hot loop: keep it free of imports, like counts.ts, and its functions declared, which V8 inlines best.

/** A shape with fewer faces leaves the last ones unused. */
export const SIDES_PER_CELL = 4;
/** No child, no parent, or no neighbour of the same level. */
export const NONE = -1;
/** In place of a neighbour: the side lies on the boundary. */
export const BOUNDARY = -2;

export function sideOf(cell: number, face: number): number {
  return 4 * cell + face;
}

export function cellOfSide(side: number): number {
  return side >> 2;
}

export function faceOfSide(side: number): number {
  return side & 3;
}
