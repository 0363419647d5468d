// From reference coordinates to the domain. Only this file, mapping.ts and src/kernels/space/mapping.ts know what a map is made of.

import type { Bend } from "./bend.js";
import { Bivariate } from "./bivariate.js";
import type { AffineMap, Coordinates } from "./reference-cell.js";
import type { RootCells } from "./root-geometry.js";
import { DIMENSION, QUAD, SHAPES } from "./shapes.js";
import { sideOf } from "./sides.js";

/**
 * x = o + aξ + bη + cξη, as ox, oy, ax, ay, bx, by, cx, cy. A curved cell adds its root's bend, so it has its place in the
 * root next, as o, a, b, and for the kernels the address of the bend's table. Last is 2π in a body of revolution, else 0.
 */
export const [STRAIGHT, PLACE, TABLE, TURN, TERMS] = [8, 8, 14, 15, 16];
export const IDENTITY = [0, 0, 1, 0, 0, 1];
/** A twist c below this share of a root's size is rounding, and the root is a parallelogram. */
const TWIST_NOISE = 1e-13;

/** Each map is an array and a place in it. Sizes are scaled and never subtracted, so a deep cell keeps its digits. */
export function compose(
  out: Float64Array,
  to: number,
  outer: Float64Array,
  at: number,
  inner: Float64Array,
  from: number,
): void {
  const xi = inner[from];
  const eta = inner[from + 1];
  const xiOfXi = inner[from + 2];
  const etaOfXi = inner[from + 3];
  const xiOfEta = inner[from + 4];
  const etaOfEta = inner[from + 5];
  for (let axis = 0; axis < 2; axis++) {
    const a = outer[at + 2 + axis];
    const c = outer[at + 6 + axis];
    const alongXi = a + c * eta;
    const alongEta = outer[at + 4 + axis] + c * xi;
    out[to + axis] = outer[at + axis] + (a * xi + alongEta * eta);
    out[to + 2 + axis] = alongXi * xiOfXi + alongEta * etaOfXi;
    out[to + 4 + axis] = alongXi * xiOfEta + alongEta * etaOfEta;
    out[to + 6 + axis] = c * xiOfXi * etaOfEta;
  }
}

/** The map of one cell. It is a view, of terms of its own or of a `Mapping`. */
export class CellMap {
  constructor(
    private readonly terms: Float64Array = new Float64Array(TERMS),
    private readonly at = 0,
    public bend: Bend | undefined = undefined,
  ) {}

  /** One column gives the map of a segment. */
  static ofAffine({ origin, columns }: Pick<AffineMap, "origin" | "columns">): CellMap {
    const map = new CellMap();
    for (const [k, vector] of [origin, ...columns].entries()) map.terms.set(vector, DIMENSION * k);
    return map;
  }

  setRoot({ vertices, corners, shape, bends, axisymmetric }: RootCells, root: number): this {
    const { terms, at } = this;
    const quad = shape[root] === QUAD;
    for (let axis = 0; axis < 2; axis++) {
      const origin = vertices[2 * corners[sideOf(root, 0)] + axis];
      const a = vertices[2 * corners[sideOf(root, 1)] + axis] - origin;
      const b = vertices[2 * corners[sideOf(root, quad ? 3 : 2)] + axis] - origin;
      const c = quad ? vertices[2 * corners[sideOf(root, 2)] + axis] - origin - a - b : 0;
      terms[at + axis] = origin;
      terms[at + 2 + axis] = a;
      terms[at + 4 + axis] = b;
      terms[at + 6 + axis] = Math.abs(c) > TWIST_NOISE * (Math.abs(a) + Math.abs(b)) ? c : 0;
    }
    this.bend = bends?.[root];
    terms.set(IDENTITY, at + PLACE);
    terms[at + TURN] = axisymmetric ? 2 * Math.PI : 0;
    return this;
  }

  /** Becomes `outer` after `inner`, which maps a descendant into it. */
  compose(outer: CellMap, inner: CellMap): this {
    compose(this.terms, this.at, outer.terms, outer.at, inner.terms, inner.at);
    this.bend = outer.bend;
    this.terms[this.at + TURN] = outer.terms[outer.at + TURN];
    if (!outer.isWeighted) return this;
    const { origin, columns } = outer.place;
    for (let k = 0; k < IDENTITY.length; k++) {
      const [axis, from] = [k % 2, inner.at + k - (k % 2)];
      this.terms[this.at + PLACE + k] =
        (k < 2 ? origin[axis] : 0) + columns[0][axis] * inner.terms[from] + columns[1][axis] * inner.terms[from + 1];
    }
    return this;
  }

  /** Returns its bend. */
  copyTo(terms: Float64Array, at: number): Bend | undefined {
    for (let k = 0; k < TERMS; k++) terms[at + k] = this.terms[this.at + k];
    return this.bend;
  }

  get isAffine(): boolean {
    return this.twist(0) === 0 && this.twist(1) === 0 && !this.bend;
  }

  /** Whether it is curved or revolved, so that its density is more than the Jacobian of a straight cell. */
  get isWeighted(): boolean {
    return this.bend !== undefined || this.terms[this.at + TURN] > 0;
  }

  /** Of a curved or revolved cell in its root. */
  get place(): Pick<AffineMap, "origin" | "columns"> {
    const pair = (k: number): number[] => [
      this.terms[this.at + PLACE + 2 * k],
      this.terms[this.at + PLACE + 2 * k + 1],
    ];
    return { origin: pair(0), columns: [pair(1), pair(2)] };
  }

  coordinate(axis: number, point: Coordinates): number {
    const { terms, at, bend } = this;
    const alongEta = terms[at + 4 + axis] + this.twist(axis) * point[0];
    const offset = terms[at + 2 + axis] * point[0] + alongEta * point[1];
    return terms[at + axis] + (bend ? offset + bend.shifts[axis].at(this.inRoot(point)) : offset);
  }

  point(point: Coordinates): [number, number] {
    return [this.coordinate(0, point), this.coordinate(1, point)];
  }

  /** An entry of the Jacobian: the derivative of one coordinate along one reference direction. */
  derivative(axis: number, along: number, point: Coordinates): number {
    const { terms, at, bend } = this;
    const straight = terms[at + 2 + 2 * along + axis] + this.twist(axis) * point[1 - along];
    if (!bend) return straight;
    const [place, [ofXi, ofEta], column] = [this.inRoot(point), bend.slopes[axis], at + PLACE + 2 + 2 * along];
    return (
      straight +
      (terms[column] && terms[column] * ofXi.at(place)) +
      (terms[column + 1] && terms[column + 1] * ofEta.at(place))
    );
  }

  /** The mixed derivative of a coordinate, which on a straight cell is its only second one. */
  twist(axis: number): number {
    return this.terms[this.at + 6 + axis];
  }

  /** The length of a point's circle in a body of revolution, else 1. */
  weight(point: Coordinates): number {
    const turn = this.terms[this.at + TURN];
    return turn ? turn * this.coordinate(0, point) : 1;
  }

  /** What integrals over the reference cell are weighted with. */
  density(point: Coordinates): number {
    return this.weight(point) * this.determinant(point);
  }

  /** The entries of the Jacobian, by direction and then by coordinate; its determinant; and the weight. */
  polynomials(): { columns: Bivariate[][]; determinant: Bivariate; weight: Bivariate } {
    const { terms, at, bend } = this;
    const coordinates = [0, 1].map((axis) => {
      const straight = Bivariate.bilinear(
        terms[at + axis],
        terms[at + 2 + axis],
        terms[at + 4 + axis],
        this.twist(axis),
      );
      return bend ? straight.plus(bend.shifts[axis].afterAffine(this.place)) : straight;
    });
    const columns = [0, 1].map((along) => coordinates.map((coordinate) => coordinate.derivative(along)));
    const determinant = columns[0][0].times(columns[1][1]).plus(columns[0][1].times(columns[1][0]), -1);
    const turn = terms[at + TURN];
    return { columns, determinant, weight: turn ? coordinates[0].times(turn) : Bivariate.bilinear(1) };
  }

  /** On a straight cell it is linear in ξ and η. */
  determinant(point: Coordinates): number {
    return (
      this.derivative(0, 0, point) * this.derivative(1, 1, point) -
      this.derivative(1, 0, point) * this.derivative(0, 1, point)
    );
  }

  /** The gradient of a function with these derivatives along the reference directions. */
  gradient(point: Coordinates, alongXi: number, alongEta: number): [number, number] {
    const determinant = this.determinant(point);
    return [
      (this.derivative(1, 1, point) * alongXi - this.derivative(1, 0, point) * alongEta) / determinant,
      (this.derivative(0, 0, point) * alongEta - this.derivative(0, 1, point) * alongXi) / determinant,
    ];
  }

  /** The reference coordinates in the root, of a curved or revolved cell. */
  inRoot([xi, eta = 0]: Coordinates): Coordinates {
    const [{ terms }, at] = [this, this.at + PLACE];
    return [
      terms[at] + terms[at + 2] * xi + terms[at + 4] * eta,
      terms[at + 1] + terms[at + 3] * xi + terms[at + 5] * eta,
    ];
  }
}

/** For each shape, the maps of its children into it. */
export const CHILD_MAPS = SHAPES.map(({ childMaps }) => childMaps.map(CellMap.ofAffine));
