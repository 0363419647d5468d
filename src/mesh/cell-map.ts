// From reference coordinates to the domain. Only this file, mapping.ts and src/kernels/space/mapping.ts know what a map is made of.

import { memo } from "../base/memo.js";
import type { Bend } from "./bend.js";
import { normalTo, Polynomial } from "./polynomial.js";
import type { AffineMap, Coordinates, ReferenceCell } from "./reference-cell.js";
import type { Topology } from "./topology.js";

/**
 * A straight map is linear along each reference direction. It has a vector for each product of reference coordinates, in the order 1, ξ, η,
 * ξη, ζ, ξζ, ηζ, ξηζ. A curved cell adds its root's bend, so it has its place in the root next, as an origin and columns, and for the
 * kernels the address of the bend's table. Last is 2π in a body of revolution, else 0.
 */
export function termsOf(dimension: number): Record<"place" | "table" | "turn" | "count", number> {
  return dimension === 2 ? PLANE_TERMS : SOLID_TERMS;
}
const PLANE_TERMS = { place: 8, table: 14, turn: 15, count: 16 };
const SOLID_TERMS = { place: 24, table: 36, turn: 37, count: 38 };

/** A twist below this share of a root's size is rounding, and the root is a parallelogram or a parallelepiped. */
const TWIST_NOISE = 1e-13;
/** The corner of a cube at which each product of coordinates is the first to be 1. */
const CUBE_CORNERS = [0, 1, 3, 2, 4, 5, 7, 6];
const GAUSS = [0.5 - Math.sqrt(1 / 12), 0.5 + Math.sqrt(1 / 12)];
const NEWTON_STEPS = 30;

/** What a map needs to know of the roots. */
export interface RootShapes {
  readonly topology: Topology;
  readonly vertices: Float64Array;
  readonly corners: Int32Array;
  readonly shape: Uint8Array;
  readonly bends: readonly (Bend | undefined)[] | undefined;
  readonly axisymmetric: boolean;
}

/**
 * Each map is an array and a place in it. The inner one is affine, and if the outer one is twisted it takes axes to axes. Sizes are
 * scaled and never subtracted, so a deep cell keeps its digits.
 */
export function compose(
  d: number,
  out: Float64Array,
  to: number,
  outer: Float64Array,
  at: number,
  inner: Float64Array,
  from: number,
): void {
  const xi = inner[from];
  const eta = inner[from + 1];
  const xiOfXi = inner[from + d];
  const etaOfXi = inner[from + d + 1];
  const xiOfEta = inner[from + 2 * d];
  const etaOfEta = inner[from + 2 * d + 1];
  for (let axis = 0; axis < d; axis++) {
    const a = outer[at + d + axis];
    const c = outer[at + 3 * d + axis];
    const alongXi = a + c * eta;
    const alongEta = outer[at + 2 * d + axis] + c * xi;
    out[to + axis] = outer[at + axis] + (a * xi + alongEta * eta);
    out[to + d + axis] = alongXi * xiOfXi + alongEta * etaOfXi;
    out[to + 2 * d + axis] = alongXi * xiOfEta + alongEta * etaOfEta;
    out[to + 3 * d + axis] = c * xiOfXi * etaOfEta + c * etaOfXi * xiOfEta;
    if (d === 3) addThirdDirection(out, to + axis, outer, at + axis, inner, from, alongXi, alongEta, c);
  }
}

/** Completes `compose` for one coordinate of a solid, given the slopes and the twist at ζ = 0. */
function addThirdDirection(
  out: Float64Array,
  to: number,
  outer: Float64Array,
  at: number,
  inner: Float64Array,
  from: number,
  alongXi: number,
  alongEta: number,
  twist: number,
): void {
  const [xi, eta, zeta] = [inner[from], inner[from + 1], inner[from + 2]];
  const triple = outer[at + 21];
  const xiZeta = outer[at + 15] + triple * eta;
  const etaZeta = outer[at + 18] + triple * xi;
  const alongZeta = outer[at + 12] + outer[at + 15] * xi + etaZeta * eta;
  const [a, b, c] = [from + 3, from + 6, from + 12];
  const slope = (u: number): number => zeta * (xiZeta * inner[u] + etaZeta * inner[u + 1]) + alongZeta * inner[u + 2];
  const pair = (u: number, v: number, i: number, j: number): number =>
    inner[u + i] * inner[v + j] + inner[u + j] * inner[v + i];
  const mixed = (u: number, v: number): number =>
    (twist + triple * zeta) * pair(u, v, 0, 1) + xiZeta * pair(u, v, 0, 2) + etaZeta * pair(u, v, 1, 2);
  out[to] += alongZeta * zeta;
  out[to + 3] += slope(a);
  out[to + 6] += slope(b);
  out[to + 12] = alongXi * inner[c] + alongEta * inner[c + 1] + slope(c);
  const isTwisted = twist !== 0 || xiZeta !== 0 || etaZeta !== 0 || triple !== 0;
  out[to + 9] = isTwisted ? mixed(a, b) : 0;
  out[to + 15] = isTwisted ? mixed(a, c) : 0;
  out[to + 18] = isTwisted ? mixed(b, c) : 0;
  out[to + 21] =
    triple &&
    triple * (inner[c] * pair(a, b, 1, 2) + inner[c + 1] * pair(a, b, 0, 2) + inner[c + 2] * pair(a, b, 0, 1));
}

/** Where the origin (k = 0) or column k − 1 of an affine map starts among the straight terms. */
export const affineTerm = (dimension: number, k: number): number => dimension * ((1 << k) >> 1);

/** The map of one cell. It is a view, of terms of its own or of a `Mapping`. */
export class CellMap {
  constructor(
    readonly dimension: number,
    private readonly terms: Float64Array = new Float64Array(termsOf(dimension).count),
    private readonly at = 0,
    public bend: Bend | undefined = undefined,
  ) {}

  /** One column too few gives the map of a face. */
  static ofAffine({ origin, columns }: Pick<AffineMap, "origin" | "columns">): CellMap {
    const map = new CellMap(origin.length);
    for (const [k, vector] of [origin, ...columns].entries()) map.terms.set(vector, affineTerm(origin.length, k));
    return map;
  }

  static identity(dimension: number): CellMap {
    const origin = Array<number>(dimension).fill(0);
    return CellMap.ofAffine({ origin, columns: origin.map((_, along) => origin.with(along, 1)) });
  }

  setRoot({ topology, vertices, corners, shape, bends, axisymmetric }: RootShapes, root: number): this {
    const { terms, at, dimension: d } = this;
    const { isSimplex } = topology.shapes[shape[root]];
    const [first, { place, table, turn }] = [topology.sideOf(root, 0), termsOf(d)];
    for (let axis = 0; axis < d; axis++) {
      const origin = vertices[d * corners[first] + axis];
      let size = 0;
      for (let along = 0; along < d; along++) {
        const corner = corners[first + (isSimplex ? along + 1 : CUBE_CORNERS[1 << along])];
        terms[at + (d << along) + axis] = vertices[d * corner + axis] - origin;
        size += Math.abs(terms[at + (d << along) + axis]);
      }
      terms[at + axis] = origin;
      for (let product = 3; product < 1 << d; product++) {
        if (product === 4) continue;
        let twist = isSimplex ? 0 : vertices[d * corners[first + CUBE_CORNERS[product]] + axis] - origin;
        for (let part = 1; part < product && !isSimplex; part++)
          if ((part & product) === part) twist -= terms[at + d * part + axis];
        terms[at + d * product + axis] = Math.abs(twist) > TWIST_NOISE * size ? twist : 0;
      }
    }
    this.bend = bends?.[root];
    for (let k = place; k < table; k++) terms[at + k] = k >= place + d && (k - place - d) % (d + 1) === 0 ? 1 : 0;
    terms[at + turn] = axisymmetric ? 2 * Math.PI : 0;
    return this;
  }

  /** Becomes `outer` after `inner`, which maps a descendant or a face into it. */
  compose(outer: CellMap, inner: CellMap): this {
    const { dimension: d } = this;
    if (outer.dimension !== d || inner.dimension !== d) throw new Error("maps of different dimensions do not compose");
    const { place, turn } = termsOf(d);
    const outerPlace = outer.isWeighted ? outer.place : undefined;
    compose(d, this.terms, this.at, outer.terms, outer.at, inner.terms, inner.at);
    this.bend = outer.bend;
    this.terms[this.at + turn] = outer.terms[outer.at + turn];
    for (let k = 0; outerPlace && k <= d; k++) {
      const from = inner.at + affineTerm(d, k);
      for (let axis = 0; axis < d; axis++)
        this.terms[this.at + place + d * k + axis] = outerPlace.columns.reduce(
          (sum, column, along) => sum + column[axis] * inner.terms[from + along],
          k === 0 ? outerPlace.origin[axis] : 0,
        );
    }
    return this;
  }

  /** Returns its bend. */
  copyTo(terms: Float64Array, at: number): Bend | undefined {
    for (let k = 0, { count } = termsOf(this.dimension); k < count; k++) terms[at + k] = this.terms[this.at + k];
    return this.bend;
  }

  /** Whether its straight part is more than affine. */
  get isTwisted(): boolean {
    const { terms, at, dimension: d } = this;
    for (let k = 3 * d; k < d << d; k++) if (terms[at + k] !== 0 && (k < 12 || k >= 15)) return true;
    return false;
  }

  get isAffine(): boolean {
    return !this.bend && !this.isTwisted;
  }

  /** Whether it is curved, revolved or a twisted solid, so that its density is more than linear. */
  get isWeighted(): boolean {
    return this.dimension === 2 ? this.bend !== undefined || this.turn > 0 : !this.isAffine;
  }

  /** Of a weighted cell in its root. */
  get place(): Pick<AffineMap, "origin" | "columns"> {
    const { terms, dimension: d } = this;
    const first = this.at + termsOf(d).place;
    const [origin, ...columns] = Array.from({ length: d + 1 }, (_, k) =>
      d === 2
        ? [terms[first + 2 * k], terms[first + 2 * k + 1]]
        : [...terms.subarray(first + d * k, first + d * k + d)],
    );
    return { origin, columns };
  }

  /** The coefficient of a product of reference coordinates, one bit for each, in the straight map. */
  term(product: number, axis: number): number {
    return this.terms[this.at + this.dimension * product + axis];
  }

  coordinate(axis: number, point: Coordinates): number {
    const { bend } = this;
    let offset = this.term(1, axis) * point[0] + (this.term(2, axis) + this.term(3, axis) * point[0]) * point[1];
    if (this.dimension === 3) offset += this.slope(axis, 2, point) * point[2];
    return this.term(0, axis) + (bend ? offset + bend.shifts[axis].at(this.inRoot(point)) : offset);
  }

  point(point: Coordinates): number[] {
    const [x, y] = [this.coordinate(0, point), this.coordinate(1, point)];
    return this.dimension === 2 ? [x, y] : [x, y, this.coordinate(2, point)];
  }

  /** An entry of the Jacobian: the derivative of one coordinate along one reference direction. */
  derivative(axis: number, along: number, point: Coordinates): number {
    const { terms, bend, dimension: d } = this;
    let entry = this.slope(axis, along, point);
    if (!bend) return entry;
    const [place, column] = [this.inRoot(point), this.at + termsOf(d).place + d * (1 + along)];
    for (let k = 0; k < d; k++) entry += terms[column + k] && terms[column + k] * bend.slopes[axis][k].at(place);
    return entry;
  }

  /** In the plane: the mixed derivative of a coordinate, which on a straight cell is its only second one. */
  twist(axis: number): number {
    return this.term(3, axis);
  }

  /** The length of a point's circle in a body of revolution, else 1. */
  weight(point: Coordinates): number {
    return this.turn ? this.turn * this.coordinate(0, point) : 1;
  }

  /** What integrals over the reference cell are weighted with. */
  density(point: Coordinates): number {
    return this.weight(point) * this.determinant(point);
  }

  /** Each coordinate as a polynomial. */
  coordinates(): Polynomial[] {
    const { bend, dimension: d, place } = this;
    const isRoot = place.columns.every((column, along) => column[along] === 1);
    return place.origin.map((_, axis) => {
      const straight = Polynomial.multilinear(Array.from({ length: 1 << d }, (_, product) => this.term(product, axis)));
      return bend ? straight.plus(isRoot ? bend.shifts[axis] : bend.shifts[axis].afterAffine(place)) : straight;
    });
  }

  /** The entries of the Jacobian, by direction and then by coordinate; its determinant; and the weight. */
  polynomials(): { columns: Polynomial[][]; determinant: Polynomial; weight: Polynomial } {
    const coordinates = this.coordinates();
    const columns = coordinates.map((_, along) => coordinates.map((coordinate) => coordinate.derivative(along)));
    const determinant = normalTo(columns.slice(1))
      .map((entry, axis) => columns[0][axis].times(entry))
      .reduce((sum, term) => sum.plus(term));
    return { columns, determinant, weight: this.turn ? coordinates[0].times(this.turn) : Polynomial.bilinear(1) };
  }

  /** An entry of det J · J⁻ᵀ. */
  cofactor(axis: number, along: number, point: Coordinates): number {
    if (this.dimension === 2) return (axis === along ? 1 : -1) * this.derivative(1 - axis, 1 - along, point);
    const [i, j, k, l] = [(axis + 1) % 3, (axis + 2) % 3, (along + 1) % 3, (along + 2) % 3];
    return (
      this.derivative(i, k, point) * this.derivative(j, l, point) -
      this.derivative(j, k, point) * this.derivative(i, l, point)
    );
  }

  determinant(point: Coordinates): number {
    let sum = 0;
    for (let axis = 0; axis < this.dimension; axis++)
      sum += this.derivative(axis, 0, point) * this.cofactor(axis, 0, point);
    return sum;
  }

  /** The integral of det J over a shape. */
  volume(shape: ReferenceCell): number {
    const { centre, corners, volume } = shape;
    if (this.bend) return this.polynomials().determinant.integral(shape);
    if (this.dimension === 2 || !this.isTwisted) return this.determinant(centre) * volume;
    return corners.reduce((sum, own) => sum + this.determinant(own.map((end) => GAUSS[end])), 0) / corners.length;
  }

  /** The gradient of a function with these derivatives along the reference directions. A normal maps likewise. */
  gradient(point: Coordinates, slopes: Coordinates): number[] {
    const determinant = this.determinant(point);
    return slopes.map(
      (_, axis) =>
        slopes.reduce((sum, slope, along) => sum + this.cofactor(axis, along, point) * slope, 0) / determinant,
    );
  }

  /** The reference coordinates of a place, by Newton's method from a guess. Undefined if that does not settle. */
  invert(place: Coordinates, guess: Coordinates): Coordinates | undefined {
    let [point, last] = [guess, Infinity];
    for (let step = 0; step < NEWTON_STEPS; step++) {
      const [at, determinant] = [point, this.determinant(point)];
      const gap = this.point(at).map((own, axis) => place[axis] - own);
      const moves = at.map(
        (_, along) => gap.reduce((sum, own, axis) => sum + this.cofactor(axis, along, at) * own, 0) / determinant,
      );
      const length = Math.hypot(...moves);
      point = at.map((own, along) => own + moves[along]);
      // Rounding sets a floor, which is high for a small cell far from the origin.
      if (this.isAffine || length < 1e-14 || (length < 1e-6 && length > last / 2)) return point;
      last = length;
    }
    return undefined;
  }

  /** The reference coordinates in the root, of a weighted cell. A point of a face lacks the last. */
  inRoot([xi, eta = 0, zeta = 0]: Coordinates): Coordinates {
    const { terms, dimension: d } = this;
    const at = this.at + termsOf(d).place;
    const along = (axis: number): number =>
      terms[at + axis] + terms[at + d + axis] * xi + terms[at + 2 * d + axis] * eta;
    return d === 2 ? [along(0), along(1)] : [0, 1, 2].map((axis) => along(axis) + terms[at + 9 + axis] * zeta);
  }

  private get turn(): number {
    return this.terms[this.at + termsOf(this.dimension).turn];
  }

  /** An entry of the straight map's Jacobian. */
  private slope(axis: number, along: number, point: Coordinates): number {
    const own = 1 << along;
    if (this.dimension === 2) return this.term(own, axis) + this.term(3, axis) * point[1 - along];
    const [i, j] = [along === 0 ? 1 : 0, along === 2 ? 1 : 2];
    const alongLast = this.term(own | (1 << j), axis) + this.term(7, axis) * point[i];
    return this.term(own, axis) + this.term(own | (1 << i), axis) * point[i] + alongLast * point[j];
  }
}

/** The maps of a shape's children into it. */
export const childMapsOf = memo(({ childMaps }: ReferenceCell) => childMaps.map(CellMap.ofAffine));
