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

/** For each node of a face that is a `part` of the side across it. */
export type HangingRows = (orientation: number, part: number) => readonly Masters[];

/** A weight is either 0 or far above this. */
const ROUNDING = 1e-11;

export function mastersOf(row: ArrayLike<number>): Masters {
  const masters = Array.from(row, (_, k) => k).filter((k) => Math.abs(row[k]) > ROUNDING);
  return { masters, weights: masters.map((k) => row[k]) };
}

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

  /** The Lagrange polynomials of the side across a face that is a `part` of it, at each of the face's nodes. */
  onPart(orientation: number, part: number): ArrayLike<number>[] {
    const { cell, nodes } = this.element;
    return nodes.map((node) =>
      this.element.nodalValues(cell.childMaps[part - 1].apply(cell.orientations[orientation].apply(node))),
    );
  }

  readonly hanging: HangingRows = (orientation, part) => {
    const view = this.element.cell.children.length * orientation + part - 1;
    this.rows[view] ??= this.onPart(orientation, part)
      .map(mastersOf)
      .map(({ masters, weights }) => ({ masters, weights: masters.length === 1 ? [1] : weights }));
    return this.rows[view];
  };
}
