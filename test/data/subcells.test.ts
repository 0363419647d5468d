// The heat of a moving peak in each cell, against products of integrals along the axes.
import { expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { CompositeRule } from "../../src/data/composite.js";
import { EnclosedFormula } from "../../src/data/enclosed-formula.js";
import { Frame } from "../../src/data/frame.js";
import { Patch } from "../../src/data/patch.js";
import { emptyPolynomial } from "../../src/data/projection.js";
import { leavesOf, remainderOfSubcells, spareNegligible } from "../../src/data/subdivision.js";
import { Formulas } from "../../src/formula/index.js";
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

test.each([1e-4, 1e-5])("what subcells miss or leave unsampled is charged, within an allowance of %s", (allowance) => {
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

test.each([
  [0, 8, 1 + 1e-3],
  [1, 4, 1],
  [1000, 0, 0],
])(
  "within an allowance of %s, %s children are sampled, and the heat of the others is charged",
  (allowance, count, heat) => {
    const formula = new Formulas({}, new Map(), 3).parse("x < 0.5 ? 2 : 2e-3", "source");
    const { subject } = new EnclosedFormula(formula, { endTime: 1, timeOrder: 4 }).patches(4);
    const patch = new Patch(subject, Frame.ofRoot(Roots3.box([0, 0, 0, 1, 1, 1]), 0));
    const children = Array.from({ length: 8 }, (_, k) => ({
      patch: patch.child(k),
      depth: 1,
      count: 3,
      children: undefined,
    }));
    const top = { patch, depth: 0, count: 3, children };
    spareNegligible([top], allowance);
    expect(children.filter((child) => child.count > 0)).toHaveLength(count);
    new Heap(3).temporarily((scope) => {
      const rule = new CompositeRule(scope, formula, [top], 2);
      rule.sample(0);
      const { total, coefficients } = rule.integrate(emptyPolynomial(patch.frame, 2));
      expect(total).toBeCloseTo(heat, 12);
      expect(coefficients[0]).toBeCloseTo(heat, 12);
    });
    expect(remainderOfSubcells(leavesOf(top)).mass).toBeCloseTo(1 + 1e-3 - heat, 12);
  },
);
