// The bend of a cell of higher order, from how far its equally spaced nodes lie off the straight map.

import { Bend } from "./bend.js";
import { Polynomial } from "./polynomial.js";
import type { Coordinates, ReferenceCell } from "./reference-cell.js";

export interface InnerNode {
  /** (i, j) for the point (i, j) / order. */
  readonly at: Coordinates;
  readonly shift: Coordinates;
}

const { XI, ETA } = Polynomial;
const [ZERO, ONE] = [new Polynomial([]), Polynomial.bilinear(1)];
const rest = (share: Polynomial): Polynomial => ONE.plus(share, -1);

/** Of the multiples of 1 / order from 0 to `last`, it is 1 at number `own` and 0 at the others. */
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

/** For each node within a face, a function that is Lagrange's on that face and 0 on the others. */
function faceFunctions(shape: ReferenceCell, order: number, face: number): Polynomial[] {
  const [from, to] = shape.faces[face];
  const [ways, weights] = [
    [XI, ETA, rest(XI), rest(ETA)],
    [rest(XI.plus(ETA)), XI, ETA],
  ];
  return Array.from({ length: order - 1 }, (_, k) => {
    if (!shape.isSimplex) return lagrange(ways[face], order, k + 1, order).times(ways[(face + 3) % 4]);
    const [along, share] = [ONE.plus(weights[to]).plus(weights[from], -1).times(0.5), (k + 1) / order];
    const ends = weights[from].times(weights[to]).times(1 / (share * (1 - share)));
    return ends.times(lagrange(along, order, k + 1, order - 1, 1));
  });
}

function innerFunction({ isSimplex }: ReferenceCell, order: number, [i, j]: Coordinates): Polynomial {
  if (!isSimplex) return lagrange(XI, order, i, order).times(lagrange(ETA, order, j, order));
  const factor = (weight: Polynomial, own: number): Polynomial => lagrange(weight, order, own, own);
  return factor(XI, i)
    .times(factor(ETA, j))
    .times(factor(rest(XI.plus(ETA)), order - i - j));
}

/**
 * `onFaces` has the shifts of the nodes within each face, or none for a straight one. Their blend is the whole of an
 * incomplete cell. The `inner` nodes correct it by functions that vanish on every face, so neighbours agree to rounding.
 */
export function latticeBend(
  shape: ReferenceCell,
  order: number,
  onFaces: readonly (readonly Coordinates[])[],
  inner: readonly InnerNode[],
): Bend {
  const functions = onFaces.map(({ length }, face) => (length > 0 ? faceFunctions(shape, order, face) : []));
  const bubbles = inner.map(({ at }) => innerFunction(shape, order, at));
  const [x, y] = [0, 1].map((axis) => {
    const blend = onFaces.reduce(
      (total, shifts, face) => shifts.reduce((sum, shift, k) => sum.plus(functions[face][k], shift[axis]), total),
      ZERO,
    );
    const missing = inner.map(({ at, shift }) => shift[axis] - blend.at([at[0] / order, at[1] / order]));
    return bubbles.reduce((sum, bubble, k) => sum.plus(bubble, missing[k]), blend).trimmed(0);
  });
  return new Bend([x, y]);
}
