import { memo } from "../../base/memo.js";
import { weigh } from "../../linear/vectors.js";
import type { Element } from "../../space/element.js";

/** For each Lagrange function of an element, its norm and that of its gradient on the reference cell. */
export const nodalNorms = memo((element: Element): { values: number[]; slopes: number[] } => {
  const { cell, basis, degree, size, fromNodes } = element;
  const { points, weights } = basis.rule(2 * degree);
  const squares = [0, 1].map(() => new Float64Array(size));
  for (const [q, point] of points.entries()) {
    const jets = element.jets(point, 1);
    for (let k = 0; k <= cell.dimension; k++) {
      const row = Float64Array.from(jets, (jet) => jet[k]);
      for (let node = 0; node < size; node++)
        squares[Math.min(k, 1)][node] += weights[q] * weigh(row, fromNodes, node * size) ** 2;
    }
  }
  const [values, slopes] = squares.map((own) => Array.from(own, Math.sqrt));
  return { values, slopes };
});
