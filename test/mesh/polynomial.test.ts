import { describe, expect, test } from "vitest";
import { Polynomial } from "../../src/mesh/polynomial.js";
import { SHAPES } from "../../src/mesh/shapes.js";
import { SOLID } from "../../src/mesh/solid-shapes.js";

const { XI, ETA, ZETA } = Polynomial;
const power = (base: Polynomial, exponent: number): Polynomial =>
  exponent === 0 ? Polynomial.bilinear(1) : base.times(power(base, exponent - 1));
const factorial = (n: number): number => (n === 0 ? 1 : n * factorial(n - 1));

describe("a polynomial of three coordinates", () => {
  const f = power(XI, 2).times(ETA).times(power(ZETA, 3)).plus(ZETA, -2);
  const plain = ([x, y, z]: readonly number[]): number => x * x * y * z ** 3 - 2 * z;
  const point = [0.3, 0.8, 0.6];

  test("has the values and derivatives of its formula", () => {
    expect(f.at(point)).toBeCloseTo(plain(point), 14);
    for (const along of [0, 1, 2]) {
      const [after, before] = [1e-5, -1e-5].map((step) => plain(point.with(along, point[along] + step)));
      expect(f.derivative(along).at(point)).toBeCloseTo((after - before) / 2e-5, 8);
    }
  });

  test("follows the maps of children and faces", () => {
    for (const { childMaps, faceMaps } of SOLID.shapes) {
      for (const map of [...childMaps, ...faceMaps])
        expect(f.afterAffine(map).at(point.slice(0, map.columns.length))).toBeCloseTo(plain(map.apply(point)), 13);
    }
  });
});

test.each([...SHAPES, ...SOLID.shapes])("a monomial has its known integral over a $name", (shape) => {
  const powers = [3, 2, 4].slice(0, shape.dimension);
  const monomial = powers.map((n, axis) => power([XI, ETA, ZETA][axis], n)).reduce((a, b) => a.times(b));
  const exact = shape.isSimplex
    ? powers.reduce((product, n) => product * factorial(n), 1) / factorial(powers.reduce((sum, n) => sum + n + 1, 0))
    : powers.reduce((product, n) => product / (n + 1), 1);
  expect(monomial.integral(shape)).toBeCloseTo(exact, 14);
});
