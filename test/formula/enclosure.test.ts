import { describe, expect, test } from "vitest";
import { rangeByCases } from "../../src/data/branches.js";
import { findBreaks } from "../../src/formula/enclosure/breaks.js";
import { coefficientBound, Enclosure } from "../../src/formula/enclosure/enclosure.js";
import { separateTerms } from "../../src/formula/enclosure/terms.js";
import { FUNCTIONS, OPERATORS } from "../../src/formula/functions.js";
import { Formula, Formulas } from "../../src/formula/index.js";
import { Table } from "../../src/formula/table.js";
import { seeded } from "../support/meshes.js";

const parse = (text) => new Formulas().parse(text, "test");
const valueAt = (formula, place) => formula.at(place.slice(0, -1), place.at(-1));
const enclose = ({ graph, node }) => new Enclosure(graph, node);
const box = (low, high = low) => ({ low, high });

function randomText(random, depth) {
  const pick = (list) => list[Math.floor(random() * list.length)];
  if (depth === 0) return pick(["x", "y", "t", "x", "(x - y)", "0.3", "2", "(-1.5)", "3", "0.5"]);
  const operand = () => randomText(random, Math.floor(random() * depth));
  const choice = random();
  if (choice < 0.45) return `(${operand()} ${pick([...Object.keys(OPERATORS), ..."+-**^"])} ${operand()})`;
  if (choice < 0.53) return `(${operand()} ? ${operand()} : ${operand()})`;
  if (choice < 0.56) return `(${pick("-!")}${operand()})`;
  const [name, { arity }] = pick([...FUNCTIONS]);
  return `${name}(${Array.from({ length: arity === "many" ? 2 : arity }, operand).join(", ")})`;
}

function randomFormula(random) {
  const text = randomText(random, 4);
  const formula = Object.assign(parse(text), { text });
  if (random() > 0.1) return formula;
  const points = [-1, -0.2, 0.4, 0.4, 1.5].map((s) => [s, random()]);
  return Formula.of(formula.graph, formula.graph.lookup(Table.through(points, "linear"), formula.node));
}

function randomBox(random) {
  const low = [0, 1, 2].map(() => (random() < 0.15 ? 0 : 3 * random() - 1.5));
  const width = 10 ** (-2.5 * random());
  return box(
    low,
    low.map((start) => start + width * (0.2 + random())),
  );
}

const pointIn = (random, { low, high }) => low.map((start, i) => start + random() * (high[i] - start));

/** The divided difference of order k, which is f⁽ᵏ⁾/k! somewhere, and how far rounding can move it. */
function dividedDifference(values, k) {
  let [total, size, binomial] = [0, 0, 1];
  for (let j = 0; j <= k; binomial *= (k - j) / ++j) {
    total += (-1) ** (k - j) * binomial * values[j];
    size += binomial * (1 + Math.abs(values[j]));
  }
  let scale = k ** k;
  for (let j = 2; j <= k; j++) scale /= j;
  return { difference: total * scale, noise: 1e-11 * size * scale };
}

describe("an enclosure", () => {
  test("holds the values and the divided differences of random formulas", () => {
    const random = seeded(1);
    let [values, differences] = [0, 0];
    for (let trial = 0; trial < 6000; trial++) {
      const formula = randomFormula(random);
      const [enclosure, region] = [enclose(formula), randomBox(random)];
      const { low, high } = enclosure.evaluate(region);
      const [from, to] = [pointIn(random, region), pointIn(random, region)];
      const at = (s) =>
        valueAt(
          formula,
          from.map((start, i) => start + s * (to[i] - start)),
        );
      const result = enclosure.expand(box(to.map((end, i) => end - from[i])), 5);
      for (let k = 1; k <= 5; k++) {
        const samples = Array.from({ length: k + 1 }, (_, j) => at(j / k));
        if (!samples.every((value) => Math.abs(value) < 1e6)) continue;
        const { difference, noise } = dividedDifference(samples, k);
        const slack = 1e-10 * (1 + Math.abs(samples[1]));
        if (!(samples[1] >= low - slack && samples[1] <= high + slack)) expect.fail(`the range of ${formula.text}`);
        values++;
        if (coefficientBound(result, k) === Infinity) continue;
        const [middle, radius] = k > result.degree ? [0, 0] : [result.middle[k], result.radius[k]];
        if (Math.abs(difference - middle) > radius + noise) expect.fail(`coefficient ${k} of ${formula.text}`);
        if (result.degree >= k) differences++;
      }
    }
    expect(values).toBeGreaterThan(20_000);
    expect(differences).toBeGreaterThan(5000);
  });

  test.each([...FUNCTIONS].map(([name, { arity }]) => [name, arity]))("of %s closes in on its slope", (name, arity) => {
    const argument = name === "acosh" ? "1 + x" : "x";
    const formula = parse(`${name}(${argument}${arity === 1 ? "" : ", 0.2 + x^2"})`);
    const enclosure = enclose(formula);
    const { low, high } = enclosure.evaluate(box([0.6, 0, 0], [0.6 + 1e-9, 0, 0]));
    const result = enclosure.expand(box([1, 0, 0]), 3);
    expect([low, high]).toEqual([0, 1].map(() => expect.closeTo(formula.at([0.6, 0], 0), 7)));
    const third = formula.derivative("x").derivative("x").derivative("x");
    expect(coefficientBound(result, 1)).toBeCloseTo(Math.abs(formula.derivative("x").at([0.6, 0], 0)), 6);
    expect(coefficientBound(result, 3)).toBeCloseTo(Math.abs(third.at([0.6, 0], 0)) / 6, 5);
  });

  test.each([
    ["exp(-(hypot(x, y)/0.1)^2)", 4],
    ["-3*sqrt(x^2 + y^2)*sqrt(x^2 + y^2)", 4],
    ["y < 0 ? sin(x) : x", 4],
    ["t > 5 && x > 0", 4],
    ["sqrt(x^2 + y^2)", 1],
    ["max(0, x)^1.5", 1],
    ["x > 0", 0],
    ["sqrt(min(x, 0)) < 1", 0],
    ["max(x, 0) > 0", 0],
  ])("of %s around the origin has %d coefficients along x", (text, count) => {
    const enclosure = enclose(parse(text));
    enclosure.evaluate(box([-1, -1, 0], [1, 1, 1]));
    const result = enclosure.expand(box([1, 0, 0]), 4);
    expect([1, 2, 3, 4].filter((k) => coefficientBound(result, k) < Infinity)).toHaveLength(count);
  });
});

describe("a range by cases", () => {
  test("lets the uses of a comparison agree", () => {
    const enclosure = enclose(parse("(x > 0 ? 9 : 2)*(x > 0 ? 8 : 3) - (x > 0 ? 7 : 1)^2"));
    expect(rangeByCases(enclosure, box([-1, 0, 0], [1, 1, 1]), [])).toEqual({ low: 5, high: 23 });
  });

  test("holds the values of random formulas", () => {
    const random = seeded(3);
    for (let trial = 0; trial < 3000; trial++) {
      const test = `(${randomText(random, 2)} ${random() < 0.5 ? "<" : ">="} ${randomText(random, 1)})`;
      const text = `(${test} ? ${randomText(random, 3)} : ${randomText(random, 2)}) - ${test}*${randomText(random, 3)}`;
      const [formula, region] = [parse(text), box([-1, -0.5, 0], [0.7, 1, 1])];
      const { low, high } = rangeByCases(enclose(formula), region, []);
      for (let k = 0; k < 5; k++) {
        const value = valueAt(formula, pointIn(random, region));
        const slack = 1e-10 * (1 + Math.abs(value));
        if (Math.abs(value) < 1e6 && !(value >= low - slack && value <= high + slack)) expect.fail(text);
      }
    }
  });
});

describe("the breaks in time", () => {
  const breaksOf = (text, end) => {
    const enclosure = enclose(parse(text));
    const line = { box: (from, to) => box([0, 0, from], [1, 1, to]), rounding: (t) => 4e-15 * (t + 1e-30) };
    return findBreaks(enclosure, enclosure.switches, line, [0, end], 1000);
  };
  const jumps = (...times) => times.map((t) => ({ at: expect.closeTo(t, 14), jump: true }));

  test.each([
    ["t < 0.5 ? 1 : 2", jumps(0.5)],
    ["t < 0.25 && mod(t, 0.1) < 1e-9 ? x : 0", jumps(1e-9, 0.1, 0.1 + 1e-9, 0.2, 0.2 + 1e-9)],
    ["sin(10*t) > 0", jumps(Math.PI / 10, Math.PI / 5, 0.3 * Math.PI)],
    ["exp(-((t - 0.3)/1e-9)^2) > 1/e", jumps(0.3 - 1e-9, 0.3 + 1e-9)],
    ["min(1, t/0.7)", [{ at: expect.closeTo(0.7, 14), jump: false }]],
    ["t > 0 ? t : 0", []],
  ])("of %s are found", (text, expected) => {
    expect(breaksOf(text, 1)).toEqual({ breaks: expected, complete: true });
  });

  test("are given up where there are too many", () => {
    expect(breaksOf("mod(t, 1e-9)", 1).complete).toBe(false);
  });
});

describe("the terms of a formula", () => {
  test("sum to it", () => {
    const random = seeded(2);
    let split = 0;
    for (let trial = 0; trial < 3000; trial++) {
      const formula = randomFormula(random);
      const point = pointIn(random, box([-1, -1, -1], [1, 1, 1]));
      const at = (node) => valueAt(Formula.of(formula.graph, node), point);
      const terms = separateTerms(formula.graph, formula.node);
      const parts = terms.map(({ factor, field }) => at(factor) * at(field));
      if (![valueAt(formula, point), ...parts].every((value) => Math.abs(value) < 1e4)) continue;
      expect(parts.reduce((sum, part) => sum + part, 0)).toBeCloseTo(valueAt(formula, point), 8);
      expect(terms.some(({ factor }) => Formula.of(formula.graph, factor).variesInSpace)).toBe(false);
      if (terms.length > 1) split++;
    }
    expect(split).toBeGreaterThan(100);
  });

  test.each([
    ["t < 1 && x < 0.5 ? 3*sin(t)*y : 0", [false]],
    ["sin(t)*x + 2*sin(t)*y - cos(t)", [false, false]],
    ["t < 8 ? exp(-(x - t)^2) : 0", [true]],
  ])("of %s have fields that move: %j", (text, moving) => {
    const { graph, node } = parse(text);
    expect(separateTerms(graph, node).map(({ field }) => Formula.of(graph, field).variesInTime)).toEqual(moving);
  });

  test.each([
    ["1/(x > 0.43 + 0.2*t ? 0.01 : 1)", 1, 100],
    ["1/(x > t ? 0.5*exp(t) : 4*exp(t))", 0.25, 2],
  ])("of %s keep the range of the choice", (text, low, high) => {
    const { graph, node } = parse(text);
    const [{ field }] = separateTerms(graph, node);
    expect(new Enclosure(graph, field).evaluate(box([0, 0, 0], [1, 1, 1]))).toMatchObject({ low, high });
  });
});
