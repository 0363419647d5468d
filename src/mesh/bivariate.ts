import type { AffineMap, Coordinates, ReferenceCell } from "./reference-cell.js";

/** A lower bound is sharp enough at this share of the least value at the corners, or this many levels down. */
const [SHARP, LEVELS] = [0.95, 6];

function binomial(n: number, k: number): number {
  let value = 1;
  for (let i = 0; i < k; i++) value *= (n - i) / (i + 1);
  return value;
}

/** A polynomial of the reference coordinates, in powers of u = 2ξ − 1 and v = 2η − 1. */
export class Bivariate {
  static readonly XI = new Bivariate([[0.5, 0.5]]);
  static readonly ETA = new Bivariate([[0.5], [0.5]]);
  private bending: number | undefined;

  /** `rows[j][i]` is the coefficient of uⁱ vʲ. Rows may differ in length. */
  constructor(readonly rows: readonly (readonly number[])[]) {}

  /** constant + alongXi · ξ + alongEta · η + twist · ξη */
  static bilinear(constant: number, alongXi = 0, alongEta = 0, twist = 0): Bivariate {
    return new Bivariate([
      [constant + (alongXi + alongEta) / 2 + twist / 4, alongXi / 2 + twist / 4],
      [alongEta / 2 + twist / 4, twist / 4],
    ]).trimmed(0);
  }

  at([xi, eta]: Coordinates): number {
    const [u, v] = [2 * xi - 1, 2 * eta - 1];
    let total = 0;
    for (let j = this.rows.length - 1; j >= 0; j--) {
      const row = this.rows[j];
      let own = 0;
      for (let i = row.length - 1; i >= 0; i--) own = own * u + row[i];
      total = total * v + own;
    }
    return total;
  }

  plus(other: Bivariate, factor = 1): Bivariate {
    return new Bivariate(
      Array.from({ length: Math.max(this.rows.length, other.rows.length) }, (_, j) => {
        const [own = [], added = []] = [this.rows[j], other.rows[j]];
        return Array.from(
          { length: Math.max(own.length, added.length) },
          (_, i) => (own[i] ?? 0) + factor * (added[i] ?? 0),
        );
      }),
    );
  }

  times(other: Bivariate | number): Bivariate {
    if (typeof other === "number") return new Bivariate(this.rows.map((row) => row.map((entry) => other * entry)));
    const rows = Array.from({ length: Math.max(0, this.rows.length + other.rows.length - 1) }, (): number[] => []);
    for (const [j, first] of this.rows.entries()) {
      for (const [l, second] of other.rows.entries()) {
        const row = rows[j + l];
        while (row.length < first.length + second.length - 1) row.push(0);
        for (let i = 0; i < first.length; i++)
          for (let k = 0; k < second.length; k++) row[i + k] += first[i] * second[k];
      }
    }
    return new Bivariate(rows);
  }

  /** Along ξ or η. */
  derivative(along: number): Bivariate {
    return new Bivariate(
      along === 0
        ? this.rows.map((row) => row.slice(1).map((entry, i) => 2 * (i + 1) * entry))
        : this.rows.slice(1).map((row, j) => row.map((entry) => 2 * (j + 1) * entry)),
    );
  }

  /** With two polynomials put in for ξ and η. */
  after(xi: Bivariate, eta: Bivariate): Bivariate {
    const [u, v] = [xi, eta].map((own) => own.times(2).plus(Bivariate.bilinear(-1)));
    const horner = (terms: readonly Bivariate[], variable: Bivariate): Bivariate =>
      terms.reduceRight((sum, term) => sum.times(variable).plus(term), new Bivariate([]));
    return horner(
      this.rows.map((row) =>
        horner(
          row.map((entry) => new Bivariate([[entry]])),
          u,
        ),
      ),
      v,
    );
  }

  afterAffine({ origin, columns }: Pick<AffineMap, "origin" | "columns">): Bivariate {
    const [xi, eta] = origin.map((own, axis) => Bivariate.bilinear(own, columns[0][axis], columns[1]?.[axis]));
    return this.after(xi, eta);
  }

  /** Without the last coefficients of each row, and the last rows, as far as they are no larger than `noise`. */
  trimmed(noise: number): Bivariate {
    const rows = this.rows.map((row) => row.slice(0, row.findLastIndex((entry) => Math.abs(entry) > noise) + 1));
    return new Bivariate(rows.slice(0, rows.findLastIndex(({ length }) => length > 0) + 1));
  }

  /** Over the reference square, or the triangle. */
  integral(isSimplex: boolean): number {
    const mean = (power: number): number => (power % 2 ? 0 : 1 / (power + 1));
    let total = 0;
    for (const [j, row] of this.rows.entries()) {
      for (const [i, entry] of row.entries())
        total +=
          entry * (isSimplex ? ((-1) ** (i + 1) * (mean(i + j + 1) - mean(j))) / (2 * (i + 1)) : mean(i) * mean(j));
    }
    return total;
  }

  /** At index k, a bound of |f⁽ᵏ⁾| / k! on the whole square, along any direction whose components are at most 1, or along one axis. */
  taylorBounds(axis?: number): number[] {
    const sizes: number[] = [];
    for (const [j, row] of this.rows.entries())
      for (const [i, entry] of row.entries()) {
        const degree = axis === undefined ? i + j : axis ? j : i;
        sizes[degree] = (sizes[degree] ?? 0) + Math.abs(entry);
      }
    return Array.from(
      sizes,
      (_, k) => 2 ** k * sizes.reduce((sum, size, degree) => sum + size * binomial(degree, k), 0),
    );
  }

  /**
   * A c with f ≥ c λ on the part of the square with these corners, where λ is linear along its edges and has the values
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
