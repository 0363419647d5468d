import { memo, memoByNumber } from "../base/memo.js";
import { ProductMap } from "../linear/product-map.js";
import type { Coordinates } from "../mesh/reference-cell.js";
import { basisOf } from "../space/basis.js";
import { legendre } from "../space/line.js";
import { type CellRule, gauss, grid, productRule } from "../space/quadrature.js";
import type { FrameShape } from "./frame-shape.js";

type Functions = (point: Coordinates) => number[];

/** The integrals of each of `rows` times each of `columns`. */
function products({ points, weights }: CellRule, rows: Functions, columns: Functions): number[][] {
  const [left, right] = [points.map(rows), points.map(columns)];
  return left[0].map((_, i) =>
    right[0].map((_, j) => weights.reduce((sum, w, q) => sum + w * left[q][i] * right[q][j], 0)),
  );
}

const lineRule = (count: number): CellRule => productRule(count, false, 1);

/** Row n has the orthonormal Legendre polynomial of [0, 1] in powers of 2s − 1. */
function legendreInPowers(order: number): number[][] {
  const rows = [Array.from({ length: order }, (_, k) => +(k === 0))];
  for (let n = 0; n + 1 < order; n++)
    rows.push(rows[n].map((_, k) => ((2 * n + 1) * (rows[n][k - 1] ?? 0) - n * (rows[n - 1]?.[k] ?? 0)) / (n + 1)));
  return rows.map((row, n) => row.map((entry) => Math.sqrt(2 * n + 1) * entry));
}

/** An orthonormal basis of the scheme's degree on a frame's shape: Dubiner's, or products of Legendre polynomials. */
export class ShapeBasis {
  static readonly of = memo((shape: FrameShape) => memoByNumber((degree: number) => new ShapeBasis(shape, degree)));
  readonly size: number;
  /** How many factors a function has: one for each axis of a cube, and one in all on a simplex. */
  readonly factors: number;
  /** For each child, from its moments to its part in the parent's: a matrix for each factor. */
  readonly fromChild: readonly (readonly number[][][])[];
  /** With this many points in each direction: the rule, a factor's functions at each of its points, and the map from coefficients to values. */
  readonly rule = memoByNumber(
    (count: number): CellRule & { readonly rows: number[][]; readonly values: ProductMap } => {
      const rule = this.ruleOf(count);
      const rows = (this.isProduct ? lineRule(count) : rule).points.map(this.factorAt);
      return { ...rule, rows, values: new ProductMap(Array(this.factors).fill(rows)) };
    },
  );
  private readonly isProduct: boolean;
  private readonly factorAt: Functions;
  private readonly toLegendre: ProductMap;
  private expansions: ProductMap | undefined;

  private constructor(
    readonly shape: FrameShape,
    private readonly degree: number,
  ) {
    const [{ cell, children }, order] = [shape, degree + 1];
    this.isProduct = !cell.isSimplex || cell.dimension === 1;
    this.factors = this.isProduct ? cell.dimension : 1;
    const at: Functions = this.isProduct
      ? ([s]) => legendre(order, s).map(([value]) => value)
      : (point) =>
          basisOf(cell)
            .jets(degree, point, 0)
            .map(([value]) => value);
    this.factorAt = at;
    this.size = at(cell.centre).length ** this.factors;
    this.fromChild = children.map((map) =>
      this.isProduct
        ? map.origin.map((start) => products(lineRule(order), ([s]) => at([start + s / 2]), at))
        : [products(this.ruleOf(order), (point) => at(map.apply(point)), at)],
    );
    this.toLegendre = new ProductMap(Array(cell.dimension).fill(legendreInPowers(order)));
  }

  /** Its moments, from those of the products of powers of 2ξ − 1 up to the degree. */
  fromPowers(powers: Float64Array): Float64Array {
    const moments = this.toLegendre.apply(powers);
    if (this.isProduct) return moments.slice();
    this.expansions ??= this.expand();
    return this.expansions.apply(moments).slice();
  }

  private ruleOf(count: number): CellRule {
    return basisOf(this.shape.cell).rule(2 * count - 1);
  }

  /** The functions of a simplex in the Legendre polynomials of the cube around it. */
  private expand(): ProductMap {
    const [{ dimension }, order] = [this.shape.cell, this.degree + 1];
    const { points, weights } = gauss(order);
    const digits = grid(Array(dimension).fill([...points.keys()]));
    const values = digits.map((own) => this.factorAt(own.map((q) => points[q])));
    const line = points.map((_, n) => points.map((s, q) => weights[q] * legendre(order, s)[n][0]));
    const analysis = new ProductMap(Array(dimension).fill(line));
    // What lies beyond the total degree is rounding.
    const isWithin = digits.map((own) => own.reduce((sum, power) => sum + power) < order);
    const rowOf = (i: number): number[] =>
      Array.from(analysis.apply(Float64Array.from(values, (own) => own[i])), (own, k) => (isWithin[k] ? own : 0));
    return new ProductMap([values[0].map((_, i) => rowOf(i))]);
  }
}
