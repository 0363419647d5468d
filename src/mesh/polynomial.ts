import type { AffineMap, Coordinates, ReferenceCell } from "./reference-cell.js";

/** A lower bound is sharp enough at this share of the least value at the corners, or this many levels down. */
const [SHARP, LEVELS] = [0.95, 6];

type Rows = readonly (readonly number[])[];

export function binomial(n: number, k: number): number {
  let value = 1;
  for (let i = 0; i < k; i++) value *= (n - i) / (i + 1);
  return value;
}

/** Adds `factor` · uⁱ vʲ times some rows to others, which grow as needed. */
function addRows(sum: number[][], rows: Rows, factor: number, i = 0, j = 0): void {
  while (sum.length < j + rows.length) sum.push([]);
  for (let l = 0; l < rows.length; l++) {
    const row = rows[l];
    const target = sum[j + l];
    while (target.length < i + row.length) target.push(0);
    for (let k = 0; k < row.length; k++) target[i + k] += factor * row[k];
  }
}

const withoutLastEmpty = <Item extends readonly unknown[]>(list: readonly Item[]): Item[] =>
  list.slice(0, list.findLastIndex(({ length }) => length > 0) + 1);

/** A polynomial of two or three reference coordinates, in powers of u = 2ξ − 1, v = 2η − 1 and w = 2ζ − 1. */
export class Polynomial {
  static readonly XI = new Polynomial([[0.5, 0.5]]);
  static readonly ETA = new Polynomial([[0.5], [0.5]]);
  static readonly ZETA = new Polynomial([[0.5]], [[0.5]]);
  /** `layers[k][j][i]` is the coefficient of uⁱ vʲ wᵏ. Rows and layers may differ in length. */
  readonly layers: readonly Rows[];
  private bending: number | undefined;

  constructor(...layers: Rows[]) {
    this.layers = layers;
  }

  /** All that there is in the plane. */
  get rows(): Rows {
    return this.layers[0] ?? [];
  }

  /** constant + alongXi · ξ + alongEta · η + twist · ξη */
  static bilinear(constant: number, alongXi = 0, alongEta = 0, twist = 0): Polynomial {
    return new Polynomial([
      [constant + (alongXi + alongEta) / 2 + twist / 4, alongXi / 2 + twist / 4],
      [alongEta / 2 + twist / 4, twist / 4],
    ]).trimmed(0);
  }

  /** From the coefficients of 1, ξ, η, ξη, ζ, ξζ, ηζ and ξηζ. Those left out are 0. */
  static multilinear(terms: readonly number[]): Polynomial {
    const [below, rising] = [0, 4].map((k) =>
      Polynomial.bilinear(terms[k] ?? 0, terms[k + 1], terms[k + 2], terms[k + 3]),
    );
    return rising.layers.length === 0 ? below : below.plus(rising.times(Polynomial.ZETA));
  }

  at(point: Coordinates): number {
    const u = 2 * point[0] - 1;
    const v = 2 * point[1] - 1;
    let total = 0;
    for (let k = this.layers.length - 1; k >= 0; k--) {
      const rows = this.layers[k];
      let layer = 0;
      for (let j = rows.length - 1; j >= 0; j--) {
        const row = rows[j];
        let own = 0;
        for (let i = row.length - 1; i >= 0; i--) own = own * u + row[i];
        layer = layer * v + own;
      }
      total = k > 0 ? (total + layer) * (2 * point[2] - 1) : total + layer;
    }
    return total;
  }

  /** Visits each coefficient with its powers. */
  forEachTerm(visit: (coefficient: number, i: number, j: number, k: number) => void): void {
    for (let k = 0; k < this.layers.length; k++) {
      const rows = this.layers[k];
      for (let j = 0; j < rows.length; j++) for (let i = 0; i < rows[j].length; i++) visit(rows[j][i], i, j, k);
    }
  }

  plus(other: Polynomial, factor = 1): Polynomial {
    const layers = this.layers.map((rows) => rows.map((row) => row.slice()));
    while (layers.length < other.layers.length) layers.push([]);
    for (let k = 0; k < other.layers.length; k++) addRows(layers[k], other.layers[k], factor);
    return new Polynomial(...layers);
  }

  times(other: Polynomial | number): Polynomial {
    if (typeof other === "number")
      return new Polynomial(...this.layers.map((rows) => rows.map((row) => row.map((entry) => other * entry))));
    const layers: number[][][] = [];
    while (layers.length < this.layers.length + other.layers.length - 1) layers.push([]);
    this.forEachTerm((entry, i, j, k) => {
      for (let l = 0; l < other.layers.length; l++) addRows(layers[k + l], other.layers[l], entry, i, j);
    });
    return new Polynomial(...layers);
  }

  /** Along ξ, η or ζ. */
  derivative(along: number): Polynomial {
    const scaled = (row: readonly number[], power: number): number[] => row.map((entry) => 2 * (power + 1) * entry);
    if (along === 2) return new Polynomial(...this.layers.slice(1).map((rows, k) => rows.map((row) => scaled(row, k))));
    return new Polynomial(
      ...this.layers.map((rows) =>
        along === 0
          ? rows.map((row) => row.slice(1).map((entry, i) => 2 * (i + 1) * entry))
          : rows.slice(1).map(scaled),
      ),
    );
  }

  /** With a polynomial put in for each coordinate. */
  after(...coordinates: Polynomial[]): Polynomial {
    const [u, v, w] = coordinates.map((own) => own.times(2).plus(Polynomial.bilinear(-1)));
    const horner = <Term>(terms: readonly Term[], variable: Polynomial, of: (term: Term) => Polynomial): Polynomial =>
      terms.reduceRight(
        (sum, term, k) => (k + 1 < terms.length ? sum.times(variable).plus(of(term)) : of(term)),
        new Polynomial(),
      );
    return horner(this.layers, w, (rows) =>
      horner(rows, v, (row) => horner(row, u, (entry) => new Polynomial([[entry]]))),
    );
  }

  /** A map of a face has a column less, and so the result a coordinate less. */
  afterAffine({ origin, columns }: Pick<AffineMap, "origin" | "columns">): Polynomial {
    return this.after(
      ...origin.map((own, axis) =>
        Polynomial.multilinear([own, columns[0][axis], columns[1]?.[axis], 0, columns[2]?.[axis]]),
      ),
    );
  }

  /** Without the last coefficients of each row, and the last rows and layers, as far as they are no larger than `noise`. */
  trimmed(noise: number): Polynomial {
    const kept = (row: readonly number[]) => row.slice(0, row.findLastIndex((entry) => Math.abs(entry) > noise) + 1);
    return new Polynomial(...withoutLastEmpty(this.layers.map((rows) => withoutLastEmpty(rows.map(kept)))));
  }

  /** Over a reference cell. */
  integral({ isSimplex, dimension }: ReferenceCell): number {
    const moment = !isSimplex ? cubeMoment : dimension === 2 ? triangleMoment : tetrahedronMoment;
    let total = 0;
    this.forEachTerm((entry, i, j, k) => {
      total += entry * moment(i, j, k);
    });
    return total;
  }

  /** At index k, a bound of |f⁽ᵏ⁾| / k! on the whole square or cube, along any direction whose components are at most 1, or along one axis. */
  taylorBounds(axis?: number): number[] {
    const sizes: number[] = [];
    this.forEachTerm((entry, i, j, k) => {
      const degree = axis === undefined ? i + j + k : axis === 0 ? i : axis === 1 ? j : k;
      while (sizes.length <= degree) sizes.push(0);
      sizes[degree] += Math.abs(entry);
    });
    return sizes.map((_, k) => 2 ** k * sizes.reduce((sum, size, degree) => sum + size * binomial(degree, k), 0));
  }

  /**
   * In the plane: a c with f ≥ c λ on the part of the square with these corners, where λ is linear along its edges and has the values
   * `floors` at them. Unless those are all positive, f must not be negative. It looks `levels` down for a better one.
   */
  least(shape: ReferenceCell, corners = shape.corners, floors = corners.map(() => 1), levels = LEVELS): number {
    this.bending ??= this.taylorBounds()[2] ?? 0;
    const size = Math.max(
      ...corners.map(([xi, eta]) => Math.max(Math.abs(xi - corners[0][0]), Math.abs(eta - corners[0][1]))),
    );
    const slack = (floors.includes(0) ? 2 : 0.5) * this.bending * size * size;
    const values = corners.map((corner) => this.at(corner));
    const leastWith = (taken: number): number =>
      Math.min(...values.map((value, k) => (floors[k] > 0 ? (value - taken) / floors[k] : Infinity)));
    const [hoped, proved] = [leastWith(0), leastWith(slack)];
    if (levels === 0 || hoped - proved <= (1 - SHARP) * Math.abs(hoped) || (hoped <= 0 && floors.includes(0)))
      return proved;
    return Math.min(
      ...shape.childMaps.map((map) => {
        const weights = shape.corners.map((corner) => shape.cornerWeights(map.apply(corner)));
        const blend = (at: (k: number) => number): number[] =>
          weights.map((row) => row.reduce((sum, weight, k) => sum + weight * at(k), 0));
        const [xis, etas] = [0, 1].map((axis) => blend((k) => corners[k][axis]));
        return this.least(
          shape,
          xis.map((xi, k) => [xi, etas[k]]),
          blend((k) => floors[k]),
          levels - 1,
        );
      }),
    );
  }
}

const mean = (power: number): number => (power % 2 ? 0 : 1 / (power + 1));
const cubeMoment = (i: number, j: number, k: number): number => mean(i) * mean(j) * mean(k);
const triangleMoment = (i: number, j: number): number =>
  ((-1) ** (i + 1) * (mean(i + j + 1) - mean(j))) / (2 * (i + 1));

/** There w runs from −1 to −(1 + u + v). */
function tetrahedronMoment(i: number, j: number, k: number): number {
  let sum = -triangleMoment(i, j);
  for (let a = 0; a <= k + 1; a++)
    for (let b = 0; a + b <= k + 1; b++)
      sum += binomial(k + 1, a) * binomial(k + 1 - a, b) * triangleMoment(i + a, j + b);
  return ((-1) ** (k + 1) * sum) / (2 * (k + 1));
}

/** The normal of a face with these tangents, as long as they span: the tangent turned right, or the cross product of two. */
export function normalTo([a, b]: readonly (readonly Polynomial[])[]): Polynomial[] {
  if (!b) return [a[1], a[0].times(-1)];
  return [1, 2, 0].map((i) => a[i].times(b[(i + 1) % 3]).plus(a[(i + 1) % 3].times(b[i]), -1));
}
