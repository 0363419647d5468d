// The extremes of a polynomial on a solid's reference cell. Its Bernstein coefficients enclose it, and halving the cell quarters their excess.

import { binomial, type Polynomial } from "./polynomial.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";

/** No search splits more parts than this. */
const MOST_SPLITS = 48;

/** The coefficients of f, on a grid with these strides. A simplex uses only those whose indices sum to at most the degree. */
function netOf(f: Polynomial, isSimplex: boolean) {
  const degrees = [0, 0, 0];
  f.forEachTerm((entry, i, j, k) => {
    for (let axis = 0; axis < 3 && entry !== 0; axis++)
      degrees[axis] = Math.max(degrees[axis], isSimplex ? i + j + k : axis === 0 ? i : axis === 1 ? j : k);
  });
  const [l, m, n] = degrees;
  const strides = [1, l + 1, (l + 1) * (m + 1)];
  const c: number[] = Array(strides[2] * (n + 1)).fill(0);
  f.forEachTerm((entry, i, j, k) => {
    if (entry !== 0) c[i + strides[1] * j + strides[2] * k] = entry;
  });
  const alongLines = (change: (first: number, stride: number, degree: number) => void): void => {
    for (const [axis, stride] of strides.entries())
      for (let block = 0; block < c.length; block += stride * (degrees[axis] + 1))
        for (let first = block; first < block + stride; first++) change(first, stride, degrees[axis]);
  };
  const visit = (each: (at: number, i: number, j: number, k: number) => void): void => {
    for (let k = 0; k <= n; k++)
      for (let j = 0; j <= (isSimplex ? m - k : m); j++)
        for (let i = 0; i <= (isSimplex ? l - j - k : l); i++) each(i + strides[1] * j + strides[2] * k, i, j, k);
  };
  // To powers of u + 1 = 2ξ, by Horner's shift.
  alongLines((first, stride, degree) => {
    for (let done = 0; done < degree; done++)
      for (let at = first + stride * (degree - 1); at >= first + stride * done; at -= stride) c[at] -= c[at + stride];
  });
  // The coefficient b(α) is the sum of C(α, β) c(β) over β ≤ α, with each c(β) divided by its multinomial coefficient.
  visit((at, i, j, k) => {
    const ways = binomial(l, i) * binomial(isSimplex ? m - i : m, j) * binomial(isSimplex ? n - i - j : n, k);
    c[at] *= 2 ** (i + j + k) / ways;
  });
  alongLines((first, stride, degree) => {
    for (let done = 0; done < degree; done++)
      for (let at = first + stride * degree; at > first + stride * done; at -= stride) c[at] += c[at - stride];
  });
  return { c, strides, visit, degree: n };
}

/** The least and the greatest Bernstein coefficient. */
export function bernsteinRange(f: Polynomial, { isSimplex }: ReferenceCell): [least: number, most: number] {
  const { c, visit } = netOf(f, isSimplex);
  let [least, most] = [Infinity, -Infinity];
  visit((at) => {
    least = Math.min(least, c[at]);
    most = Math.max(most, c[at]);
  });
  return [least, most];
}

/** The edges of a simplex that has these at its first corner. Each of its segments is a mean of them and their opposites. */
export const edgesFrom = (columns: readonly Coordinates[]): Coordinates[] =>
  columns.flatMap((column, k) => [
    column,
    ...columns.slice(0, k).map((earlier) => column.map((own, axis) => own - earlier[axis])),
  ]);

/**
 * At index k, a bound of |f⁽ᵏ⁾| / k! on the simplex alone, along any mean of these directions and their opposites. A polynomial of
 * high degree is far larger on the rest of the cube. The coefficients of a derivative are differences of f's own.
 */
export function simplexTaylorBounds(f: Polynomial, directions: readonly Coordinates[]): number[] {
  const { c, strides, degree, visit } = netOf(f, true);
  const [, row, layer] = strides;
  const [bounds, nets] = [[0], [c]];
  visit((at) => {
    bounds[0] = Math.max(bounds[0], Math.abs(c[at]));
  });
  /** Takes the derivative of the net at one order, along each direction from `first` on. */
  const descend = (order: number, first: number): void => {
    nets[order + 1] ??= c.slice();
    const [net, next, left, factor] = [
      nets[order],
      nets[order + 1],
      degree - order - 1,
      (degree - order) / (order + 1),
    ];
    for (let along = first; along < directions.length; along++) {
      const [u, v, w = 0] = directions[along];
      let most = bounds[order + 1] ?? 0;
      for (let k = 0; k <= left; k++) {
        for (let j = 0; j + k <= left; j++) {
          for (let at = row * j + layer * k, last = at + left - j - k; at <= last; at++) {
            const own = net[at];
            next[at] = factor * (u * (net[at + 1] - own) + v * (net[at + row] - own) + w * (net[at + layer] - own));
            most = Math.max(most, Math.abs(next[at]));
          }
        }
      }
      bounds[order + 1] = most;
      if (left > 0) descend(order + 1, along);
    }
  };
  if (degree > 0) descend(0, 0);
  return bounds;
}

/** A lower bound. It splits the lowest part until it is within `slack` of a value that f takes, as a share of that. */
export function provedLeast(f: Polynomial, shape: ReferenceCell, slack: number): number {
  let taken = Infinity;
  const partOf = (own: Polynomial) => {
    for (const corner of shape.corners) taken = Math.min(taken, own.at(corner));
    return { own, least: bernsteinRange(own, shape)[0] };
  };
  const parts = [partOf(f)];
  for (let splits = 0; splits < MOST_SPLITS && taken - parts[0].least > slack * Math.abs(taken); splits++) {
    const [{ own }] = parts;
    parts.splice(0, 1, ...shape.childMaps.map((map) => partOf(own.afterAffine(map))));
    parts.sort((a, b) => a.least - b.least);
  }
  return parts[0].least;
}
