import { expect, test } from "vitest";
import { coefficientBound, Enclosure } from "../../src/formula/enclosure/enclosure.js";
import { Formulas } from "../../src/formula/index.js";
import { switchPlanes, switchPoints, switchTimes } from "../../src/formula/switches/index.js";
import { Context } from "../../src/problem/context.js";
import { defineDomain } from "../../src/problem/define-problem.js";
import { readDiffusion } from "../../src/problem/diffusion.js";
import { readMaterials } from "../../src/problem/materials.js";
import { Numbers } from "../../src/problem/numbers.js";

const parse = (text: string, define = {}) => new Formulas(define, new Map(), 3).parse(text, "source");
const CUBE = [0, 0, 0, 1, 1, 1];
const laplacian = (u) => ["x", "y", "z"].map((axis) => u.derivative(axis).derivative(axis)).reduce((a, b) => a.plus(b));
const contextOf = () =>
  new Context(new Numbers({}, new Map(), 3), defineDomain({ domain: { rectangle: [0, 0, 1, 1] } }), 1);

test("z is a coordinate of a solid, and a free name in the plane", () => {
  expect(parse("x + 10*y + 100*z + 1000*t").at([1, 2, 3], 4)).toBe(4321);
  expect(() => parse("z", { z: 1 })).toThrow('"z" is built in');
  expect(() => parse("r")).toThrow("hypot(x, y, z)");
  expect(new Formulas({ z: "2*y" }).parse("z", "source").at([1, 2], 0)).toBe(4);
  expect(() => new Formulas().parse("z", "source")).toThrow("the domain is plane");
});

test.each(["hypot(x, y, z)", "sqrt(x^2 + y^2 + z^2)"])(
  "%s is smooth on the axes, and its square at the centre",
  (r) => {
    const around = (z) => ({ low: [-0.1, -0.1, z - 0.1, 0], high: [0.1, 0.1, z + 0.1, 0] });
    const alongX = { low: [1, 0, 0, 0], high: [1, 0, 0, 0] };
    for (const [text, z, expected] of [
      ["r", 2, 1],
      ["exp(-r^2)", 0, -6],
    ] as const) {
      const formula = laplacian(parse(text, { r }));
      expect(formula.at([0, 0, z], 0)).toBeCloseTo(expected, 13);
      const enclosure = new Enclosure(formula.graph, formula.node);
      enclosure.evaluate(around(z));
      expect(coefficientBound(enclosure.expand(alongX, 4), 4)).toBeLessThan(1000);
    }
    const { graph, node } = parse(r);
    const cone = new Enclosure(graph, node);
    cone.evaluate(around(0));
    expect(coefficientBound(cone.expand(alongX, 1), 1)).toBe(1);
  },
);

test("straight switches are found as planes, points and instants", () => {
  const formula = parse("(abs(z - 0.5) < 0.25) + (2*x - y + 2*z > 1.5) + (hypot(x, y, z) < 0.5) + (z < t) + (t > 0.3)");
  const planes = switchPlanes(formula, CUBE, 1, "jumps").map(({ normal, offset }) => [...normal, offset]);
  expect(planes.sort()).toEqual([
    [0, 0, 1, 0.25],
    [0, 0, 1, 0.75],
    [2 / 3, -1 / 3, 2 / 3, 0.5],
  ]);
  const points = switchPoints(formula, [0.4, 0, 0], [0.4, 0, 1], 1, "jumps");
  expect(points).toEqual([0.25, 0.3, 0.35, 0.75].map((z) => [0.4, 0, expect.closeTo(z, 14)]));
  expect(switchTimes(formula, CUBE, 1, "jumps")).toEqual([0.3]);
});

test("a source is derived with all nine entries", () => {
  const diffusion = [
    ["2 + z", 0.5, "x/4"],
    [0.5, 3, 0.25],
    ["x/4", 0.25, 1],
  ];
  const { materials } = readMaterials({ diffusion, exact: "t*x*z + y*z^2" }, new Map(), contextOf());
  const [x, y, z, t] = [0.3, 0.5, 0.7, 2];
  // The divergence of each component of a∇u, by hand.
  const outflow = (2 * t * x + 2 * y * z) / 4 + 0.5 * z + ((t * x) / 4 + 0.5 * z + 2 * y);
  expect(materials[0].source.at([x, y, z], t)).toBeCloseTo(x * z - outflow, 13);
});

test("a tensor whose 2×2 minors are positive may still be refused, and so may one of the wrong size", () => {
  const read = (c) =>
    readDiffusion(
      [
        [1, c, c],
        [c, 1, c],
        [c, c, 1],
      ],
      "diffusion",
      contextOf(),
    );
  expect(read(-0.49).rows[2][0].constant).toBe(-0.49);
  expect(() => read(-0.51)).toThrow("has an eigenvalue that is not positive");
  expect(() =>
    readDiffusion(
      [
        [1, 0],
        [0, 1],
      ],
      "diffusion",
      contextOf(),
    ),
  ).toThrow("3 rows of 3");
});
