// A side is one face of one cell, root or tree node, packed in one number. Only this file knows how.

/** A shape with fewer faces leaves the last ones unused. */
export const SIDES_PER_CELL = 4;

export const sideOf = (cell: number, face: number): number => 4 * cell + face;
export const cellOfSide = (side: number): number => side >> 2;
export const faceOfSide = (side: number): number => side & 3;
