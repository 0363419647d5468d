import { memo } from "../base/memo.js";
import { areSame, type Coordinates } from "../mesh/reference-cell.js";
import { basisOf } from "./basis.js";
import type { Element } from "./element.js";
import { lobattoPoints } from "./quadrature.js";

/** The nodes of a coarse face on which a value depends. */
export interface Masters {
  readonly masters: readonly number[];
  readonly weights: readonly number[];
}

/** A Lagrange polynomial is either 0 at a node of a subface, or far above this. */
const ROUNDING = 1e-11;

/** The Lagrange nodes of a face, as the cells on its two sides see them. */
export class FaceLattice {
  static readonly of = memo((element: Element) => new FaceLattice(element));
  readonly size: number;
  /** Those that are not on its outline. */
  readonly inner: readonly number[];
  /** For each orientation and node, its number across the face. */
  readonly turned: readonly (readonly number[])[];
  private readonly rows: Masters[][] = [];

  private constructor(private readonly element: Element) {
    const { cell, nodes, degree } = element;
    const numberOf = (point: Coordinates): number => nodes.findIndex((node) => areSame(node, point));
    this.size = nodes.length;
    this.inner = basisOf(cell)
      .innerNodes(lobattoPoints(degree + 1))
      .map(numberOf);
    this.turned = cell.orientations.map((map) => nodes.map((node) => numberOf(map.apply(node))));
  }

  /** For each node of a face that is a `part` of the side across it. */
  hanging(orientation: number, part: number): readonly Masters[] {
    const { cell, nodes } = this.element;
    const view = cell.children.length * orientation + part - 1;
    this.rows[view] ??= nodes.map((node) => {
      const all = this.element.nodalValues(cell.childMaps[part - 1].apply(cell.orientations[orientation].apply(node)));
      const masters = [...all.keys()].filter((k) => Math.abs(all[k]) > ROUNDING);
      return { masters, weights: masters.length === 1 ? [1] : masters.map((k) => all[k]) };
    });
    return this.rows[view];
  }
}
