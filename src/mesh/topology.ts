import type { ReferenceCell } from "./reference-cell.js";
import { SidePacking } from "./sides.js";

/** A cell's `shape` is its index among the shapes of its dimension. */
export const [SIMPLEX, CUBE] = [0, 1];

/** What all forests of one dimension share: their shapes, and the counts that follow. */
export class Topology extends SidePacking {
  /** Of a split cell, and of a split face. */
  readonly children: number;
  readonly subfaces: number;
  /** Of any shape. Lists of corners are laid out like sides. */
  readonly mostCorners: number;
  /** The corners and midpoints of a split cell. */
  readonly mostPoints: number;
  /** The ways in which two cells can meet in a face. */
  readonly mostOrientations: number;
  /** For each shape. */
  readonly faceCounts: Uint8Array;

  constructor(
    dimension: 2 | 3,
    readonly shapes: readonly ReferenceCell[],
  ) {
    super(dimension);
    this.children = this.mostCorners = 1 << dimension;
    this.subfaces = this.children >> 1;
    this.mostPoints = dimension === 2 ? 9 : 27;
    this.mostOrientations = dimension === 2 ? 2 : 8;
    this.faceCounts = Uint8Array.from(shapes, ({ faces }) => faces.length);
  }
}
