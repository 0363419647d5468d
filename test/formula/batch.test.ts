import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Heap } from "../../src/base/heap.js";
import { type Axis, type Formula, Formulas, firstNotFinite, pointAt } from "../../src/formula/index.js";
import { INSTRUCTIONS } from "../../src/formula/instructions.js";
import { randomFormulas } from "./trees.js";

const heap = new Heap();
const parse = (text: string) => new Formulas({}).parse(text, "source");
const second = (u: Formula, name: Axis) => u.derivative(name).derivative(name);
const sourceOf = (u: Formula) => u.derivative("t").minus(second(u, "x").plus(second(u, "y")));

/** Evenly spread, and different for each `step`. */
const spread = (count: number, step: number, low = -1, high = 1): number[] =>
  Array.from({ length: count }, (_, i) => low + (high - low) * (((i + 1) * Math.sqrt(step)) % 1));

/** The values at `t`, after a use at another time. */
function batched(formula: Formula, x: number[], y: number[], t: number): number[] {
  return heap.temporarily((scope) => {
    const evaluate = formula.bind(scope, [scope.copyF64(x), scope.copyF64(y)]);
    const out = scope.zeros(x.length + 1);
    for (const time of [t + 1, t]) evaluate(time, out);
    expect(out[x.length]).toBe(0);
    return [...out.subarray(0, x.length)];
  });
}

/** The largest difference from scalar evaluation, relative to the value plus `floor`. */
function deviation(formula: Formula, x: number[], y: number[], t: number, floor = 0): number {
  return batched(formula, x, y, t).reduce((worst, value, i) => {
    const expected = formula.at([x[i], y[i]], t);
    if (value === expected || Object.is(value, expected)) return worst;
    return Math.max(worst, Math.abs(value - expected) / (Math.abs(expected) + floor + 2 ** -1022));
  }, 0);
}

describe("batches equal scalar evaluation", () => {
  const [x, y] = [spread(22, 2), spread(22, 3)];

  test("for random formulas and their sources", () => {
    for (const text of randomFormulas(200)) {
      const formula = parse(text);
      expect(deviation(formula, x, y, 0.3, 1), text).toBeLessThan(1e-13);
      expect(deviation(sourceOf(formula), x, y, 0.3, 1), text).toBeLessThan(1e-11);
    }
  });

  test("for random formulas of a solid", () => {
    const points = [x, y, spread(22, 5)];
    const texts = randomFormulas(80);
    for (const [i, text] of texts.slice(1).entries()) {
      const u = new Formulas({}, new Map(), 3).parse(`(${text})*(${texts[i].replaceAll(/\bx\b/g, "z")})`, "exact");
      const source = sourceOf(u).minus(second(u, "z"));
      heap.temporarily((scope) => {
        const out = scope.f64(22);
        source.bind(
          scope,
          points.map((along) => scope.copyF64(along)),
        )(0.3, out);
        const misses = out.map(
          (value, k) => Math.abs(value - source.at(pointAt(points, k), 0.3)) / (1 + Math.abs(value)),
        );
        expect(Math.max(...misses), text).toBeLessThan(1e-11);
      });
    }
  });

  test.each([0, 2, 14, 16, 254, 256, 258, 1030])("at %d points", (count) => {
    for (const text of ["3", "t", "y", "sin(x)*exp(y)*t", "cos(x-t)*y"]) {
      expect(deviation(parse(text), spread(count, 2), spread(count, 3), 0.3)).toBeLessThan(1e-15);
    }
  });

  test("bit for bit in fused instructions", () => {
    const symbols: Record<string, string> = { add: "+", sub: "-", mul: "*" };
    for (const name of INSTRUCTIONS.filter((name) => name.includes(" "))) {
      const words = name.split(" ");
      const link = (text: string, word: string, i: number) =>
        word === "from" ? `(${"y3x"[i]}-${text})` : `(${text}${symbols[word]}${"y3x"[i]})`;
      const text = words[0] === "products" ? `x*y${symbols[words[1]]}3*x` : words.reduce(link, "x");
      expect(deviation(parse(text), x, y, 0), text).toBe(0);
    }
  });

  test("with more values alive than fit in a thread's room", () => {
    for (const count of [700, 9000]) {
      const define: Record<string, string> = { a0: "x+t" };
      const names = Array.from({ length: count }, (_, i) => `a${i + 1}`);
      for (const [i, name] of names.entries()) define[name] = `abs(a${i})`;
      const half = count / 2;
      define.top = names.slice(half).reverse().join("+");
      const formula = new Formulas(define).parse(`top+${names.slice(0, half).reverse().join("+")}`, "source");
      expect(deviation(formula, x, y, 0.3)).toBeLessThan(1e-12);
    }
  });
});

describe("functions are right to rounding", () => {
  const special = [
    0,
    5e-324,
    1e-310,
    1e-200,
    1e-9,
    0.5,
    1,
    2,
    3,
    Math.PI / 2,
    Math.PI,
    355,
    708.5,
    709.7,
    710,
    745,
    747,
  ];
  const edges = [...special, 999_999, 1e7, 1e22, 1e200, 1.7e308, Infinity, Number.NaN].flatMap((a) => [a, -a]);
  const anyDouble = (seed: number) => fc.sample(fc.double(), { seed, numRuns: 2000, unbiased: true });
  const x = [
    ...edges.flatMap((a) => edges.map(() => a)),
    ...[1, 20, 700, 1e6].flatMap((size) => spread(2000, 2, -size, size)),
    ...spread(2000, 2, 0, 1).map((a) => Math.round(6e5 * a) * (Math.PI / 2)),
    ...anyDouble(1),
    ...anyDouble(2),
  ];
  const y = [...edges.flatMap(() => edges), ...spread(12_000, 3, -7, 7), ...anyDouble(3)];
  const unary = "exp expm1 log log1p log2 log10 sqrt cbrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh";
  const others = "abs(x) sign(x) floor(x) -x x^y x^3 atan2(x,y) hypot(x,y) min(x,y) max(x,y) x/y x<y x<=y x==y x?y:2";
  test.each([...unary.split(" ").map((name) => `${name}(x)`), ...others.split(" ")])("%s", (text) => {
    expect(deviation(parse(text), x, y, 0)).toBeLessThan(1e-15);
  });
});

describe("regrouping", () => {
  test("keeps the digits of a small difference", () => {
    const x = spread(16, 2, 1000 - 1e-6, 1000 + 1e-6);
    for (const text of ["(x-t)^4*exp(y)", "(x-t)*exp(y)*sin(y)", "exp(y)*(x*t-1e6)^2"]) {
      expect(deviation(parse(text), x, spread(16, 3), 1000), text).toBeLessThan(1e-14);
    }
  });

  test("brings no overflow and no value of an unused branch", () => {
    const x = spread(16, 2, 600, 700);
    for (const text of ["exp(x)*exp(-t)*exp(x-1)", "x < 0 ? sqrt(-t)*sin(x) : t*cos(y)"]) {
      expect(deviation(parse(text), x, spread(16, 3), 700), text).toBeLessThan(1e-14);
    }
  });

  test("shares a power with its derivatives, also at a base of 0", () => {
    const x = [0, ...spread(15, 2)];
    for (const text of ["max(0,x-t)^2.3", "abs(x)^0.3*t"]) {
      expect(deviation(sourceOf(parse(text)), x, x, 0.2), text).toBeLessThan(1e-13);
    }
  });

  test.each([
    ["sin(t)*(1-x^2)*(x^2+y^2)^0.3*cos(atan2(y,x))", 2],
    ["x < 0 ? exp(-t)*sin(x)*cos(y) : exp(-t)*sin(2*x)*cos(y)", 1],
    ["x*y*t", 0],
    ["exp(-9*((x-t)^2+(y-t^2)^2))*x*(2-x)*y*(3-y)", 0],
  ])("keeps few arrays for the source of %s", (text, arrays) => {
    const fresh = new Heap();
    const scope = fresh.scope();
    const points = scope.zeros(10_000);
    const before = fresh.allocator.peak;
    sourceOf(parse(text)).bind(scope, [points, points]);
    expect(Math.floor((fresh.allocator.peak - before) / points.byteLength)).toBe(arrays);
  });
});

describe("results do not depend on", () => {
  const text = "exp(-9*((x-cos(t))^2+y^2))*x*(1-x)*sin(y)/(2+t) + t*log(2+x)";
  const [x, y] = [spread(1002, 2), spread(1002, 3)];
  const expected = batched(sourceOf(parse(text)), x, y, 0.3);

  test("how threads split the points", () => {
    heap.dispatcher = (kernel, items, values) => {
      for (let item = items - 1; item >= 0; item--) heap.raw[kernel](item, item + 1, ...values);
    };
    const split = batched(sourceOf(parse(text)), x, y, 0.3);
    heap.dispatcher = undefined;
    expect(split).toEqual(expected);
  });

  test("which formulas came before", () => {
    const formulas = new Formulas({});
    batched(sourceOf(formulas.parse("log(2+x)*sin(y)*(1-x)/(2+t)", "initial")), x, y, 0);
    expect(batched(sourceOf(formulas.parse(text, "source")), x, y, 0.3)).toEqual(expected);
  });
});

test("firstNotFinite finds the first, and is not misled by a sum that overflows", () => {
  const scope = heap.scope();
  const values = scope.f64(22).fill(1e308);
  expect(firstNotFinite(scope, values)).toBe(-1);
  for (let i = 21; i >= 0; i--) {
    values.fill(1, 0, i)[i] = [Infinity, -Infinity, Number.NaN][i % 3];
    expect(firstNotFinite(scope, values)).toBe(i);
  }
});
