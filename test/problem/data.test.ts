import { describe, expect, test } from "vitest";
import { differentiate } from "../../src/problem/plain-function.js";
import { problemWith, refusalOf, sample } from "./harness.js";

const material = (keys: object) => problemWith(keys).materials[0];

describe("data derived from exact", () => {
  // u = t x²y, a = [[1+x, xy], [xy, 2+y]]: a∇u = t (2xy + 2x²y + x³y, 2x²y² + 2x² + x²y).
  const [x, y, t] = [0.3, 0.7, 0.5];
  const outflow = t * (2 * y + 4 * x * y + 7 * x * x * y + x * x);
  const mixed = (x: number, y: number) => x * y;
  // biome-ignore format: matrices
  const tensors = {
    formulas: [["1+x", "x*y"], ["x*y", "2+y"]],
    functions: [[(x: number) => 1 + x, mixed], [mixed, "2+y"]],
  };

  test.each(Object.entries(tensors))("the source under a tensor of %s", (_, diffusion) => {
    const { source, initial, exact, diffusion: a } = material({ exact: "t*x^2*y", capacity: 3, diffusion });
    expect(sample(source, [x], [y], t)[0]).toBeCloseTo(3 * x * x * y - outflow, 9);
    expect(initial.at([x, y], 0)).toBe(0);
    expect(exact?.gradient.map((part) => part.at([x, y], t))).toEqual(
      [2 * t * x * y, t * x * x].map((v) => expect.closeTo(v, 14)),
    );
    expect(a.below).toEqual([]);
  });

  test("a steady source has no time derivative", () => {
    expect(material({ endTime: undefined, exact: "t + x^2", diffusion: 4 }).source.at([x, y], 0)).toBe(-8);
  });

  test("each region derives its own source, and a given one stands", () => {
    const { materials } = problemWith({
      exact: "t + x^2",
      regions: { a: { where: "x < 0.5", diffusion: 3, capacity: 2 } },
    });
    expect(materials.map(({ source }) => source.at([x, y], t))).toEqual([-4, -1]);
    expect(material({ exact: "x^2", source: 9 }).source.constant).toBe(9);
  });

  test("a tensor written two ways keeps both corners", () => {
    const diffusion = [2, "x/3"].map((entry, i) => (i === 0 ? [entry, "y/3"] : [entry, 2]));
    expect(material({ diffusion }).diffusion.below[0].entry.at([3, 0], 0)).toBe(1);
  });
});

describe("values that are not finite", () => {
  test.each([
    [{ source: "1/(x-t)" }, "source: the value is not finite at (0.5, 0.25), t = 0.5"],
    [{ source: (x: number) => Math.sqrt(0.3 - x) }, "source: the value is not finite at (0.5, 0.25), t = 0.5"],
    [{ exact: "sqrt(0.5-x)" }, "exact: the source derived from it is not finite at (0.5, 0.25), t = 0.5"],
    [{ source: () => undefined }, "source: the function must return a number"],
  ])("are refused with key, place and time: %j", (keys, message) => {
    expect(refusalOf(() => sample(material(keys).source, [0.1, 0.5], [0.1, 0.25], 0.5)).message).toContain(message);
  });

  test("name their own boundary entry", () => {
    const { conditions } = problemWith({ boundary: ["right", "left"].map((on) => ({ on, dirichlet: "1/x" })) });
    expect(conditions.map(({ value }) => value.key)).toEqual(
      expect.arrayContaining(["boundary[0].dirichlet", "boundary[1].dirichlet"]),
    );
  });

  test("name their own key when another has the same formula", () => {
    const { source, initial } = material({ source: "1/x", initial: "1/x" });
    expect([source, initial].map((datum) => refusalOf(() => sample(datum, [0], [0], 0)).key)).toEqual([
      "source",
      "initial",
    ]);
  });
});

describe("derivatives of plain functions", () => {
  test.each([1e-6, 1, 1e6])("scale with a domain of size %d", (size) => {
    const exact = (x: number, y: number) => Math.sin((3 * x) / size) * Math.exp(y / size);
    const gradient = material({ domain: { rectangle: [0, 0, size, size] }, exact, source: 0 }).exact?.gradient;
    const expected = [3 * Math.cos(0.9), Math.sin(0.9)].map((value) => expect.closeTo(value * Math.exp(0.6), 9));
    expect(gradient?.map((part) => size * part.at([0.3 * size, 0.6 * size], 0))).toEqual(expected);
  });

  test.each<[string, (s: number) => number, number, number]>([
    ["beside a jump", (s) => (s < 0.5 ? s : 1e6), 0.5 - 1e-7, 1],
    ["beside a kink", (s) => Math.abs(s - 0.5), 0.5 + 1e-6, 1],
    ["near a singularity", Math.sqrt, 1e-10, 5e4],
    ["of a fast wave", (s) => Math.sin(2000 * s), 0.3, 2000 * Math.cos(600)],
    ["far from the origin", (s) => (s - 1e6) ** 3, 1e6 + 0.5, 0.75],
    ["on a large offset", (s) => 1000 + s * s, 0.25, 0.5],
  ])("are accurate %s", (_, f, at, slope) => {
    expect(Math.abs(differentiate(f, at, 1) / slope - 1)).toBeLessThan(1e-7);
  });
});
