// The bend of a cell of higher order, from how far its equally spaced nodes lie off the straight map.

import { memo } from "../base/memo.js";
import { Bend } from "./bend.js";
import { Polynomial } from "./polynomial.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";

export interface ShiftedNode {
  /** Whole numbers: its reference coordinates times the order. */
  readonly at: Coordinates;
  readonly shift: Coordinates;
}

const ONE = Polynomial.bilinear(1);
const rest = (share: Polynomial): Polynomial => ONE.plus(share, -1);
const productOf = (factors: readonly Polynomial[]): Polynomial => factors.reduce((all, own) => all.times(own));

/** Of the multiples of 1 / order from `first` to `last`, it is 1 at number `own` and 0 at the others. */
function lagrange(variable: Polynomial, order: number, own: number, last: number, first = 0): Polynomial {
  let product = ONE;
  for (let k = first; k <= last; k++) {
    if (k !== own)
      product = product.times(
        variable
          .times(order)
          .plus(ONE, -k)
          .times(1 / (own - k)),
      );
  }
  return product;
}

/**
 * For a node within an edge, a face or the cell: Lagrange's function there, and 0 on every edge and face that does not hold the
 * node. On a face that does, it depends neither on the cell nor on how that is turned.
 */
function nodeFunction({ isSimplex }: ReferenceCell, order: number, at: Coordinates): Polynomial {
  const axes = [Polynomial.XI, Polynomial.ETA, Polynomial.ZETA].slice(0, at.length);
  if (!isSimplex)
    return productOf(
      at.map((i, axis) =>
        i === 0 ? rest(axes[axis]) : i === order ? axes[axis] : lagrange(axes[axis], order, i, order),
      ),
    );
  const weights = [rest(axes.reduce((sum, own) => sum.plus(own))), ...axes];
  const held = [at.reduce((left, i) => left - i, order), ...at].flatMap((i, k) =>
    i > 0 ? { i, weight: weights[k] } : [],
  );
  if (held.length > 2) return productOf(held.map(({ i, weight }) => lagrange(weight, order, i, i)));
  const [from, to] = held;
  const along = ONE.plus(to.weight).plus(from.weight, -1).times(0.5);
  const ends = from.weight.times(to.weight).times(order ** 2 / (from.i * to.i));
  return ends.times(lagrange(along, order, to.i, order - 1, 1));
}

const functionsOf = memo((shape: ReferenceCell) => {
  const known = new Map<number, Polynomial>();
  return (order: number, at: Coordinates): Polynomial => {
    const key = at.reduce((sum, i) => 16 * sum + i, order);
    const own = known.get(key) ?? nodeFunction(shape, order, at);
    known.set(key, own);
    return own;
  };
});

/**
 * `stages` has the nodes within the edges, then those within a solid's faces, then the inner ones. Each corrects the blend of those
 * before it, and an incomplete cell has only the first. So neighbours agree to rounding.
 */
export function latticeBend(shape: ReferenceCell, order: number, stages: readonly (readonly ShiftedNode[])[]): Bend {
  const functionAt = functionsOf(shape);
  return new Bend(
    shape.centre.map((_, axis) => {
      let blend = new Polynomial();
      for (const nodes of stages) {
        const missing = nodes.map(({ at, shift }) => shift[axis] - blend.at(at.map((i) => i / order)));
        for (const [k, { at }] of nodes.entries())
          if (missing[k] !== 0) blend = blend.plus(functionAt(order, at), missing[k]);
      }
      return blend.trimmed(0);
    }),
  );
}
