// The heat of a moving peak in each cell, against products of integrals along the axes.
import { expect, test } from "vitest";
import { even, sum } from "../../src/linear/vectors.js";
import { Roots3 } from "../../src/mesh/solid-roots.js";
import { basisOf } from "../../src/space/basis.js";
import { gauss } from "../../src/space/quadrature.js";
import { withCover } from "./solids.js";

const roots = Roots3.box([0, 0, 0, 1, 1, 1], 2, 2, 2, "hexahedron");
const centreAt = (t: number): number[] => [0.2 + 0.1 * t, 0.3, 0.35];
const PEAK = "exp(-200*((x - 0.2 - 0.1*t)^2 + (y - 0.3)^2 + (z - 0.35)^2))";

function along(from: number, to: number, centre: number): number {
  const { points, weights } = gauss(40);
  return (
    (to - from) *
    sum(Float64Array.from(points, (s, q) => weights[q] * Math.exp(-200 * (from + s * (to - from) - centre) ** 2)))
  );
}

test.each([1e-4, 1e-6])("what subcells miss or leave unsampled is charged, within an allowance of %s", (allowance) => {
  withCover(roots, PEAK, { span: [0.5, 0.51], allowance }, ({ cover, valuesAt, exactness }) => {
    const { weights } = basisOf(roots.referenceCell(0)).rule(exactness);
    const [values, { mass }, size] = [valuesAt(0.505), cover.inSpace, even(weights.length)];
    for (let cell = 0; cell < roots.count; cell++) {
      const box = roots.boundingBox(cell, cell + 1);
      const exact = centreAt(0.505).reduce((all, centre, axis) => all * along(box[axis], box[3 + axis], centre), 1);
      const seen = weights.reduce((total, weight, q) => total + weight * values[cell * size + q], 0) / 8;
      expect(Math.abs(seen - exact)).toBeLessThanOrEqual(mass[cell]);
    }
    expect(sum(mass)).toBeLessThan(5 * allowance);
  });
});
