import { expect, test } from "vitest";
import { Formulas } from "../../src/formula/index.js";
import { randomFormulas } from "./trees.js";

const parse = (text: string) => new Formulas({}).parse(text, "exact");

test("first and second derivatives agree with differences", () => {
  const h = 1e-4;
  for (const text of randomFormulas(400)) {
    const formula = parse(text);
    for (const f of [formula, formula.derivative("x"), formula.derivative("t")]) {
      for (const [axis, name] of (["x", "y", "t"] as const).entries()) {
        const shifted = (steps: number): number => {
          const [x, y, t] = [0.437, -0.613, 0.291].map((value, i) => value + (i === axis ? steps * h : 0));
          return f.at([x, y], t);
        };
        const slope = (8 * (shifted(1) - shifted(-1)) - shifted(2) + shifted(-2)) / (12 * h);
        const error = Math.abs(f.derivative(name).at([0.437, -0.613], 0.291) - slope);
        expect(error, text).toBeLessThan(1e-8 * (1 + Math.abs(slope) + Math.abs(shifted(0))));
      }
    }
  }
});

test.each([
  ["x^2", 0, 0, 2],
  ["x^3", -2, 12, -12],
  ["x^(t+1)", 0, 1, 0],
  ["x^(t+3)", -2, 12, -12],
  ["abs(x)^2", 0, 0, 2],
  ["max(0,x)^3", -1, 0, 0],
  ["max(0,x)^1.5", -1, 0, 0],
  ["sqrt(max(0,x) + max(0,x-1))", -1, 0, 0],
  ["sqrt(1+x^2)", 0, 0, 1],
  ["sqrt(x^2+y^2)^3", 0, 0, 0],
  ["hypot(x,y)^2", 0, 0, 2],
  ["x > 0 ? sqrt(x)*log(x) : x^2", -1, -2, 2],
  ["x^2 < 1 ? exp(-1/(1-x^2)) : 0", 1, 0, 0],
  ["1/(1+exp(1000*x))", 1, 0, 0],
  ["(1+exp(1000*x))^-2", 1, 0, 0],
  ["1/cosh(1000*x)^2", 1, 0, 0],
  ["x + sqrt(y)", 1, 1, 0],
])("%s has finite derivatives at x = %d, y = t = 0", (text, x, first, second) => {
  const slope = parse(text).derivative("x");
  expect(slope.at([x, 0], 0)).toBeCloseTo(first, 14);
  expect(slope.derivative("x").at([x, 0], 0)).toBeCloseTo(second, 14);
});

test("a slope that is infinite stays so", () => expect(parse("sqrt(x)").derivative("x").at([0, 0], 0)).toBe(Infinity));

// From mpmath, in 200 bits.
test.each([
  [1e-9, 1.1283791670955127e-9, 0.9999999988716208],
  [0.499, 0.5196206559894685, 0.48037934401053156],
  [0.5, 0.5204998778130465, 0.4795001221869535],
  [-1.3, -0.9340079449406524, 1.9340079449406524],
  [3.7, 0.9999998328489421, 1.6715105790914599e-7],
  [6.2, 1.0, 1.816675617238127e-18],
  [6.4, 1.0, 1.417080347668405e-19],
  [25.3, 1.0, 2.293036860845902e-280],
])("erf and erfc at %d", (x, erf, erfc) => {
  expect(Math.abs(parse("erf(x)").at([x, 0], 0) / erf - 1)).toBeLessThan(1e-15);
  expect(Math.abs(parse("erfc(x)").at([x, 0], 0) / erfc - 1)).toBeLessThan(1e-15);
});

test("erf and erfc at the ends of the line", () => {
  expect([-Infinity, Infinity, Number.NaN].map((x) => parse("erf(x)").at([x, 0], 0))).toEqual([-1, 1, Number.NaN]);
  expect([-Infinity, Infinity, Number.NaN].map((x) => parse("erfc(x)").at([x, 0], 0))).toEqual([2, 0, Number.NaN]);
});
