// The bundler writes these into the loops that use them, but only while this file imports nothing.

export const DIMENSION = 2;
/** Of a split cell, and of a split face. */
export const CHILDREN = 2 ** DIMENSION;
export const SUBFACES = CHILDREN / 2;
/** Of any shape. */
export const MOST_CORNERS = 4;
/** The corners and midpoints of a split cell. */
export const MOST_POINTS = 3 ** DIMENSION;
